package browser

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

func publishAt(tab *chromium.Tab, at string) {
	tab.Type("#publish-at", at)
	tab.Keys(kb.Enter)
}

// printed keeps what the tab would print, beside the screenshots.
func printed(t *testing.T, tab *chromium.Tab, name string) {
	t.Helper()
	if folder := os.Getenv("KEDGE_SCREENSHOTS"); folder != "" {
		var pdf struct {
			Data []byte `json:"data"`
		}
		tab.Call("Page.printToPDF", chromium.Params{}, &pdf)
		check(t, os.WriteFile(filepath.Join(folder, name+".pdf"), pdf.Data, 0o644))
	}
}

func TestFromTwoCertificatesToTheReport(t *testing.T) {
	t.Parallel()
	ta := newRepository().TA("root", "10.0.0.0/8, ::/0")
	next := ta.Reissue("10.0.0.0/8", mint.With{From: year(2026).Add(15 * time.Minute), Number: 2})
	current, candidate := file(t, "now.cer", ta.Certificate), file(t, "next.cer", next)
	tab := onALaptop(t, "#/tiebreak", candidate, current)
	tab.SetTime("2026-06-01")
	shows(t, tab, "#preflight-offer", "no-go", "next.cer in place of now.cer")
	tab.Click(".open-preflight")
	publishAt(tab, "2026-01-01")
	shows(t, tab, ".preflight-verdict", "No-go: do not publish next.cer on 2026-01-01", "not yet valid", "resources are lost")
	shows(t, tab, ".preflight-picture", "for 15 minutes", "No certificate", "They disagree")
	answersAtOnce(t, tab, "preflight", ".preflight-verdict", ".is-fail", "#save-preflight", ".uses-none")
	printed(t, tab, "preflight-page")

	tab.Click("#allow-resources-lost")
	publishAt(tab, "2026-01-02")
	tab.Reload()
	shows(t, tab, ".preflight-verdict", "Go: no check fails if you publish next.cer on 2026-01-02")
	saved := download(tab, "#save-preflight")
	version := regexp.MustCompile(`Kedge version</dt><dd>([^<]+)`)
	shows(t, tab, "#version", string(version.FindSubmatch(saved)[1]))
	written := kedge(t, "preflight", "--format", "html", "--at", "2026-01-02", "--allow", "resources-lost", current, candidate)
	equal(t, "the page's report", string(version.ReplaceAll(saved, nil)), string(version.ReplaceAll(written, nil)))

	tab.Click("#swap-candidate")
	shows(t, tab, ".preflight-verdict", "do not publish now.cer", "loses the tiebreak")
	tab.Click("#close-preflight")
	shows(t, tab, "#changes", "What changes from next.cer to now.cer")

	tab.Call("Emulation.setEmulatedMedia", chromium.Params{"media": "print"}, nil)
	equal(t, "the tabs on paper", chromium.Eval[int](tab, `document.getElementById("tabs").offsetHeight`), 0)

	reader := newTab(t)
	reader.Visit("file://" + file(t, "report.html", saved))
	shows(t, reader, "main", "Go: no check fails", "You have allowed this", fmt.Sprintf("%x", sha256.Sum256(next)))
	equal(t, "scripts", chromium.Eval[int](reader, `document.scripts.length`), 0)
	equal(t, "requests", chromium.Eval[int](reader, `performance.getEntriesByType("resource").length`), 0)
}

func TestTheLabShowsThePreflight(t *testing.T) {
	t.Parallel()
	tab := measuring(t, "#/lab")
	tab.Screen(1366, 768, "light")
	tab.Click("#bench-reissue summary")
	lacks(t, tab, ".preflight-verdict")
	tab.Type("#lab-from", "2020-01-01")
	tab.Click("#lab-reissue [type=submit]")
	shows(t, tab, "#lab-preflight-tiebreak", "No-go", "-2.cer", "loses the tiebreak")
	tab.Click("#lab-preflight-tiebreak .open-preflight")
	shows(t, tab, "#preflight", "They disagree")
	tab.Click("#bench-successor summary")
	tab.Click("#lab-stage")
	shows(t, tab, "#lab-preflight-rollover", "Go: ")
	tab.Click("#lab-preflight-rollover .open-preflight")
	shows(t, tab, "#preflight", "successor-unverified", "trees-differ", "timer-outlasts", "Follows the TAK", "Earliest switch")
	equal(t, "the verdict is in view", isInView(tab, "#preflight .preflight-verdict"), true)
	inspect(t, tab, "lab-preflight", false)
}

func TestPreflightOfAPNICsReissue(t *testing.T) {
	t.Parallel()
	run := func(n int) string {
		return corpus(t, fmt.Sprintf("cases/real-apnic-reissues/run%d/rpki.apnic.net/repository/apnic-rpki-root-iana-origin.cer", n))
	}
	tab := onALaptop(t, "#/tiebreak", run(1))
	tab.Drop(run(2))
	tab.Click(".open-preflight")
	publishAt(tab, "2021-09-21")
	shows(t, tab, ".preflight-verdict", "Go: no check fails if you publish copy 2/")
	answersAtOnce(t, tab, "preflight-apnic", ".preflight-verdict", ".preflight-picture")
}
