package web

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
)

func newLab(t *testing.T) *tab {
	tab := newTab(t)
	tab.visit("#/lab")
	return tab
}

// submit sends one of the lab's forms. fields are names and values in turn.
func (b *tab) submit(form string, fields ...string) {
	b.t.Helper()
	e := Event{Action: "lab", Arg: form, Form: map[string]string{}}
	for pair := range slices.Chunk(fields, 2) {
		e.Form[pair[0]] = pair[1]
	}
	b.send(e)
}

// reloaded is a new tab at the same address.
func (b *tab) reloaded() *tab {
	b.t.Helper()
	other := &tab{browser: b.browser, t: b.t, handle: New(b.browser, "https://kedge.example/")}
	other.do("start", "", b.frame.Route)
	return other
}

var labSection = regexp.MustCompile(`(?s)<section id="lab".*?</section>`)

// labState is all that does not depend on the keys.
func (b *tab) labState() []any {
	b.t.Helper()
	frame := b.frame
	return []any{frame.Route, frame.At, labSection.FindString(frame.HTML), b.report()}
}

func TestALabActionShowsWhatItWonAndLost(t *testing.T) {
	tab := newLab(t)
	tab.shows("192.0.2.0/24 AS64496✓ valid", "192.0.2.128/25 AS64497✕ invalid", "not found")
	tab.do("lab", "revoke", "isp")
	tab.shows("Revoked isp.", "2 VRPs lost, 0 gained. 3 routes changed.")
	tab.shows("AS64496valid → ", "AS64497invalid → ", "Lost because of", "The certificate is revoked")
	tab.do("lab", "undo", "")
	tab.submit("roa", "ca", "isp", "prefix", "192.0.2.128/25", "origin", "64497")
	tab.shows("0 VRPs lost, 1 gained. 1 route changed.", "192.0.2.128/25 AS64497invalid → ✓ valid")
	tab.submit("announce", "prefix", "203.0.113.0/25", "origin", "AS64510")
	tab.shows("The VRPs are the same.", "203.0.113.0/25 AS64510✕ invalid")
	tab.do("lab", "retract", "203.0.113.0/25 AS64510")
	same(t, "the route is listed", strings.Contains(tab.text(), "203.0.113.0/25 AS64510"), false)
	tab.do("remove", "rpki.example.net/repo/university/university.mft", "")
	tab.shows("cannot tell")
}

func TestEachLabActionSurvivesAReloadAndIsUndone(t *testing.T) {
	t.Parallel()
	tab := newLab(t)
	var states [][]any
	for i, act := range []func(){
		func() {
			tab.submit("reissue", "from", "2026-01-01", "until", "2026-06-01", "resources", "192.0.2.0/24")
		},
		func() { tab.do("move", "throwaway", "0") },
		func() { tab.do("algorithm", "", "strict") },
		func() { tab.do("record", "", "") },
		func() { tab.do("undo-run", "", "") },
		func() { tab.do("time", "", "2026-07-01"); tab.do("time", "", "2026-08-01") },
		func() { tab.do("draft", "throwaway", "allow 192.0.2.0/24"); tab.do("apply-draft", "throwaway", "") },
		func() { tab.submit("own", "prefix", "193.0.0.0/21", "origin", "3333") },
		func() { tab.do("lab", "stage", "") },
		func() { tab.do("lab", "timer", "") },
		func() { tab.do("remove", "throwaway.constraints", "") },
	} {
		states = append(states, tab.labState())
		tab.leavesStorageAlone(act)
		same(t, fmt.Sprint("an error from action ", i), strings.Contains(tab.frame.HTML, `class="banner error"`), false)
		same(t, fmt.Sprint("the lab, reloaded after action ", i), tab.reloaded().labState(), tab.labState())
	}
	for i := len(states) - 1; i >= 0; i-- {
		tab.do("lab", "undo", "")
		same(t, fmt.Sprint("the lab with action ", i, " undone"), tab.labState(), states[i])
	}
}

func TestTheLabsClockCarriesARolloverThrough(t *testing.T) {
	tab := newLab(t)
	tab.do("lab", "stage", "")
	tab.do("lab", "day", "")
	tab.shows("Moved the clock to 2026-01-02", "The timer ends on 2026-01-31")
	tab.do("lab", "withdraw", "")
	tab.do("lab", "stage", "")
	tab.shows("The timer ends on 2026-02-01")
	tab.do("lab", "revoke", "university") // under the old key alone
	tab.do("lab", "timer", "")
	tab.shows("Moved the clock to 2026-02-01, and the anchor switched keys", "0 VRPs lost, 1 gained", "Revoke university")
	tab.do("lab", "revoke", "isp")
	tab.shows("2 VRPs lost")
	tab.do("lab", "stage", "")
	tab.do("lab", "timer", "")
	tab.shows("Moved the clock to 2026-03-03, and the anchor switched keys", "The VRPs are the same")
	same(t, "VRPs under the third key", len(tab.report().ROAs), 1)
}

func TestARetiredKeySignsNothing(t *testing.T) {
	tab := newLab(t)
	tab.do("lab", "stage", "")
	tab.do("lab", "day", "")
	tab.do("time", "", "2026-03-01")
	tab.do("lab", "revoke", "isp")
	tab.shows("Revoked isp.", "2 VRPs lost")
	tab.do("lab", "day", "")
	tab.reloaded().shows("isp (revoked)")
	same(t, "VRPs", len(tab.report().ROAs), 1)
}

func TestALabMistakeIsShownAtItsField(t *testing.T) {
	tab := newLab(t)
	address := tab.frame.Route
	invalid := regexp.MustCompile(`id="([^"]*)"[^>]*aria-invalid="true"`)
	for id, fields := range map[string][]string{
		"lab-prefix":               {"roa", "ca", "isp", "prefix", "192.0.2.1/24", "origin", "1"},
		"lab-origin":               {"roa", "ca", "isp", "prefix", "192.0.2.0/24", "origin", "me"},
		"lab-max-length":           {"roa", "ca", "isp", "prefix", "192.0.2.0/24", "origin", "1", "max-length", "23"},
		"lab-resources-university": {"resize", "ca", "university", "resources", ""},
		"lab-from":                 {"reissue", "from", "soon", "until", "2027-01-01", "resources", "AS1"},
		"lab-until":                {"reissue", "from", "2027-01-01", "until", "2026-01-01", "resources", "AS1"},
		"lab-route-prefix":         {"announce", "prefix", "192.0.2.0/24", "origin", "64496"},
		"lab-route-from":           {"announce", "prefix", "192.0.2.0/24", "origin", "64496", "from", "them"},
		"lab-own-prefix":           {"own", "prefix", "193.0.0.1", "origin", "3333"},
		"lab-own-origin":           {"own", "prefix", "193.0.0.0/21", "origin", "0"},
		"lab-new-name":             {"ca", "name", "isp", "resources", "AS1"},
		"lab-providers":            {"aspa", "ca", "isp", "customer", "64496", "providers", "nobody"},
		"roa_isp_roa-2-origin":     {"roa", "ca", "isp", "name", "roa-2", "prefix", "192.0.2.0/24", "origin", "me"},
	} {
		tab.submit(fields[0], fields[1:]...)
		var marked []string
		for _, match := range invalid.FindAllStringSubmatch(tab.frame.HTML, -1) {
			marked = append(marked, match[1])
		}
		same(t, "the marked fields", marked, []string{id})
		same(t, "messages for "+id, strings.Count(tab.frame.HTML, `class="mistake"`), 1)
		same(t, "the lab after a mistake in "+id, tab.frame.Route, address)
	}
}

func TestAnExerciseOpensAsTheTeacherLeftIt(t *testing.T) {
	teacher := newLab(t)
	teacher.do("lab", "revoke", "isp")
	teacher.do("lab", "share", "What brake?")
	teacher.do("lab", "share", "What <b>broke</b>?")
	link := regexp.MustCompile(`value="https://kedge.example/(#[^"]*)"`).FindStringSubmatch(teacher.frame.HTML)[1]
	teacher.do("lab", "save", "")
	byLink, byFile := newTab(t), newTab(t)
	byLink.visit(link)
	byFile.drop(pack.Files{"exercise.kedge": teacher.downloaded})
	for _, pupil := range []*tab{byLink, byFile} {
		pupil.do("lab", "undo", "")
		pupil.shows("What <b>broke</b>?")
		same(t, "the answer is given away", strings.Contains(pupil.text(), "Revoked isp"), false)
		same(t, "the report", pupil.report(), teacher.report())
		pupil.submit("resize", "ca", "isp", "resources", "192.0.2.0/24")
		pupil.reloaded().shows("What <b>broke</b>?", "0 VRPs lost, 1 gained")
	}
}

// play does actions that are written as in "roa ca=isp prefix=…". A word without a name is a button's value.
func (b *tab) play(actions ...string) {
	b.t.Helper()
	for _, action := range actions {
		control, rest, _ := strings.Cut(action, " ")
		switch {
		case control == "constraints":
			b.do("draft", "throwaway", rest)
			b.do("apply-draft", "throwaway", "")
		case control == "time" || control == "record":
			b.do(control, "", rest)
		case strings.Contains(rest, "="):
			b.submit(control, strings.Fields(strings.ReplaceAll(rest, "=", " "))...)
		default:
			b.do("lab", control, rest)
		}
		if strings.Contains(b.frame.HTML, `class="banner error"`) || strings.Contains(b.text(), "Not done") {
			b.t.Fatalf("%s is refused:\n%s", action, b.text())
		}
	}
}

func TestTheLabStartsFromOnesOwnPrefix(t *testing.T) {
	tab := newLab(t)
	start := tab.frame.Route // which keeps the keys, and so saves time
	for name, earlier := range map[string][]string{
		"at once":                   nil,
		"after a recorded run":      {"day"},
		"after a reissue that won":  {"reissue from=2026-01-01 until=2026-02-01 resources=192.0.2.0/24"},
		"after a reissue that lost": {"reissue from=2020-01-01 until=2030-01-01 resources=AS1"},
		"after a rollover":          {"stage", "timer"},
		"after the anchor expired":  {"time 2029-01-01"},
		"after a revocation":        {"own prefix=193.0.0.0/21 origin=3333", "revoke mine"},
	} {
		t.Run(name, func(t *testing.T) {
			tab.t = t
			tab.visit(start)
			tab.play(earlier...)
			for _, r := range [][2]string{{"193.0.0.0/21", "AS3333"}, {"2001:67c:2e8::/48", "AS4200000000"}} {
				own := "own prefix=" + r[0] + " origin=" + r[1]
				tab.play(own)
				same(t, "a VRP is lost", strings.Contains(tab.text(), "✕ lost"), false)
				tab.play(own)
				tab.shows("Your CA holds "+r[0], r[0]+" "+r[1]+"– not found")
				same(t, "the ROA's form has it", regexp.MustCompile(`id="lab-prefix"[^>]*value="`+r[0]).MatchString(tab.frame.HTML), true)
				tab.play("roa ca=mine prefix=" + r[0] + " origin=" + r[1])
				tab.shows("0 VRPs lost, 1 gained. 1 route changed.")
			}
			tab.play("aspa ca=mine customer=3333 providers=64500")
			tab.shows("0 ASPAs lost, 1 gained.", "193.0.0.0/21 AS3333✓ valid")
		})
	}
}

func TestTheLabMakesChangesAndWithdraws(t *testing.T) {
	tab := newLab(t)
	for _, step := range [][2]string{
		{"ca name=customer under=isp resources=192.0.2.128/25", "Its parent is isp."},
		{"roa ca=customer prefix=192.0.2.128/25 origin=64497", "AS64497invalid → ✓ valid"},
		{"roa ca=customer name=roa-4 prefix=192.0.2.128/25 origin=64511 max-length=26", "1 VRP lost, 1 gained. 1 route changed."},
		{"unpublish customer roa-4.roa", "1 VRP lost, 0 gained."},
		{"aspa ca=isp customer=64496 providers=64500", "0 ASPAs lost, 1 gained."},
		{"aspa ca=isp name=as64496 customer=64496 providers=64501,64500", "1 ASPA lost, 1 gained."},
		{"revoke isp", "2 VRPs lost, 0 gained. 1 ASPA lost, 0 gained."},
		{"undo", "AS64496 → AS64500, AS64501"},
		{"unpublish isp as64496.asa", "1 ASPA lost, 0 gained."},
		{"announce prefix=192.0.2.0/24 origin=64496 from=64511", "192.0.2.0/24 AS64496forged by AS64511✓ valid"},
		{"retract 192.0.2.0/24 AS64496 AS64511", "192.0.2.0/24 AS64496✓ valid"},
	} {
		tab.play(step[0])
		tab.shows(step[1])
	}
	same(t, "the forged route is listed", strings.Contains(tab.text(), "forged by AS"), false)
}

func TestALabActionWithoutEffectSaysWhy(t *testing.T) {
	const roa, again = "roa ca=isp prefix=192.0.2.0/25 origin=1", "roa ca=isp prefix=192.0.2.0/24 origin=64496"
	const unheld = "roa ca=isp prefix=203.0.113.0/24 origin=1"
	tab := newLab(t)
	start := tab.frame.Route
	why := regexp.MustCompile(`(?s)<p id="lab-why">.*?</p>`)
	for _, c := range []struct {
		actions []string
		want    string
	}{
		{[]string{unheld}, `roa-4.roa ✕ invalid .*203.0.113.0/24`},
		{[]string{"revoke isp", roa}, `roa-4.roa ✕ invalid .*revoked.*isp.cer`},
		{[]string{"constraints allow 198.51.100.0/24", roa}, `roa-4.roa ✕ invalid .*constraints`},
		{[]string{"time 2040-01-01", roa}, `roa-4.roa .*expired`},
		{[]string{again}, `roa-4.roa ✓ valid .*allowed already`},
		{[]string{again, "unpublish isp roa-1.roa"}, `still allows the same`},
		{[]string{unheld, "unpublish isp roa-4.roa"}, `not valid before`},
		{[]string{"reissue from=2020-01-01 until=2030-01-01 resources=AS1"}, `throwaway-2.cer .*not used .*throwaway-1.cer wins`},
		{[]string{"reissue from=2027-01-01 until=2030-01-01 resources=AS1"}, `throwaway-2.cer ✕ invalid .*2027-01-01`},
		{[]string{"revoke isp", "revoke isp"}, `revoked.*not valid before`},
		{[]string{"ca name=idle resources=AS64500", "revoke idle"}, `revoked.*No ROA or ASPA has become`},
		{[]string{"resize ca=isp resources=192.0.2.0/24,198.51.100.0/24,AS64496"}, `isp.cer ✓ valid +No ROA or ASPA has become`},
		{[]string{"resize ca=isp resources=192.0.2.0/24,198.51.100.0/24,10.0.0.0/8"}, `10.0.0.0/8, which its issuer does not hold`},
		{[]string{"resize ca=isp resources=10.0.0.0/8"}, `10.0.0.0/8`},
		{[]string{"aspa ca=isp customer=64510 providers=1"}, `as64510.asa ✕ invalid .*AS64510`},
		{[]string{"aspa ca=isp customer=64496 providers=64496"}, `as64496.asa ✕ invalid .*provider`},
		{[]string{"stage"}, `keys.tak ✓ valid .*timer`},
		{[]string{"roa ca=isp name=roa-1 prefix=10.0.0.0/8 origin=1"}, `roa-1.roa ✕ invalid .*10.0.0.0/8`},
		{[]string{"announce prefix=192.0.2.0/25 origin=64496"}, `invalid too long`},
		{[]string{"announce prefix=192.0.2.0/24 origin=64496 from=64511"}, `✓ valid .*forgery`},
		{[]string{"own prefix=193.0.0.0/21 origin=3333"}, `add a ROA`},
		{[]string{roa}, `^$`},
		{[]string{unheld, "day"}, `^$`},
	} {
		tab.visit(start)
		tab.play(c.actions...)
		said := markup.ReplaceAllString(why.FindString(tab.frame.HTML), "")
		if !regexp.MustCompile(c.want).MatchString(said) {
			t.Errorf("after %q the lab says %q, which does not match %s", c.actions, said, c.want)
		}
	}
}

func TestAnExerciseWithGoalsIsSolvedAndStartedAgain(t *testing.T) {
	const university, customer = "goal 203.0.113.0/24 AS64510 ", "goal 192.0.2.128/25 AS64497 "
	teacher := newLab(t)
	teacher.play(university + "valid")
	teacher.shows("All goals are met already")
	teacher.play("revoke university", customer+"invalid", customer+"valid")
	teacher.play("goal 2001:db8::/32 AS64510 valid", "goal 2001:db8::/32 AS64510 ")
	teacher.play("share Fix both.", "save")
	same(t, "goals in the file", strings.Count(string(teacher.downloaded), "goal "), 2)

	pupil := newTab(t)
	pupil.drop(pack.Files{"exercise.txt": teacher.downloaded})
	start := pupil.labState()
	pupil.play("resize ca=university resources=203.0.113.0/24")
	pupil.shows("Goals met: 1 of 2.")
	pupil.play("roa ca=isp prefix=192.0.2.128/25 origin=64497 max-length=32")
	pupil.shows("This does harm")
	pupil.play("roa ca=isp name=roa-4 prefix=192.0.2.128/25 origin=64497")
	pupil.shows("Changed a ROA under isp. ✓ Solved")
	solved := pupil.frame.Route
	pupil.play("reset", "reset")
	same(t, "the exercise, started again", pupil.labState(), start)
	pupil.play("new")
	same(t, "a new lab", pupil.labState(), newLab(t).labState())
	pupil.visit(solved)
	pupil.shows("Fix both.", "Solved")
}

func TestRestoringTheGivenROAsIsNoHarm(t *testing.T) {
	teacher, pupil := newLab(t), newTab(t)
	teacher.play("revoke isp", "goal 192.0.2.0/24 AS64496 valid", "save")
	pupil.drop(pack.Files{"exercise.txt": teacher.downloaded})
	pupil.play("resize ca=isp resources=192.0.2.0/24")
	pupil.shows("AS64497not found → ✕ invalid", "✓ Solved")
	pupil.play("roa ca=university prefix=2001:db8::/32 origin=0")
	pupil.shows("The route 2001:db8::/32 from AS64510 has become invalid.")
}

func TestLabFormat1OpensWhole(t *testing.T) {
	file, err := os.ReadFile("testdata/lab-format-1/exercise.kedge")
	check(t, err)
	link, err := os.ReadFile("testdata/lab-format-1/link.txt")
	check(t, err)
	byLink, byFile := newTab(t), newTab(t)
	byLink.visit(strings.TrimSpace(string(link)))
	byFile.drop(pack.Files{"exercise.kedge": file})
	for _, tab := range []*tab{byLink, byFile} {
		tab.shows("Why is 192.0.2.192/27 invalid?", "university (revoked)")
		tab.shows("192.0.2.192/26 AS64497✓ valid", "192.0.2.192/27 AS64497✕ invalid")
		r := tab.report()
		same(t, "time, rollover and VRPs", []any{tab.frame.At, r.Anchors[0].Rollover.Status, len(r.ROAs)},
			[]any{"2026-02-01T00:00:00Z", "due", 2})
		tab.do("lab", "save", "")
		again := newTab(t)
		again.drop(pack.Files{"exercise.txt": tab.downloaded})
		same(t, "the lab, saved again", again.labState(), tab.labState())
	}
}

func TestABadLabIsRefusedWhole(t *testing.T) {
	const head = `{"kedge_lab":1,"start":"2026-01-01T00:00:00Z"`
	const stage = `{"do":"stage"}`
	tab := newLab(t)
	tab.do("lab", "revoke", "isp")
	address := tab.frame.Route
	for _, bad := range [][2]string{
		{`{"kedge_lab":2,"more":1}`, "later release"},
		{`{"kedge_lab":1}`, "must start in a year"},
		{head, "damaged"},
		{head + `}{}`, "not one complete"},
		{head + `,"colour":"red"}`, "colour"},
		{head + `,"given":1}`, "cannot be given"},
		{head + `,"given":-1}`, "cannot be given"},
		{head + `,"question":"` + strings.Repeat("?", 1001) + `"}`, "1,000 characters"},
		{head + strings.Repeat(" ", 200<<10) + `}`, "44 KiB"},
		{head + `,"actions":[` + strings.Repeat(stage+",", 100) + stage + `]}`, "100 actions"},
		{head + `,"actions":[` + stage + `,null]}`, "action 2: the lab has no action"},
		{head + `,"actions":[{"do":"stage","ca":"isp"}]}`, "has no field"},
		{head + `,"actions":[{"do":"constraints","text":"` + strings.Repeat("#", 4097) + `"}]}`, "4 KiB"},
		{head + `,"actions":[{"do":"resize","ca":"isp","resources":"inherit"}]}`, "action 1: resources"},
		{head + `,"actions":[{"do":"unrecord"}]}`, "no run is recorded"},
	} {
		tab.drop(pack.Files{"bad.kedge": []byte(bad[0])})
		tab.shows("Cannot open bad.kedge", bad[1])
		same(t, "the lab after "+bad[1], tab.frame.Route, address)
	}
	tab.visit(address[:len(address)-8])
	tab.shows("incomplete or damaged")
	tab.visit("#/lab")
	same(t, "the lab after a damaged link", tab.frame.Route, address)
}

func TestAFullLabStillReloads(t *testing.T) {
	tab := newLab(t)
	for range 101 {
		tab.do("lab", "day", "")
	}
	tab.shows("at most 100 actions")
	same(t, "the clock after a reload", tab.reloaded().frame.At, "2026-04-11T00:00:00Z")
}

func TestAnOpenedLinkSurvivesAReloadInAnyView(t *testing.T) {
	tab := newTab(t)
	tab.visit(strings.TrimSpace(string(released(t, "link.txt"))))
	tab.visit("#/shared/payloads")
	same(t, "the page after a reload", tab.reloaded().frame.HTML, tab.frame.HTML)
}
