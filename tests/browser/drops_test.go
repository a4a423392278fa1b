package browser

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

func inFolder(t *testing.T, name string, files pack.Files) string {
	t.Helper()
	folder := filepath.Join(t.TempDir(), name)
	check(t, pack.Folder(folder, files))
	return folder
}

func openAt(t *testing.T, drop ...string) *chromium.Tab {
	t.Helper()
	tab := open(t, "")
	tab.Drop(drop...)
	tab.SetTime(at)
	return tab
}

func TestEachKindOfDropOpensItsView(t *testing.T) {
	t.Parallel()
	clean, ta := forms.Clean(), newRepository().TA("demo", "10.0.0.0/8")
	repository, _ := rolling(t)
	taks, err := filepath.Glob(filepath.Join(filepath.Dir(repository[0]), "*/repo/old/keys.tak"))
	check(t, err)
	for view, paths := range map[string][]string{
		"tiebreak":    onDisk(t, pack.Files{"a.cer": ta.Certificate, "b.cer": ta.Reissue("10.0.0.0/9")}),
		"rollover":    taks,
		"constraints": {file(t, "demo.constraints", clean[forms.Constraints])},
		"paths":       {file(t, "a.roa", clean[forms.ROA])},
		"summary":     onDisk(t, clean),
	} {
		tab := open(t, "")
		tab.Drop(paths...)
		equal(t, "the drop opens "+view, tab.Has("#view-"+view), true)
		tab.Open(home)
		equal(t, "the next visit opens "+view, tab.Has("#view-"+view), true)
	}
}

func TestAnOlderFolderOfTheSameNameMakesATiebreak(t *testing.T) {
	t.Parallel()
	ta := newRepository().TA("demo", "10.0.0.0/8")
	newer := ta.Reissue("10.0.0.0/9", mint.With{From: time.Date(2025, 6, 1, 0, 0, 0, 0, time.UTC)})
	tab := openAt(t, inFolder(t, "rpki.example.net", pack.Files{"ta/demo.cer": newer}))
	selected := exported(t, tab).Anchors[0].Selected
	tab.Drop(inFolder(t, "rpki.example.net", pack.Files{"ta/demo.cer": ta.Certificate}))
	equal(t, "the winner", exported(t, tab).Anchors[0].Selected, selected)
	shows(t, tab, "#view-tiebreak", "copy 2")
}

func TestTheSLURMFileJustDroppedIsApplied(t *testing.T) {
	t.Parallel()
	tab := open(t, "")
	for _, prefix := range []string{"192.0.2.0/24", "198.51.100.0/24", "192.0.2.0/24"} {
		tab.Drop(file(t, "slurm.json", []byte(`{"slurmVersion":1,"validationOutputFilters":{"prefixFilters":[],"bgpsecFilters":[]},`+
			`"locallyAddedAssertions":{"prefixAssertions":[{"asn":64496,"prefix":"`+prefix+`"}],"bgpsecAssertions":[]}}`)))
		tab.Choose("Apply slurm.json")
		shows(t, tab, "#slurm", prefix)
		equal(t, "the number of VRPs", len(exported(t, tab).ROAs), 1)
	}
}

func TestAFolderDoesNotBringBackConstraintsThatWereFixed(t *testing.T) {
	t.Parallel()
	files := forms.Clean()
	files[forms.Constraints] = []byte("allow nonsense\n")
	folder := inFolder(t, "run", files)
	tab := openAt(t, folder)
	tab.Go("#/constraints")
	tab.Type("#editor", "deny 203.0.113.0/24\nallow 0.0.0.0/0")
	tab.Click("#apply-draft")
	fixed := len(exported(t, tab).ROAs)
	tab.Drop(folder)
	shows(t, tab, "#waiting", "run/demo.constraints differs from demo.constraints")
	wideAndNarrow(t, tab, "clash")
	tab.Click("#choose-mine")
	equal(t, "the VRPs are those under the fixed file", fixed > 0 && len(exported(t, tab).ROAs) == fixed, true)
	tab.Go("#/files")
	wideAndNarrow(t, tab, "drops")
	tab.Click(`#drops [aria-label="Remove run"]`)
	shows(t, tab, "#drops", "1 item")
}

func TestAManualRolloverFromStartToEnd(t *testing.T) {
	t.Parallel()
	paths, successor := rolling(t)
	tab := openAt(t, paths...)
	tab.Go("#/rollover")
	chromium.Eval[bool](tab, `((menu) => (menu.value = "manual", menu.dispatchEvent(new Event("change", {bubbles: true}))))(
		document.getElementById("rollover-mode"))`)
	tab.Idle()
	tab.Click("#record")
	tab.SetTime("2026-02-15")
	tab.Go("#/files")
	tab.Click("#clear")
	tab.Drop(paths...)
	equal(t, "the rollover after all files were removed and dropped again", exported(t, tab).Anchors[0].Rollover.Status, "due")

	tab.Drop(file(t, "new.tal", successor.Encode()))
	shows(t, tab, "#notice", "Replaced", "demo.tal")
	_, json := tab.Download(func() { chromium.Eval[any](tab, `document.getElementById("export-json").click()`) })
	equal(t, "the anchors", len(parse(t, json).Anchors), 1)
	equal(t, "a warning of a new key", strings.Contains(string(json), "state.new-key"), false)
	equal(t, "a request for a TAL", strings.Contains(tab.Text("main"), "Missing"), false)
}

func TestTheChoiceAboutASecondCopyComesBeforeRecording(t *testing.T) {
	t.Parallel()
	tal, yesterday, today := transfer(t)
	tab := open(t, "")
	tab.Drop(tal, yesterday)
	tab.Drop(today)
	tab.Go("#/history")
	tab.Click("#record")
	shows(t, tab, "#notice.error", "waiting for your choice")
	shows(t, tab, "#results", "None yet")
	tab.Reload()
	tab.Click("#choose-replace")
	equal(t, "the number of VRPs", len(exported(t, tab).ROAs), 1)
}

func TestAPastedLinkOpensAsSentEachTime(t *testing.T) {
	t.Parallel()
	sender := openAt(t, onDisk(t, forms.Clean())...)
	sender.Go("#/files")
	sender.Click("#make-link")
	link := chromium.Eval[string](sender, `document.getElementById("link").value`)
	tab := open(t, "")
	tab.Paste("body", link)
	shows(t, tab, "#scratch", "This is a shared workspace")
	tab.Drop(file(t, "more.txt", []byte("notes")))
	shows(t, tab, "#scratch", "no longer as it was sent")
	tab.Go(strings.TrimPrefix(link, home))
	shows(t, tab, "#scratch", "This is a shared workspace")
	tab.Go("#/shared/files")
	equal(t, "the added file is listed", strings.Contains(tab.Text("#drops"), "more.txt"), false)
}

func TestADroppedStateFileCanBeImported(t *testing.T) {
	t.Parallel()
	paths, _ := rolling(t)
	state := filepath.Join(t.TempDir(), "state.json")
	kedge(t, append([]string{"validate", "--at", at, "--state", state}, paths...)...)
	tab := open(t, "")
	tab.Drop(state)
	shows(t, tab, "#notices", "state.json is a state file")
	wideAndNarrow(t, tab, "state")
	tab.Choose("Import it")
	shows(t, tab, "#results", "Imported from state.json")
}
