package browser

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

//go:embed testdata/layout.js
var layoutScript string

// measuring opens a tab that has the functions of layout.js.
func measuring(t *testing.T, fragment string) *chromium.Tab {
	t.Helper()
	tab := open(t, fragment)
	tab.Call("Runtime.evaluate", chromium.Params{"expression": layoutScript}, nil)
	return tab
}

func presenting(t *testing.T, fragment string) *chromium.Tab {
	t.Helper()
	tab := measuring(t, fragment)
	tab.Screen(1280, 720, "light")
	tab.Click("#projector")
	return tab
}

func isAsking(tab *chromium.Tab) bool { return tab.Has("button#onward") }

// slideName is the lesson and the step, with "-asking" until the answer is out.
func slideName(tab *chromium.Tab) string {
	name := strings.ReplaceAll(strings.TrimPrefix(chromium.Eval[string](tab, "location.hash"), "#/lesson/"), "/", "-")
	if isAsking(tab) {
		return name + "-asking"
	}
	return name
}

// slideFaults lists what is missing from the screen, and the text that is out of place.
func slideFaults(tab *chromium.Tab) []string {
	wanted := []string{
		"#lesson", "#story", "#picture figure", "#picture :is(svg, li)", "#onward",
		"#lesson :is(a, button, input:not([type=hidden]), textarea)",
	}
	if tab.Has("#question") {
		wanted = append(wanted, "#question h2", ".choices > *")
	}
	if !isAsking(tab) {
		wanted = append(wanted, "#explanation")
	}
	return chromium.Eval[[]string](tab, `[...outOfView(%s), ...misplacedText("#lesson"), ...brokenPrefixes("main")]`, wanted)
}

func checkSlide(t *testing.T, tab *chromium.Tab, name string) {
	t.Helper()
	for _, fault := range slideFaults(tab) {
		t.Errorf("%s: %s", name, fault)
	}
	photograph(t, tab, name)
}

// checkOnAPhone takes the page from the projector to a screen of 320 pixels, and back.
func checkOnAPhone(t *testing.T, tab *chromium.Tab, name, content string) {
	t.Helper()
	const toggleProjector = `document.getElementById("projector").click()`
	chromium.Eval[any](tab, toggleProjector)
	tab.Screen(320, 900, "light")
	faults := chromium.Eval[[]string](tab, `[...tooWide(), ...misplacedText(%s), ...brokenPrefixes("main")]`, "#header, "+content)
	for _, fault := range faults {
		t.Errorf("%s on a phone: %s", name, fault)
	}
	photograph(t, tab, name+"-320")
	tab.Screen(1280, 720, "light")
	chromium.Eval[any](tab, toggleProjector)
}

// photograph writes a screenshot, if KEDGE_SCREENSHOTS names a folder.
func photograph(t *testing.T, tab *chromium.Tab, name string) {
	t.Helper()
	if folder := os.Getenv("KEDGE_SCREENSHOTS"); folder != "" {
		name = chromium.Eval[string](tab, "document.documentElement.lang") + "-" + name
		var shot struct {
			PNG []byte `json:"data"`
		}
		tab.Call("Page.captureScreenshot", nil, &shot)
		check(t, os.WriteFile(filepath.Join(folder, "slide-"+name+".png"), shot.PNG, 0o644))
	}
}

// longestAnswer picks the wrong choice with the most text, with which the result needs the most room.
func longestAnswer(tab *chromium.Tab) {
	right := chromium.Eval[string](tab, `"choice-" + document.getElementById("outcome").dataset.choice`)
	tab.Keys(kb.ArrowLeft)
	tab.Click("#" + chromium.Eval[string](tab, `[...document.querySelectorAll(".choices button")].filter((b) => b.id !== %s)
		.sort((a, b) => b.textContent.length - a.textContent.length)[0].id`, right))
	chromium.Eval[any](tab, "scrollTo(0, 0)")
}

const verdictMarks = "#picture :is(.selected, .current, .valid, .invalid, .incomplete, .ignored, .verified, .overclaimed, .denied)"

func TestEveryStepIsOneScreen(t *testing.T) {
	t.Parallel()
	for _, tag := range languagesOf(open(t, "")) {
		t.Run(tag, func(t *testing.T) {
			t.Parallel()
			tab := presenting(t, "#/example")
			switchLanguage(tab, tag)
			followTheExample(t, tab)
			goAstray(t, tab)
			walked, solved := walkTheLessons(t, tab)
			if tag == "en" {
				walkBack(t, tab, walked, solved)
			}
		})
	}
}

// followTheExample is the first row of a workshop plan: from a ROA that fails, up to the anchor.
func followTheExample(t *testing.T, tab *chromium.Tab) {
	for _, screen := range []struct {
		name, link string
		wanted     []string
	}{
		{"example", "#tab-summary", []string{"#tabs", ".tiles", ".anchors .answer"}},
		{"example-roa", `.problem a[title$="data-centre.roa"]`, []string{"#detail h2", "#detail .findings", "#hops figure"}},
		{"example-ca", `#branches a[title$="isp.cer"]`, []string{"#detail h2", "#detail .findings"}},
	} {
		tab.Click(screen.link)
		const faults = `[...outOfView(%s), ...tooWide(), ...misplacedText("#header, figure")]`
		for _, fault := range chromium.Eval[[]string](tab, faults, screen.wanted) {
			t.Errorf("%s: %s", screen.name, fault)
		}
		photograph(t, tab, screen.name)
		checkOnAPhone(t, tab, screen.name, "figure")
	}
}

// goAstray checks the slides that a walk does not meet: of a ROA that does harm, and of a changed step.
func goAstray(t *testing.T, tab *chromium.Tab) {
	fits := func(name, message string) {
		chromium.Eval[any](tab, "scrollTo(0, 0)")
		for _, fault := range chromium.Eval[[]string](tab, `[...outOfView(["#lesson", %s]), ...misplacedText("#lesson")]`, message) {
			t.Errorf("%s: %s", name, fault)
		}
		photograph(t, tab, name)
		checkOnAPhone(t, tab, name, "#lesson")
	}
	tab.Go("#/lesson/covering-roa/3")
	tab.Type("#roa-origin", "AS64505")
	tab.Type("#roa-prefix", "2001:db8::/32")
	tab.Type("#roa-max-length", "40")
	tab.Click("#sign-roa")
	fits("harmful", "#exercise-hint")
	tab.Go("#/lesson/replay/2")
	tab.Click("#choice-1")
	tab.SetTime("2026-05-01")
	fits("changed", "#changed")
	tab.Click("#reset-step")
	tab.Click("#back")
}

// walkTheLessons returns the names of the screens, and of those among them that show a solved exercise.
func walkTheLessons(t *testing.T, tab *chromium.Tab) (walked, solved []string) {
	tab.Go("#/lessons")
	lessons := chromium.Eval[int](tab, `document.querySelectorAll("#lessons .offer").length`)
	tab.Click("#lessons .offer")
	steps, stepsOffered := 0, 0
	for !tab.Has("#lessons") {
		name := slideName(tab)
		if slices.Contains(walked, name) {
			t.Fatalf("the key does not lead on from %s", name)
		}
		walked = append(walked, name)
		if isAsking(tab) {
			lacks(t, tab, verdictMarks+", #explanation, #lesson:has(#question) ~ .view")
		} else {
			steps++
			if tab.Has("#lesson .pills a:first-child[aria-current]") {
				lessons--
				stepsOffered += chromium.Eval[int](tab, `document.querySelectorAll("#lesson .pills a").length`)
			}
		}
		if tab.Has("#exercise") && !isAsking(tab) {
			solved = append(solved, name)
		}
		if tab.Has("#outcome") {
			longestAnswer(tab)
		}
		checkSlide(t, tab, name)
		checkOnAPhone(t, tab, name, "#lesson")
		tab.Keys([]string{kb.ArrowRight, kb.PageDown}[len(walked)%2])
	}
	equal(t, "lessons left out", lessons, 0)
	equal(t, "steps walked", steps, stepsOffered)
	t.Logf("%d steps on %d screens", steps, len(walked))
	return walked, solved
}

func walkBack(t *testing.T, tab *chromium.Tab, walked, solved []string) {
	tab.Navigate("history.back()")
	for i, name := range slices.Backward(walked) {
		if slices.Contains(solved, name) {
			continue // an exercise starts afresh at each visit
		}
		equal(t, "on the way back, the screen", slideName(tab), name)
		tab.Keys([]string{kb.ArrowLeft, kb.PageUp}[i%2])
	}
}

func TestAWrongROAFitsTheScreen(t *testing.T) {
	t.Parallel()
	tab := presenting(t, "#/lesson/write-roa/2")
	tab.Type("#roa-max-length", "many")
	tab.Click("#sign-roa")
	shows(t, tab, "#exercise", "Not done")
	chromium.Eval[any](tab, "scrollTo(0, 0)")
	checkSlide(t, tab, "exercise-mistakes")
	tab.Type("#roa-origin", "AS64496")
	tab.Type("#roa-prefix", "2001:db8::/32")
	tab.Type("#roa-max-length", "")
	tab.Keys(kb.ArrowRight + kb.PageDown + kb.Enter)
	shows(t, tab, "#exercise-result", "Goals met: 2 of 4")
	chromium.Eval[any](tab, "scrollTo(0, 0)") // Type scrolls to its field
	checkSlide(t, tab, "exercise-wrong")
}

func TestTheLayoutCheckFindsFaults(t *testing.T) {
	t.Parallel()
	tab := presenting(t, "#/lesson/transfer/2")
	for _, c := range []struct{ selector, style, fault string }{
		{"#story", "height: 600px", "out of view"},
		{"#picture", "display: none", "is not shown"},
		{"#choice-1", "width: 8em; white-space: nowrap", "outside its box"},
		{"#picture svg", "flex: none; width: 3em", "outside its box"},
		{"#picture text", "translate: 0 -1.4em", "overlaps"},
		{"#story", "line-height: 0.4", "overlaps"},
		{"#choice-1", "width: 5em; word-break: break-all", "is broken"},
	} {
		equal(t, "faults beforehand", len(slideFaults(tab)), 0)
		const restyle = `document.querySelector(%s).style.cssText = %s`
		chromium.Eval[any](tab, restyle, c.selector, c.style)
		if faults := strings.Join(slideFaults(tab), "\n"); !strings.Contains(faults, c.fault) {
			t.Errorf("with %s { %s } it finds only: %s", c.selector, c.style, faults)
		}
		chromium.Eval[any](tab, restyle, c.selector, "")
	}
}

func TestKeysStayWithTheirFields(t *testing.T) {
	t.Parallel()
	tab := presenting(t, "#/lesson/constraints/2")
	tab.Keys(kb.PageDown)
	tab.Click("#to-view")
	tab.Type("#editor", "allow 192.0.2.0/24")
	tab.Keys(kb.ArrowLeft + kb.PageUp + kb.ArrowRight + kb.PageDown + kb.PageDown)
	equal(t, "after typing, the screen", slideName(tab), "constraints-2-constraints")

	tab.Go("#/lesson/replay/1/tiebreak")
	tab.Drag("#scrub", 0.4, 0.5)
	tab.Keys(kb.ArrowRight)
	equal(t, "after an arrow on the slider, the screen", slideName(tab), "replay-1-tiebreak")
	tab.Keys(kb.PageDown)
	equal(t, "after the clicker, the screen", slideName(tab), "replay-2-asking")

	tab.Click("#projector")
	tab.Keys(kb.PageDown)
	equal(t, "away from the projector, the screen", slideName(tab), "replay-2-asking")
}

func TestAStepOpensItsViewOnTheAnswer(t *testing.T) {
	t.Parallel()
	tab := presenting(t, "#/lesson/replay/2")
	tab.Keys(kb.ArrowRight)
	tab.Click("#to-what-if")
	shows(t, tab, ".view .card", "Had century.cer won", "1 payload lost", "198.51.100.0/24")
	equal(t, "out of view", fmt.Sprint(chromium.Eval[[]string](tab, `outOfView(["#tabs", "#effect"])`)), "[]")

	tab.Go("#/lesson/transfer/2")
	tab.Keys(kb.ArrowRight)
	tab.Click("#to-route")
	shows(t, tab, "#answer", "not found")
	tab.Click("#to-view")
	shows(t, tab, "#detail h2", "invalid", "isp.cer")
}

func TestTheTreeSaysWhatEachObjectIsBeforeOneIsSelected(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/example/paths")
	shows(t, tab, "#branches", "Select an object")
	shows(t, tab, ".tree .invalid", "198.51.100.0/24", "invalid")
	wideAndNarrow(t, tab, "tree")
}

func TestPicturesKeepTheirLabels(t *testing.T) {
	t.Parallel()
	const roa = "#/example/paths?object=rpki.example.net%2Frepo%2Fisp%2Fdata-centre.roa"
	tab := measuring(t, "")
	for _, screen := range []struct {
		name  string
		width int
	}{{"phone", 360}, {"tablet", 600}, {"projector", 1280}} {
		tab.Screen(screen.width, 720, "light")
		if screen.name == "projector" {
			tab.Click("#projector")
		}
		for _, fragment := range []string{
			"#/example/tiebreak", "#/example/payloads", "#/example/constraints", "#/example/what-if?ask=algorithm",
			"#/lesson/reissue/2", "#/lesson/replay/2", "#/lesson/full-tie/2", "#/lesson/same-start/2", "#/lesson/retrieval/3",
			"#/lesson/rollover/3", "#/lesson/transfer/1", roa,
		} {
			tab.Go(fragment)
			for _, fault := range chromium.Eval[[]string](tab, `[...misplacedText("figure"), ...brokenPrefixes("main")]`) {
				t.Errorf("%s on a %s: %s", fragment, screen.name, fault)
			}
		}
		shows(t, tab, ".level:last-child .shares", "198.51.100.0/24")
	}
}
