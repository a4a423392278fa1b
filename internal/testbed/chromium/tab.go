package chromium

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// T is the part of testing.TB that a Tab needs.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
	TempDir() string
}

// Params are those of a DevTools command.
type Params = map[string]any

// patience is how long anything may take before it counts as hung.
const patience = 5 * time.Minute

// A Tab is one page. Its methods end the test if they fail.
type Tab struct {
	t         T
	ctx       context.Context
	downloads string

	mutex    sync.Mutex
	errors   []string
	warnings int
}

// NewTab opens a tab in a profile of its own.
func (b *Browser) NewTab(t T) *Tab {
	t.Helper()
	tab := newTab(b.ctx, t, t.TempDir(), chromedp.WithNewBrowserContext())
	own := chromedp.FromContext(tab.ctx)
	downloads := Params{"behavior": "allow", "browserContextId": own.BrowserContextID, "downloadPath": tab.downloads}
	tab.must(own.Browser.Call(tab.ctx, "Browser.setDownloadBehavior", downloads, nil))
	return tab
}

// Prefer sets the browser's languages, such as "pt-BR,en".
func (tab *Tab) Prefer(languages string) {
	agent := Eval[string](tab, "navigator.userAgent")
	tab.Call("Emulation.setUserAgentOverride", Params{"userAgent": agent, "acceptLanguage": languages}, nil)
}

// Sibling opens another tab in the same profile.
func (tab *Tab) Sibling() *Tab { return newTab(tab.ctx, tab.t, tab.downloads) }

func newTab(parent context.Context, t T, downloads string, options ...chromedp.ContextOption) *Tab {
	ctx, stop := chromedp.NewContext(parent, options...)
	t.Cleanup(stop)
	tab := &Tab{t: t, ctx: ctx, downloads: downloads}
	tab.must(chromedp.Listen(ctx, tab.note))
	tab.Call("Emulation.setFocusEmulationEnabled", Params{"enabled": true}, nil)
	return tab
}

func (tab *Tab) note(event any) {
	tab.mutex.Lock()
	defer tab.mutex.Unlock()
	switch event := event.(type) {
	case *runtime.EventExceptionThrown:
		details, _ := json.Marshal(event.ExceptionDetails)
		tab.errors = append(tab.errors, string(details))
	case *page.EventJavascriptDialogOpening: // the warning before changes are lost
		tab.warnings++
		go func() {
			// It fails only if the tab is gone.
			_ = chromedp.FromContext(tab.ctx).Target.Call(tab.ctx, "Page.handleJavaScriptDialog", Params{"accept": true}, nil)
		}()
	case *log.EventEntryAdded:
		if event.Entry.Source == "security" {
			tab.errors = append(tab.errors, event.Entry.Text)
		}
	}
}

// Errors returns the uncaught exceptions and policy violations so far.
func (tab *Tab) Errors() []string {
	tab.mutex.Lock()
	defer tab.mutex.Unlock()
	return slices.Clone(tab.errors)
}

// LeaveWarnings counts the times that the browser has asked before leaving the page. Each was accepted.
func (tab *Tab) LeaveWarnings() int {
	tab.mutex.Lock()
	defer tab.mutex.Unlock()
	return tab.warnings
}

func (tab *Tab) must(err error) {
	tab.t.Helper()
	if err != nil {
		tab.t.Fatalf("%v", err)
	}
}

// Call sends a DevTools command. result may be nil.
func (tab *Tab) Call(method string, params Params, result any) {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	if err := chromedp.FromContext(ctx).Target.Call(ctx, method, params, result); err != nil {
		tab.t.Fatalf("%s: %v", method, err)
	}
}

// Eval returns the value of a JavaScript expression, awaited. Each %s in it stands for an argument, as JSON.
func Eval[V any](tab *Tab, expression string, args ...any) V {
	tab.t.Helper()
	for _, arg := range args {
		literal, err := json.Marshal(arg)
		tab.must(err)
		expression = strings.Replace(expression, "%s", strings.ReplaceAll(string(literal), "%", `\u0025`), 1)
	}
	var reply struct {
		Result struct {
			Value V `json:"value"`
		} `json:"result"`
		Exception any `json:"exceptionDetails"`
	}
	tab.Call("Runtime.evaluate", Params{"expression": expression, "awaitPromise": true, "returnByValue": true}, &reply)
	if reply.Exception != nil {
		tab.t.Fatalf("%.300s: %v", expression, reply.Exception)
	}
	return reply.Result.Value
}

// Until waits for a JavaScript expression to be true.
func (tab *Tab) Until(condition string) {
	tab.t.Helper()
	Eval[any](tab, `new Promise((resolve) => { const poll = async () => (`+condition+`) ? resolve() : setTimeout(poll, 10); poll(); })`)
}

// Idle waits until the result of the last action is on screen.
func (tab *Tab) Idle() {
	tab.t.Helper()
	tab.Until(`["idle", "failed"].includes(document.body.dataset.state)`)
	if tab.Has("[data-state=failed]") {
		tab.t.Fatalf("%s", tab.Text("#failure"))
	}
}

// Visit loads a URL afresh, without waiting for the engine.
func (tab *Tab) Visit(url string) {
	tab.t.Helper()
	tab.must(chromedp.Do(tab.ctx, chromedp.Navigate("about:blank"), chromedp.Navigate(url)))
}

// Open is Visit and then Idle.
func (tab *Tab) Open(url string) {
	tab.t.Helper()
	tab.Visit(url)
	tab.Idle()
}

// Reload reloads the page.
func (tab *Tab) Reload() {
	tab.t.Helper()
	tab.must(chromedp.Do(tab.ctx, chromedp.Reload()))
	tab.Idle()
}

// Navigate runs JavaScript that changes the fragment, such as history.back().
func (tab *Tab) Navigate(script string, args ...any) {
	tab.t.Helper()
	Eval[any](tab, `new Promise((resolve) => { addEventListener("hashchange", () => resolve(), {once: true}); `+script+`; })`, args...)
	tab.Idle()
}

// Go follows a link of the page's own, as though it were typed.
func (tab *Tab) Go(fragment string) {
	tab.t.Helper()
	if Eval[string](tab, "location.hash") != fragment {
		tab.Navigate("location.hash = %s", fragment)
	}
}

// Has reports whether anything matches the selector.
func (tab *Tab) Has(selector string) bool {
	tab.t.Helper()
	return Eval[bool](tab, `document.querySelector(%s) !== null`, selector)
}

// Text returns what a reader sees in all that matches the selector.
func (tab *Tab) Text(selector string) string {
	tab.t.Helper()
	return Eval[string](tab, `[...document.querySelectorAll(%s)].map((e) => e.innerText ?? e.textContent).join("\n")`, selector)
}

// Download returns the file that the action makes the browser save.
func (tab *Tab) Download(action func()) (name string, content []byte) {
	tab.t.Helper()
	action()
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		entries, err := os.ReadDir(tab.downloads)
		tab.must(err)
		if len(entries) == 1 && !strings.HasSuffix(entries[0].Name(), ".crdownload") && entries[0].Name()[0] != '.' {
			file := filepath.Join(tab.downloads, entries[0].Name())
			content, err = os.ReadFile(file)
			tab.must(err)
			tab.must(os.Remove(file))
			return entries[0].Name(), content
		}
		if tab.Has("#notice.error") {
			break
		}
	}
	tab.must(fmt.Errorf("nothing was downloaded: %s", tab.Text("#notices")))
	return "", nil
}

// Screen sets the viewport's width and the preferred colour scheme.
func (tab *Tab) Screen(width, height int, scheme string) {
	tab.t.Helper()
	tab.Call("Emulation.setDeviceMetricsOverride", Params{"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false}, nil)
	tab.Call("Emulation.setScrollbarsHidden", Params{"hidden": true}, nil)
	tab.Call("Emulation.setEmulatedMedia", Params{"features": []Params{{"name": "prefers-color-scheme", "value": scheme}}}, nil)
}

// Screenshot returns the whole page as a PNG.
func (tab *Tab) Screenshot() []byte {
	tab.t.Helper()
	Eval[any](tab, "scrollTo(0, 0)")
	png, err := chromedp.Run(tab.ctx, chromedp.FullScreenshot(100))
	tab.must(err)
	return png
}
