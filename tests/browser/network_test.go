package browser

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

func TestChoosingAnASShowsItsRouter(t *testing.T) {
	t.Parallel()
	tab := presenting(t, "#/lesson/hijack/4")
	lacks(t, tab, "#network :is(a[href], .pointing, .cross, .badge)")
	tab.Keys(kb.ArrowRight)
	tab.Click("#as-64503")
	shows(t, tab, "#router", "The routes of AS64503", "Its origin is invalid", "roa_check", "match rpki invalid")
	equal(t, "out of view", fmt.Sprint(chromium.Eval[[]string](tab, `outOfView(["#router table"])`)), "[]")
	wideAndNarrow(t, tab, "router")
}

func TestTheLabsNetwork(t *testing.T) {
	t.Parallel()
	tab := measuring(t, "#/lab")
	tab.Screen(1280, 720, "light")
	tab.Click("#filter-AS64502")
	tab.Keys(kb.ArrowDown + kb.Enter)
	tab.Click("#leak-AS64497")
	tab.Click("#as-64502")
	tab.Reload()
	shows(t, tab, "#as-64502", "ROV")
	shows(t, tab, "#as-64497", "leaks")
	shows(t, tab, "#router", "Its origin is invalid")
	tab.Type("#lab-packet-address", "198.51.100.1")
	tab.Keys(kb.Enter)
	shows(t, tab, "#trip-way", "64510 → 64502 → 64497 → 64496")
	wideAndNarrow(t, tab, "lab-network")
}
