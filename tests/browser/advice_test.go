package browser

import (
	"errors"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
	"github.com/rpki-kedge/kedge/internal/testbed/servers"
)

// follow runs the page's command through a shell, as a user would, in a folder and against the servers.
func follow(t *testing.T, tab *chromium.Tab, folder string, world *servers.World) {
	t.Helper()
	line := chromium.Eval[string](tab, `document.getElementById("fetch-command").value`)
	if !strings.Contains(line, "--tal demo.tal") { // without it, the command would turn to the registries
		t.Fatalf("the page advises %s", line)
	}
	run := exec.Command("/bin/sh", "-c", `PATH="$0:$PATH"; `+line, filepath.Dir(command))
	run.Dir = folder
	run.Env = append(world.Environment(), "HOME="+t.TempDir(), "XDG_CACHE_HOME="+t.TempDir())
	out, err := run.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 1) {
		t.Fatalf("%s: %v\n%s", line, err, out)
	}
}

func TestALoneROAGetsItsVerdictByThePagesAdvice(t *testing.T) {
	t.Parallel()
	const host = "rpki.example.net"
	repository := mint.New(mint.FixedKeys(), time.Now().Add(-time.Hour), time.Now().Add(24*time.Hour))
	rrdp := mint.With{Notify: "https://" + host + servers.Notification}
	ta := repository.TA("demo", "10.0.0.0/8", rrdp)
	isp := ta.Child("isp", "10.1.0.0/16", rrdp)
	ta.Child("other", "10.2.0.0/16", rrdp).ROA("other.roa", 64497, "10.2.0.0/16")
	cases := []struct {
		name    string
		roa     []byte
		verdict []string
	}{
		{"sound", isp.ROA("sound.roa", 64496, "10.1.0.0/16"), []string{"✓ valid", "passes every check"}},
		{"overclaiming", isp.ROA("overclaiming.roa", 64496, "10.3.0.0/16"), []string{"✕ invalid", "10.3.0.0/16"}},
	}
	world, err := servers.Start(host)
	check(t, err)
	t.Cleanup(func() { check(t, world.Close()) })
	world.Publish(repository.Publish())
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			paths := onDisk(t, pack.Files{c.name + ".roa": c.roa, "demo.tal": ta.TAL().Encode()})
			folder := filepath.Dir(paths[0])
			tab := open(t, "")
			tab.Drop(paths...)
			shows(t, tab, "#missing", "rsync://"+host+"/repo/demo/isp.cer")
			fits(t, tab, c.name+"-before")
			follow(t, tab, folder, world)
			tab.Drop(filepath.Join(folder, "kedge.tgz"))
			shows(t, tab, "#singled-out", c.verdict...)
			fits(t, tab, c.name+"-after")
		})
	}
}
