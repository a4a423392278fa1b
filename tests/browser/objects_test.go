package browser

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

// auditedTab returns a tab, and a function that inspects what it shows on a wide and a narrow screen.
func auditedTab(t *testing.T, fragment string) (*chromium.Tab, func(name string)) {
	axe, err := os.ReadFile(root + "/node_modules/axe-core/axe.min.js")
	check(t, err)
	tab := open(t, fragment)
	tab.Call("Runtime.evaluate", chromium.Params{"expression": string(axe)}, nil)
	return tab, func(name string) {
		for _, width := range []int{390, 1280} {
			tab.Screen(width, 800, "light")
			inspect(t, tab, fmt.Sprint(name, "-", width), true)
		}
	}
}

func TestObjectsWithDifferentKeys(t *testing.T) {
	t.Parallel()
	r := newRepository()
	tab, look := auditedTab(t, "")
	tab.Drop(onDisk(t, pack.Files{
		"one.cer": r.TA("one", "10.0.0.0/8").Certificate, "two.cer": r.TA("two", "10.0.0.0/9, 11.0.0.0/8").Certificate,
	})...)
	tab.Go("#/tiebreak")
	shows(t, tab, "#changes .lost", "10.128.0.0/9")
	look("two-keys")
	tab.Go("#/paths?object=one.cer&show=side-by-side&with=two.cer")
	tab.Click("#swap-sides")
	shows(t, tab, "#detail .gained", "10.128.0.0/9")
	look("pair")
	tab.Click("#show-asn1")
	shows(t, tab, "#elements", "tbsCertificate", "30 82")
	look("asn1")
}

func TestObjectsClockGoesBackToTheOverlap(t *testing.T) {
	t.Parallel()
	ta := newRepository().TA("root", "10.0.0.0/8")
	tab := open(t, "#/tiebreak")
	for i := range 3 {
		tab.Drop(file(t, "root.cer", ta.Reissue("10.0.0.0/8", mint.With{From: year(2015 + i), Until: year(2020 + i)})))
	}
	tab.Go("#/tiebreak")
	shows(t, tab, "#verdict", "All have expired")
	tab.Choose("Set the clock to that time")
	shows(t, tab, ".answer", "wins because it is the most recently issued")
}

func TestObjectsEditorKeepsNumbersBesideLines(t *testing.T) {
	t.Parallel()
	tab, look := auditedTab(t, "#/example/constraints")
	tab.Type("#editor", strings.Repeat("# note\n", 14)+"permit 10.0.0.0/8")
	tab.Until(`document.querySelector("#line-numbers .error")`)
	shows(t, tab, "#line-numbers .error", "15")
	equal(t, "the text's own scroll", chromium.Eval[int](tab, `document.getElementById("editor").scrollTop`), 0)
	look("editor")
}

func TestObjectsFromTheRealRPKI(t *testing.T) {
	t.Parallel()
	tab, look := auditedTab(t, "")
	for i := range 3 {
		tab.Drop(corpus(t, fmt.Sprintf("cases/real-apnic-reissues/run%d/rpki.apnic.net/repository/apnic-rpki-root-iana-origin.cer", i+1)))
	}
	tab.Go("#/tiebreak")
	shows(t, tab, "#verdict", "won while they overlapped")
	look("apnic")
	tab.Drop(corpus(t, "public/odd/res_incorrect.cer"), corpus(t, "public/odd/signature-alg-mismatch.mft"))
	for _, name := range []string{"res_incorrect.cer", "signature-alg-mismatch.mft"} {
		tab.Go("#/paths?show=asn1&object=" + name)
		shows(t, tab, "#elements", "SEQUENCE")
		look(name)
	}
	tab.SetTime("2023-08-04 12:00")
	tab.Drop(corpus(t, "public/ripe-pilot.tal"), corpus(t, "public/ripe-pilot-2023-08-04.xml.gz"))
	tab.Go("#/files?q=.mft&status=valid")
	tab.Click("#results a")
	tab.Click("#show-side-by-side")
	look("pilot-choice")
	tab.Click("#detail #results a")
	shows(t, tab, "#detail", "Files lost")
	look("pilot-pair")
}
