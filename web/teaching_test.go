package web

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/web/internal/lesson"
	"github.com/rpki-kedge/kedge/web/internal/session"
)

func TestTheEngineBearsOutOnlyTheExplainedChoice(t *testing.T) {
	s := session.New(newBrowser())
	s.Handle(t.Context(), Event{Action: "start"})
	for _, l := range lesson.All {
		for i, step := range l.Steps() {
			link := fmt.Sprintf("#/lesson/%s/%d", l.ID, i+1)
			s.Handle(t.Context(), Event{Action: "navigate", Value: link})
			_, found := s.Space.Report.Object(step.Object)
			same(t, link+" has its object", found, step.Object != "")
			if q := step.Question; q != nil {
				for k, choice := range q.Choices {
					same(t, link+": "+choice.Text, choice.Holds(s.Space.Report), k == q.Explained)
				}
			}
		}
	}
}

func TestALessonAsksAgainWithoutItsFiles(t *testing.T) {
	tab := newTab(t)
	tab.visit("#/lesson/reissue/2")
	tab.do("guess", "1", "")
	tab.shows("as you predicted")
	tab.do("clear", "", "")
	tab.do("guess", "-1", "")
	tab.shows("Which certificate")
}

func TestTheLab(t *testing.T) {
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
