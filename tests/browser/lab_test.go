package browser

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

// labShowsOnScreen wants each match wholly between the toolbar and the screen's foot, with nothing over it.
func labShowsOnScreen(t *testing.T, tab *chromium.Tab, scene string, selectors ...string) {
	t.Helper()
	for _, selector := range selectors {
		if !chromium.Eval[bool](tab, `((all) => all.length > 0 && all.every((element) => {
			const box = element.getBoundingClientRect();
			return [box.top + 2, box.bottom - 2].every((y) => element.contains(document.elementFromPoint(box.left + box.width / 2, y)));
		}))([...document.querySelectorAll(%s)])`, selector) {
			t.Errorf("%s: %s is not in view", scene, selector)
		}
	}
	if folder := os.Getenv("KEDGE_SCREENSHOTS"); folder != "" {
		var shot struct {
			Data []byte `json:"data"`
		}
		tab.Call("Page.captureScreenshot", chromium.Params{}, &shot)
		check(t, os.WriteFile(filepath.Join(folder, "lab-"+scene+".png"), shot.Data, 0o644))
	}
}

func TestALabActionChangesWhatIsInView(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/lab")
	tab.Screen(1280, 720, "light")
	tab.Click("#projector")
	labShowsOnScreen(t, tab, "start", "#announcements li", "#lab-day")
	tab.Click("#bench-children summary")
	tab.Click("#lab-revoke-isp")
	shows(t, tab, "#effect", "2 VRPs lost", "3 routes changed")
	labShowsOnScreen(t, tab, "revoked", "#effect", "#changes li", "#announcements li", "#lab-undo")
	tab.Click("#lab-undo")
	tab.Click("#bench-roa summary")
	tab.Type("#lab-prefix", "192.0.2.1/24")
	tab.Choose("Add the ROA")
	equal(t, "what was typed", chromium.Eval[string](tab, `document.querySelector("#lab [aria-invalid=true]").value`), "192.0.2.1/24")
	labShowsOnScreen(t, tab, "mistake", "#lab-prefix", "#lab-roa .mistake")
	tab.Click("#bench-successor summary")
	tab.Click("#lab-stage")
	labShowsOnScreen(t, tab, "staged", "#effect", "#lab-timer")
	tab.Click("#lab-timer")
	shows(t, tab, "#lab-done", "switched keys")

	tab.Click("#projector")
	tab.Screen(390, 700, "light")
	tab.Click("#lab-revoke-university")
	shows(t, tab, "#effect", "1 VRP lost")
	labShowsOnScreen(t, tab, "phone", "#effect", "#changes li", "#lab-undo")
	tab.Locate("#announcements", "")
	labShowsOnScreen(t, tab, "phone-routes", "#announcements li")
}

func TestALabSurvivesAReloadAndReachesAClass(t *testing.T) {
	t.Parallel()
	teacher := open(t, "#/lab")
	teacher.Click("#bench-children summary")
	teacher.Click("#lab-revoke-isp")
	teacher.Click("#tab-payloads")
	outcome := teacher.Text("#lab-last, #announcements")
	teacher.Reload()
	equal(t, "the outcome after a reload", teacher.Text("#lab-last, #announcements"), outcome)
	teacher.Click("#bench-share summary")
	teacher.Type("#lab-ask", "Why is 192.0.2.0/24 not found? Make it valid again.")
	teacher.Choose("Make a link or a file")
	labShowsOnScreen(t, teacher, "share", "#lab-ask")
	link := chromium.Eval[string](teacher, `document.getElementById("lab-link").value`)

	byLink, byFile := newTab(t), open(t, "")
	byLink.Open(link)
	byFile.Drop(file(t, "exercise.kedge", download(teacher, "#lab-save")))
	for _, pupil := range []*chromium.Tab{byLink, byFile} {
		pupil.Click("#bench-children summary")
		pupil.Choose("Reissue isp")
		pupil.Reload()
		shows(t, pupil, "#lab", "Make it valid again", "0 VRPs lost, 2 gained")
		labShowsOnScreen(t, pupil, "exercise", "#lab-question")
	}
	teacher.Click("#lab-undo")
	lacks(t, teacher, "#effect")
}

func TestAnOpenedLinkSurvivesAReload(t *testing.T) {
	t.Parallel()
	sender := open(t, "#/example/files")
	sender.Click("#make-link")
	tab := newTab(t)
	tab.Open(chromium.Eval[string](sender, `document.getElementById("link").value`))
	tab.Click("#tab-payloads")
	payloads := tab.Text("#view-payloads")
	tab.Reload()
	shows(t, tab, "#scratch", "shared workspace")
	equal(t, "the payloads after a reload", tab.Text("#view-payloads"), payloads)
}
