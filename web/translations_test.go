package web

import (
	"context"
	"fmt"
	"html"
	"io/fs"
	"maps"
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/web/internal/language"
)

// A student is a tab that remembers every page that it has shown, in English.
type student struct {
	*tab
	// pages has the address at which each was first seen.
	pages map[string]string
}

func (s student) Progress(message string) { s.pages[html.EscapeString(message)] = "the progress bar" }

// termButtons matches what is added after the translation: the buttons, what ties them to punctuation, and the list of the rest.
var termButtons = regexp.MustCompile(`<span class="unbroken"><button type="button" class="term"[^>]*>(\w+)</button>([^<]*)</span>` +
	`|<button type="button" class="term"[^>]*>(\w+)</button>|(Terms used here: ).*`)

func newStudent(t *testing.T) student {
	s := student{&tab{browser: newBrowser(), t: t}, map[string]string{}}
	handle := New(s, "file:///kedge.html")
	s.handle = func(ctx context.Context, e Event) Frame {
		frame := handle(ctx, e)
		address, _, _ := strings.Cut(frame.Route, "l=")
		s.pages[termButtons.ReplaceAllString(frame.HTML, "$1$2$3$4")+"<title>"+html.EscapeString(frame.Title)] = address
		return frame
	}
	s.do("start", "", "")
	return s
}

var (
	slideLink  = regexp.MustCompile(`href="([^"]*)" id="(?:to-view|to-route|to-what-if|as-\d+)"`)
	labForm    = regexp.MustCompile(`(?s)<form[^>]* data-action="lab" data-arg="([^"]*)".*?</form>`)
	labButton  = regexp.MustCompile(`<button[^>]* data-action="lab" data-arg="([^"]*)"(?: data-value="([^"]*)")?`)
	labMenu    = regexp.MustCompile(`<select[^>]* data-action="lab" data-arg="([^"]*)".*?</select>`)
	menuOption = regexp.MustCompile(`<option value="([^"]*)"`)
	formField  = regexp.MustCompile(`<(input|select)[^>]* name="([^"]*)"[^>]*?(?: value="([^"]*)"|><option value="([^"]*)"|>)`)
)

func (s student) takeStep(address string, choices int) {
	s.visit(address)
	for choice := range choices {
		s.do("guess", strconv.Itoa(choice), "")
	}
	s.tryControls()
	s.do("lab", "solve", "")
	s.followLinks()
	for _, time := range []string{"2026-05-01", "2200-01-01"} {
		s.do("time", "", time)
	}
}

// followLinks opens the views that a slide leads to, and each router of its network.
func (s student) followLinks() {
	address := s.frame.Route
	for _, link := range slideLink.FindAllStringSubmatch(s.frame.HTML, -1) {
		s.visit(html.UnescapeString(link[1]))
	}
	s.visit(address)
}

// undoAll goes back to a step or a lab as it was. A lab's link does that without new keys, which are slow to make.
func (s student) undoAll(address string) {
	if strings.HasPrefix(address, "#/lesson") {
		s.do("lab", "reset", "")
	}
	s.visit(address)
}

// tryControls uses each button and menu of the lab or the lesson, and sends each form: as it is, and with mistakes in each field.
func (s student) tryControls() {
	page, address := s.frame.HTML, s.frame.Route
	try := func(e Event) {
		s.send(e)
		s.send(e) // the second time, most actions say why they have no effect
		s.undoAll(address)
	}
	for _, button := range labButton.FindAllStringSubmatch(page, -1) {
		try(Event{Action: "lab", Arg: button[1], Value: html.UnescapeString(button[2])})
	}
	menus := map[string]string{} // one of each kind is enough
	for _, menu := range labMenu.FindAllStringSubmatch(page, -1) {
		menus[menu[1]] = menu[0]
	}
	for control, menu := range menus {
		for _, option := range menuOption.FindAllStringSubmatch(menu, -1) {
			try(Event{Action: "lab", Arg: control, Value: html.UnescapeString(option[1])})
		}
	}
	for _, form := range labForm.FindAllStringSubmatch(page, -1) {
		fields, typed := map[string]string{}, []string{}
		for _, field := range formField.FindAllStringSubmatch(form[0], -1) {
			fields[field[2]] = html.UnescapeString(field[3] + field[4])
			if strings.Contains(field[0], `type="text"`) {
				typed = append(typed, field[2])
			}
		}
		for _, name := range typed {
			for _, mistake := range []string{"?!", "192.0.2.1/24", "192.0.2.0/33", "1999-01-01"} {
				wrong := maps.Clone(fields)
				wrong[name] = mistake
				s.send(Event{Action: "lab", Arg: form[1], Form: wrong})
			}
		}
		try(Event{Action: "lab", Arg: form[1], Form: fields})
	}
}

func (s student) seeEverything() {
	// How many signatures wait for their issuers depends on which goroutine is first, so a run need not show each of these.
	for signatures := range 3 {
		s.Progress(validate.Progress{Files: 2, Signatures: signatures}.String())
	}
	s.visit("#/lessons")
	for _, l := range course(s.t) {
		for i, step := range l.Steps {
			s.takeStep(fmt.Sprintf("#/lesson/%s/%d", l.ID, i+1), len(step.Choices))
		}
	}
	s.visit("#/lesson/write-roa/1")
	for _, roa := range [][3]string{{"64497", "203.0.113.0/24", ""}, {"64497", "198.51.100.0/24", "25"}, {"1", "198.51.100.0/24", "9"}} {
		s.signROA(roa[0], roa[1], roa[2])
	}
	s.visit("#/lesson/constraints/2/constraints")
	s.do("draft", "demo", "allow 0.0.0.0/0")
	s.do("apply-draft", "demo", "")

	s.visit("#/lab")
	s.tryControls()
	for _, setting := range [][2]string{
		{"algorithm", "strict"}, {"navigate", "#/lab/what-if?ask=algorithm"}, {"algorithm", "reconsidered"},
		{"rollover-mode", "manual"}, {"rollover-mode", "auto"}, {"navigate", "#/lab"},
	} {
		s.do(setting[0], "", setting[1])
	}
	s.submit("own", "prefix", "10.0.0.0/16", "origin", "AS65000")
	s.submit("ca", "name", "c1", "resources", "192.0.2.128/25", "under", "isp")
	s.submit("announce", "prefix", "192.0.2.0/24", "origin", "AS64496", "from", "AS64511")
	s.followLinks()
	s.do("lab", "stage", "")
	s.tryControls()
	s.submit("reissue", "from", "2026-01-01", "until", "2026-06-01", "resources", "192.0.2.0/24")
	for _, view := range []string{"tiebreak?show=preflight", "rollover?show=preflight", "rollover"} {
		s.visit("#/lab/" + view)
	}

	for _, view := range []string{
		"summary", "payloads", "payloads?kind=aspa", "tiebreak", "rollover", "constraints", "what-if", "ask",
		"tiebreak?show=preflight", "what-if?ask=algorithm", "what-if?ask=unconstrained", "files", "history", "compare",
	} {
		s.visit("#/example/" + view)
	}
	for _, file := range s.paths() {
		s.visit("#/example/paths?object=" + url.QueryEscape(file))
	}
	for _, question := range []string{
		"192.0.2.0/25 AS64496", "198.51.100.0/24 AS64497", "192.0.2.0/24", "192.0.2.0/33 AS1",
		"192.0.0.0/16", "192.0.2/24", "192.0.2.0/24 64500 64496", "192.0.2.0/24 64511 64496", "AS64496",
	} {
		s.do("ask", "", question)
	}
}

func TestAllThatAStudentSeesIsTranslated(t *testing.T) {
	t.Parallel()
	s := newStudent(t)
	s.seeEverything()
	sources := sourcesOfText(t)
	names, err := fs.Glob(os.DirFS("../texts"), "*/name.txt")
	check(t, err)
	same(t, "there are languages", len(names) >= 2, true)
	for _, name := range names {
		t.Run(path.Dir(name), func(t *testing.T) {
			files, err := s.Texts(path.Dir(name))
			check(t, err)
			catalogue, err := language.Parse(path.Dir(name), files)
			check(t, err)
			audit, missing := language.NewAudit(catalogue), map[string]string{}
			for page, address := range s.pages {
				for _, sentence := range audit.Missing(page) {
					missing[sentence] = address
				}
			}
			for _, sentence := range slices.Sorted(maps.Keys(missing)) {
				t.Errorf("no translation, at %s, of: %s", missing[sentence], sentence)
			}
			// A count's "1 " and its plural's "s" are in no source.
			isGone := func(part string) bool {
				return !strings.Contains(sources, strings.TrimSuffix(strings.Trim(part, " ,:1"), "s"))
			}
			for english, parts := range audit.Unused() {
				if slices.ContainsFunc(parts, isGone) {
					t.Errorf("neither a page nor the source has the English of this entry: %s", english)
				}
			}
		})
	}
}

// sourcesOfText is all that could put text on the page, with the strings that a + joins made one.
func sourcesOfText(t *testing.T) string {
	var all strings.Builder
	checkout := os.DirFS("..")
	for _, top := range []string{"core", "internal", "web", "static", "index.html"} {
		check(t, fs.WalkDir(checkout, top, func(name string, _ fs.DirEntry, err error) error {
			if err != nil || !slices.Contains([]string{".go", ".js", ".html"}, path.Ext(name)) || strings.HasSuffix(name, "_test.go") {
				return err
			}
			data, err := fs.ReadFile(checkout, name)
			all.Write(data)
			return err
		}))
	}
	return regexp.MustCompile(`" ?\+\s*"`).ReplaceAllString(all.String(), "")
}
