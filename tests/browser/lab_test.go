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
	tab.Click("#bench-children summary")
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
	teacher.Type("#lab-ask", "Why?")
	teacher.Type("#lab-ask", "Why is 192.0.2.0/24 not found? Make it valid again.")
	chromium.Eval[any](teacher, `const menu = document.getElementById("goal-192.0.2.0/24-64496");
		menu.selectedIndex = 1; menu.dispatchEvent(new Event("change"))`)
	teacher.Idle()
	labShowsOnScreen(t, teacher, "share", "#lab-ask")
	link := chromium.Eval[string](teacher, `document.getElementById("lab-link").value`)

	byLink, byFile := newTab(t), open(t, "")
	byLink.Open(link)
	byFile.Drop(file(t, "exercise.txt", download(teacher, "#lab-save")))
	for _, pupil := range []*chromium.Tab{byLink, byFile} {
		pupil.Click("#bench-children summary")
		pupil.Choose("Reissue isp")
		pupil.Reload()
		shows(t, pupil, "#lab", "Make it valid again", "0 VRPs lost, 2 gained", "Solved")
		labShowsOnScreen(t, pupil, "exercise", "#lab-question")
	}
	byLink.Click("#lab-reset")
	shows(t, byLink, "#lab-question", "Make it valid again", "not yet")
	byLink.Click("#lab-new")
	lacks(t, byLink, "#lab-question")
	goBack(byLink)
	shows(t, byLink, "#lab-question", "Make it valid again", "not yet")
	teacher.Click("#lab-undo")
	lacks(t, teacher, "#effect")
}

func goBack(tab *chromium.Tab) {
	chromium.Eval[any](tab, `new Promise((resolve) => { addEventListener("hashchange", () => resolve(), {once: true}); history.back(); })`)
	tab.Idle()
}

func TestAStudentBringsAPrefixOnAPhone(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/lab")
	tab.Screen(320, 640, "light")
	tab.Type("#lab-own-prefix", "2001:67c:2e8::/48")
	tab.Type("#lab-own-origin", "3333")
	tab.Click("#lab-own [type=submit]")
	labShowsOnScreen(t, tab, "own", "#lab-prefix", "#lab-done")
	tab.Choose("Add the ROA")
	shows(t, tab, "#changes", "AS3333 2001:67c:2e8::/48")
	tab.Click("#edit_roa_mine_roa-4 summary")
	tab.Type("#roa_mine_roa-4-prefix", "2001:67c::/32")
	tab.Click("#roa_mine_roa-4 [type=submit]")
	shows(t, tab, "#edit_roa_mine_roa-4 summary", "invalid")
	labShowsOnScreen(t, tab, "own-changed", "#lab-done", "#lab-undo")
	equal(t, "the page scrolls sideways", chromium.Eval[bool](tab, "document.documentElement.scrollWidth > innerWidth"), false)
	goBack(tab)
	equal(t, "the prefix after Back", valueOf(tab, "#roa_mine_roa-4-prefix"), "2001:67c:2e8::/48")
	tab.Click("#roa_mine_roa-4-withdraw")
	shows(t, tab, "#effect", "1 VRP lost")
}

func TestEachClickOnTheLabsButtonsCounts(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/lab")
	tab.Screen(1280, 720, "light")
	day := func() int {
		return chromium.Eval[int](tab, `Date.parse(document.getElementById("at").value) / 864e5 | 0`)
	}
	start := day()
	tab.DoubleClick("#lab-day")
	chromium.Eval[any](tab, `for (const _ of [1, 2]) document.getElementById("lab-day").click()`)
	tab.Idle()
	equal(t, "days after four clicks", day()-start, 4)
	tab.DoubleClick("#lab-undo")
	equal(t, "days after two are undone", day()-start, 2)
}

func TestTheLabsControls(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/lab")
	tab.Screen(1366, 768, "light")
	shows(t, tab, "#lab h1", "throwaway")
	first := exported(t, tab).Anchors[0].Selected
	tab.Click("#bench-children summary")
	tab.Type("#lab-resources-isp", "192.0.2.0/24, AS64496")
	tab.Choose("Reissue isp")
	shows(t, tab, "#changes", "lost", "198.51.100.0/24")
	tab.Choose("Make another CA")
	tab.Choose("Make the CA")
	shows(t, tab, "#lab-why", "customer.cer", "No ROA")
	labShowsOnScreen(t, tab, "new-ca", "#lab-why")
	tab.Click("#bench-aspa summary")
	equal(t, "open benches", chromium.Eval[int](tab, `document.querySelectorAll(".benches > [open]").length`), 1)
	tab.Choose("Issue the ASPA")
	shows(t, tab, "#changes", "ASPA for AS64496")
	tab.Click("#bench-announce summary")
	tab.Type("#lab-route-prefix", "203.0.113.0/24")
	tab.Type("#lab-route-from", "AS64511")
	tab.Choose("Announce it")
	labShowsOnScreen(t, tab, "forged", "#announcements .forger")
	tab.Click("#announcements li:has(.forger) button")
	lacks(t, tab, "#announcements .forger")
	tab.Click("#bench-reissue summary")
	tab.Type("#lab-resources", "192.0.2.0/24, 198.51.100.0/24")
	tab.Click("#lab-reissue [type=submit]")
	shows(t, tab, "#changes", "203.0.113.0/24")
	shows(t, tab, ".anchors", "throwaway-2.cer wins")
	tab.Click("#bench-successor summary")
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
