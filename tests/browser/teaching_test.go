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

func TestEveryStepRepeatsInTheCommand(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/lessons")
	lessons := chromium.Eval[int](tab, `document.querySelectorAll("#lessons .offer").length`)
	for tab.Click("#lessons .offer"); !tab.Has("#lessons"); tab.Click("#onward") {
		var id string
		var step int
		_, err := fmt.Sscanf(strings.ReplaceAll(chromium.Eval[string](tab, "location.hash"), "/", " "), "# lesson %s %d", &id, &step)
		check(t, err)
		if step == 1 {
			lessons--
		}
		if isAsking(tab) {
			tab.Click("#onward")
		}
		lacks(t, tab, "#unexpected, #changed")
		inCommand := replay(t, fmt.Sprintf("kedge-%s-%d.zip", id, step), download(tab, "#download-zip"))
		equal(t, fmt.Sprint(id, step, " in the command"), fmt.Sprint(inCommand), fmt.Sprint(exported(t, tab)))
	}
	equal(t, "lessons left out", lessons, 0)
}

func TestDraggingTheCursorOnASlideChangesItsOutcome(t *testing.T) {
	t.Parallel()
	tab := presenting(t, "#/lesson/replay/2")
	tab.Click("#choice-1")
	shows(t, tab, "#outcome", "as you predicted", "The cached 90-day one")
	tab.Drag("#slide-scrub", 0.5, 0.9)
	shows(t, tab, "#outcome", "what happens", "The replayed one")
	shows(t, tab, "#picture figcaption", "century.cer")
	lacks(t, tab, "#explanation")
	equal(t, "out of view", fmt.Sprint(chromium.Eval[[]string](tab, `outOfView(["#reset-step", "#onward"])`)), "[]")
	wideAndNarrow(t, tab, "changed-step")
	tab.Click("#reset-step")
	shows(t, tab, "#result", "as you predicted", "the replay fails")
}

func TestATeacherEditsALessonAndAStudentSolvesIt(t *testing.T) {
	t.Parallel()
	teacher := open(t, "#/lesson/write-roa/1")
	teacher.Click("#handout summary")
	edits := strings.NewReplacer("198.51.100.0/24", "10.20.0.0/16", "You run the ISP's CA.", "Welcome to <b>our</b> workshop.",
		"\n", "\r\n")
	edited := edits.Replace(string(download(teacher, "#download-lesson")))
	teacher.Drop(file(t, "ours.txt", []byte(strings.Replace(edited, "goal route", "goal rout", 1))))
	shows(t, teacher, "#notice", "ours.txt", "line 12", "rout")
	teacher.Drop(file(t, "ours.txt", []byte(edited)))
	shows(t, teacher, "#story", "Welcome to <b>our</b> workshop.")
	if !teacher.Has("#handout[open]") {
		teacher.Click("#handout summary")
	}
	shows(t, teacher, "#handout", "only on this computer")
	wideAndNarrow(t, teacher, "handout")

	byLink, byFile := newTab(t), open(t, "")
	byLink.Open(chromium.Eval[string](teacher, `document.getElementById("lesson-link").value`))
	byFile.Drop(file(t, "lesson.txt", download(teacher, "#download-lesson")))
	for _, student := range []*chromium.Tab{byLink, byFile} {
		student.Reload()
		shows(t, student, "#story", "Welcome to <b>our</b> workshop.")
		student.Type("#roa-origin", "64497")
		student.Type("#roa-prefix", "10.20.0.0/16")
		student.Type("#roa-max-length", "24")
		student.Click("#sign-roa")
		shows(t, student, "#exercise", "This does harm", "10.20.0.0/17")
		student.Type("#roa-max-length", "")
		student.Click("#sign-roa")
		shows(t, student, "#exercise-result", "Solved")
		equal(t, "what the lesson stores", stored(student), "")
	}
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
