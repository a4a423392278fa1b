package browser

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

// rolling is an anchor that names a successor, which delegates a little less.
func rolling(t *testing.T) (paths []string, successor *object.TAL) {
	repository := newRepository()
	old, next := repository.TA("old", "10.0.0.0/8"), repository.TA("new", "10.0.0.0/8")
	isp := old.Child("isp", "10.0.0.0/15")
	isp.ROA("a.roa", 64496, "10.0.0.0/16")
	isp.ROA("b.roa", 64496, "10.1.0.0/16")
	next.Certify("isp.cer", isp, "10.0.0.0/16")
	successor = next.TAL()
	successor.Comments = []string{"The second key"}
	old.TAK("keys.tak", object.TAK{Successor: successor})
	next.TAK("keys.tak", object.TAK{Predecessor: old.TAL()})
	files := repository.Publish()
	files["demo.tal"] = old.TAL().Encode()
	return onDisk(t, files), successor
}

func TestRolloverFromFirstSightToTheCommand(t *testing.T) {
	t.Parallel()
	paths, successor := rolling(t)
	tab := open(t, "")
	tab.SetTime(at)
	tab.Drop(paths...)
	tab.View("rollover")
	shows(t, tab, "#next", "takes over at the first run from 2026-01-31")
	shows(t, tab, "#demand-1", "not met", "10.1.0.0/16")
	shows(t, tab, "#demand-2", "✓ met")
	equal(t, "the successor's TAL", string(download(tab, ".keybox.successor button")), string(successor.Encode()))
	tab.Go("#/what-if?ask=switched")
	shows(t, tab, "main", "1 payload lost, 0 gained", "AS64496 10.1.0.0/16", "isp.cer")
	tab.Click("#ask-expiry")
	shows(t, tab, "#expiries tbody tr:first-child", "2026-01-31", "rollover timer", "1 payload")
	tab.View("rollover")

	tab.SetTime("2026-02-01")
	shows(t, tab, "#next", "from 2026-03-03") // nothing was recorded
	tab.SetTime(at)
	tab.Click("#record")
	tab.Reload()
	tab.SetTime("2026-01-30")
	shows(t, tab, ".timer", "1 day to go", "Ends 2026-01-31")
	tab.SetTime("2026-02-01")
	shows(t, tab, "#next", "has switched")
	tab.View("history")
	pending := file(t, "state.json", download(tab, "#export-state"))
	tab.Click("#record")
	shows(t, tab, "#recorded", "2026-02-01")
	switched := file(t, "state.json", download(tab, "#export-state"))

	continued := func(state string) report {
		return parse(t, kedge(t, append([]string{"validate", "--format", "json", "--at", "2026-02-02", "--state", state}, paths...)...))
	}
	onPage, after := exported(t, tab).Anchors[0], continued(switched)
	equal(t, "the command's rollover", after.Anchors[0].Rollover.Status, "none")
	equal(t, "the command's certificate", after.Anchors[0].Selected, onPage.Selected)
	equal(t, "the command's VRPs", len(after.ROAs), 1)
	equal(t, "the command's rollover from the earlier state", continued(pending).Anchors[0].Rollover.Status, "switched")

	tab.Click("#undo-run")
	tab.Click("#undo-run")
	equal(t, "the timer after undoing both", exported(t, tab).Anchors[0].Rollover.TimerExpires, "2026-03-03T00:00:00Z")
	tab.Drop(file(t, "later.json", []byte(`{"format": 2, "anchors": {}}`)))
	shows(t, tab, "#notices .error", "later.json", "later release")
	tab.Drop(pending) // which the command has taken through the switch
	tab.Choose("Import it")
	equal(t, "the certificate after an import", exported(t, tab).Anchors[0].Selected, onPage.Selected)

	tab.Choose("Forget everything…")
	tab.Click("#forget")
	equal(t, "what is stored", stored(tab), "")
	tab.Reload()
	shows(t, tab, "main", "Drop RPKI files", "0 runs")
}

func TestTwoTabsDoNotOverwriteEachOther(t *testing.T) {
	t.Parallel()
	first := open(t, "")
	second := first.Sibling()
	second.Open(home)
	first.Drop(file(t, "first.tal", forms.Clean()["demo.tal"]))
	second.Drop(file(t, "second.tal", forms.Clean()["demo.tal"]))
	shows(t, second, "#storage-conflict", "Another tab")
	equal(t, "the first tab's file is stored", strings.Contains(stored(second), "first.tal"), true)
	second.Choose("Overwrite it")
	first.SetTime(at)
	first.Choose("Load the other tab's")
	shows(t, first, "main", "Trust anchor: second")
	lacks(t, first, "#storage-conflict")
}

// withWorkerScript puts a script in front of each worker's own.
func withWorkerScript(t *testing.T, script string) *chromium.Tab {
	tab := newTab(t)
	tab.Call("Page.addScriptToEvaluateOnNewDocument", chromium.Params{"source": `{
		const Original = Blob;
		self.Blob = function (parts, options) {
			return new Original(options?.type === "text/javascript" ? ["` + script + `;", ...parts] : parts, options);
		};
	}`}, nil)
	return tab
}

func TestWorksOnWithoutStorage(t *testing.T) {
	t.Parallel()
	for name, script := range map[string]string{
		"refused": `indexedDB.open = () => { throw new DOMException('denied', 'SecurityError'); }`,
		"full":    `IDBObjectStore.prototype.put = () => { throw new DOMException('no room', 'QuotaExceededError'); }`,
	} {
		t.Run(name, func(t *testing.T) {
			tab := withWorkerScript(t, script)
			tab.Open(home)
			tab.SetTime(at)
			tab.Drop(onDisk(t, forms.Clean())...)
			shows(t, tab, "#storage-trouble", "will not survive a reload")
			tab.View("history")
			tab.Click("#record")
			equal(t, "the next tiebreak", exported(t, tab).Anchors[0].DecidedBy, "identical")
		})
	}
}

func TestRetrievalOnlyOnRequest(t *testing.T) {
	t.Parallel()
	ta := newRepository().TA("root", "10.0.0.0/8")
	var requests atomic.Int32
	server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		if r.Header.Get("Cookie")+r.Header.Get("Referer")+r.Header.Get("Authorization") != "" {
			t.Errorf("the request gives something away: %v", r.Header)
		}
		if r.URL.Path != "/closed.cer" {
			w.Header().Set("Access-Control-Allow-Origin", "*")
		}
		switch r.URL.Path {
		case "/absent.cer":
			http.NotFound(w, r)
		case "/huge.cer":
			_, _ = w.Write(make([]byte, 2*limits.RetrievalSize))
		case "/slow.cer":
			<-r.Context().Done()
		default:
			_, _ = w.Write(ta.Reissue("10.0.0.0/8", mint.With{From: year(2021)}))
		}
	}))
	defer server.Close()
	talAt := func(names ...string) string {
		tal := &object.TAL{Key: ta.Key.Public}
		for _, name := range names {
			tal.URIs = append(tal.URIs, server.URL+"/"+name)
		}
		return file(t, "demo.tal", tal.Encode())
	}
	tab := open(t, "")
	chromium.Eval[any](tab, `document.cookie = "session=secret"`)
	tab.Drop(talAt("closed.cer", "huge.cer", "slow.cer"))
	tab.Drop(onDisk(t, pack.Files{"ta/demo/root.cer": ta.Certificate})...)
	equal(t, "requests before the click", requests.Load(), 0)
	tab.Choose("Retrieve the certificate")
	shows(t, tab, "#notice", "CORS", "larger than", "within 10 seconds")
	equal(t, "a link to download it by hand", tab.Has(`#notice a[href="`+server.URL+`/closed.cer"]`), true)
	equal(t, "the tiebreak", exported(t, tab).Anchors[0].DecidedBy, "retrieval-failed")
	tab.Drop(talAt("absent.cer", "open.cer", "unneeded.cer"))
	tab.Choose("Retrieve the certificate")
	equal(t, "the tiebreak", exported(t, tab).Anchors[0].DecidedBy, "not-before")
	equal(t, "requests in all", requests.Load(), 5)
}

func TestSharing(t *testing.T) {
	t.Parallel()
	paths, _ := rolling(t)
	sender := open(t, "")
	sender.SetTime(at)
	sender.Drop(paths...)
	sender.Go("#/history")
	sender.Click("#record")
	sender.SetTime("2026-02-01")
	sender.View("files")
	want, saved := string(download(sender, "#export-json")), file(t, "workspace.kedge", download(sender, "#save"))
	sender.Click("#make-link")
	link := chromium.Eval[string](sender, `document.getElementById("link").value`)

	recipient := open(t, "")
	recipient.Drop(onDisk(t, forms.Clean())...)
	recipient.Go("#/history")
	recipient.Click("#record")
	own := stored(recipient)
	for _, opening := range []func(){func() { recipient.Open(link) }, func() { recipient.Drop(saved) }} {
		opening()
		shows(t, recipient, "#scratch", "shared workspace")
		equal(t, "the shared report", string(download(recipient, "#export-json")), want)
		recipient.View("tiebreak")
		recipient.View("history")
		recipient.Click("#record")
		equal(t, "the recipient's storage", stored(recipient), own)
		recipient.Navigate("history.back()")
		shows(t, recipient, "#views [aria-current]", "Tiebreak")
		recipient.Navigate("history.forward()")
		shows(t, recipient, "#views [aria-current]", "History")
		recipient.Choose("Back to your workspace")
	}
	recipient.Open(link[:len(link)-50])
	shows(t, recipient, "#notice.error", "cut short")
}
