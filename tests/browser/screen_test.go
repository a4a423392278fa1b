package browser

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

func valueOf(tab *chromium.Tab, selector string) string {
	return chromium.Eval[string](tab, `document.querySelector(%s).value`, selector)
}

func isInView(tab *chromium.Tab, selector string) bool {
	return chromium.Eval[bool](tab, `((box) => box.top >= document.getElementById("header").getBoundingClientRect().bottom - 1 &&
		box.bottom <= innerHeight)(document.querySelector(%s).getBoundingClientRect())`, selector)
}

func withCleanRepository(t *testing.T) *chromium.Tab {
	t.Helper()
	tab := open(t, "")
	tab.Screen(1366, 768, "light")
	tab.SetTime(at)
	tab.Drop(onDisk(t, forms.Clean())...)
	return tab
}

// typing defines type(id, text), which adds to a field without waiting for the engine.
const typing = `const type = (id, text) => { document.getElementById(id).focus(); document.execCommand("insertText", false, text); };`

func TestAFocusedEditorFollowsItsAnchor(t *testing.T) {
	t.Parallel()
	const east, west = "allow 10.1.0.0/16\n", "allow 10.2.0.0/16\n"
	r := mint.New(mint.FixedKeys(), time.Now().AddDate(-1, 0, 0), time.Now().AddDate(1, 0, 0))
	tab := open(t, "")
	tab.Drop(onDisk(t, pack.Files{
		"east.tal": r.TA("east", "10.0.0.0/8").TAL().Encode(), "east.constraints": []byte(east),
		"west.tal": r.TA("west", "10.0.0.0/8").TAL().Encode(), "west.constraints": []byte(west),
	})...)
	tab.Go("#/constraints?anchor=east")
	tab.Go("#/constraints?anchor=west")
	tab.Click("#editor")
	tab.Navigate("history.back()")
	equal(t, "the editor after Back", valueOf(tab, "#editor"), east)

	// A keystroke that overtakes the frame belongs to the file that was on the screen.
	chromium.Eval[any](tab, `{`+typing+`document.querySelector('.pills a[href$="west"]').click(); type("editor", "# late\n"); }`)
	tab.Idle()
	equal(t, "the editor after a late keystroke", valueOf(tab, "#editor"), west)
	tab.Navigate("history.back()")
	equal(t, "the keystroke is in its own draft", strings.Contains(valueOf(tab, "#editor"), "# late"), true)
}

func TestAFocusedSearchFollowsTheAddress(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/example/files?q=isp")
	tab.Go("#/example/files?q=root")
	tab.Type("#search", "campus")
	tab.Navigate("history.back()")
	equal(t, "the search after Back", valueOf(tab, "#search"), "isp")
}

func TestALateFrameLeavesTypingAlone(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/example/constraints")
	tab.Type("#editor", "allow ")
	chromium.Eval[any](tab, `{`+typing+`document.getElementById("now").click();
		for (const key of "10.0.0.0/8") type("editor", key);
		document.getElementById("cancel").click();
		document.getElementById("at").select(); type("at", "2026-0"); }`)
	tab.Idle()
	equal(t, "the editor", valueOf(tab, "#editor"), "allow 10.0.0.0/8")
	equal(t, "the time", valueOf(tab, "#at"), "2026-0")
	chromium.Eval[any](tab, `document.getElementById("at").blur()`) // its error would move the button away during the click
	tab.Idle()
	equal(t, "the engine's draft", string(download(tab, "#download-constraints")), "allow 10.0.0.0/8")
}

func TestShowAnAnswerReplacesAllThatWasTyped(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/lesson/write-roa/1")
	tab.Click("#onward")
	fields := []string{"#roa-origin", "#roa-prefix", "#roa-max-length"}
	form := func() string {
		return fmt.Sprintf("%q", []string{valueOf(tab, fields[0]), valueOf(tab, fields[1]), valueOf(tab, fields[2])})
	}
	answer := form()
	tab.Reload()
	for _, field := range fields {
		tab.Type(field, "7")
	}
	chromium.Eval[any](tab, `document.getElementById("onward").click()`) // as in Safari, the field keeps the focus
	tab.Idle()
	equal(t, "the form", form(), answer)
	tab.Type("#roa-max-length", "7")
	tab.Click("#onward")
	equal(t, "maxLength in the next exercise", valueOf(tab, "#roa-max-length"), "")
}

func TestADraftSurvivesAReload(t *testing.T) {
	t.Parallel()
	tab := withCleanRepository(t)
	tab.View("constraints")
	tab.Type("#editor", "allow ")
	warns := chromium.Eval[bool](tab, `{`+typing+`for (const key of "10.1.0.0/16") type("editor", key);
		!dispatchEvent(new Event("beforeunload", {cancelable: true})) }`)
	equal(t, "a warning while keystrokes are on their way", warns, true)
	tab.Idle()
	tab.Reload()
	equal(t, "warnings once they are stored", tab.LeaveWarnings(), 0)
	equal(t, "the editor", valueOf(tab, "#editor"), "allow 10.1.0.0/16")
	shows(t, tab, "#apply-draft", "Use these")
}

func TestLeavingAChangedSharedWorkspaceWarns(t *testing.T) {
	t.Parallel()
	sender := withCleanRepository(t)
	sender.View("files")
	sender.Click("#make-link")
	tab := newTab(t)
	tab.Open(valueOf(sender, "#link"))
	tab.View("summary")
	tab.Reload()
	equal(t, "warnings while it is as sent", tab.LeaveWarnings(), 0)
	tab.Drop(file(t, "more.constraints", []byte("allow 10.0.0.0/8\n")))
	tab.View("summary")
	tab.Reload()
	equal(t, "warnings after a change", tab.LeaveWarnings(), 1)
}

func TestNoticesAndOffersComeIntoView(t *testing.T) {
	t.Parallel()
	const slurm = `{"slurmVersion": 1, "validationOutputFilters": {"prefixFilters": [], "bgpsecFilters": []},
		"locallyAddedAssertions": {"prefixAssertions": [], "bgpsecAssertions": []}}`
	tab := withCleanRepository(t)
	tab.Screen(1366, 400, "light")
	scrollDown := func() {
		equal(t, "the page scrolls", chromium.Eval[bool](tab, "scrollTo(0, 1e6), scrollY > 100"), true)
	}
	scrollDown()
	tab.Drop(file(t, "slurm.json", []byte(slurm)))
	equal(t, "the offer is in view", isInView(tab, "#notices [data-action=apply-slurm]"), true)
	for range 2 { // the second has the same words as the first
		scrollDown()
		chromium.Eval[any](tab, `Object.assign(document.getElementById("at"), {value: "soon"}).dispatchEvent(new Event("change"))`)
		tab.Idle()
		equal(t, "the error is in view", isInView(tab, "#notice.error"), true)
	}
}

func TestADoubleClickActsOnce(t *testing.T) {
	t.Parallel()
	tab := withCleanRepository(t)
	tab.View("history")
	chromium.Eval[any](tab, `for (const _ of [1, 2]) document.getElementById("record").click()`)
	tab.Idle()
	equal(t, "recorded runs", chromium.Eval[int](tab, `document.querySelectorAll("#results tbody tr").length`), 1)
	tab.DoubleClick("#undo")
	shows(t, tab, "#undo", "Undo adding")

	tab.View("constraints")
	tab.Type("#editor", "allow 10.0.0.0/8\n")
	chromium.Eval[any](tab, `for (const _ of [1, 2]) document.getElementById("apply-draft").click()`)
	tab.Idle()
	shows(t, tab, "#notice:not(.error)", "in use")
}

func TestNextShowsTheTopOfTheNextPage(t *testing.T) {
	t.Parallel()
	files := forms.Clean()
	for i := range 120 {
		files[fmt.Sprintf("notes/%03d.txt", i)] = []byte("a note")
	}
	tab := open(t, "")
	tab.Screen(1366, 768, "light")
	tab.Drop(file(t, "all.zip", pack.Zip(files)))
	tab.View("files")
	tab.DoubleClick("#next-page")
	shows(t, tab, ".pager", "51 to 100")
	equal(t, "the first row is in view", isInView(tab, "#results tbody tr"), true)
}
