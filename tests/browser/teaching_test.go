package browser

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

// outcomes holds, for each step of each lesson, what the result must show.
var outcomes = map[string][]string{
	"route-states":     {"It passes every check", "Invalid", "Invalid", "Not found"},
	"write-roa":        {"every route is in the right state", "every route is in the right state"},
	"max-length":       {"Valid", "Invalid", "Valid"},
	"covering-roa":     {"VRP", "Invalid", "every route is in the right state"},
	"as0":              {"VRP", "Invalid", "Valid"},
	"stale-manifest":   {"It passes every check", "Not found"},
	"torn-point":       {"Not found", "Invalid", "4 February", "hash"},
	"aspa":             {"It passes every check", "Valid", "AS64500 and AS64501"},
	"reissue":          {"2025.cer is used", "The new one"},
	"replay":           {"90-days.cer is used", "The cached 90-day one", "One"},
	"same-start":       {"The six-month one", "The six-month one"},
	"full-tie":         {"The retrieved one, with fewer", "wide.cer wins because the dates are equal"},
	"retrieval":        {"The cached one", "The cached one", "No certificate can be used"},
	"transfer":         {"It passes every check", "Neither", "Only the one for 192.0.2.0/24"},
	"constraints":      {"It passes every check", "Only the one for 192.0.2.0/24"},
	"rollover":         {"names no further key", "It keeps key A and starts a 30-day timer", "from 2026-03-31 on", "Key B"},
	"aborted-rollover": {"from 2026-03-31 on", "It is cancelled", "It waits a full 30 days"},
}

// replay runs the command that a lesson's zip gives in its README.
func replay(t *testing.T, name string, content []byte) report {
	t.Helper()
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	check(t, err)
	readme, err := fs.ReadFile(archive, "README.txt")
	check(t, err)
	_, line, _ := strings.Cut(string(readme), "kedge ")
	args := append(strings.Fields(line), "--format", "json")
	for i, arg := range args {
		if arg == name {
			args[i] = file(t, name, content)
		} else if state, err := fs.ReadFile(archive, arg); err == nil {
			args[i] = file(t, arg, state)
		}
	}
	return parse(t, kedge(t, args...))
}

func TestEveryLesson(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/lessons")
	equal(t, "lessons on offer", chromium.Eval[int](tab, `document.querySelectorAll("#lessons .offer").length`), len(outcomes))
	tab.Click("#lessons .offer")
	played := 0
	for ; !tab.Has("#lessons"); tab.Click("#onward") {
		var id string
		var step int
		_, err := fmt.Sscanf(strings.ReplaceAll(chromium.Eval[string](tab, "location.hash"), "/", " "), "# lesson %s %d", &id, &step)
		check(t, err)
		result := ".view"
		if tab.Has("#question") {
			lacks(t, tab, ".view, #explanation, .period.selected")
			tab.Click("#choice-0")
			result = "#outcome strong"
		}
		if tab.Has("#exercise") {
			tab.Click("#onward")
			result = "#exercise-result"
		}
		tab.Click("#to-view")
		shows(t, tab, result, outcomes[id][step-1])
		inCommand := replay(t, fmt.Sprintf("kedge-%s-%d.zip", id, step), download(tab, "#download-zip"))
		equal(t, fmt.Sprint(id, step, " in the command"), fmt.Sprint(inCommand), fmt.Sprint(exported(t, tab)))
		played++
	}
	for _, steps := range outcomes {
		played -= len(steps)
	}
	equal(t, "steps left unplayed", played, 0)
}

func TestWhatIf(t *testing.T) {
	t.Parallel()
	tab := open(t, "")
	tab.Click("#example")
	tab.View("what-if")
	for question, answer := range map[string][]string{
		"Had issued-2017.cer won":    {"1 payload lost, 0 gained", "203.0.113.0/25", "Because of CA ", "registry.cer"},
		"Under the strict algorithm": {"3 payloads lost, 0 gained", "Because of CA ", "isp.cer"},
		"Without constraints":        {"0 payloads lost, 1 gained", "203.0.113.128/25", "invalid because of demo.constraints"},
		"What expires next":          {"2026-04-01", "issued-2026.cer", "5 payloads", "ipv6.roa", "2 payloads"},
	} {
		tab.Choose(question)
		shows(t, tab, ".view .card", answer...)
	}
	tab.Click("#ask-expiry")
	tab.Choose("Go there")
	shows(t, tab, "#expiries", "issued-2017.cer")
}

func TestConstraintsEditor(t *testing.T) {
	t.Parallel()
	const rules = "allow 192.0.2.0/24\nallow 203.0.113.0/24\ndeny 192.0.2.0/25\nallow 0 - 65535\n"
	tab := open(t, "#/example/constraints")
	shows(t, tab, ".view table", "Line 6: deny 203.0.113.128/25", "test-bed.roa")
	tab.Type("#editor", "allow 192.0.2.0/24\npermit 10.0.0.0/8")
	shows(t, tab, "#editor-findings", "Line 2")
	shows(t, tab, "#effect", "5 payloads lost")
	tab.Choose("Discard the changes")
	equal(t, "the editor is reset",
		strings.Contains(chromium.Eval[string](tab, `document.getElementById("editor").value`), "deny 203.0.113.128/25"), true)
	tab.Type("#editor", rules)
	shows(t, tab, "#allowed", "192.0.2.128/25")
	shows(t, tab, "#effect", "2 payloads lost, 1 gained")
	equal(t, "the download", string(download(tab, "#download-constraints")), rules)
	equal(t, "VRPs before applying", len(exported(t, tab).ROAs), 3)
	tab.Click("#apply-draft")
	equal(t, "VRPs after", len(exported(t, tab).ROAs), 2)
}

func TestLab(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/lab")
	shows(t, tab, "#lab h1", "throwaway")
	first := exported(t, tab).Anchors[0].Selected
	for _, bench := range []string{"reissue", "children", "roa", "successor"} {
		tab.Click("#bench-" + bench + " summary")
	}
	tab.Choose("Add the ROA")
	shows(t, tab, "#lab", "0 VRPs lost, 1 gained", "AS64497 192.0.2.128/25")
	tab.Type("#lab-resources-isp", "192.0.2.0/24")
	tab.Choose("Reissue isp")
	shows(t, tab, "#changes", "lost", "198.51.100.0/24")
	tab.Choose("Revoke university")
	shows(t, tab, "#lab-outcome", "203.0.113.0/24", "revoked")
	tab.Choose("Reissue university")
	shows(t, tab, "#effect", "1 gained")
	tab.Type("#lab-resources", "nonsense")
	tab.Click("#lab-reissue [type=submit]")
	shows(t, tab, "#lab-reissue .mistake", "nonsense")
	tab.Type("#lab-resources", "192.0.2.0/24, 198.51.100.0/24")
	tab.Click("#lab-reissue [type=submit]")
	shows(t, tab, "#changes", "203.0.113.0/24")
	shows(t, tab, ".anchors", "throwaway-2.cer wins")
	tab.Click("#lab-stage")
	tab.View("rollover")
	shows(t, tab, "#next", "The successor is verified")
	tab.Click("#record")
	tab.SetTime(exported(t, tab).Anchors[0].Rollover.TimerExpires)
	shows(t, tab, "#next", "has switched")
	equal(t, "what the lab stores", stored(tab), "")
	tab.Click("#lab-reset")
	if exported(t, tab).Anchors[0].Selected == first {
		t.Error("the lab has the same keys again")
	}
}

func TestByKeyboardAlone(t *testing.T) {
	t.Parallel()
	tab := open(t, "")
	focused := func() string { return chromium.Eval[string](tab, "document.activeElement.id") }
	tabTo := func(id string) {
		t.Helper()
		for presses := 0; focused() != id; presses++ {
			tab.Keys(kb.Tab)
			if presses > 80 {
				t.Fatalf("Tab never reaches #%s", id)
			}
		}
	}
	for _, id := range []string{"example", "tab-tiebreak", "move-0"} {
		tabTo(id)
		tab.Keys(kb.Enter)
	}
	equal(t, "the focus after a swap", focused(), "move-0")
	shows(t, tab, ".candidate", "Cached: issued-2026.cer")
}

func TestScrollAndPanelsSurviveARerender(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/example/tiebreak")
	tab.Click("#same-fields summary")
	scrolled := chromium.Eval[int](tab, `scrollTo(0, 300); const at = document.getElementById("at");
		at.value = "2026-02-02"; at.dispatchEvent(new Event("change")); scrollY`)
	tab.Idle()
	shows(t, tab, ".timeline", "2026-02-02")
	equal(t, "the scroll position", chromium.Eval[int](tab, "scrollY"), max(scrolled, 1))
	equal(t, "the panel is open", tab.Has("#same-fields[open]"), true)
}
