package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

type page struct {
	*run
	url string
}

type pageFigures struct {
	drop, clock, editing, constraints figure
	route, as, uri, key, name, list   figure
	// processorTime is the whole browser's during the drop, and engineTime the engine's part of it.
	processorTime, engineTime figure
}

func (r *run) startPage() page {
	server := httptest.NewServer(http.FileServer(http.Dir("dist")))
	r.Cleanup(server.Close)
	return page{r, server.URL}
}

func (p page) inBrowser(fragment string, work func(*chromium.Browser, *chromium.Tab)) {
	p.inNewTab(func(browser *chromium.Browser, tab *chromium.Tab) {
		tab.Open(p.url + "/" + fragment)
		work(browser, tab)
	})
}

// inNewTab starts a new browser each time, so that no run gains from another's compiled code.
func (p page) inNewTab(work func(*chromium.Browser, *chromium.Tab)) {
	outer := p.cleanups
	browser, err := chromium.Start()
	p.must(err)
	p.Cleanup(browser.Close)
	work(browser, browser.NewTab(p))
	p.cleanups = p.cleanups[len(outer):]
	p.finish()
	p.cleanups = outer
}

// elapsed runs from the event to the first paint after the page is idle again.
func elapsed(tab *chromium.Tab, event string, action func()) time.Duration {
	chromium.Eval[any](tab, `self.timing = new Promise((resolve) => addEventListener(%s, ({timeStamp}) => {
		const observer = new MutationObserver(() => {
			if (document.body.dataset.state === "busy") return;
			observer.disconnect();
			requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
		});
		observer.observe(document.body, {attributeFilter: ["data-state"]});
	}, {once: true, capture: true})); null`, event)
	action()
	return time.Duration(chromium.Eval[float64](tab, "self.timing") * float64(time.Millisecond))
}

func (p page) expect(tab *chromium.Tab, selector, phrase string) {
	if text := tab.Text(selector); !strings.Contains(text, phrase) {
		p.Fatalf("the page shows %q, without %q", text+tab.Text("#notices"), phrase)
	}
}

func (p page) addWithMemory(f *figure, took time.Duration, browser *chromium.Browser) {
	peak, err := browser.PeakRendererMemory()
	p.must(err)
	f.add(took, peak)
}

func drop(tab *chromium.Tab, files ...string) time.Duration {
	return elapsed(tab, "drop", func() { tab.Release(files...) })
}

func export(tab *chromium.Tab) []byte {
	tab.View("payloads")
	_, csv := tab.Download(func() { tab.Click("#export-csv") })
	return csv
}

func (p page) validate(f *figure, files ...string) (csv []byte) {
	p.inBrowser("", func(browser *chromium.Browser, tab *chromium.Tab) {
		p.addWithMemory(f, drop(tab, files...), browser)
		csv = export(tab)
	})
	return csv
}

// diff counts both drops, and the click that accepts the page's offer to compare them.
func (p page) diff(f *figure, before, after string) {
	p.inBrowser("", func(browser *chromium.Browser, tab *chromium.Tab) {
		took := drop(tab, before) + drop(tab, after) + elapsed(tab, "click", func() { tab.Click("#choose-compare") })
		p.expect(tab, "#differences", "revoked")
		p.addWithMemory(f, took, browser)
	})
}

func (p page) measure(in inputs, f *pageFigures) (csv []byte) {
	const rules = "allow 0.0.0.0/0\nallow ::/0\nallow 0 - 4294967295\ndeny 1.0.0.0/9\n"
	p.inBrowser("", func(browser *chromium.Browser, tab *chromium.Tab) {
		before := p.threads(browser)
		p.addWithMemory(&f.drop, drop(tab, in.tgz()), browser)
		all, engine := spentBetween(before, p.threads(browser))
		f.processorTime.add(all, 0)
		f.engineTime.add(engine, 0)
		f.clock.add(elapsed(tab, "change", func() { tab.SetTime(time.Now().AddDate(0, 0, 1).Format(time.DateOnly)) }), 0)
		csv = export(tab)
		p.ask(tab, in, routesOf(csv), f)
		tab.View("constraints")
		f.editing.add(elapsed(tab, "input", func() { tab.Type("#editor", rules) }), 0)
		p.expect(tab, "#effect", "payloads lost")
		tab.View("summary")
		file := filepath.Join(p.TempDir(), "anchor1.constraints")
		p.must(os.WriteFile(file, []byte(rules), 0o644))
		f.constraints.add(drop(tab, file), 0)
		p.expect(tab, "#view-constraints", "Line 4: deny 1.0.0.0/9")
	})
	return csv
}

func (p page) threads(browser *chromium.Browser) map[int]chromium.Thread {
	threads, err := browser.Threads()
	p.must(err)
	return threads
}

// spentBetween knows the engine as the worker that had done most beforehand: it alone has had to start up.
func spentBetween(before, after map[int]chromium.Thread) (all, engine time.Duration) {
	var longest time.Duration
	for id, thread := range after {
		spent := thread.Time - before[id].Time
		all += spent
		if thread.IsWorker && before[id].Time > longest {
			longest, engine = before[id].Time, spent
		}
	}
	return all, engine
}

const listedRoutes = 10_000

// routesOf spreads its routes evenly over an export's VRPs, and gives every tenth a wrong origin.
func routesOf(csv []byte) []string {
	vrps := strings.Split(strings.TrimSpace(string(csv)), "\n")[1:]
	routes := make([]string, listedRoutes)
	for i := range routes {
		cells := strings.Split(vrps[i*len(vrps)/listedRoutes], ",")
		if i%10 == 9 {
			cells[0] = "AS1"
		}
		routes[i] = cells[1] + " " + cells[0]
	}
	return routes
}

// ask times the first question of each kind about a report, and then a list.
func (p page) ask(tab *chromium.Tab, in inputs, routes []string, f *pageFigures) {
	const file = "rpki.example.net/repo/anchor1/registry1.cer"
	key := object.Decode(file, p.read(in.folder()+"/"+file)).Certificate.Key.ID.String()
	for _, question := range []struct {
		figure        *figure
		typed, answer string
	}{
		{&f.route, routes[0], "is valid"}, {&f.as, strings.Fields(routes[0])[1], "0 ASPAs"},
		{&f.uri, "rsync://" + file, "files match"}, {&f.key, key, "files match"}, {&f.name, "registry1", "files match"},
	} {
		tab.Type("#ask", question.typed)
		question.figure.add(elapsed(tab, "submit", func() { tab.Click("#ask-box button") }), 0)
		p.expect(tab, "#answer", question.answer)
	}
	f.list.add(elapsed(tab, "paste", func() { tab.Paste("#ask", strings.Join(routes, "\n")) }), 0)
	p.expect(tab, "#answer", "10,000 routes: 9,000 valid, 1,000 invalid")
}

// coldStart runs from the start of the navigation to the first paint of the example's result.
func (p page) coldStart(f *figure, language, answer string) {
	p.inNewTab(func(_ *chromium.Browser, tab *chromium.Tab) {
		tab.Prefer(language)
		tab.Call("Network.enable", nil, nil)
		const bytesPerSecond = 10e6 / 8
		tab.Call("Network.emulateNetworkConditions",
			chromium.Params{"offline": false, "latency": 50, "downloadThroughput": bytesPerSecond, "uploadThroughput": bytesPerSecond}, nil)
		tab.Open(p.url + "/#/example/tiebreak")
		painted := chromium.Eval[float64](tab, `new Promise((resolve) =>
			requestAnimationFrame(() => setTimeout(() => resolve(performance.now()))))`)
		p.expect(tab, "main", answer)
		f.add(time.Duration(painted*float64(time.Millisecond)), 0)
	})
}

func (p page) workshop() (median, slowest time.Duration) {
	var f figure
	p.inBrowser("#/example/tiebreak", func(_ *chromium.Browser, tab *chromium.Tab) {
		for month := range 12 {
			f.add(elapsed(tab, "change", func() { tab.SetTime(fmt.Sprintf("2026-%02d-15", month+1)) }), 0)
		}
	})
	return f.times[len(f.times)/2], f.times[len(f.times)-1]
}

func (p page) version() (version string) {
	p.inBrowser("", func(_ *chromium.Browser, tab *chromium.Tab) {
		version = chromium.Eval[string](tab, `"Chromium " + navigator.userAgent.match(/Chrome\/(\d+)/)[1]`)
	})
	return version
}
