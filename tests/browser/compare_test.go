package browser

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

// transfer writes a repository before and after a registry takes 10.2.0.0/16 from an ISP.
func transfer(t *testing.T) (tal, yesterday, today string) {
	now := time.Now()
	r := mint.New(mint.FixedKeys(), now.AddDate(-1, 0, 0), now.AddDate(1, 0, 0))
	ta := r.TA("demo", "10.0.0.0/8")
	isp := ta.Child("isp", "10.1.0.0/16, 10.2.0.0/16")
	isp.ROA("kept.roa", 64496, "10.1.0.0/16")
	isp.ROA("moved.roa", 64496, "10.2.0.0/16")
	yesterday, today = filepath.Join(t.TempDir(), "yesterday"), filepath.Join(t.TempDir(), "today")
	check(t, pack.Folder(yesterday, r.Publish()))
	ta.Certify("isp.cer", isp, "10.1.0.0/16")
	check(t, pack.Folder(today, r.Publish()))
	return file(t, "demo.tal", ta.TAL().Encode()), yesterday, today
}

func dropOnSide(tab *chromium.Tab, side string, paths ...string) {
	at := chromium.Eval[[]float64](tab, `self.dropped = false; addEventListener("drop", () => (self.dropped = true), {once: true});
		((e) => (e.scrollIntoView({block: "center"}), ((r) => [r.x + r.width / 2, r.y + r.height / 2])(e.getBoundingClientRect())))(
		document.getElementById(%s))`, "side-"+side)
	for _, kind := range []string{"dragEnter", "dragOver", "drop"} {
		dragged := chromium.Params{"items": []any{}, "files": paths, "dragOperationsMask": 1}
		tab.Call("Input.dispatchDragEvent", chromium.Params{"type": kind, "x": at[0], "y": at[1], "data": dragged}, nil)
	}
	tab.Until("self.dropped")
	tab.Idle()
}

func wideAndNarrow(t *testing.T, tab *chromium.Tab, name string) {
	t.Helper()
	tab.Screen(390, 800, "light")
	inspect(t, tab, "compare-"+name+"-390", false)
	tab.Screen(1280, 800, "light")
	inspect(t, tab, "compare-"+name+"-1280", false)
}

func TestWhatChangedSinceYesterday(t *testing.T) {
	t.Parallel()
	tal, yesterday, today := transfer(t)
	tab := open(t, "")
	tab.Drop(tal, yesterday)
	tab.Drop(today)
	wideAndNarrow(t, tab, "offer")
	tab.Click("#choose-compare")
	shows(t, tab, "#differences", "AS64496 10.2.0.0/16", "isp.cer", "It no longer lists 10.2.0.0/16")
	tab.Choose("Open the new certificate")
	shows(t, tab, ".changed details[open]", "today/", "10.1.0.0/16")
	wideAndNarrow(t, tab, "yesterday")
}

func TestWhyTwoValidatorsDisagree(t *testing.T) {
	t.Parallel()
	tal, _, today := transfer(t)
	theirs := "ASN,IP Prefix,Max Length,Trust Anchor\nAS64496,10.1.0.0/16,16,demo\nAS64496,10.2.0.0/16,16,demo\n"
	tab := open(t, "")
	tab.Drop(tal, today)
	tab.Drop(file(t, "vrps.csv.gz", pack.Gzip([]byte(theirs))))
	tab.Choose("Compare it with the workspace")
	shows(t, tab, "#compared", "1 payload lost and 0 gained")
	shows(t, tab, ".cause", "moved.roa", "10.2.0.0/16")
	wideAndNarrow(t, tab, "export")
}

func TestEachSideTakesItsOwnDrop(t *testing.T) {
	t.Parallel()
	tal, yesterday, today := transfer(t)
	tab := open(t, "#/compare")
	wideAndNarrow(t, tab, "empty")
	dropOnSide(tab, "old", tal, yesterday)
	dropOnSide(tab, "new", tal, today)
	shows(t, tab, "#compared", "1 payload lost and 0 gained")
	tab.Click("#swap-sides")
	shows(t, tab, "#compared", "0 payloads lost and 1 gained")
	tab.Click("#clear-old")
	tab.Pick("#files-old", file(t, "one.csv", []byte("ASN,IP Prefix,Max Length,Trust Anchor\nAS64496,10.1.0.0/16,16,demo\n")))
	shows(t, tab, "#side-old", "one.csv", "1 VRP")
	tab.Reload()
	lacks(t, tab, "#compared")
}

func TestComparingTheCorpus(t *testing.T) {
	t.Parallel()
	tab := open(t, "")
	tab.Drop(corpus(t, "live/demo.tal"), corpus(t, "live/v3"))
	tab.Drop(corpus(t, "live/v4"))
	tab.Click("#choose-compare")
	shows(t, tab, "#differences", "lost")
	wideAndNarrow(t, tab, "live")
	tab.Click("#choose-discard")
	tab.Go("#/")
	tab.Drop(corpus(t, "exports/slurm.json"), corpus(t, "exports/rpki-client.ccr"))
	wideAndNarrow(t, tab, "offers")
	tab.Click(`[aria-label="Remove rpki-client.ccr"]`)
	tab.Choose("Apply slurm.json")
	shows(t, tab, "#slurm", "locally changed", "172.16.0.0/12")
	wideAndNarrow(t, tab, "slurm")

	tab = open(t, "")
	tab.Drop(corpus(t, "public/ripe-pilot.tal"), corpus(t, "public/ripe-pilot-2023-08-04.xml.gz"))
	tab.SetTime("snapshot")
	tab.Go("#/compare")
	tab.Click("#workspace-old")
	tab.Click("#same-new")
	wideAndNarrow(t, tab, "pilot")
	shows(t, tab, "#differences", "lost", "The cause, on the new side")
}
