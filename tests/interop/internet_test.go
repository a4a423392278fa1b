package interop

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/rpki-kedge/kedge/internal/explain/lists"
)

const (
	sceneToRun   = "KEDGE_TEST_SCENE"
	programToRun = "KEDGE_TEST_ROUTER"
)

// onFRRToo are enough to use each kind of line that is written for FRR: a filter, a tie, a forged origin and a leak.
var onFRRToo = []string{"hijack-4", "forged-origin-1", "route-leak-2"}

// TestLessonsOnRealRouters gives each AS a router in a network namespace of its own, as the download's README.txt says to.
func TestLessonsOnRealRouters(t *testing.T) {
	if encoded := os.Getenv(sceneToRun); encoded != "" {
		var s scene
		must(t, json.Unmarshal([]byte(encoded), &s))
		s.run(t, os.Getenv(programToRun))
		return
	}
	self, err := os.Executable()
	must(t, err)
	unshare, scenes := installed(t, "unshare"), scenesOnThePage(t)
	var running sync.WaitGroup // they spend their time waiting for BGP's timers
	defer running.Wait()
	start := func(s scene, program string) {
		encoded, err := json.Marshal(s)
		must(t, err)
		again := exec.Command(unshare, "--map-root-user", "--net", "--mount", "--pid", "--kill-child", self, "-test.run=^"+t.Name()+"$")
		again.Env = append(os.Environ(), sceneToRun+"="+string(encoded), programToRun+"="+program)
		running.Go(func() {
			if said, err := again.CombinedOutput(); err != nil {
				t.Errorf("%s on %s: %v\n%s", s.Name, program, err, said)
			}
		})
	}
	checked := map[string]bool{}
	for _, s := range scenes {
		if s.checkSyntax(t, checked) {
			start(s, "bird")
		}
	}
	for _, name := range onFRRToo {
		i := slices.IndexFunc(scenes, func(s scene) bool { return s.Name == name })
		if i < 0 {
			t.Fatalf("there is no step %s", name)
		}
		start(scenes[i], "frr")
	}
}

var aboutASPA = regexp.MustCompile(`(?m)^.*aspa.*$`)

// checkSyntax has both programs read each file that is not among the checked ones, and reports whether this BIRD can run the scene.
func (s scene) checkSyntax(t *testing.T, checked map[string]bool) (canRun bool) {
	canRun = true
	must(t, os.WriteFile(s.file("vtysh.conf"), nil, 0o600))
	for as := range s.Best {
		forBIRD, forFRR := readFile(t, s.configuration(as, "bird")), readFile(t, s.configuration(as, "frr"))
		if aboutASPA.Match(forBIRD) && !birdHasASPA(t) {
			t.Logf("%s is not run, and its lines about ASPA are not checked, because they need BIRD 2.16", s.Name)
			forBIRD, canRun = aboutASPA.ReplaceAll(forBIRD, nil), false
		}
		if !checked[string(forBIRD)] {
			must(t, os.WriteFile(s.file("checked.conf"), forBIRD, 0o600))
			output(t, exec.Command(installed(t, "bird"), "-p", "-c", s.file("checked.conf")), 0)
		}
		if !checked[string(forFRR)] {
			file := s.configuration(as, "frr")
			output(t, exec.Command(installed(t, "vtysh"), "--config_dir", s.Folder, "--dryrun", "--inputfile", file), 0)
		}
		checked[string(forBIRD)], checked[string(forFRR)] = true, true
	}
	return canRun
}

func birdHasASPA(t *testing.T) bool {
	version, err := exec.Command(installed(t, "bird"), "--version").CombinedOutput()
	must(t, err)
	var major, minor int
	_, err = fmt.Sscanf(strings.TrimLeft(string(version), "BIRD version"), "%d.%d", &major, &minor)
	must(t, err)
	return major > 2 || minor >= 16
}

func command(t *testing.T, format string, args ...any) {
	t.Helper()
	words := strings.Fields(fmt.Sprintf(format, args...))
	output(t, exec.Command(installed(t, words[0]), words[1:]...), 0) //nolint:gosec // the words are this test's own
}

var addresses = regexp.MustCompile(`the addresses (\S+) and (\S+)\.`)

// run is called inside the scene's own namespaces, where it plays the Ethernet and the cache.
func (s scene) run(t *testing.T, program string) {
	command(t, "mount -t tmpfs none /run")
	command(t, "ip link set lo up")
	command(t, "ip link add ethernet up type bridge")
	command(t, "ip address add 10.0.0.254/24 dev ethernet")
	const cache = "10.0.0.254:8282"
	startDaemon(t, installed(t, "stayrtr"), "-cache", s.file("report.json"), "-checktime=false", "-bind", cache, "-metrics.addr", "")
	waitUntil(t, func() string {
		connection, err := net.Dial("tcp", cache)
		if err != nil {
			return err.Error()
		}
		must(t, connection.Close())
		return ""
	})
	routers := map[string]router{}
	for as := range s.Best {
		own := addresses.FindStringSubmatch(string(readFile(t, s.configuration(as, program))))
		command(t, "ip netns add %s", as)
		command(t, "ip link add %s up master ethernet type veth peer name eth0 netns %[1]s", as)
		command(t, "ip -n %s address add %s dev eth0", as, own[1])
		command(t, "ip -n %s address add %s dev eth0 nodad", as, own[2])
		command(t, "ip -n %s link set eth0 up", as)
	}
	for as := range s.Best {
		if program == "bird" {
			routers[as] = s.startBIRD(t, as)
		} else {
			routers[as] = s.startFRR(t, as)
		}
	}
	// A false route may still be on its way, so the tables must also stay right for a while.
	const steady = 2 * time.Second
	lastWrong := time.Now()
	waitUntil(t, func() string {
		for as, r := range routers {
			if fault := r.differsFrom(s.Best[as]); fault != "" {
				lastWrong = time.Now()
				return as + ": " + fault
			}
		}
		if time.Since(lastWrong) < steady {
			return "the routes keep changing"
		}
		return ""
	})
}

// waitUntil waits until there is no fault.
func waitUntil(t *testing.T, fault func() string) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(500 * time.Millisecond) {
		found := fault()
		if found == "" {
			return
		}
		if time.Now().After(deadline) {
			t.Fatal(found)
		}
	}
}

// A router asks a running daemon.
type router struct {
	isConnected func() bool
	best        func() []string
}

func (r router) differsFrom(want []string) string {
	if !r.isConnected() {
		return "a session is not up"
	}
	return cmp.Diff(strings.Join(want, "\n"), strings.Join(slices.Sorted(slices.Values(r.best())), "\n"))
}

func (s scene) startBIRD(t *testing.T, as string) router {
	written := string(readFile(t, s.configuration(as, "bird")))
	sessions := strings.Count(written, "protocol bgp") + strings.Count(written, "protocol rpki")
	if aboutASPA.MatchString(written) {
		written += s.staticASPAs(t)
	}
	file, socket := "/run/"+as+".conf", "/run/"+as+".ctl"
	must(t, os.WriteFile(file, []byte(written), 0o600))
	startDaemon(t, installed(t, "nsenter"), "--net=/run/netns/"+as, installed(t, "bird"), "-f", "-c", file, "-s", socket)
	ask := func(question string) []byte {
		answer, _ := exec.Command(installed(t, "birdc"), "-s", socket, question).Output() // it may not be listening yet
		return answer
	}
	reload := sync.OnceFunc(func() { ask("reload in all") }) // BIRD 2.0 does not look again at a route that came before the VRPs
	return router{
		isConnected: func() bool { return strings.Count(string(ask("show protocols")), "Established") == sessions },
		best: func() (all []string) {
			reload()
			list, _ := lists.Read(ask("show route where source = RTS_BGP primary all")) // an empty table is no list
			for _, r := range list.Routes {
				all = append(all, fmt.Sprint(r.Prefix, " ", strings.Trim(fmt.Sprint(r.Path.ASes), "[]")))
			}
			return all
		},
	}
}

// staticASPAs gives BIRD those of the report, since Debian's StayRTR cannot send them.
func (s scene) staticASPAs(t *testing.T) string {
	var report struct {
		ASPAs []struct {
			Customer  uint32 `json:"customer_asid"`
			Providers []uint32
		}
	}
	must(t, json.Unmarshal(readFile(t, s.file("report.json")), &report))
	written := "protocol static {\n  aspa { table aspas; };\n"
	for _, a := range report.ASPAs {
		providers := strings.ReplaceAll(strings.Trim(fmt.Sprint(a.Providers), "[]"), " ", ", ")
		written += fmt.Sprintf("  route aspa %d providers %s;\n", a.Customer, providers)
	}
	return written + "}\n"
}

// startFRR runs no zebra, which needs more than a user's namespace gives.
func (s scene) startFRR(t *testing.T, as string) router {
	folder, file := "/run/"+as, s.configuration(as, "frr")
	must(t, os.Mkdir(folder, 0o700))
	must(t, os.WriteFile(folder+"/vtysh.conf", nil, 0o600))
	startDaemon(t, installed(t, "nsenter"), "--net=/run/netns/"+as, installed(t, frrDaemon), "-M", "rpki", "--skip_runas", "--no_zebra",
		"--vty_port", "0", "--vty_socket", folder, "--config_file", file, "--pid_file", folder+"/bgpd.pid")
	ask := func(question string) []byte {
		vtysh := exec.Command(installed(t, "vtysh"), "--vty_socket", folder, "--config_dir", folder,
			"--daemon", "bgpd", "--command", question)
		answer, _ := vtysh.Output() // it may not be listening yet
		return answer
	}
	sessions := strings.Count(string(readFile(t, file)), "remote-as")
	return router{
		isConnected: func() bool {
			return strings.Count(string(ask("show bgp ipv4 summary json")), `"Established"`) == sessions
		},
		best: func() (all []string) {
			var table struct {
				Routes map[string][]struct {
					BestPath     bool
					Path, PeerID string
				}
			}
			must(t, json.Unmarshal(ask("show bgp ipv4 unicast json"), &table))
			for prefix, paths := range table.Routes {
				for _, p := range paths {
					if p.BestPath && p.PeerID != "(unspec)" {
						all = append(all, prefix+" "+p.Path)
					}
				}
			}
			return all
		},
	}
}
