package browser

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

var update = flag.Bool("update", false, "take the screenshots in docs/ again")

// illustrate saves the top of the page as one of the manual's screenshots.
func illustrate(t *testing.T, tab *chromium.Tab, name string) {
	t.Helper()
	if !*update {
		return
	}
	chromium.Eval[any](tab, "document.activeElement.blur(), scrollTo(0, 0)")
	var screenshot struct {
		Data []byte `json:"data"`
	}
	tab.Call("Page.captureScreenshot", chromium.Params{"format": "png"}, &screenshot)
	check(t, os.WriteFile(root+"/docs/"+name, screenshot.Data, 0o644))
}

// TestGuides does in the page what each guide tells its reader to do.
func TestGuides(t *testing.T) {
	t.Parallel()
	examples, err := filepath.Abs(root + "/docs/examples")
	check(t, err)
	t.Run("anchor", func(t *testing.T) {
		tab := open(t, "")
		tab.Screen(1366, 768, "light")
		tab.Drop(examples+"/current.cer", examples+"/next.cer")
		tab.SetTime("2026-02-02")
		shows(t, tab, "#verdict", "next.cer wins")
		shows(t, tab, "#changes .lost", "2001:db8::/32")
		illustrate(t, tab, "tiebreak.png")
		tab.Choose("Open the preflight")
		shows(t, tab, "#preflight", "No-go", "2001:db8::/32", "Save the report")
		illustrate(t, tab, "preflight.png")
	})
	t.Run("network", func(t *testing.T) {
		tab := open(t, "")
		tab.Screen(1280, 630, "light")
		tab.Drop(examples+"/demo.tal", examples+"/tuesday")
		tab.SetTime("2026-02-03")
		tab.Go("#/ask?q=198.51.100.0%2F24+AS64497")
		shows(t, tab, "main", "is not found", "customer.roa", "isp.cer")
		illustrate(t, tab, "route.png")
	})
	t.Run("teacher", func(t *testing.T) {
		tab := presenting(t, "#/lesson/max-length/2")
		tab.Click("#choice-0")
		shows(t, tab, "#lesson", "maxLength")
		illustrate(t, tab, "lesson.png")
	})
}
