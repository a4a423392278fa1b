package web

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
)

var (
	routeState   = regexp.MustCompile(`data-route-state="([^"]*)"`)
	fieldMistake = regexp.MustCompile(`id="roa-([a-z-]*)"[^>]*aria-invalid`)
)

// drawn joins what the pattern's group matches in the page.
func (b *tab) drawn(pattern *regexp.Regexp) string {
	var found []string
	for _, match := range pattern.FindAllStringSubmatch(b.frame.HTML, -1) {
		found = append(found, match[1])
	}
	return strings.Join(found, " ")
}

func (b *tab) signROA(origin, prefix, maxLength string) {
	b.t.Helper()
	b.submit("roa", "ca", "isp", "name", "yours", "origin", origin, "prefix", prefix, "max-length", maxLength)
}

// routingOutcomes has each step's routes' states, in order, and then phrases of its picture.
var routingOutcomes = map[string][]string{
	"route-states/1":   {"valid", "AS64496, up to /24"},
	"route-states/2":   {"valid invalid", "wrong origin"},
	"route-states/3":   {"valid invalid invalid", "too long"},
	"route-states/4":   {"valid invalid invalid not-found", "no ROA covers it"},
	"write-roa/1":      {"valid invalid", "Solved"},
	"write-roa/2":      {"valid valid valid invalid", "Solved", "AS64496, up to /33"},
	"max-length/1":     {"valid valid", "AS64496, up to /48"},
	"max-length/2":     {"valid invalid", "AS64496, up to /32", "invalid too long"},
	"max-length/3":     {"valid invalid valid"},
	"covering-roa/1":   {"not-found not-found", "None yet"},
	"covering-roa/2":   {"valid invalid", "wrong origin"},
	"covering-roa/3":   {"valid valid invalid", "Solved"},
	"as0/1":            {"not-found not-found"},
	"as0/2":            {"invalid invalid", "only AS0 covers it"},
	"as0/3":            {"invalid invalid valid", "AS0: nobody"},
	"stale-manifest/1": {"valid invalid", "On the server ✓ in use"},
	"stale-manifest/2": {"not-found not-found", "On the server ✕ stale", "no valid ROA"},
	"torn-point/1":     {"not-found not-found", "On the server ✕ partly updated"},
	"torn-point/2":     {"valid invalid", "In the cache ✓ in use", "On the server ✕ not used"},
	"torn-point/3":     {"valid invalid", "what happens 4 February"},
	"torn-point/4":     {"not-found not-found", "In the cache ✕ stale", "On the server ✕ partly updated"},
}

func TestTheEngineBearsOutEachRoutingStep(t *testing.T) {
	played := 0
	for _, l := range course(t) {
		for i, step := range l.Steps {
			name := fmt.Sprint(l.ID, "/", i+1)
			if routingOutcomes[name] == nil {
				continue
			}
			played++
			t.Run(name, func(t *testing.T) {
				tab := newTab(t)
				tab.visit("#/lesson/" + name)
				if step.Question != "" || step.Goals != nil {
					same(t, "states before the answer", tab.drawn(routeState), "")
					same(t, "the explanation before the answer", strings.Contains(tab.text(), step.Explanation[0]), false)
				}
				tab.do("guess", "9", "")
				tab.do("lab", "solve", "")
				same(t, "states", tab.drawn(routeState), routingOutcomes[name][0])
				tab.visit(tab.frame.Route + "/" + step.View)
				tab.shows(routingOutcomes[name][1:]...)
				tab.shows(step.Explanation...)
				same(t, "VRPs from the step's zip", vrpsOfZip(t, tab.download("download-zip"), tab.frame.At), len(tab.report().ROAs))
				tab.do("remove", "demo.tal", "") // the picture must do without it
			})
		}
	}
	same(t, "steps played", played, len(routingOutcomes))
}

func vrpsOfZip(t *testing.T, archive []byte, at string) int {
	t.Helper()
	tab := newTab(t)
	tab.drop(pack.Files{"step.zip": archive})
	tab.do("time", "", at)
	return len(tab.report().ROAs)
}

func TestWritingAROA(t *testing.T) {
	const solved = "Solved"
	tab := newTab(t)
	for _, c := range []struct{ step, origin, prefix, maxLength, states, mistakes, says string }{
		{"write-roa/1", "64497", "198.51.100.0/24", "", "valid invalid", "", solved},
		{"write-roa/1", " as64497 ", " 198.51.100.0 /24", "/24", "valid invalid", "", solved},
		{"write-roa/1", "AS64511", "198.51.100.0/24", "", "invalid valid", "", "Goals met: 0 of 2"},
		{"write-roa/1", "AS0", "198.51.100.0/24", "", "invalid invalid", "", "Goals met: 1 of 2"},
		{"write-roa/1", "AS64497", "198.51.100.0/25", "", "not-found not-found", "", "Goals met: 0 of 2"},
		{"write-roa/1", "AS64497", "198.51.100.0/24", "25", "valid invalid", "", "also allows 198.51.100.0/25 from AS64497"},
		{"write-roa/1", "AS64497", "198.51.100.0/23", "24", "not-found not-found", "", "does not hold this prefix"},
		{"write-roa/1", "AS4294967295", "0.0.0.0/0", "0", "not-found not-found", "", "the ROA is invalid"},
		{"write-roa/1", "", "", "", "", "prefix", "Not done"},
		{"write-roa/1", "AS1-AS2", "<b>", "x", "", "prefix", "Not done"},
		{"write-roa/1", "AS4294967296", "198.51.100.0/24", "", "", "origin", "Not done"},
		{"write-roa/1", "AS64497", "198.51.100.1/24", "", "", "prefix", "198.51.100.0/24"},
		{"write-roa/1", "AS64497", "198.51.100.0/24", "23", "", "max-length", "from 24 to 32"},
		{"write-roa/2", "AS64496", "2001:db8::/32", "", "valid invalid invalid invalid", "", "Goals met: 2 of 4"},
		{"write-roa/2", "AS64496", "2001:DB8::/32", "33", "valid valid valid invalid", "", solved},
		{"write-roa/2", "AS64496", "2001:db8::/32", "34", "valid valid valid valid", "", "Goals met: 3 of 4"},
		{"covering-roa/3", "AS64496", "2001:db8::/32", "40", "valid invalid invalid", "", "Goals met: 2 of 3"},
		{"covering-roa/3", "AS64505", "2001:db8:100::/40", "48", "valid valid valid", "", "Goals met: 2 of 3"},
		{"covering-roa/3", "AS64505", "2001:db8::/32", "40", "valid valid invalid", "", "also allows 2001:db8::/32 from AS64505"},
		{"covering-roa/3", "AS64505", "2001:db8::/39", "40", "valid valid invalid", "", "This does harm"},
		{"covering-roa/3", "AS64505", "2001:db8:100::/40", "", "valid valid invalid", "", solved},
	} {
		tab.visit("#/lesson/" + c.step)
		tab.do("lab", "reset", "")
		tab.signROA(c.origin, c.prefix, c.maxLength)
		what := fmt.Sprintf("%s with %q %q %q", c.step, c.origin, c.prefix, c.maxLength)
		same(t, what+": states", tab.drawn(routeState), c.states)
		same(t, what+": mistakes", tab.drawn(fieldMistake), c.mistakes)
		same(t, what+": explained", strings.Contains(tab.frame.HTML, `id="explanation"`), c.says == solved)
		tab.shows(c.says)
	}
}

func TestStepsAreShortEnoughToProject(t *testing.T) {
	const mostWords = 45
	for _, l := range course(t) {
		for _, step := range l.Steps {
			for _, text := range [][]string{step.Story, step.Explanation} {
				if len(strings.Fields(strings.Join(text, " "))) > mostWords {
					t.Errorf("%s, %s: too much for one screen", l.ID, step.Title)
				}
			}
		}
	}
}
