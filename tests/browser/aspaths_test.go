package browser

import (
	"net/url"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

func TestAPathIsDrawnAndAChangeIsPlanned(t *testing.T) {
	t.Parallel()
	repository := mint.New(mint.FixedKeys(), time.Now().AddDate(-1, 0, 0), time.Now().AddDate(1, 0, 0))
	ta := repository.TA("demo", "10.0.0.0/8, AS64496-AS64511")
	ta.ROA("wide.roa", 64496, "10.1.0.0/16-24")
	ta.ROA("scrubbing.roa", 64499, "10.1.0.0/16")
	ta.ASPA("ours.asa", 64496, []uint32{64500, 64505})
	ta.ASPA("transit.asa", 64500, []uint32{0})
	ta.ASPA("far.asa", 64503, []uint32{64504})
	files := repository.Publish()
	files["demo.tal"] = ta.TAL().Encode()
	tab := open(t, "")
	tab.Drop(file(t, "all.zip", pack.Zip(files)))
	look := func(name string) {
		tab.Screen(390, 1400, "dark")
		inspect(t, tab, name+"-narrow", false)
		tab.Screen(1280, 1000, "light")
		inspect(t, tab, name+"-wide", false)
	}
	ask := func(question string) { tab.Go("#/ask?q=" + url.QueryEscape(question)) }
	isAcross := func(width int) bool {
		tab.Screen(width, 800, "light")
		return chromium.Eval[bool](tab, `((boxes) => boxes[0].offsetTop === boxes[1].offsetTop)(document.querySelectorAll("#as-path .as"))`)
	}

	ask("10.1.0.0/16 64503 64502 64500 64496")
	shows(t, tab, "#answer", "origin valid", "✕ path invalid")
	shows(t, tab, "#as-path", "up to a provider", "not to a provider", "not to a customer", "✕ at fault", "No ASPA found", "AS64504")
	equal(t, "across when wide", isAcross(1280), true)
	equal(t, "across when narrow", isAcross(390), false)
	look("path-leak")

	ask("10.1.0.0/16 64501 64496")
	shows(t, tab, "#answer", "path may be invalid")
	tab.Click("#from-provider")
	shows(t, tab, "#answer", "✓ path valid")
	tab.Click("#from-customer")
	shows(t, tab, "#answer", "✕ path invalid")
	tab.Click("#change summary")
	tab.Click("#try")
	tab.Keys("AS64496 providers")
	tab.Click("#try-form button")
	shows(t, tab, "#refusal", "write a ROA as")
	tab.Click("#try")
	tab.Keys(" AS64501")
	tab.Click("#try-form button")
	shows(t, tab, "#answer", "If that were published", "✓ path valid")
	tab.Reload()
	shows(t, tab, "#trial", "only a trial", "goes from invalid to valid")
	shows(t, tab, "#as-path", "proposed, and not published")
	look("path-trial")
	tab.Click("#end-trial")
	shows(t, tab, "#answer", "✕ path invalid")

	ask("10.1.0.0/16 64500 64496\n10.1.1.0/24 64501 64496\n10.2.0.0/16 64500 64496\n10.2.0.0/16 64500 64497")
	shows(t, tab, "#answer", "4 paths")
	lacks(t, tab, "#steps")
	look("path-list")
	if !chromium.Eval[bool](tab, `document.getElementById("change").open`) {
		tab.Click("#change summary")
	}
	tab.Click("#plan")
	shows(t, tab, "#steps li", "Create a ROA for AS64496 10.1.1.0/24")
	shows(t, tab, "#steps", "invalid until step 4", "Replace the ASPA for AS64496", "Remove AS64496 10.1.0.0/16 up to /24")
	shows(t, tab, "#others", "AS64499")
	look("plan")
	tab.Click("#end-plan")
	tab.Click("#results a")
	shows(t, tab, "#as-path", "AS64501")
}
