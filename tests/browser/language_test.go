package browser

import (
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

// preferring opens a tab whose browser is set to the languages.
func preferring(t *testing.T, languages string) *chromium.Tab {
	tab := newTab(t)
	tab.Prefer(languages)
	return tab
}

func switchLanguage(tab *chromium.Tab, tag string) {
	chromium.Eval[any](tab, `{ const menu = document.getElementById("language");
		menu.value = %s; menu.dispatchEvent(new Event("change", {bubbles: true})); }`, tag)
	tab.Idle()
	tab.Until(`document.documentElement.lang === "` + tag + `"`)
}

func isIn(t *testing.T, tab *chromium.Tab, tag, lessons, heading string) {
	t.Helper()
	tab.Until(`document.documentElement.lang === "` + tag + `"`)
	equal(t, "the switch", chromium.Eval[string](tab, `document.getElementById("language").value`), tag)
	equal(t, "the header", tab.Text("#section-lessons"), lessons)
	shows(t, tab, "main", heading)
	equal(t, "the note on the translation is shown",
		chromium.Eval[bool](tab, `document.getElementById("translation-note").checkVisibility()`), tag != "en")
}

func TestTheLanguageIsTheBrowsersUntilItIsSwitched(t *testing.T) {
	t.Parallel()
	tab := preferring(t, "de,pt-BR,es")
	tab.Open(home + "#/lesson/route-states/1")
	isIn(t, tab, "pt", "Lições", "Um ISP é titular")
	chromium.Eval[any](tab, `localStorage.setItem("kedge-display", '{"format":1,"dark":true}')`)
	tab.Reload()
	tab.Click("#story .term")
	shows(t, tab, ":popover-open", "autorização de origem de rota")

	chromium.Eval[any](tab, `document.getElementById("language").focus()`)
	tab.Keys("Es")
	isIn(t, tab, "es", "Lecciones", "Un ISP es titular")
	tab.Reload()
	isIn(t, tab, "es", "Lecciones", "Un ISP es titular")
	equal(t, "the earlier choice of a dark page holds", tab.Has("#dark[aria-pressed=true]"), true)
	switchLanguage(tab, "en")
	isIn(t, tab, "en", "Lessons", "An ISP holds")
	tab.Reload()
	isIn(t, tab, "en", "Lessons", "An ISP holds")
}

func TestAFirstVisitInEnglishFetchesNoTexts(t *testing.T) {
	t.Parallel()
	tab := preferring(t, "en-GB,es")
	tab.Open(insecure(home) + "#/example")
	isIn(t, tab, "en", "Lessons", "Trust anchor: demo")
	equal(t, "texts fetched", chromium.Eval[int](tab, `performance.getEntries().filter((r) => r.name.includes("texts-")).length`), 0)
}

func TestTheWholeFrameIsTranslated(t *testing.T) {
	t.Parallel()
	const frameTexts = `[...document.querySelectorAll("body, body *")]
		.filter((e) => !e.closest("main, script, noscript, #get-command, #progress-text, [translate]")).flatMap((e) => [
			...[...e.childNodes].filter((n) => n instanceof Text).map((n) => n.data),
			...["aria-label", "data-label", "placeholder", "title"].map((name) => e.getAttribute(name) ?? ""),
		]).flatMap((text) => text.split(". ")).map((text) => text.trim()).filter((text) => /\w/.test(text))`
	tab := open(t, "")
	english := chromium.Eval[[]string](tab, frameTexts)
	for _, tag := range languagesOf(tab)[1:] {
		switchLanguage(tab, tag)
		for _, text := range chromium.Eval[[]string](tab, frameTexts) {
			if slices.Contains(english, text) && text != "Kedge" && text != "Lab" {
				t.Errorf("texts/%s/frame.txt has no translation of: %s", tag, text)
			}
		}
	}
}

func TestTheHeaderHasRoomInEveryLanguage(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/example")
	for _, tag := range languagesOf(tab) {
		switchLanguage(tab, tag)
		for _, width := range []int{320, 420, 660, 1100, 1220} {
			tab.Screen(width, 800, "light")
			brand, menu := tab.Locate("#brand", ""), tab.Locate("#language", "")
			if box := tab.Locate("#ask", ""); menu.Y > brand.Y+brand.Height || box.Width < 100 {
				t.Errorf("in %s at %d px, the switch is at %v and the question box at %v", tag, width, menu, box)
			}
		}
	}
}

func languagesOf(tab *chromium.Tab) []string {
	return chromium.Eval[[]string](tab, `[...document.getElementById("language").options].map((option) => option.value)`)
}

func TestLanguagesAfterAFailureAndOffline(t *testing.T) {
	t.Parallel()
	var areTextsDown, isDown atomic.Bool
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if isDown.Load() || areTextsDown.Load() && strings.Contains(r.URL.Path, "texts-") {
			panic(http.ErrAbortHandler)
		}
		serving(release)(w, r)
	})
	areTextsDown.Store(true)
	tab := preferring(t, "es-419")
	tab.Open(server.URL + subPath)
	isIn(t, tab, "en", "Lessons", "The translations could not be loaded")
	areTextsDown.Store(false)
	switchLanguage(tab, "es")
	isIn(t, tab, "es", "Lecciones", "Suelte archivos RPKI")

	tab.Reload()
	tab.Until("navigator.serviceWorker.controller !== null")
	isDown.Store(true)
	tab.Call("Network.clearBrowserCache", nil, nil)
	tab.Reload()
	switchLanguage(tab, "pt")
	tab.Go("#/lesson/as0/1")
	isIn(t, tab, "pt", "Lições", "Um ISP mantém")
}

func TestLanguagesInTheSingleFile(t *testing.T) {
	t.Parallel()
	tab := preferring(t, "es")
	tab.Open("file://" + file(t, "kedge.html", release["kedge.html"]) + "#/lesson/as0/1")
	isIn(t, tab, "es", "Lecciones", "Un ISP tiene")
	switchLanguage(tab, "pt")
	isIn(t, tab, "pt", "Lições", "Um ISP mantém")
}
