package web

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

func TestADropOpensTheViewThatAnswersIt(t *testing.T) {
	clean, rolls := forms.Clean(), rolling(newRepository(), "demo", "10.1.0.0/16", "10.0.0.0/8")
	ta := newRepository().TA("demo", "10.0.0.0/8")
	for view, files := range map[string]pack.Files{
		"tiebreak":    {"a.cer": ta.Certificate, "b.cer": ta.Reissue("10.0.0.0/9", mint.With{Until: year(2030)})},
		"rollover":    {"keys.tak": rolls["rpki.example.net/repo/demo/keys.tak"]},
		"constraints": {"demo.constraints": clean[forms.Constraints]},
		"paths":       {"a.roa": clean[forms.ROA]},
		"summary":     clean,
	} {
		tab := newTab(t)
		tab.drop(files)
		for _, frame := range []Frame{tab.frame, tab.open(t).frame} {
			same(t, "the drop is shown in "+view, strings.Contains(frame.HTML, `id="view-`+view+`"`), true)
		}
	}
}

func TestTwoFoldersOfOneNameBothPlayTheTiebreak(t *testing.T) {
	ta := newRepository().TA("demo", "10.0.0.0/8")
	tab := newTab(t)
	tab.drop(pack.Files{"rpki.example.net/ta/demo.cer": ta.Reissue("10.0.0.0/9", mint.With{From: year(2025).AddDate(0, 6, 0)})})
	tab.drop(pack.Files{"rpki.example.net/ta/demo.cer": ta.Certificate})
	same(t, "the view", tab.frame.Route, "#/tiebreak?candidate=copy+2%2Frpki.example.net%2Fta%2Fdemo.cer")
	same(t, "the files", tab.paths(), []string{"copy 2/rpki.example.net/ta/demo.cer", "rpki.example.net/ta/demo.cer"})
	tab.hides("the only certificate")
}

func TestTheSLURMFileJustDroppedIsTheOneApplied(t *testing.T) {
	asserting := func(prefix string) pack.Files {
		return pack.Files{"slurm.json": []byte(`{"slurmVersion":1,"validationOutputFilters":{"prefixFilters":[],"bgpsecFilters":[]},` +
			`"locallyAddedAssertions":{"prefixAssertions":[{"asn":64496,"prefix":"` + prefix + `"}],"bgpsecAssertions":[]}}`)}
	}
	tab := newTab(t)
	for _, prefix := range []string{"192.0.2.0/24", "198.51.100.0/24", "192.0.2.0/24"} {
		tab.drop(asserting(prefix))
		tab.do("apply-slurm", "slurm.json", "")
		tab.yields(prefix)
		tab.survivesReload()
	}
}

func TestAFolderDroppedOverEditedConstraintsAsksWhichToUse(t *testing.T) {
	folder := under("run", with(forms.Clean(), pack.Files{forms.Constraints: []byte("allow nonsense\n")}))
	for choice, vrps := range map[string]int{"mine": 4, "replace": 0, "discard": 4} {
		tab := newTab(t)
		tab.drop(folder)
		tab.do("draft", "demo", "allow 0.0.0.0/0\nallow ::/0\nallow 0 - 4294967295\n")
		tab.do("apply-draft", "demo", "")
		tab.drop(folder)
		tab.shows("run/demo.constraints differs from demo.constraints, which is in use")
		tab = tab.open(t)
		same(t, "VRPs while the drop waits", len(tab.report().ROAs), 4)
		tab.do("settle", choice, "")
		same(t, "VRPs after "+choice, len(tab.report().ROAs), vrps)
		tab.survivesReload()
	}
}

func TestRemovingAllFilesKeepsTheModeAndTheClock(t *testing.T) {
	tab, files := newTab(t), rolling(newRepository(), "demo", "10.1.0.0/16", "10.0.0.0/8")
	tab.drop(files)
	tab.do("rollover-mode", "", "manual")
	tab.do("record", "", "")
	tab.do("time", "", "2026-03-01")
	tab.do("clear", "", "")
	tab.drop(files)
	same(t, "time and rollover", []string{tab.frame.At, tab.report().Anchors[0].Rollover.Status}, []string{"2026-03-01T00:00:00Z", "due"})
}

func TestNoRunIsRecordedWhileADropWaits(t *testing.T) {
	tab := newTab(t)
	tab.drop(under("monday", rolling(newRepository(), "demo", "10.1.0.0/16", "10.0.0.0/8")))
	tab.drop(under("tuesday", rolling(newRepository(), "demo", "10.2.0.0/16", "10.0.0.0/8")))
	tab.leavesStorageAlone(func() { tab.do("record", "", "") })
	tab.shows("waiting for your choice", "tuesday is another copy of the repository in monday")
	tab.do("settle", "replace", "")
	tab.shows("Replaced by what you added: monday")
	tab.do("record", "", "")
	tab.shows("Recorded the run")
	tab.yields("10.2.0.0/16")
}

func TestASharedLinkOpensAsItWasSent(t *testing.T) {
	sent := strings.TrimSpace(string(released(t, "link.txt")))
	tab := newTab(t)
	tab.do("paste", "", "https://kedge.example/"+sent)
	before := tab.paths()
	same(t, "a warning before any change", tab.frame.Unsaved, false)
	tab.drop(pack.Files{"more.zip": zipOf("x")})
	tab.shows("no longer as it was sent")
	same(t, "a warning before loss", tab.frame.Unsaved, true)
	tab.visit(tab.frame.Route)
	same(t, "the files in another view", len(tab.paths()), len(before)+2)
	tab.visit(sent)
	tab.hides("no longer as it was sent")
	same(t, "the files as sent", tab.paths(), before)
	tab.do("undo", "", "")
	same(t, "the files after Undo", len(tab.paths()), len(before)+2)
}

func TestTheSuccessorsTALCompletesAManualRollover(t *testing.T) {
	files := rolling(newRepository(), "demo", "10.1.0.0/16", "10.0.0.0/8")
	for _, name := range []string{"demo.tal", "next.tal"} {
		tab := newTab(t)
		tab.drop(files)
		tab.do("rollover-mode", "", "manual")
		tab.do("record", "", "")
		tab.do("time", "", "2026-03-01")
		tab.do("download-tal", "rpki.example.net/repo/demo/keys.tak", "successor")
		tab.drop(pack.Files{name: tab.downloaded})
		tab.trusts("demo")
		tab.yields("10.1.0.0/16")
		tab.hides("Missing")
		same(t, "a warning of a new key", strings.Contains(string(tab.download("export-json")), "state.new-key"), false)
	}
}

func TestADroppedStateFileIsOffered(t *testing.T) {
	state := usedTab(t).download("export-state")
	tab := newTab(t)
	tab.drop(pack.Files{"state.json": state})
	tab.shows("state.json is a state file")
	tab.do("import-offer", "state.json", "")
	same(t, "the state", string(tab.download("export-state")), string(state))
	tab.drop(pack.Files{"cut.json": state[:len(state)-9]})
	tab.shows("cut.json cannot be used", "damaged")
}

func TestADraftSurvivesAReloadButStaysOutOfALink(t *testing.T) {
	tab := usedTab(t)
	tab.do("draft", "demo", "allow 203.0.113.0/24")
	tab = tab.open(t)
	tab.visit("#/constraints")
	tab.shows("allow 203.0.113.0/24")
	same(t, "the draft is saved", strings.Contains(string(tab.download("save")), "203.0.113"), false)
}

// randomAction does something that a user might.
func randomAction(tab *tab, random *rand.Rand, choices []pack.Files) {
	pick := func(list ...string) string { return list[random.IntN(len(list))] }
	switch action := pick("drop", "drop", "drop", "drop", "remove", "remove", "edit", "other"); {
	case strings.Contains(tab.frame.HTML, `id="waiting"`):
		tab.do("settle", pick("mine", "replace", "both", "discard", "compare"), "")
	case action == "drop":
		tab.drop(choices[random.IntN(len(choices))])
	case action == "remove":
		tab.do("remove", pick(append(tab.paths(), "absent", "run", "d")...), "")
	case action == "edit":
		tab.do("draft", "demo", pick("allow 10.0.0.0/9", "deny 10.0.0.0/8", "nonsense"))
		tab.do("apply-draft", "demo", "")
	default:
		tab.do(pick("record", "undo-run", "undo", "move", "trust", "clear"), pick("demo", "run"), "0")
	}
}

func randomDrops() (choices []pack.Files) {
	clean := forms.Clean()
	contents := [][]byte{
		clean[forms.TA], clean[forms.TAL], clean[forms.Constraints], asPEM(clean[forms.TA], clean[forms.CA]), {},
		newRepository().TA("demo", "10.0.0.0/9").Certificate, []byte(privateKey),
		pack.Zip(pack.Files{"x": clean[forms.TAL], "in.zip": zipOf("x")}), pack.Gzip(clean[forms.TA]),
	}
	for _, name := range []string{"a", "a (2)", "a/x", "copy 2/a", "d/a", "demo.tal", "demo.constraints"} {
		for _, content := range contents {
			choices = append(choices, pack.Files{name: content})
		}
	}
	other := rolling(newRepository(), "demo", "10.1.0.0/16", "10.0.0.0/8")
	repositories := []pack.Files{clean, under("run", clean), under("run", other), {"run.zip": pack.Zip(other)}}
	return append(choices, slices.Repeat(repositories, 8)...)
}

func TestRandomActionsCanBeReloadedAndUndone(t *testing.T) {
	t.Parallel()
	choices, seeds := randomDrops(), uint64(100)
	if testing.Short() {
		seeds = 6
	}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random, tab := rand.New(rand.NewPCG(seed, 0)), newTab(t) //nolint:gosec // it must repeat
			for range 20 {
				before, paths := string(tab.download("export-json")), tab.paths()
				randomAction(tab, random, choices)
				told, after := tab.text(), tab.paths()
				wasUndo := strings.Contains(told, "Undone: ")
				isTold := wasUndo || slices.ContainsFunc([]string{"Removed ", "Replaced by", "edited constraints are in use"},
					func(notice string) bool { return strings.Contains(told, notice) })
				if lost := slices.DeleteFunc(paths, func(p string) bool { return slices.Contains(after, p) }); len(lost) > 0 && !isTold {
					t.Fatalf("%v went without a notice: %.300s", lost, told)
				}
				tab.survivesReload()
				if string(tab.download("export-json")) != before && !wasUndo && random.IntN(3) == 0 {
					tab.do("undo", "", "")
					same(t, "the report after Undo", string(tab.download("export-json")), before)
				}
			}
		})
	}
}
