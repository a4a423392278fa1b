package browser

import (
	"bytes"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
	"github.com/rpki-kedge/kedge/internal/testbed/workload"
)

var generated = sync.OnceValue(func() pack.Files { return workload.Generate(2000, year(2020), year(2040)) })

// forged breaks signatures of every kind, in several ways, in a twentieth of the files.
func forged() pack.Files {
	files := maps.Clone(generated())
	for i, name := range slices.Sorted(maps.Keys(files)) {
		data := bytes.Clone(files[name])
		o := object.Decode(name, data)
		if i%20 != 0 || !strings.Contains(name, "/hosted/") && !strings.Contains(name, "/DEFAULT1/") {
			continue
		}
		signature := data[len(data)-256:]
		if o.Signed != nil && i%40 == 0 {
			signature = o.Certificate.Signature
		}
		switch i / 40 % 4 {
		case 0:
			copy(signature, bytes.Repeat([]byte{0xff}, len(signature))) // above any modulus
		case 1:
			clear(signature)
		default:
			signature[i%len(signature)] ^= 1
		}
		files[name] = data
	}
	return files
}

func TestBothVerifiersAgree(t *testing.T) {
	t.Parallel()
	paths := []string{file(t, "all.tgz", pack.Gzip(pack.Tar(forged())))}
	for _, rule := range []string{"cms.signature", "cert.signature", "crl.signature"} {
		equal(t, "some "+rule, bytes.Contains(kedge(t, "validate", "--format", "json", "--at", at, paths[0]), []byte(`"`+rule+`"`)), true)
	}
	const counting = `const verify = crypto.subtle?.verify.bind(crypto.subtle), channel = new BroadcastChannel('verified');
		if (verify) crypto.subtle.verify = (...args) => verify(...args).then((ok) => (channel.postMessage(ok), ok))`
	for _, url := range []string{home, insecure(home)} {
		tab := withWorkerScript(t, strings.ReplaceAll(counting, "\n", ""))
		tab.Open(url)
		chromium.Eval[any](tab, `self.answers = new Set(); self.channel = new BroadcastChannel("verified");
		channel.onmessage = (e) => answers.add(e.data); null`)
		tab.SetTime(at)
		tab.Drop(paths...)
		sameAsTheCommand(t, tab, url, paths)
		equal(t, "WebCrypto both passed and failed signatures", chromium.Eval[bool](tab, "answers.size === 2"), url == home)
	}
}

func TestGzipThatTheBrowserCannotRead(t *testing.T) {
	t.Parallel()
	archive := pack.Tar(generated())
	tab := open(t, "")
	tab.SetTime(at)
	joined, whole := append(pack.Gzip(archive[:len(archive)/2]), pack.Gzip(archive[len(archive)/2:])...), pack.Gzip(archive)
	for name, content := range map[string][]byte{"joined.tgz": joined, "cut.tgz": whole[:len(whole)/2]} {
		paths := []string{file(t, name, content)}
		tab.Drop(paths...)
		sameAsTheCommand(t, tab, name, paths)
		startOver(tab)
		tab.SetTime(at)
	}
}

func TestManyFilesArePagedAndSearched(t *testing.T) {
	t.Parallel()
	files := maps.Clone(generated())
	files["anchor1.constraints"] = []byte("allow 0.0.0.0/0\nallow ::/0\nallow 0 - 4294967295\ndeny 1.0.0.0/12\n")
	delete(files, "rpki.registry2.example.net/repository/DEFAULT2/registry2.crl")
	var someCA string
	for name, data := range files {
		o := object.Decode(name, data)
		if o.Type == object.TypeCA && o.Certificate.Resources.String() == "1.0.128.0/18, 2a00:2::/32, AS100002" {
			someCA = o.Certificate.Key.ID.String()
		}
	}
	tab := open(t, "")
	tab.Drop(file(t, "all.zip", pack.Zip(files)))
	shows(t, tab, ".problem:nth-of-type(1)", "constraints.denied", "payloads lost")
	shows(t, tab, ".problem:nth-of-type(2)", "registry2.crl")
	rows := func() int { return chromium.Eval[int](tab, `document.querySelectorAll("#results tbody tr").length`) }
	for _, view := range []string{"paths", "payloads", "files"} {
		tab.View(view)
		if chromium.Eval[int](tab, `document.querySelectorAll("main *").length`) > 3000 {
			t.Errorf("%s draws too much at once", view)
		}
	}
	tab.Click("#next-page")
	shows(t, tab, ".pager", "51 to 100 of 2,001 files")
	for _, query := range []string{"1.0.128.0/18", "AS100002", someCA, strings.ToLower(someCA[:16]), "registry3.mft"} {
		tab.Type("#search", query)
		if rows() == 0 || rows() > 30 {
			t.Errorf("%s finds %d files", query, rows())
		}
	}
	tab.Click("#results a")
	shows(t, tab, "#detail", "manifest")
}

func TestCancelAndTooLargeToStore(t *testing.T) {
	t.Parallel()
	copies := pack.Files{}
	for i := 0; len(copies)*2500 < limits.StoredSize+1<<20; i++ {
		for name, data := range generated() {
			copies[fmt.Sprint(i, "/", name)] = data
		}
	}
	large := file(t, "large.tar", pack.Tar(copies))
	// Holding back WebCrypto's answers keeps the work going until the click, however fast the machine.
	tab := withWorkerScript(t, `const verify = crypto.subtle.verify.bind(crypto.subtle); let calls = 0; `+
		`const gate = new Promise((resolve) => (self.channel = new BroadcastChannel('gate')).onmessage = resolve); `+
		`crypto.subtle.verify = async (...args) => (++calls > 1000 && await gate, verify(...args))`)
	tab.Open(home)
	tab.Drop(file(t, "anchor1.tal", generated()["anchor1.tal"]))
	tab.Release(large)
	tab.Until(`/^Read [\d,]+ files/.test(document.getElementById("progress-text").textContent) &&
		document.getElementById("cancel").checkVisibility({visibilityProperty: true})`)
	chromium.Eval[any](tab, `document.getElementById("cancel").click(); new BroadcastChannel("gate").postMessage(null)`)
	tab.Idle()
	shows(t, tab, "#notice", "Cancelled")
	shows(t, tab, "#undo", "anchor1.tal")
	lacks(t, tab, "#count-valid")
	var tals []string
	for i := range 5 {
		name := fmt.Sprint("anchor", i+1, ".tal")
		tals = append(tals, file(t, name, generated()[name]))
	}
	tab.Drop(append(tals, large)...)
	shows(t, tab, "#unstored", "large.tar", "past the limit")
	shows(t, tab, "main", "No problems")
	tab.Reload()
	shows(t, tab, "#unstored", "large.tar is missing")
	shows(t, tab, "#missing", "anchor5")
}

func TestManyLooseFilesGetProgressAndAdvice(t *testing.T) {
	t.Parallel()
	folder := filepath.Join(t.TempDir(), "loose")
	files := pack.Files{}
	for _, name := range slices.Sorted(maps.Keys(generated()))[:1100] {
		files[path.Base(name)] = generated()[name]
	}
	check(t, pack.Folder(folder, files))
	tab := open(t, "")
	chromium.Eval[any](tab, `self.said = new Set(); self.progress = document.getElementById("progress");
		new MutationObserver(() => said.add([...progress.children].filter((e) => !e.hidden).map((e) => e.textContent).join(" ")))
			.observe(progress, {subtree: true, childList: true, attributes: true})`)
	wasSaid := func(pattern string) bool {
		return chromium.Eval[bool](tab, `[...said].some((words) => new RegExp(%s).test(words))`, pattern)
	}
	tab.Drop(file(t, "all.tgz", pack.Gzip(pack.Tar(files))))
	equal(t, "advice for an archive", wasSaid("ten times faster"), false)
	startOver(tab)
	tab.Drop(folder)
	equal(t, "advice while the folder is listed", wasSaid("^Found 1,100 files.*ten times faster"), true)
	equal(t, "progress while it is read", wasSaid("^Opened [0-9,]+ of 1,100 files.*ten times faster"), true)
}
