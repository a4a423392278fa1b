package browser

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

func TestARoutersOutputLandsOnItsAnswer(t *testing.T) {
	t.Parallel()
	const (
		header = "r1#show ip bgp\n   Network          Next Hop            Metric LocPrf Weight Path\n"
		valid  = "*> 10.0.0.0         192.0.2.1                0             0 64500 64496 i\n"
		forged = "*                   192.0.2.2                0             0 64511 i\n"
	)
	repository := mint.New(mint.FixedKeys(), time.Now().AddDate(-1, 0, 0), time.Now().AddDate(1, 0, 0))
	ta := repository.TA("demo", "10.0.0.0/8")
	ta.ROA("all.roa", 64496, "10.0.0.0/8")
	files := repository.Publish()
	files["demo.tal"] = ta.TAL().Encode()

	tab := open(t, "")
	tab.Drop(file(t, "edge.txt", []byte(header+valid+forged)))
	shows(t, tab, "#reading", "Read 2 routes from a Cisco-style BGP table.")
	tab.Drop(file(t, "all.zip", pack.Zip(files)))
	shows(t, tab, "#answer", "2 routes: 1 valid, 1 invalid")
	tab.Drop(file(t, "edge.txt", []byte(header+valid+forged+forged)))
	shows(t, tab, "#answer", "3 routes: 1 valid, 2 invalid")
	tab.Reload()
	shows(t, tab, "#answer", "3 routes: 1 valid, 2 invalid")

	tab.Paste("main", header+valid+"*> 10.1.0.0/16      192.0.2.1\n")
	shows(t, tab, "#answer", "line 4", "cut short")
	for i, target := range []string{"main", "#ask"} {
		tab.Paste(target, header+strings.Repeat(valid, 500+i))
		shows(t, tab, "#answer", fmt.Sprint(500+i, " valid, 0 invalid"))
		if address := chromium.Eval[string](tab, "location.hash"); !strings.Contains(address, "list=pasted") || len(address) > 100 {
			t.Errorf("the address is %.100s", address)
		}
	}
	tab.Go("#/summary")
	shows(t, tab, ".banner.offer", "edge.txt is a list of routes")
	tab.Click(".banner.offer a")
	shows(t, tab, "#answer", "3 routes")
}
