package web

import (
	"errors"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

func inSpanish(t *testing.T, fragment string) *tab {
	tab := &tab{browser: newBrowser(), t: t}
	tab.handle = New(tab.browser, "https://kedge.example/")
	tab.do("start", "es", fragment)
	return tab
}

func (b *tab) hasHTML(html string) {
	b.t.Helper()
	if !strings.Contains(b.frame.HTML, html) {
		b.t.Fatalf("%s does not have %s:\n%.3000s", b.frame.Route, html, b.frame.HTML)
	}
}

func TestThePageIsInTheChosenLanguage(t *testing.T) {
	tab := inSpanish(t, "#/lesson/route-states/1")
	tab.shows("Un ISP es titular de 192.0.2.0/24.")
	tab.hasHTML(`Firma un <span class="unbroken"><button type="button" class="term" popovertarget="term-ROA">`)
	same(t, "the title", tab.frame.Title, "Válida, inválida y no encontrada")
	tab.do("language", "", "pt")
	tab.shows("Um ISP é titular")
	tab.do("language", "", "en")
	english := newTab(t)
	english.visit(tab.frame.Route)
	same(t, "the page in English again", tab.frame, english.frame)
}

// flaky fails to get texts once.
type flaky struct {
	*browser
	hasFailed bool
}

func (f *flaky) Texts(folder string) (map[string]string, error) {
	if !f.hasFailed {
		f.hasFailed = true
		return nil, errors.New("the server cannot be reached")
	}
	return f.browser.Texts(folder)
}

func TestALanguageThatCannotBeLoadedLeavesThePageInEnglish(t *testing.T) {
	tab := &tab{t: t, handle: New(&flaky{browser: newBrowser()}, "")}
	tab.do("start", "es", "#/example")
	tab.shows("The translations could not be loaded: the server cannot be reached.", "Trust anchor: demo")
	same(t, "the language", tab.frame.Language, "en")
	tab.do("language", "", "es")
	tab.shows("Ancla de confianza: demo")
}

func TestAFindingWithoutATranslationIsMarked(t *testing.T) {
	tab := inSpanish(t, "")
	tab.drop(with(forms.Clean(), pack.Files{"valid": forms.Clean()[forms.ROA][:200]}))
	tab.visit("#/paths?object=valid")
	tab.hasHTML(`<strong>Error: </strong><span lang="en">`)
	tab.hasHTML(`translate="no">valid</span>`)
}

func TestALessonIsDownloadedInTheReadersLanguage(t *testing.T) {
	tab := inSpanish(t, "#/lesson/route-states/2")
	file := string(tab.download("download-lesson"))
	same(t, "the start of the file", strings.SplitN(file, "\n", 4)[:3],
		[]string{"kedge-lesson 1", "language es", "title Válida, inválida y no encontrada"})
	tab.dropLesson(strings.Replace(file, "Un tercero, AS64511,", "Next step. Alguien", 1))
	tab.shows("Next step. Alguien escribe mal", "el ISP", "No encontrada")
	same(t, "text that is marked as English", strings.Count(tab.frame.HTML, `lang="en"`), 0)
	same(t, "the language lines of a second download", strings.Count(string(tab.download("download-lesson")), "\nlanguage "), 1)
}

func TestWhatATeacherWroteIsShownAsWritten(t *testing.T) {
	english := newTab(t)
	english.visit("#/lesson/route-states/1")
	tab := inSpanish(t, "")
	tab.dropLesson(strings.Replace(string(english.download("download-lesson")), "An ISP holds", "No ISP holds", 1))
	tab.shows("No ISP holds 192.0.2.0/24. Firma un ROA")
	tab.dropLesson("kedge-lesson 1\nlab 2026-01-01T00:00:00Z\nstory Why is this route invalid?\n")
	tab.hasHTML(`translate="no">Why is this route invalid?<`)
}
