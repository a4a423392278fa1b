package browser

import (
	"bytes"
	"maps"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

func serve(t *testing.T, handler http.HandlerFunc) *httptest.Server {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server
}

func isEngine(name string) bool { return strings.Contains(name, ".wasm") }

func TestTheFirstDownloadIsWithinItsBudget(t *testing.T) {
	t.Parallel()
	total := 0
	for name, content := range release {
		switch {
		case strings.HasPrefix(name, "engine-") && strings.HasSuffix(name, ".gz"):
			total += len(content)
		case name == "index.html" || strings.HasPrefix(name, "page-") || strings.HasPrefix(name, "style-"):
			total += len(pack.Gzip(content))
		}
	}
	t.Logf("%d bytes gzipped", total)
	if total < 1_000_000 || total > 2_000_000 {
		t.Error("the first download must be between 1 MB and 2 MB")
	}
}

// checkMainTasks takes the page through a drop, an export, a lesson and the lab.
func checkMainTasks(t *testing.T, tab *chromium.Tab) {
	t.Helper()
	paths := []string{file(t, "all.tgz", pack.Gzip(pack.Tar(forms.Clean())))}
	tab.SetTime(at)
	tab.Pick("#files", paths...)
	sameAsTheCommand(t, tab, "the export", paths)
	tab.Go("#/lesson/reissue/1/tiebreak")
	shows(t, tab, "#verdict", "2025.cer is used")
	tab.Click("#section-lab")
	shows(t, tab, "#count-payloads", "3")
}

func TestTheSingleFileFromDisk(t *testing.T) {
	t.Parallel()
	tab := newTab(t)
	tab.Open("file://" + file(t, "kedge.html", release["kedge.html"]))
	checkMainTasks(t, tab)
	equal(t, "requests",
		chromium.Eval[int](tab, `performance.getEntriesByType("resource").filter((r) => !r.name.startsWith("blob:")).length`), 0)
}

func insecure(url string) string { return strings.Replace(url, "127.0.0.1", chromium.InsecureHost, 1) }

func TestOverPlainHTTP(t *testing.T) {
	t.Parallel()
	for _, page := range []string{"", "kedge.html"} {
		tab := newTab(t)
		tab.Open(insecure(home) + page)
		equal(t, "WebCrypto or service workers are there",
			chromium.Eval[bool](tab, "Boolean(crypto.subtle || navigator.serviceWorker)"), false)
		checkMainTasks(t, tab)
	}
}

func TestNothingIsRequestedFromElsewhere(t *testing.T) {
	t.Parallel()
	tab := open(t, "")
	checkMainTasks(t, tab)
	for _, url := range chromium.Eval[[]string](tab, `performance.getEntriesByType("resource").map((r) => r.name)`) {
		if !strings.HasPrefix(url, home) && !strings.HasPrefix(url, "blob:") {
			t.Errorf("the page requested %s", url)
		}
	}
}

func TestThePolicyStopsInjectedScripts(t *testing.T) {
	t.Parallel()
	for _, page := range []string{"", "kedge.html"} {
		tab := browser.NewTab(t)
		tab.Open(home + page)
		ran := chromium.Eval[bool](tab, `
		document.body.append(Object.assign(document.createElement("script"), {textContent: "self.ran = true"}));
		self.ran === true`)
		equal(t, "an injected script ran", ran, false)
	}
}

func TestOfflineAndThenANewRelease(t *testing.T) {
	t.Parallel()
	var current atomic.Pointer[pack.Files]
	current.Store(&release)
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if files := current.Load(); files != nil {
			serving(*files)(w, r)
			return
		}
		panic(http.ErrAbortHandler) // the network is down
	})
	tab := newTab(t)
	tab.Open(server.URL + subPath)
	tab.Until("navigator.serviceWorker.controller !== null")
	current.Store(nil)
	tab.Call("Network.clearBrowserCache", nil, nil)
	tab.Reload()
	checkMainTasks(t, tab)

	version := regexp.MustCompile(`name="release" content="(\w+)"`).FindSubmatch(release["index.html"])[1]
	next := maps.Clone(release)
	for _, name := range []string{"index.html", "service-worker.js"} {
		next[name] = bytes.ReplaceAll(next[name], version, []byte("the-next"))
	}
	tab.Open(server.URL + subPath + "index.html")
	current.Store(&next)
	// A check that began before the change may be the one that answers, so ask until one finds it.
	tab.Until(`await navigator.serviceWorker.ready.then((r) => r.installing || r.waiting || r.update()).catch(() => null) &&
		!document.getElementById("update").hidden`)
	current.Store(nil)
	tab.Reload()
	equal(t, "the release", tab.Has(`meta[name=release][content=the-next]`), true)
	equal(t, "caches", chromium.Eval[int](tab, "caches.keys().then((names) => names.length)"), 1)
	shows(t, tab, "main", "Trust anchor: demo")
}

func TestFirstPaintDoesNotWaitForTheEngine(t *testing.T) {
	t.Parallel()
	proceed := make(chan struct{})
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		name := strings.TrimPrefix(r.URL.Path, subPath)
		if !isEngine(name) {
			serving(release)(w, r)
			return
		}
		half := len(release[name])/2 + 1
		_, _ = w.Write(release[name][:half])
		w.(http.Flusher).Flush()
		select {
		case <-proceed:
			_, _ = w.Write(release[name][half:])
		case <-r.Context().Done():
		}
	})
	tab := newTab(t)
	tab.Visit(server.URL + subPath)
	tab.Until(`document.getElementById("progress-text").textContent.includes("50%")`)
	shows(t, tab, "[data-state=loading] h2", "Drop RPKI files")
	tab.Release(onDisk(t, forms.Clean())...)
	close(proceed)
	tab.Until(`document.querySelector(".anchors")`)
	shows(t, tab, "main", "Trust anchor: demo")
}

func TestAFailureIsAMessage(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, cause string
		damage      func(engine []byte) []byte
	}{
		{"missing", "status 404", func([]byte) []byte { return nil }},
		{"another file", "not a part of Kedge", func([]byte) []byte { return []byte("<h1>Log in to the Wi-Fi</h1>") }},
		{"cut short", "damaged or not complete", func(engine []byte) []byte { return engine[:len(engine)-1000] }},
		{"wrong code", "damaged or not complete", func(engine []byte) []byte {
			engine[len(engine)/4]++
			return engine
		}},
		{"wrong checksum", "damaged or not complete", func(engine []byte) []byte { return append(engine[:len(engine)-8], "checksum"...) }},
	} {
		files := maps.Clone(release)
		for file, content := range release {
			if isEngine(file) {
				files[file] = c.damage(bytes.Clone(content))
			}
		}
		tab := newTab(t)
		tab.Visit(serve(t, serving(files)).URL + subPath)
		tab.Until(`document.body.dataset.state === "failed"`)
		t.Log(c.name, tab.Text("#failure"))
		shows(t, tab, "#failure", "engine", c.cause, "Reload")
	}
}

func TestABrowserThatCannotGunzipTakesThePlainEngine(t *testing.T) {
	t.Parallel()
	files := maps.Clone(release)
	maps.DeleteFunc(files, func(name string, _ []byte) bool { return strings.HasSuffix(name, ".gz") })
	tab := newTab(t)
	tab.Call("Page.addScriptToEvaluateOnNewDocument", chromium.Params{"source": "delete self.DecompressionStream"}, nil)
	tab.Open(serve(t, serving(files)).URL + subPath + "#/lesson/reissue/1/tiebreak")
	shows(t, tab, "#verdict", "2025.cer is used")
}

func TestAPanicIsAMessage(t *testing.T) {
	t.Parallel()
	tab := withWorkerScript(t, `const stringify = JSON.stringify; JSON.stringify = (v) => v.action === 'time' ? 'garbage' : stringify(v)`)
	tab.Open(home + "#/example")
	chromium.Eval[any](tab, `document.getElementById("now").click()`)
	tab.Until(`document.body.dataset.state === "failed"`)
	shows(t, tab, "#failure", "has stopped", "panic")
	shows(t, tab, "main", "Trust anchor: demo")
}
