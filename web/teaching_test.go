package web

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/web/internal/lesson"
	"github.com/rpki-kedge/kedge/web/internal/session"
)

// course is the lessons as the page has them.
func course(t *testing.T) lesson.Course {
	t.Helper()
	files, err := newBrowser().Texts("lessons")
	check(t, err)
	all, err := lesson.ReadCourse(files)
	check(t, err)
	return all
}

func TestTheEngineBearsOutEveryStep(t *testing.T) {
	s := session.New(newBrowser())
	s.Handle(t.Context(), Event{Action: "start"})
	for _, l := range course(t) {
		for i, step := range l.Steps {
			link := fmt.Sprintf("#/lesson/%s/%d", l.ID, i+1)
			s.Handle(t.Context(), Event{Action: "navigate", Value: link})
			same(t, link+": the notice", s.Notice.Text, "")
			_, found := s.Space.Report.Object(step.Object)
			same(t, link+" has its object", found, step.Object != "")
			same(t, link+" says what it expects", step.Expected != nil || step.Goals != nil, true)
			if step.Goals != nil {
				same(t, link+" is solved at the start", s.Lab.IsSolved(s.Space.Report), false)
				s.Handle(t.Context(), Event{Action: "lab", Arg: "solve"})
				same(t, link+" is solved by its solution", s.Lab.IsSolved(s.Space.Report), true)
			}
			for _, failing := range s.Lab.Failing(step.Expected, s.Space.Report) {
				t.Errorf("%s: line %d expects %s", link, failing.Line, failing.Written)
			}
			holding := 0
			for _, choice := range step.Choices {
				if s.Lab.Holds(choice.Condition, s.Space.Report) {
					holding++
				}
			}
			same(t, link+": choices that hold", holding, min(len(step.Choices), 1))
		}
	}
}

func TestAChangedStepSaysSoAndCanBeReset(t *testing.T) {
	for _, c := range []struct {
		step          string
		change        func(*tab)
		before, after string
	}{
		{"replay/2", func(tab *tab) { tab.do("time", "", "2026-05-01") }, "The cached 90-day one", "The replayed one"},
		{"replay/2", func(tab *tab) { tab.do("time", "", "2200-01-01") }, "The cached 90-day one", "Neither"},
		{"full-tie/1", func(tab *tab) { tab.do("move", "demo", "0") }, "The one with fewer", "The one with more"},
		{"constraints/2", func(tab *tab) {
			tab.do("draft", "demo", "allow 0.0.0.0/0")
			tab.do("apply-draft", "demo", "")
		}, "Only the one for 192.0.2.0/24", "Both"},
		{"torn-point/3", func(tab *tab) { tab.do("time", "", "2026-02-05") }, "4 February", "None of the choices"},
		{"reissue/2", func(tab *tab) { tab.do("remove", "demo.tal", "") }, "The new one", "Neither"},
	} {
		tab := newTab(t)
		tab.visit("#/lesson/" + c.step)
		tab.do("guess", "9", "")
		unchanged := tab.frame.HTML
		tab.shows("what happens " + c.before)
		tab.leavesStorageAlone(func() { c.change(tab) })
		tab.shows("what happens "+c.after, "You have changed this step")
		same(t, c.step+": the explanation is shown", strings.Contains(tab.frame.HTML, `id="explanation"`), false)
		tab.do("lab", "reset", "")
		same(t, c.step+" after a reset", tab.frame.HTML, unchanged)
	}
}

func TestTheLab(t *testing.T) {
	t.Parallel()
	tab := newTab(t)
	tab.visit("#/lab")
	tab.do("draft", "throwaway", "allow 192.0.2.0/24\nallow 198.51.100.0/24")
	tab.do("apply-draft", "throwaway", "")
	for _, step := range []struct {
		change, form string
		vrps         int
	}{
		{"roa", "ca=isp origin=64497 prefix=192.0.2.0/25", 3}, // and the constraints still hold one back
		{"roa", "ca=isp origin=64497 prefix=192.0.2.0/25 max-length=33", 3},
		{"roa", "ca=isp origin=0 prefix=::ffff:192.0.2.0/120", 3},
		{"roa", "ca=isp origin=4294967295 prefix=0.0.0.0/0", 3},
		{"resize", "ca=isp resources=192.0.2.0/24", 2},
		{"resize", "ca=isp resources=", 2},
		{"resize", "ca=nobody resources=AS1", 2},
		{"reissue", "from=1900-01-01 until=9998-01-01 resources=AS1", 2},
		{"stage", "", 2},
		{"revoke", "", 0},
	} {
		e := Event{Action: "lab", Arg: step.change, Value: "isp", Form: map[string]string{}}
		for field := range strings.FieldsSeq(step.form) {
			name, value, _ := strings.Cut(field, "=")
			e.Form[name] = value
		}
		tab.send(e)
		same(t, "VRPs after "+step.change+" "+step.form, len(tab.report().ROAs), step.vrps)
	}
	tab.crawl("#/lab/")
}

// The names of a lesson's files, and the hash of a certificate, are in links that were released.
func TestReleasedLinksIntoLessonsStillOpen(t *testing.T) {
	tab := newTab(t)
	for link, says := range map[string]string{
		"replay/2/what-if?ask=winner-5de7b90ab047":                             "Had century.cer won",
		"replay/2/paths?object=ta/demo/90-days.cer":                            "It passes every check",
		"as0/2/paths?object=rpki.example.net/repo/isp/unused.roa":              "It passes every check",
		"torn-point/2/paths?object=cache/rpki.example.net/repo/isp/isp.mft":    "✓ valid",
		"rollover/4/paths?object=rpki.example.net/repo/key-b/keys.tak":         "It passes every check",
		"transfer/2/paths?object=rpki.example.net/repo/registry/isp.cer":       "cert.overclaim",
		"aspa/3/paths?object=rpki.example.net/repo/peer/claim.asa":             "aspa.unverified",
		"retrieval/2/paths?object=rpki.example.net/ta/root.cer":                "root.cer",
		"constraints/2/paths?object=rpki.example.net/repo/isp/data-centre.roa": "constraints.denied",
	} {
		tab.reveal(link)
		tab.shows(says)
		same(t, link+" has its object", strings.Contains(link, "object="), strings.Contains(tab.frame.HTML, `id="detail"`))
	}
}
