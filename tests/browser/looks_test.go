package browser

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

// A scene is one view to look at, and what to click to set it.
type scene struct {
	name, fragment string
	clicks         []string
}

var scenes = []scene{
	{"welcome", "#/", nil},
	{"summary", "#/example", nil},
	{"tiebreak", "#/example/tiebreak", nil},
	{"paths", "#/example/paths", nil},
	{"object", "#/example/paths?object=rpki.example.net%2Frepo%2Fisp%2Fdata-centre.roa", nil},
	{"denied", "#/example/paths?object=rpki.example.net%2Frepo%2Funiversity%2Ftest-bed.roa", nil},
	{"constraints", "#/example/constraints", nil},
	{"payloads", "#/example/payloads", nil},
	{"route", "#/example/what-if?prefix=198.51.100.0%2F24&origin=64497", nil},
	{"list", "#/example/ask?q=192.0.2.0%2F25+64496%0A198.51.100.0%2F24+64497", nil},
	{"early-question", "#/ask?q=192.0.2.0%2F24", nil},
	{"expiry", "#/example/what-if?ask=expiry", nil},
	{"strict", "#/example/what-if?ask=algorithm", nil},
	{"files", "#/example/files", []string{"#make-link"}},
	{"history", "#/example/history", []string{"#record"}},
	{"lessons", "#/lessons", nil},
	{"question", "#/lesson/replay/2", nil},
	{"routes", "#/lesson/route-states/4", []string{"#choice-0"}},
	{"exercise", "#/lesson/write-roa/2", []string{"#sign-roa"}},
	{"torn", "#/lesson/torn-point/2", []string{"#choice-0"}},
	{"aspa", "#/lesson/aspa/2", []string{"#choice-0"}},
	{"rollover", "#/lesson/rollover/3", nil},
	{"reveal", "#/lesson/constraints/2", []string{"#choice-0"}},
	{"lab", "#/lab", []string{"#bench-children summary", "#lab-revoke-isp", "#bench-roa summary", "#edit_roa_isp_roa-1 summary"}},
	{"lab-share", "#/lab", []string{"#bench-share summary"}},
}

const seriousFindings = `axe.run().then((r) => r.violations.filter((v) => ["serious", "critical"].includes(v.impact))
	.map((v) => v.id + ": " + v.nodes.slice(0, 3).map((n) => n.html.slice(0, 150) + " " + n.failureSummary).join("; ")))`

// TestEveryView also writes screenshots, if KEDGE_SCREENSHOTS names a folder.
func TestEveryView(t *testing.T) {
	t.Parallel()
	axe, err := os.ReadFile(root + "/node_modules/axe-core/axe.min.js")
	if err != nil {
		t.Fatalf("%v: run npm ci", err)
	}
	tab := open(t, "")
	tab.Call("Runtime.evaluate", chromium.Params{"expression": string(axe)}, nil)
	for _, s := range scenes {
		tab.Screen(1280, 800, "light")
		tab.Go(s.fragment)
		for _, selector := range s.clicks {
			tab.Click(selector)
		}
		lacks(t, tab, "#notice.error")
		for _, screen := range []struct {
			width  int
			scheme string
		}{{1280, "light"}, {1280, "dark"}, {390, "light"}, {390, "dark"}, {360, "light"}} {
			name := fmt.Sprint(s.name, "-", screen.width, "-", screen.scheme)
			tab.Screen(screen.width, 800, screen.scheme)
			inspect(t, tab, name, screen.width != 360)
		}
		tab.Screen(1280, 720, "light")
		tab.Click("#projector")
		inspect(t, tab, s.name+"-projector", false)
		tab.Click("#projector")
	}
}

func inspect(t *testing.T, tab *chromium.Tab, name string, audit bool) {
	t.Helper()
	if excess := chromium.Eval[int](tab, "document.documentElement.scrollWidth - innerWidth"); excess > 0 {
		t.Errorf("%s is %d px wider than the screen", name, excess)
	}
	if tab.Has("#tabs") && !chromium.Eval[bool](tab, `scrollTo(0, 1e6);
		((r) => r.width > 0 && r.top >= 0 && r.right <= innerWidth)(document.getElementById("export-json").getBoundingClientRect())`) {
		t.Errorf("%s: the export button is out of view", name)
	}
	chromium.Eval[any](tab, "scrollTo(0, 0)")
	if audit {
		for _, finding := range chromium.Eval[[]string](tab, seriousFindings) {
			t.Errorf("%s: %s", name, finding)
		}
	}
	if folder := os.Getenv("KEDGE_SCREENSHOTS"); folder != "" {
		check(t, os.WriteFile(filepath.Join(folder, name+".png"), tab.Screenshot(), 0o644))
	}
}
