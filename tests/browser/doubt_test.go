package browser

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

func askFor(tab *chromium.Tab, question string) {
	tab.Click("#ask")
	tab.Keys(question)
	tab.Click("#ask-box button")
}

func TestAManifestThatWasCutShortLeavesDoubt(t *testing.T) {
	t.Parallel()
	tal, yesterday, today := transfer(t)
	check(t, os.Truncate(filepath.Join(today, "rpki.example.net/repo/isp/isp.mft"), 500))
	tab := open(t, "")
	tab.Drop(tal, today)
	askFor(tab, "10.1.0.0/16 AS1")
	tab.Reload()
	shows(t, tab, "#answer", "cannot tell")
	shows(t, tab, "#doubts", "isp.mft")
	inspect(t, tab, "doubt-route", false)

	tab.Open(home + "#/payloads")
	download(tab, "#export-csv")
	tab.Idle()
	shows(t, tab, "#notice", "not certain", "isp.mft")
	inspect(t, tab, "doubt-payloads", false)

	tab.Open(home + "#/compare")
	tab.Click("#workspace-new")
	dropOnSide(tab, "old", yesterday)
	shows(t, tab, "#compared", "not certain", "On the new side", "isp.mft")
	wideAndNarrow(t, tab, "doubt")
}

func TestARealSnapshotIsNotJudgedAtTodaysDate(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob(corpus(t, "public/ripe-pilot*"))
	check(t, err)
	tab := open(t, "")
	tab.Drop(paths...)
	askFor(tab, "192.0.2.0/24 AS64496")
	shows(t, tab, "#answer", "cannot tell")
	inspect(t, tab, "doubt-stale", false)
	tab.Click("#at-snapshot")
	lacks(t, tab, "#snapshot")
	inspect(t, tab, "doubt-stale-rewound", false)
}
