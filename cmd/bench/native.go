package main

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
)

const kedge = "bin/kedge"

// foundFault reports whether Kedge ended with status 1, as the workload's faults make it.
func foundFault(command *exec.Cmd, err error) bool {
	var exit *exec.ExitError
	return command.Args[0] == kedge && errors.As(err, &exit) && exit.ExitCode() == 1
}

func (r *run) timed(f *figure, command *exec.Cmd) []byte {
	var stdout bytes.Buffer
	command.Stdout = &stdout
	r.runTimed(f, command)
	return stdout.Bytes()
}

// timedInto keeps a large output out of this process, whose memory Linux counts in its children's peak.
func (r *run) timedInto(f *figure, file string, command *exec.Cmd) {
	out, err := os.Create(file)
	r.must(err)
	command.Stdout = out
	r.runTimed(f, command)
	r.must(out.Close())
}

func (r *run) runTimed(f *figure, command *exec.Cmd) {
	var stderr bytes.Buffer
	command.Stderr = &stderr
	start := time.Now()
	r.must(command.Start())
	stopWatching := watchPeak(command.Process.Pid)
	err := command.Wait()
	elapsed, peak := time.Since(start), stopWatching()
	if err != nil && !foundFault(command, err) {
		r.Fatalf("%s: %v\n%s", command.Args[0], err, &stderr)
	}
	if command.Args[0] != kedge { // the others have several processes
		peak = int64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) << 10 //nolint:unconvert // It is an int32 on some systems.
	}
	f.add(elapsed, peak)
}

func (r *run) validate(f *figure, inputs ...string) []byte {
	return r.timed(f, exec.Command(kedge, append([]string{"validate", "--format", "csv"}, inputs...)...))
}

func (r *run) diff(f *figure, before, after string) {
	report := string(r.timed(f, exec.Command(kedge, "diff", before, after)))
	if !strings.Contains(report, "revoked") {
		r.Fatalf("kedge diff finds no revocation in:\n%.1000s", report)
	}
}

// same compares the origin, the prefix and the maximum length, which is all that FORT writes.
func (r *run) same(who string, got, want []byte) {
	vrps := func(csv []byte) (rows []string) {
		for line := range strings.Lines(string(csv)) {
			if fields := strings.Split(strings.TrimSpace(line), ","); len(fields) >= 3 && fields[0] != "ASN" {
				rows = append(rows, strings.Join(fields[:3], ","))
			}
		}
		slices.Sort(rows)
		return rows
	}
	if a, b := vrps(got), vrps(want); len(b) == 0 || !slices.Equal(a, b) {
		r.Fatalf("%s gives other VRPs: %d against %d", who, len(a), len(b))
	}
}

// others is a copy of the workload, laid out as the other validators want it.
type others struct {
	*run
	root string
	tals []string
}

func (r *run) layOut(in inputs) others {
	o := others{run: r, root: r.TempDir()}
	r.must(os.CopyFS(o.root+"/cache", os.DirFS(in.folder())))
	for _, tal := range r.tals(in) {
		name := strings.TrimSuffix(filepath.Base(tal), ".tal")
		r.must(pack.Folder(o.root, pack.Files{
			"tals/" + name + ".tal":                  r.read(tal),
			"cache/ta/" + name + "/" + name + ".cer": r.read(in.folder() + "/rpki.example.net/ta/" + name + ".cer"),
			"out/csv":                                nil,
		}))
		o.tals = append(o.tals, "-t", o.root+"/tals/"+name+".tal")
	}
	r.openToAll(o.root)
	return o
}

// openToAll is for rpki-client, which becomes another user when it is started as root.
func (r *run) openToAll(root string) {
	r.must(fs.WalkDir(os.DirFS(root), ".", func(name string, _ fs.DirEntry, err error) error {
		r.must(err)
		return os.Chmod(filepath.Join(root, name), 0o777) //nolint:gosec // for that other user
	}))
}

func (r *run) read(file string) []byte {
	data, err := os.ReadFile(file)
	r.must(err)
	return data
}

func rpkiClientProgram() string { return cmp.Or(os.Getenv("KEDGE_RPKI_CLIENT"), "rpki-client") }

// describeRPKIClient warns if the program is not the version that the targets were set against.
func (r *run) describeRPKIClient() string {
	const wanted = "9.8"
	output, err := exec.Command(rpkiClientProgram(), "-V").CombinedOutput()
	r.must(err)
	version := strings.TrimSpace(string(output))
	if strings.HasSuffix(version, " "+wanted) {
		return version
	}
	return version + ". The targets are for rpki-client " + wanted + ", so the ratios below do not test them: name it in KEDGE_RPKI_CLIENT"
}

func (o others) rpkiClientCommand(flags ...string) *exec.Cmd {
	return exec.Command(rpkiClientProgram(), slices.Concat(flags, o.tals, []string{"-c", o.root + "/out"})...)
}

func (o others) rpkiClient(f *figure) []byte {
	o.timed(f, o.rpkiClientCommand("-n", "-d", o.root+"/cache"))
	return o.read(o.root + "/out/csv")
}

func (o others) fort(f *figure) []byte {
	o.timed(f, exec.Command("fort", "--mode=standalone", "--work-offline=true",
		"--tal="+o.root+"/tals", "--local-repository="+o.root+"/cache", "--output.roa="+o.root+"/out/fort"))
	return o.read(o.root + "/out/fort")
}
