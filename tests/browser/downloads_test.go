package browser

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/site"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

const ownSystem = "#get-command details[open]"

// hostTarget is the one download that the tests' site has, because each other one would take a minute to compile.
func hostTarget() []site.Target {
	isOther := func(t site.Target) bool { return t.OS != runtime.GOOS || t.Arch != runtime.GOARCH }
	return slices.DeleteFunc(slices.Clone(site.Targets), isOther)
}

func waitForOwnSystem(tab *chromium.Tab) { tab.Until(`document.querySelector("` + ownSystem + `")`) }

func TestTheDownloadedCommandRunsOutsideTheCheckout(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("this follows the steps for Linux")
	}
	tab := open(t, "")
	tab.Until("navigator.serviceWorker.controller !== null")
	tab.Pick("#files", onDisk(t, forms.Clean())...)
	tab.Go("#/history")
	tab.Click("main .get-command")
	waitForOwnSystem(tab)
	name, program := tab.Download(func() { tab.Click(ownSystem + " a.primary") })
	checksumsName, checksums := tab.Download(func() { tab.Click(ownSystem + " a:not(.primary)") })
	equal(t, "the download", name, "kedge-linux-"+runtime.GOARCH)

	followSteps := func(program []byte) (folder string, output []byte, err error) {
		folder = t.TempDir()
		check(t, pack.Folder(folder, pack.Files{name: program, checksumsName: checksums}))
		shell := exec.Command("sh", "-c", tab.Text(ownSystem+" pre"))
		shell.Dir, shell.Env = folder, []string{"PATH=" + os.Getenv("PATH")}
		output, err = shell.CombinedOutput()
		return folder, output, err
	}
	if _, output, err := followSteps(append(slices.Clone(program), 0)); err == nil || !bytes.Contains(output, []byte(name+": FAILED")) {
		t.Errorf("the steps must stop at an altered download:\n%s", output)
	}
	folder, output, err := followSteps(program)
	if err != nil || !bytes.Contains(output, []byte(name+": OK")) {
		t.Fatalf("the page's steps gave %v:\n%s", err, output)
	}

	run := func(args ...string) string {
		downloaded := exec.Command(filepath.Join(folder, "kedge"), args...)
		downloaded.Dir, downloaded.Env = folder, []string{}
		output, err := downloaded.Output()
		if downloaded.ProcessState.ExitCode() != 1 { // the repository has one invalid ROA
			check(t, err)
		}
		return string(output)
	}
	shows(t, tab, "#version", strings.TrimSpace(strings.TrimPrefix(run("--version"), "kedge ")))
	validation := append([]string{"validate", "--at", at, "--format", "csv"}, onDisk(t, forms.Clean())...)
	payloads := run(validation...)
	equal(t, "there are payloads", strings.Contains(payloads, "\nAS"), true)
	equal(t, "the payloads", payloads, string(kedge(t, validation...)))

	equal(t, "a download is in the offline cache",
		chromium.Eval[bool](tab, `caches.match(document.querySelector("`+ownSystem+` a").href).then(Boolean)`), false)
}

func TestTheManualOffersTheCommand(t *testing.T) {
	tab := newTab(t)
	visitManual(tab, home+"docs/command.html")
	// tab.Click waits for the engine, which the manual does not have.
	click := func(selector string) { chromium.Eval[any](tab, "document.querySelector(%s).click()", selector) }
	click("header .get-command")
	waitForOwnSystem(tab)
	name, program := tab.Download(func() { click(ownSystem + " a.primary") })
	equal(t, "the download is the site's", bytes.Equal(program, release["downloads/"+name]), true)
}

func TestTheSingleFileSaysWhereTheCommandIs(t *testing.T) {
	tab := newTab(t)
	tab.Open("file://" + file(t, "kedge.html", release["kedge.html"]))
	tab.Click("footer .get-command")
	shows(t, tab, "#get-command:popover-open", "The site that the file came from", "./build.sh")
	lacks(t, tab, "#get-command a")
}

func TestTheVisitorsSystemIsSuggested(t *testing.T) {
	const mac, windows = "Macintosh; Intel Mac OS X 10_15_7", "Windows NT 10.0; Win64; x64"
	tab := newTab(t)
	visitManual(tab, home+"docs/README.html")
	for _, visitor := range []struct{ agent, hint, want string }{
		{"X11; Linux x86_64", "", "linux/amd64"},
		{"X11; Linux aarch64", "", "linux/arm64"},
		{mac, "", "darwin/arm64"},
		{mac, "x86", "darwin/amd64"},
		{windows, "", "windows/amd64"},
		{windows, "arm", "windows/arm64"},
		{"Linux; Android 10; K", "", ""},
		{"iPhone; CPU iPhone OS 18_0 like Mac OS X", "", ""},
	} {
		got := chromium.Eval[string](tab, `(async (agent, architecture, targets) => {
			Object.defineProperty(navigator, "userAgent", {value: "Mozilla/5.0 (" + agent + ")", configurable: true});
			const hints = architecture ? {getHighEntropyValues: async () => ({architecture})} : undefined;
			Object.defineProperty(navigator, "userAgentData", {value: hints, configurable: true});
			const panel = document.getElementById("get-command");
			panel.innerHTML = targets.map((t) => '<details data-target="' + t.OS + "/" + t.Arch + '"></details>').join("");
			panel.hidePopover();
			panel.showPopover();
			await new Promise(setTimeout);
			return panel.querySelector("[open]")?.dataset.target ?? "";
		})(%s, %s, %s)`, visitor.agent, visitor.hint, site.Targets)
		equal(t, "the system for "+visitor.agent+" "+visitor.hint, got, visitor.want)
	}
}
