package browser

import (
	"encoding/json"
	"encoding/pem"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

func year(y int) time.Time { return time.Date(y, 1, 1, 0, 0, 0, 0, time.UTC) }

func newRepository() *mint.Repository { return mint.New(mint.FixedKeys(), year(2020), year(2040)) }

// A report is the little that these tests read of the JSON export.
type report struct {
	Anchors []struct {
		Selected  string
		DecidedBy string `json:"decided_by"`
		Rollover  struct {
			Status       string
			TimerExpires string `json:"timer_expires"`
		}
	}
	ROAs []struct{ Prefix string }
}

func parse(t *testing.T, data []byte) (r report) {
	t.Helper()
	check(t, json.Unmarshal(data, &r))
	return r
}

func exported(t *testing.T, tab *chromium.Tab) report {
	t.Helper()
	return parse(t, download(tab, "#export-json"))
}

func startOver(tab *chromium.Tab) {
	tab.View("files")
	tab.Click("#clear")
}

// inAnyOrder drops three certificates one by one, and needs no click to see the answer.
func inAnyOrder(t *testing.T, paths [3]string, winner string, why ...string) {
	tab := open(t, "")
	for _, order := range [][3]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
		tab.SetTime("2022-01-01")
		for _, i := range order {
			tab.Drop(paths[i])
		}
		shows(t, tab, ".answer", why...)
		equal(t, fmt.Sprint("the winner in the order ", order), exported(t, tab).Anchors[0].Selected, winner)
		shows(t, tab, ".steps .decided", "more recent notBefore")
		startOver(tab)
	}
}

func TestAPNICsReissues(t *testing.T) {
	t.Parallel()
	var paths [3]string
	for i := range paths {
		paths[i] = corpus(t, fmt.Sprintf("cases/real-apnic-reissues/run%d/rpki.apnic.net/repository/apnic-rpki-root-iana-origin.cer", i+1))
	}
	inAnyOrder(t, paths, "687cdcf89533c26ae2c1bba58f4bf3b3a82adda094d9e4b64c983a5666cd7059", "most recently issued", "notBefore is 2021-")
}

func TestMintedReissues(t *testing.T) {
	t.Parallel()
	ta := newRepository().TA("root", "10.0.0.0/8")
	var paths [3]string
	for i, from := range [...]int{2018, 2021, 2020} {
		paths[i] = file(t, "root.cer", ta.Reissue("10.0.0.0/8", mint.With{From: year(from)}))
	}
	winner := parse(t, kedge(t, "validate", "--format", "json", "--at", "2022-01-01", paths[1])).Anchors[0].Selected
	inAnyOrder(t, paths, winner, "most recently issued", "notBefore is 2021-01-01")
}

func TestRIPEsTree(t *testing.T) {
	t.Parallel()
	tab := open(t, "")
	tab.SetTime("2019-04-06 12:00")
	folder := corpus(t, "cases/real-ripe-2019/run1")
	tab.Drop(folder)
	shows(t, tab, "main", "RIPE NCC's key")
	tab.View("paths")
	shows(t, tab, ".tree a.valid", "ripe-ncc-ta.cer", "ripe-ncc-ta.mft", "ripe-ncc-ta.crl")
	shows(t, tab, ".tree .tree .tree a.incomplete", "Kn3R14fXk-TIr1bhl9Tu2Sr2uhM.mft")
	equal(t, "the export", string(download(tab, "#export-json")),
		string(kedge(t, "validate", "--format", "json", "--at", "2019-04-06 12:00", folder)))
}

func TestTwoCertificatesAndNoTAL(t *testing.T) {
	t.Parallel()
	repository := newRepository()
	ta := repository.TA("root", "10.0.0.0/8, 11.0.0.0/8")
	ta.ROA("a.roa", 64496, "10.0.0.0/8")
	files := repository.Publish()
	delete(files, ta.Path)
	files["first.cer"], files["second.cer"] = ta.Certificate, ta.Reissue("10.0.0.0/8, 12.0.0.0/8")
	tab := open(t, "")
	tab.Pick("#files", file(t, "a.zip", pack.Zip(files)))
	tab.View("tiebreak")
	shows(t, tab, "#verdict", "second.cer wins because the dates are equal")
	shows(t, tab, ".gained", "12.0.0.0/8")
	shows(t, tab, ".lost", "11.0.0.0/8")
	tab.Choose("Swap cached and retrieved")
	shows(t, tab, "#verdict", "first.cer wins because the dates are equal")
	equal(t, "VRPs before trust", len(exported(t, tab).ROAs), 0)
	tab.Choose("Trust this key")
	equal(t, "VRPs after trust", len(exported(t, tab).ROAs), 1)

	third := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: ta.Reissue("10.0.0.0/8")})
	tab.View("files")
	tab.Choose("Paste text")
	tab.Type("#paste-text", "Here it is:\n"+string(third))
	tab.Choose("Add the text")
	tab.View("tiebreak")
	shows(t, tab, "#verdict", "pasted.txt wins")
	tab.Click("#move-1")
	shows(t, tab, "#verdict", "first.cer wins")
}

func TestTheCursorMovesTheClock(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/example/tiebreak")
	at := func() string { return chromium.Eval[string](tab, `document.getElementById("at").value`) }
	shows(t, tab, "#verdict", "issued-2026.cer wins")
	tab.Drag("#scrub", 0.42, 0.8)
	shows(t, tab, "#verdict", "issued-2017.cer wins because issued-2026.cer cannot be used")
	dragged := at()
	tab.Keys(kb.ArrowLeft)
	if dragged < "2027" || at() >= dragged {
		t.Errorf("dragged to %s, and then left to %s", dragged, at())
	}
}

func TestTimesAsTyped(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/example")
	for typed, want := range map[string]string{
		"2026-03-01":             "2026-03-01T00:00:00Z",
		"2026-03-01 14:30+02:00": "2026-03-01T12:30:00Z",
		"1772323201":             "2026-03-01T00:00:01Z",
	} {
		tab.SetTime(typed)
		equal(t, typed, chromium.Eval[string](tab, `document.getElementById("at").value`), want)
	}
	tab.SetTime("soon")
	shows(t, tab, "#notice.error", "not a time")
	equal(t, "a bad time is marked", tab.Has("#at[aria-invalid=true]"), true)
	tab.Click("#now")
	now, err := time.Parse(time.RFC3339, chromium.Eval[string](tab, `document.getElementById("at").value`))
	check(t, err)
	if time.Since(now).Abs() > time.Hour {
		t.Errorf("Now gives %v", now)
	}
}

func TestTestbedTAKs(t *testing.T) {
	t.Parallel()
	taks, err := filepath.Glob(corpus(t, "samples/objects/*.tak"))
	check(t, err)
	tab := open(t, "")
	tab.Drop(taks...)
	tab.View("rollover")
	equal(t, "diagrams", chromium.Eval[int](tab, `document.querySelectorAll(".keys").length`), 3)
	shows(t, tab, ".keybox", "rsync://", "# ")
	equal(t, "some successor", tab.Has(".keybox.successor"), true)
	if folder := os.Getenv("KEDGE_SCREENSHOTS"); folder != "" {
		check(t, os.WriteFile(filepath.Join(folder, "testbed.png"), tab.Screenshot(), 0o644))
	}
}
