package web

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// reveal opens a step, and shows its result as the right arrow key does.
func (b *tab) reveal(step string) {
	b.t.Helper()
	b.visit("#/lesson/" + step)
	b.do("guess", "9", "")
}

func (b *tab) happens(step, outcome string) {
	b.t.Helper()
	b.reveal(step)
	b.shows("what happens " + outcome)
}

func (b *tab) hasVRPs(count int) {
	b.t.Helper()
	same(b.t, "VRPs", len(b.report().ROAs), count)
}

func (b *tab) shrinkISP() {
	b.t.Helper()
	b.visit("#/lab")
	b.submit("resize", "ca", "isp", "resources", "192.0.2.0/24")
}

// plays has, for each instruction in the teacher's guide, what it says to do and what it says will happen.
var plays = map[string]func(*tab){
	"Vote on each route. A route that no ROA covers is not found.": func(b *tab) {
		b.happens("route-states/2", "Invalid")
		b.happens("route-states/4", "Not found")
		b.shows("no ROA covers it")
	},
	"Everyone writes both ROAs, and then tries a prefix that the ISP does not hold.": func(b *tab) {
		b.visit("#/lesson/write-roa/1")
		b.signROA("AS64497", "198.51.100.0/24", "")
		b.shows("Solved")
		b.visit("#/lesson/write-roa/2")
		b.signROA("AS64496", "2001:db8::/32", "33")
		b.shows("Solved")
		b.signROA("AS64496", "203.0.113.0/24", "")
		b.shows("does not hold this prefix")
		b.hasVRPs(0)
	},
	"Follow the packet. A ROA helps only once a network drops invalid routes.": func(b *tab) {
		b.happens("hijack/3", "To the attacker")
		b.hasVRPs(1)
		b.happens("hijack/4", "To the ISP")
	},
	"Ask who filters. Your own filter may not protect you.": func(b *tab) { b.happens("partial-deployment/1", "To the attacker") },
	"Ask whose ROAs allow more than they announce.": func(b *tab) {
		b.happens("max-length/1", "Valid")
		b.happens("max-length/2", "Invalid")
	},
	"Pairs bring the customer's route back. A ROA for the whole /32 does harm.": func(b *tab) {
		b.visit("#/lesson/covering-roa/3")
		b.signROA("AS64505", "2001:db8::/32", "40")
		b.shows("This does harm")
		b.signROA("AS64505", "2001:db8:100::/40", "")
		b.shows("Solved")
	},
	"In the third step of `torn-point`, move the clock past 4 February. A CA's ROAs fail together.": func(b *tab) {
		b.happens("torn-point/3", "4 February")
		b.hasVRPs(2)
		b.do("time", "", "2026-02-04 00:01")
		b.hasVRPs(0)
		same(b.t, "states", b.drawn(routeState), "not-found not-found")
	},
	"The leaked route has a valid origin. Only the ASPA stops it.": func(b *tab) {
		b.happens("route-leak/2", "Through the company")
		b.visit("#/lesson/route-leak/2/ask?q=192.0.2.0/24+AS64496")
		b.shows("is valid")
		b.happens("route-leak/3", "Through AS64500")
	},
	"Pairs try the first task below.": func(b *tab) { b.shrinkISP(); b.hasVRPs(2) },

	"Follow `data-centre.roa` up to the anchor. It fails at `isp.cer`'s overclaim.": func(b *tab) {
		b.visit("#/example/paths?object=rpki.example.net/repo/isp/data-centre.roa")
		b.shows("invalid", "isp.cer", "issued-2026.cer", "overclaim")
	},
	"In `replay/2`, **What if** shows the lost VRP. Drag the cursor past April 2026, and the replay wins.": func(b *tab) {
		b.happens("replay/2", "The cached 90-day one")
		b.visit("#/lesson/replay/2/what-if")
		b.shows("1 payload lost", "198.51.100.0/24")
		b.do("time", "", "2026-05-01")
		b.shows("what happens The replayed one")
	},
	"Under **Details**, swap cached and retrieved. Only a full tie depends on the order.": func(b *tab) {
		b.happens("same-start/1", "The six-month one")
		b.do("move", "demo", "0")
		b.shows("what happens The six-month one", "You have changed")
		b.happens("full-tie/1", "The one with fewer")
		b.do("move", "demo", "0")
		b.shows("what happens The one with more")
	},
	"The preflight says no-go. Only a validator with a cache keeps its VRPs.": func(b *tab) {
		b.happens("fast-clock/1", "No-go")
		b.reveal("fast-clock/2")
		b.hasVRPs(2)
		b.reveal("fast-clock/3")
		b.hasVRPs(0)
	},
	"Ask `192.0.2.0/24 AS64496` at steps 2 and 3. An overclaim need not harm other ROAs.": func(b *tab) {
		b.visit("#/lesson/transfer/2")
		b.do("ask", "", "192.0.2.0/24 AS64496")
		b.shows("AS64496 is not found")
		b.visit("#/lesson/transfer/3")
		b.do("ask", "", "192.0.2.0/24 AS64496")
		b.shows("AS64496 is valid")
	},
	"Under **Details**, the room edits the file until both ROAs pass.": func(b *tab) {
		b.happens("constraints/2", "Only the one for 192.0.2.0/24")
		b.do("draft", "demo", "allow 192.0.2.0/24\nallow 198.51.100.0/24\n")
		b.do("apply-draft", "demo", "")
		b.shows("what happens Both")
	},
	"Watch the timer. A switch takes 30 days with one verified successor.": func(b *tab) {
		b.reveal("rollover/3")
		b.do("time", "", "2026-03-30 23:59")
		same(b.t, "a minute too early", b.report().Anchors[0].Rollover.Status, "pending")
		b.do("time", "", "2026-03-31 00:01")
		same(b.t, "after 30 days", b.report().Anchors[0].Rollover.Status, "switched")
		b.happens("aborted-rollover/3", "It waits a full 30 days")
	},
	"Pairs try the tasks below.": func(b *tab) { b.visit("#/lab"); b.hasVRPs(3) },

	"*Lose exactly one VRP without touching a ROA.* Reissue `isp` with only `192.0.2.0/24`.": func(b *tab) {
		b.shrinkISP()
		b.shows("1 VRP lost, 0 gained")
	},
	"*Reissue the anchor so that validators ignore the new certificate.* Give it an earlier notBefore.": func(b *tab) {
		b.visit("#/lab")
		b.submit("reissue", "from", "2025-01-01", "until", "2027-01-01", "resources", "10.0.0.0/8")
		b.shows("Reissued the trust anchor", "throwaway-1.cer wins")
		b.hasVRPs(3)
	},
	"*Lose a VRP in a rollover.* Do the first task, stage a successor, give `isp` its prefix back, and end the timer.": func(b *tab) {
		b.shrinkISP()
		b.do("lab", "stage", "")
		b.submit("resize", "ca", "isp", "resources", "192.0.2.0/24, 198.51.100.0/24")
		b.hasVRPs(3)
		b.do("lab", "timer", "")
		b.shows("the anchor switched keys", "1 VRP lost")
	},
}

var (
	planRow    = regexp.MustCompile(`(?m)^(?:\| \d+–\d+ \| (.*) \| (.*) \||\d\. (.*))$`)
	lessonName = regexp.MustCompile("`([^`]*)`")
)

func TestTheWorkshopPlansPlayAsWritten(t *testing.T) {
	t.Parallel()
	guide, err := os.ReadFile("../docs/guide-teacher.md")
	check(t, err)
	lessons := course(t)
	same(t, "the guide counts the lessons", strings.Contains(string(guide), fmt.Sprint("has ", len(lessons), " lessons")), true)
	var written []string
	for _, row := range planRow.FindAllStringSubmatch(string(guide), -1) {
		for _, name := range lessonName.FindAllStringSubmatch(row[1], -1) {
			same(t, "there is a lesson "+name[1], lessons.Place(name[1]) >= 0, true)
		}
		instruction := row[2] + row[3]
		written = append(written, instruction)
		if play := plays[instruction]; play != nil {
			t.Run(instruction, func(t *testing.T) { play(newTab(t)) })
		}
	}
	slices.Sort(written)
	same(t, "the instructions that are played", slices.Sorted(maps.Keys(plays)), written)
}
