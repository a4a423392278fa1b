package browser

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

func isVisible(tab *chromium.Tab, selector string) bool {
	return chromium.Eval[bool](tab, `[...document.querySelectorAll(%s)].some((e) => e.checkVisibility())`, selector)
}

func TestTheEmptyPageOffersExamplesAndNoControls(t *testing.T) {
	t.Parallel()
	tab := open(t, "")
	tab.Screen(1366, 768, "light")
	shows(t, tab, "h1", "RPKI validator")
	equal(t, "controls for data are shown", isVisible(tab, "#ask, #at, #export-json, #tabs"), false)
	_, report := tab.Download(func() { chromium.Eval[any](tab, `document.getElementById("export-json").click()`) })
	equal(t, "a script gets the report", strings.Contains(string(report), `"roas"`), true)
	for offer, answer := range map[string]string{
		"#example-tiebreak": "issued-2026.cer wins", "#example-route": "nothing longer than /24", "#example-rollover": "2026-03-31",
		"#example": "test-bed.roa", "#to-lessons": "maxLength", "#to-lab": "throwaway",
	} {
		equal(t, offer+" and its picture are in view", isInView(tab, offer+":has(svg)"), true)
		tab.Click(offer)
		shows(t, tab, "main", answer)
		tab.Click("#brand")
	}
	tab.Click("#to-ask")
	tab.Type("#ask", "192.0.2.0/24")
	tab.Click("#ask-box button")
	equal(t, "the command is for the prefix", strings.Contains(valueOf(tab, "#fetch-command"), "--for 192.0.2.0/24"), true)
}

func TestTheFrameIsTwoRows(t *testing.T) {
	t.Parallel()
	tab := withCleanRepository(t)
	tab.Drop(file(t, strings.Repeat("long-", 20)+"name.constraints", []byte("allow 10.0.0.0/8\n")))
	shows(t, tab, "#undo", "Undo adding long-")
	for _, width := range []int{1366, 1280, 1100} {
		tab.Screen(width, 768, "light")
		if bottom := chromium.Eval[float64](tab, `document.getElementById("tabs").getBoundingClientRect().bottom`); bottom > 110 {
			t.Errorf("at a width of %d the frame ends at %v px", width, bottom)
		}
	}
	tab.Click("#undo")
	tab.Click("#undo")
	shows(t, tab, "main", "Drop RPKI files")
}

func TestALessonFoldsTheViewsAway(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/lesson/reissue/1")
	lacks(t, tab, "#tabs, .view")
	tab.Click("#to-view")
	equal(t, "the views are in sight", isInView(tab, "#tabs"), true)
	tab.Click("#onward")
	tab.Click("#choice-0")
	lacks(t, tab, "#tabs, .view")
	for _, view := range strings.Fields("summary payloads what-if compare tiebreak rollover constraints history paths files") {
		tab.Go("#/lesson/reissue/1/" + view)
		equal(t, "a link opens "+view, tab.Has(fmt.Sprintf("#tab-%s[aria-current]", view)) && tab.Has("#view-"+view), true)
	}
}

func TestTheSummaryOfACertificateHasNoCountersOrAdvice(t *testing.T) {
	t.Parallel()
	tab := open(t, "")
	tab.Drop(file(t, "demo.cer", forms.Clean()[forms.TA]))
	tab.View("summary")
	shows(t, tab, "main", "only certificate")
	lacks(t, tab, ".tiles, #fetch-command")
}
