package browser

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

func TestWhyIsThisRouteInvalid(t *testing.T) {
	t.Parallel()
	repository := mint.New(mint.FixedKeys(), time.Now().AddDate(-1, 0, 0), time.Now().AddDate(1, 0, 0))
	ta := repository.TA("demo", "10.0.0.0/8")
	ta.ROA("all.roa", 64496, "10.0.0.0/8")
	ta.Child("isp", "10.1.0.0/16").ROA("moved.roa", 64497, "10.2.0.0/16")
	files := repository.Publish()
	files["demo.tal"] = ta.TAL().Encode()
	tab := open(t, "")
	tab.Drop(file(t, "all.zip", pack.Zip(files)))
	tab.Click("#ask")
	tab.Keys("AS64497 10.2.0.0/16")
	tab.Click("#ask-box button")
	shows(t, tab, "#answer", "✕ invalid", "covered only for AS64496")
	shows(t, tab, "#cause", "moved.roa", "roa.unverified", "How to fix it")
	tab.Reload()
	shows(t, tab, "#cause", "moved.roa")
	equal(t, "the box", chromium.Eval[string](tab, `document.getElementById("ask").value`), "AS64497 10.2.0.0/16")
}

func TestAListIsAskedAsItIsPasted(t *testing.T) {
	t.Parallel()
	for _, target := range []string{"#ask", "main"} {
		tab := open(t, "#/example")
		tab.Paste(target, "192.0.2.0/24 AS64496\n192.0.2.0/25 AS64496\n")
		shows(t, tab, "#answer", "2 routes: 1 valid, 1 invalid")
		tab.Click("#results a")
		shows(t, tab, "#covers", "nothing longer than /24")
	}
}

func TestATermIsExplainedByKeyboard(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/example/payloads")
	chromium.Eval[any](tab, `document.querySelector("[popovertarget=term-VRP]").focus()`)
	tab.Keys(kb.Enter)
	shows(t, tab, ":popover-open", "Validated ROA payload")
	tab.Keys(kb.Escape)
	lacks(t, tab, ":popover-open")
}

func TestRealFilesFitTheScreen(t *testing.T) {
	t.Parallel()
	for name, paths := range map[string][]string{
		"pilot": {corpus(t, "public/ripe-pilot.tal"), corpus(t, "public/ripe-pilot-2023-08-04.xml.gz")},
		"twnic": {corpus(t, "public/twnic-2026-03.tar.xz")},
	} {
		tab := open(t, "")
		tab.Drop(paths...)
		tab.SetTime("snapshot")
		tab.Go("#/files?q=.roa")
		roa := chromium.Eval[string](tab, `document.querySelector("#results a").hash`)
		says := strings.Fields(tab.Text("#results .says"))
		prefix, _, _ := strings.Cut(says[1], "-")
		tab.Go(roa)
		issuerKey := chromium.Eval[string](tab,
			`[...document.querySelectorAll("dt")].find((label) => label.textContent === "Issuer's key").nextElementSibling.textContent`)
		views := map[string]string{
			"object": roa, "route": "#/ask?q=" + prefix + "+AS1", "as": "#/ask?q=" + says[0],
			"key": "#/ask?q=" + issuerKey, "name": "#/ask?q=.mft",
			"list": "#/ask?q=" + prefix + "+AS1%0A" + prefix + "+" + says[0] + "%0A192.0.2.0/24+AS1",
		}
		for _, view := range strings.Fields("summary payloads what-if compare tiebreak rollover constraints history paths files") {
			views[view] = "#/" + view
		}
		look := func(view string) {
			for i, width := range []int{1280, 390} {
				scheme := []string{"light", "dark"}[i]
				tab.Screen(width, 800, scheme)
				inspect(t, tab, fmt.Sprint(name, "-", view, "-", width, "-", scheme), false)
			}
		}
		for view, fragment := range views {
			tab.Go(fragment)
			look(view)
		}
		tab.Go(roa)
		tab.Click("#show-asn1")
		look("asn1")
		tab.Click("#show-side-by-side")
		tab.Click("#detail #results a")
		look("two-roas")
	}
}
