package browser

import (
	"fmt"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

// addressOpenedBy clicks a link that opens a new tab, and returns the address that the browser takes from it.
func addressOpenedBy(t *testing.T, tab *chromium.Tab, selector string) string {
	t.Helper()
	chromium.Eval[any](tab, `addEventListener("click", (event) => {
		event.preventDefault();
		self.clicked = event.target.closest("a[target=_blank]").href;
	}, {once: true})`)
	tab.Click(selector)
	return chromium.Eval[string](tab, "self.clicked")
}

func visitManual(tab *chromium.Tab, address string) {
	tab.Visit(address)
	tab.Until(`document.getElementById("Contents")`)
}

// readsTheManual goes from a finding to the manual, and from the footer to every page of it.
func readsTheManual(t *testing.T, tab *chromium.Tab) {
	t.Helper()
	tab.Pick("#files", file(t, "see docs%2Ftrust.md.roa", []byte("<!doctype html><html>docs/trust.md</html>")))
	tab.Go("#/paths?object=see+docs%252Ftrust.md.roa")
	shows(t, tab, "main .source", "docs/inputs.md")
	lacks(t, tab, `main a[href*="docs/trust"]`)
	cited := addressOpenedBy(t, tab, `main .source a[href*="docs/"]`)
	start := addressOpenedBy(t, tab, "#manual-link")
	tab.Click("#dark")

	visitManual(tab, cited)
	equal(t, "the cited page is current", tab.Has(`nav [aria-current][href$="inputs.html"]`), true)
	equal(t, "the colour scheme", chromium.Eval[string](tab, "getComputedStyle(document.documentElement).colorScheme"), "dark")

	visitManual(tab, start)
	pages := chromium.Eval[[]string](tab, `[...document.querySelectorAll("nav > ul > li > a")].map((a) => a.href)`)
	sources, err := filepath.Glob(root + "/docs/*.md")
	check(t, err)
	equal(t, "the number of pages", len(pages), len(sources)+1)
	for _, address := range pages {
		visitManual(tab, address)
		equal(t, "the current page", chromium.Eval[string](tab, `document.querySelector("nav [aria-current]").href`), address)
		equal(t, "the pictures load in "+address, chromium.Eval[bool](tab,
			`Promise.all([...document.images].map((image) => image.decode())).then(() => true, () => false)`), true)
	}

	visitManual(tab, strings.Replace(start, "README.html", "rules.html", 1))
	visitManual(tab, chromium.Eval[string](tab, `document.querySelector("nav ul ul a").href`))
	equal(t, "the heading is at the top", chromium.Eval[bool](tab,
		`((top) => scrollY > 0 && top >= 0 && top < 50)(document.querySelector("main h2").getBoundingClientRect().top)`), true)

	tab.Open(chromium.Eval[string](tab, `document.querySelector("header a:last-child").href`))
	equal(t, "the validator is back", tab.Has("#ask-box"), true)
}

func TestTheManualOnline(t *testing.T) {
	t.Parallel()
	tab := newTab(t)
	tab.Open(insecure(home)) // so that no service worker answers
	readsTheManual(t, tab)
}

func TestTheManualOffline(t *testing.T) {
	t.Parallel()
	var offline atomic.Bool
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if offline.Load() {
			panic(http.ErrAbortHandler)
		}
		if strings.Contains(r.URL.Path, "/docs/") && !strings.HasSuffix(r.Referer(), "service-worker.js") {
			t.Errorf("%s is part of the first download", r.URL.Path)
		}
		serving(release)(w, r)
	})
	tab := newTab(t)
	tab.Open(server.URL + subPath)
	tab.Until("navigator.serviceWorker.controller !== null")
	offline.Store(true)
	tab.Call("Network.clearBrowserCache", nil, nil)
	tab.Reload()
	readsTheManual(t, tab)
}

func TestTheManualInTheSingleFile(t *testing.T) {
	t.Parallel()
	tab := newTab(t)
	tab.Open("file://" + file(t, "renamed.html", release["kedge.html"]))
	readsTheManual(t, tab)
}

// TestHowTheManualLooks also writes screenshots, if KEDGE_SCREENSHOTS names a folder.
func TestHowTheManualLooks(t *testing.T) {
	t.Parallel()
	axe, err := os.ReadFile(root + "/node_modules/axe-core/axe.min.js")
	check(t, err)
	tab := newTab(t)
	for name := range release {
		if !strings.HasPrefix(name, "docs/") || path.Ext(name) != ".html" {
			continue
		}
		visitManual(tab, home+name)
		tab.Call("Runtime.evaluate", chromium.Params{"expression": string(axe)}, nil)
		for width, scheme := range map[int]string{1280: "light", 360: "dark"} {
			scene := fmt.Sprint("manual-", strings.TrimSuffix(path.Base(name), ".html"), "-", width, "-", scheme)
			tab.Screen(width, 800, scheme)
			if excess := chromium.Eval[int](tab, "document.documentElement.scrollWidth - innerWidth"); excess > 0 {
				t.Errorf("%s is %d px wider than the screen", scene, excess)
			}
			if name == "docs/README.html" { // it has every kind of element, and an audit is slow
				for _, finding := range chromium.Eval[[]string](tab, seriousFindings) {
					t.Errorf("%s: %s", scene, finding)
				}
			}
			if folder := os.Getenv("KEDGE_SCREENSHOTS"); folder != "" {
				check(t, os.WriteFile(filepath.Join(folder, scene+".png"), tab.Screenshot(), 0o644))
			}
		}
	}
}
