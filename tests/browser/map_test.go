package browser

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

func askWho(tab *chromium.Tab, typed string) {
	tab.Type("#who", typed)
	tab.Click("form:has(#who) button")
}

// looksRight inspects the view, wide and narrow, light and dark.
func looksRight(t *testing.T, tab *chromium.Tab, name string) {
	t.Helper()
	axe, err := os.ReadFile(root + "/node_modules/axe-core/axe.min.js")
	check(t, err)
	tab.Call("Runtime.evaluate", chromium.Params{"expression": string(axe)}, nil)
	for _, scheme := range []string{"dark", "light"} {
		tab.Screen(390, 800, scheme)
		inspect(t, tab, name+"-390-"+scheme, true)
		tab.Screen(1280, 800, scheme)
		inspect(t, tab, name+"-1280-"+scheme, true)
	}
}

func TestMapOfFiveFiles(t *testing.T) {
	t.Parallel()
	files := pack.Files{"south.constraints": []byte("allow 41.0.0.0/8\nallow 45.0.0.0/9\nallow 64496\n")}
	for _, name := range []string{"north", "east", "west", "centre"} {
		files[name+".constraints"] = []byte("allow 0.0.0.0/0\ndeny 10.0.0.0/7\ndeny 41.0.0.0/8\nallow 1 - 100\n")
	}
	tab := open(t, "")
	tab.Drop(onDisk(t, files)...)
	shows(t, tab, "#map-headline", "2 /8s allowed under no anchor, and 8,388,608 addresses under all 5 anchors")
	shows(t, tab, "#shares", "centre, east, north, west", "252.5 /8s", "10.0.0.0/7")
	equal(t, "the gap's place", chromium.Eval[string](tab, `document.querySelector(".covered.gap").getAttribute("x")`), "3.91%")

	askWho(tab, "41.1.0.0/16")
	tab.Reload()
	shows(t, tab, "#decisions", "1 anchor may sign for 41.1.0.0/16: south.", "east.constraints, line 3: deny 41.0.0.0/8")
	askWho(tab, "<b>")
	shows(t, tab, "#decisions", `"<b>" is not a prefix`)
	askWho(tab, "as7")
	tab.Click("#family-as")
	shows(t, tab, "#decisions", "4 anchors may sign for AS7", "south.constraints: no line allows AS7")
	shows(t, tab, "#shares", "100 AS numbers")

	tab.Drop(file(t, "south.constraints", []byte("allow 41.0.0.0/8\nalow 64496\n")))
	shows(t, tab, "#map-faults", "south.constraints has errors, so south may sign for nothing")
	looksRight(t, tab, "map-faulty")
}

func TestMapOfTheRegistries(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob(corpus(t, "samples/constraints/*"))
	check(t, err)
	tab := open(t, "")
	tab.Drop(paths...)
	shows(t, tab, "#map-headline", "35.3 /8s allowed under no anchor, and 1.5 /8s under all 5 anchors")
	looksRight(t, tab, "map")
	askWho(tab, "2001:7fa::/32")
	tab.Click("#family-ipv6")
	shows(t, tab, "#decisions", "2 anchors may sign for 2001:7fa::/32: apnic, ripe.")
	looksRight(t, tab, "map-ipv6")
}

func TestPageDerivesAsTheCommandDoes(t *testing.T) {
	t.Parallel()
	statistics := file(t, "delegated-ripencc-extended-latest",
		[]byte("2|ripencc|1|1|19700101|20260101|+0100\nripencc|NL|ipv4|10.0.0.0|768|20200101|allocated|a\n"))
	tab := open(t, "")
	tab.Drop(statistics)
	shows(t, tab, ".banner.offer", "is a registry's statistics file", "Write ripe.constraints")
	equal(t, "the file", string(download(tab, ".banner.offer .primary")), string(kedge(t, "constraints", "--derive", statistics)))

	r := newRepository()
	ta := r.TA("root", "0.0.0.0/0")
	ta.Child("isp", "10.1.0.0/16").ROA("a.roa", 64496, "10.1.0.0/24")
	files := r.Publish()
	files["root.tal"] = ta.TAL().Encode()
	paths := onDisk(t, files)
	tab.Drop(paths...)
	tab.SetTime("2026-01-01")
	tab.Go("#/constraints")
	derived := string(download(tab, "#derive"))
	equal(t, "the file", derived, string(kedge(t, append([]string{"constraints", "--derive", "--at", "2026-01-01"}, paths...)...)))
	equal(t, "whether it ends in the CA's prefix", strings.HasSuffix(derived, "allow 10.1.0.0/16\n"), true)
	shows(t, tab, "#notice", "Kedge wrote root.constraints, and has not applied it")
	tab.Drop(file(t, "root.constraints", []byte(derived)))
	shows(t, tab, "#rejections", "rejects 0 objects")
	looksRight(t, tab, "derived")
}
