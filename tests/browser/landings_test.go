package browser

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

// onALaptop drops the files on a screen of 1366 by 768, and opens the view.
func onALaptop(t *testing.T, view string, paths ...string) *chromium.Tab {
	t.Helper()
	tab := measuring(t, "")
	tab.Screen(1366, 768, "light")
	tab.Drop(paths...)
	tab.Go(view)
	return tab
}

// answersAtOnce wants the parts on the screen without scrolling, and no whole key hash. Then it inspects other screens.
func answersAtOnce(t *testing.T, tab *chromium.Tab, name string, parts ...string) {
	t.Helper()
	for _, fault := range chromium.Eval[[]string](tab, `scrollTo(0, 0), outOfView(%s)`, parts) {
		t.Errorf("%s: %s", name, fault)
	}
	if hash := regexp.MustCompile(`\b[0-9A-F]{40}\b|Key SHA-256\s+[0-9a-f]{64}`).FindString(tab.Text(".view")); hash != "" {
		t.Errorf("%s shows %s", name, hash)
	}
	axe, err := os.ReadFile(root + "/node_modules/axe-core/axe.min.js")
	check(t, err)
	tab.Call("Runtime.evaluate", chromium.Params{"expression": string(axe)}, nil)
	tab.Screen(390, 768, "dark")
	inspect(t, tab, name+"-390", true)
	tab.Screen(1366, 768, "light")
	inspect(t, tab, name+"-1366", true)
}

const firstAnswer = ":is(.answer, #content)"

var showpiece = []string{"#verdict", ".timeline", ".period.winner", ".steps .decided", "#changes .banner"}

func TestLandingOfTwoCertificates(t *testing.T) {
	t.Parallel()
	ta := newRepository().TA("root", "10.0.0.0/8, ::/0", mint.With{Notify: "https://rrdp.example.org/first.xml"})
	moved := newRepository().TA("root", "10.0.0.0/8", mint.With{
		Key: ta.Key, From: year(2021), Until: year(2039), Notify: "https://rrdp.example.org/moved.xml",
	})
	tab := onALaptop(t, "#/tiebreak", onDisk(t, pack.Files{"old.cer": ta.Certificate, "new.cer": moved.Certificate})...)
	shows(t, tab, "#verdict", "new.cer wins because it is the most recently issued")
	shows(t, tab, "#changes .lost", "::/0")
	shows(t, tab, "#changes .changed", "https://rrdp.example.org/moved.xml")
	answersAtOnce(t, tab, "two-certificates", showpiece...)
	tab.Click("#anchor-key summary")
	shows(t, tab, "#anchor-key", ta.TAL().Key.Fingerprint())
}

func TestLandingOfAPNICsExpiredCertificates(t *testing.T) {
	t.Parallel()
	run := func(n int) string {
		return corpus(t, fmt.Sprintf("cases/real-apnic-reissues/run%d/rpki.apnic.net/repository/apnic-rpki-root-iana-origin.cer", n))
	}
	tab := onALaptop(t, "#/tiebreak", run(1))
	tab.Drop(run(2))
	tab.SetTime("2027-01-01")
	tab.Go("#/tiebreak")
	shows(t, tab, "#verdict", "Both have expired", "won while they overlapped", "notBefore is 2021-09-20")
	answersAtOnce(t, tab, "apnic-two", showpiece...)
	tab.Drop(run(3))
	tab.Go("#/tiebreak")
	shows(t, tab, "#verdict", "All have expired", "against 2020-08-26")
	answersAtOnce(t, tab, "apnic-three", showpiece...)
}

func TestLandingOfOneObject(t *testing.T) {
	t.Parallel()
	r := newRepository()
	ta := r.TA("root", "10.0.0.0/8")
	for name, c := range map[string]struct {
		data         []byte
		view, answer string
	}{
		"a.cer":         {ta.Certificate, "#/tiebreak", "is the only certificate"},
		"a.roa":         {ta.ROA("a.roa", 64496, "10.1.0.0/16"), "#/paths?object=a.roa", "10.1.0.0/16 up to /16"},
		"a.tak":         {ta.TAK("a.tak", object.TAK{Successor: r.TA("next", "10.0.0.0/8").TAL()}), "#/rollover", "announces a rollover"},
		"a.constraints": {[]byte("allow 10.0.0.0/8\ndeny 10.1.0.0/16\n"), "#/constraints", "allows 2 IPv4 ranges, 0 IPv6 ranges"},
	} {
		tab := onALaptop(t, c.view, file(t, name, c.data))
		shows(t, tab, firstAnswer, c.answer)
		lacks(t, tab, ".view :is(.tiles, .tree, .card > .row > [data-pick])")
		answersAtOnce(t, tab, name, firstAnswer)
	}
}

func TestLandingOfRealObjects(t *testing.T) {
	t.Parallel()
	for path, view := range map[string]string{
		"objects/4DAr1VXnjh69GoQkxjmIQdkRVtQ.roa":      "#/paths?object=4DAr1VXnjh69GoQkxjmIQdkRVtQ.roa",
		"objects/05F53BCE4DAA11EDB9AC0C5B9E174E93.tak": "#/rollover",
		"constraints/ripe.constraints":                 "#/constraints",
	} {
		answersAtOnce(t, onALaptop(t, view, corpus(t, "samples/"+path)), "real"+filepath.Ext(path), firstAnswer)
	}
}
