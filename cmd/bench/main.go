// Command bench times the command and the page beside rpki-client and FORT,
// on a generated repository. It needs Linux, and a built checkout to run in.
package main

import (
	"flag"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/internal/testbed/workload"
)

type bench struct {
	*run
	page               page
	files, scale, runs int
}

// Fetching is last, as its servers make this process large, and Linux counts that in its children's peak.
var parts = []struct {
	name    string
	measure func(bench)
}{
	{"validate", bench.validating},
	{"forms", bench.otherForms},
	{"scale", bench.atScale},
	{"exports", bench.answeringFromExports},
	{"start", bench.starting},
	{"preflight", bench.preflighting},
	{"fetch", bench.fetching},
	{"fetch-scale", bench.fetchingAtScale},
}

func main() {
	b := bench{run: &run{}}
	defer b.finish()
	var wanted request
	flag.IntVar(&b.files, "files", 50_000, "the size of the workload")
	flag.IntVar(&b.scale, "scale", 10, "how many times larger the second workload is, or 0 for none")
	flag.IntVar(&b.runs, "runs", 3, "how often to repeat each measurement")
	chosen := flag.String("only", "validate,forms,scale,exports,start,preflight,fetch,fetch-scale", "the `parts` to measure")
	folder := flag.String("generate", "", "only write the workload to this `folder`, and to a .tgz beside it")
	flag.IntVar(&wanted.after, "after", 0, "with -generate: share nothing with a workload of this many `files`")
	flag.BoolVar(&wanted.everyForm, "every-form", false, "with -generate: also write xz, an initstate and the next day's files")
	flag.Parse()
	if b.files < workload.Smallest || b.runs < 1 {
		b.Fatalf("it takes at least %d files and one run", workload.Smallest)
	}
	if *folder != "" {
		wanted.files = b.files
		b.generate(wanted, inputs(*folder))
		return
	}
	b.page = b.startPage()
	fmt.Printf("%d cores, %s, %s, %s.\n", runtime.NumCPU(), runtime.Version(), b.page.version(), b.describeRPKIClient())
	for _, part := range parts {
		if slices.Contains(strings.Split(*chosen, ","), part.name) {
			part.measure(b)
		}
	}
}

func (b bench) workload() inputs { return b.inputs(request{files: b.files, everyForm: true}) }
