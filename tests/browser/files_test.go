package browser

import (
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

const at = "2026-01-01T00:00:00Z"

func sameAsTheCommand(t *testing.T, tab *chromium.Tab, what string, paths []string) {
	t.Helper()
	page, want := download(tab, "#export-json"), kedge(t, slices.Concat([]string{"validate", "--format", "json", "--at", at}, paths)...)
	if !bytes.Equal(page, want) {
		t.Fatalf("%s: the page exports\n%.3000s\nand the command\n%.3000s", what, page, want)
	}
}

func TestEverySavedFormExportsWhatTheCommandDoes(t *testing.T) {
	t.Parallel()
	tab, saved := open(t, ""), forms.Saved()
	saved["clean"] = forms.Clean()
	want := kedge(t, slices.Concat([]string{"validate", "--format", "csv", "--at", at}, onDisk(t, forms.Clean()))...)
	for _, name := range slices.Sorted(maps.Keys(saved)) {
		paths := onDisk(t, saved[name])
		tab.SetTime(at)
		tab.Drop(paths...)
		sameAsTheCommand(t, tab, name, paths)
		tab.View("payloads")
		equal(t, name+"'s VRPs", bytes.Count(download(tab, "#export-csv"), []byte("\n")), bytes.Count(want, []byte("\n")))
		startOver(tab)
	}
}

func TestWhyIsThisROAInvalid(t *testing.T) {
	t.Parallel()
	repository := newRepository()
	ta := repository.TA("root", "10.0.0.0/8")
	isp := ta.Child("isp", "10.0.0.0/16, 192.0.2.0/24")
	isp.ROA("mine.roa", 64496, "192.0.2.0/24")
	ta.Child("lapsed", "10.1.0.0/16", mint.With{Until: year(2021)}).ROA("theirs.roa", 64497, "10.1.0.0/16")
	files := repository.Publish()
	files["demo.tal"] = ta.TAL().Encode()
	tab := open(t, "")
	tab.Drop(onDisk(t, files)...)
	shows(t, tab, "#problems", "mine.roa", "192.0.2.0/24", "isp.cer lists it", "expired on 2021-01-01")
	tab.Choose("theirs.roa")
	shows(t, tab, "#detail", "AS64497", "The root cause is in CA 10.1.0.0/16 at rpki.example.net lapsed.cer")
	tab.Click("#root-cause h3 a")
	shows(t, tab, "#detail h2", "lapsed.cer")
	equal(t, "a link to the section", tab.Has(`#detail a[href^="https://datatracker.ietf.org/"][href*="#section-"]`), true)
	tab.Click(`.tree a[href$="mine.roa"]`)
	shows(t, tab, "#hop-table tbody tr:nth-child(2) [data-label=Overclaimed]", "192.0.2.0/24")
	equal(t, "an overclaim in the bars", tab.Has(".share.overclaimed"), true)
	tab.View("summary")
	tab.Choose("before it expired")
	shows(t, tab, "#count-invalid strong", "1")
}

func TestFilesAreListedSearchedAndRemoved(t *testing.T) {
	t.Parallel()
	files := forms.Clean()
	files["broken.cer"] = []byte("<html><title>404</title></html>")
	tab := open(t, "")
	tab.SetTime(at)
	tab.Drop(file(t, "all.tgz", pack.Gzip(pack.Tar(files))))
	tab.View("files")
	shows(t, tab, "#results", "TA certificate", "router certificate", "constraints file", "HTML page")
	vrps := len(exported(t, tab).ROAs)
	tab.Type("#search", "constraints")
	equal(t, "matches", chromium.Eval[int](tab, `document.querySelectorAll("#results tbody tr").length`), 1)
	equal(t, "the focus", chromium.Eval[string](tab, "document.activeElement.id"), "search")
	tab.Click("#results button")
	tab.Reload()
	if lifted := len(exported(t, tab).ROAs); lifted <= vrps {
		t.Errorf("%d VRPs with constraints, and %d without", vrps, lifted)
	}
	tab.Go("#/files?q=all.tgz")
	tab.Click("#results button")
	shows(t, tab, "h2", "Drop RPKI files")
}

func TestTextFromFilesStaysText(t *testing.T) {
	t.Parallel()
	const markup = `<img src=x onerror="throw 1">'"><b id=injected>`
	repository := newRepository()
	ta := repository.TA("root", "10.0.0.0/8")
	key := ta.TAL()
	key.Comments = []string{markup}
	successor := &object.TAL{Comments: key.Comments, URIs: []string{"javascript:alert(1)"}, Key: key.Key}
	ta.TAK("keys.tak", object.TAK{Current: key, Successor: successor})
	ta.Ghostbusters("contact.gbr", []string{"FN:" + markup, "EMAIL:javascript:alert(1)"})
	files := repository.Publish()
	files[markup+".tal"] = key.Encode()
	files[markup+".constraints"] = []byte("allow </textarea>" + markup)
	files[markup+"\r\u202e.cer"] = ta.Reissue("10.0.0.0/9")
	tab := open(t, "")
	tab.Drop(file(t, "a.zip", pack.Zip(files)))
	links := strings.Fields("#/summary #/payloads #/what-if #/compare #/tiebreak #/rollover #/constraints #/history #/paths #/ask?q=img")
	tab.View("files")
	for _, link := range append(links, chromium.Eval[[]string](tab, `[...document.querySelectorAll("#results a")].map((a) => a.hash)`)...) {
		tab.Go(link)
		lacks(t, tab, `#injected, main img, a[href^="javascript" i], #notice.error`)
		equal(t, link+" can change direction", strings.Contains(tab.Text("main"), "\u202e"), false)
	}
	tab.Go("#/files")
	shows(t, tab, "#results", markup, `\u000d\u202e.cer`)
	tab.Click(`#results button[aria-label*="u202e"]`)
	lacks(t, tab, `#results button[aria-label*="u202e"]`)
}

// stored returns all that is in IndexedDB.
func stored(tab *chromium.Tab) string {
	return chromium.Eval[string](tab, `new Promise((resolve) => indexedDB.open("kedge").onsuccess = ({target: {result: database}}) =>
		database.transaction("records").objectStore("records").getAll().onsuccess = ({target}) => {
			database.close();
			resolve(target.result.filter((v) => v instanceof Uint8Array).map((v) => new TextDecoder().decode(v)).join("\n"));
		})`)
}

func TestAPrivateKeyIsNeitherShownNorStored(t *testing.T) {
	t.Parallel()
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	check(t, err)
	secret := pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)})
	files := forms.Clean()
	files["ta.key"] = secret
	archive := pack.Tar(files)
	tab := open(t, "")
	tab.SetTime(at)
	tab.Drop(file(t, "id.pem", secret), file(t, "all.tar", archive))
	tab.View("files")
	shows(t, tab, "#results", "private key")
	shows(t, tab, "#unstored", "all.tar is not stored, because it holds a private key")
	kept := stored(tab) + tab.Text("main")
	for _, whole := range [][]byte{secret, archive} {
		if strings.Contains(kept, base64.StdEncoding.EncodeToString(whole)[:400]) || strings.Contains(kept, string(secret[40:80])) {
			t.Error("the key was kept")
		}
	}
	tab.Reload()
	shows(t, tab, "#unstored", "all.tar is missing from this result")
}
