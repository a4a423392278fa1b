package browser

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

func vrpCount(t *testing.T, tab *chromium.Tab) int {
	t.Helper()
	var report struct{ ROAs []struct{} }
	check(t, json.Unmarshal(download(tab, "#export-json"), &report))
	return len(report.ROAs)
}

// fits checks that nothing sticks out sideways, wide or narrow, and keeps screenshots if they are wanted.
func fits(t *testing.T, tab *chromium.Tab, name string) {
	t.Helper()
	for _, screen := range []struct {
		name  string
		width int
	}{{"narrow", 375}, {"wide", 1280}} {
		tab.Screen(screen.width, 900, "light")
		equal(t, name+" overflowing", chromium.Eval[bool](tab, "document.documentElement.scrollWidth > innerWidth"), false)
		if folder := os.Getenv("KEDGE_SCREENSHOTS"); folder != "" {
			check(t, os.WriteFile(filepath.Join(folder, name+"-"+screen.name+".png"), tab.Screenshot(), 0o644))
		}
	}
}

func TestThePilotSnapshotComesRightInOneClick(t *testing.T) {
	t.Parallel()
	snapshot, tal := corpus(t, "public/ripe-pilot-2023-08-04.xml.gz"), corpus(t, "public/ripe-pilot.tal")
	tab := open(t, "")
	tab.Drop(snapshot, tal)
	equal(t, "VRPs today", vrpCount(t, tab), 0)
	fits(t, tab, "snapshot")
	tab.Click("#at-snapshot")
	equal(t, "VRPs after the click", vrpCount(t, tab), 782)
}

func TestAMintedSnapshotComesRightInOneClick(t *testing.T) {
	t.Parallel()
	taken := time.Date(2021, 3, 4, 5, 0, 0, 0, time.UTC)
	repository := mint.New(mint.FixedKeys(), taken, taken.Add(24*time.Hour))
	ta := repository.TA("demo", "10.0.0.0/8")
	ta.Child("isp", "10.1.0.0/16").ROA("a.roa", 64496, "10.1.0.0/16")
	ta.ROA("wild.roa", 64497, "10.2.0.0/16", mint.With{From: taken.AddDate(20, 0, 0), Until: taken.AddDate(21, 0, 0)})
	files := repository.Publish()
	files["demo.tal"] = ta.TAL().Encode()
	tab := open(t, "")
	tab.Drop(onDisk(t, files)...)
	shows(t, tab, "#snapshot", "2021-03-04")
	tab.Click("#at-snapshot")
	lacks(t, tab, "#snapshot")
	equal(t, "VRPs after the click", vrpCount(t, tab), 1)
	tab.Click("#now")
	tab.SetTime("snapshot")
	equal(t, "the time", chromium.Eval[string](tab, `document.getElementById("at").value`), "2021-03-04T05:00:00Z")
}

func TestRegistriesAreOneClickAway(t *testing.T) {
	t.Parallel()
	tab := open(t, "")
	fits(t, tab, "empty")
	tab.Choose("Get the real RPKI")
	tab.Click("#trust-registries")
	shows(t, tab, "#missing", "rsync://rpki.arin.net/repository/arin-rpki-ta.cer")
	fits(t, tab, "registries")
}

func TestRealFilesLeadUpToTheirRegistry(t *testing.T) {
	t.Parallel()
	roa, anchor := corpus(t, "samples/objects/4DAr1VXnjh69GoQkxjmIQdkRVtQ.roa"), corpus(t, "samples/objects/AfriNIC.cer")
	tab := open(t, "")
	tab.Drop(roa)
	fits(t, tab, "lone-roa")
	tab.Choose("How to validate it")
	tab.Click("#trust-ripe")
	tab.Drop(anchor)
	tab.View("summary")
	tab.Choose("Trust AFRINIC")
	shows(t, tab, "#notices", "afrinic.tal")
	tab.Go("#/what-if?prefix=193.0.0.0/21&origin=3333")
	shows(t, tab, "#missing", "ripe-ncc-ta.cer")
	fits(t, tab, "cannot-tell")
}
