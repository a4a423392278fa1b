package core_test

import (
	"context"
	"fmt"
	"io/fs"
	"log"
	"testing/fstest"
	"time"

	"github.com/rpki-kedge/kedge/core"
	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
)

var newYear = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

// folder stands in for os.DirFS. It has a trust anchor that is rolling over to a new key.
func folder() fs.FS {
	repository := mint.New(mint.FixedKeys(), newYear, newYear.AddDate(1, 0, 0))
	present, next := repository.TA("present", "192.0.2.0/24"), repository.TA("next", "192.0.2.0/24")
	present.ROA("held.roa", 64496, "192.0.2.0/24")
	present.ROA("not-held.roa", 64496, "198.51.100.0/24")
	present.TAK("key.tak", object.TAK{Successor: next.TAL()})
	next.TAK("key.tak", object.TAK{Predecessor: present.TAL()})
	files := fstest.MapFS{"demo.tal": {Data: present.TAL().Encode()}}
	for path, data := range repository.Publish() {
		files[path] = &fstest.MapFile{Data: data}
	}
	return files
}

func ExampleValidate() {
	report, err := core.Validate(context.Background(), folder(), validate.Options{At: newYear})
	if err != nil {
		log.Fatal(err)
	}
	for vrp := range report.VRPs() {
		fmt.Println(vrp, "from", vrp.Anchor)
	}
	for o := range report.Objects() {
		if fault, invalid := o.Findings().FirstError(); invalid {
			fmt.Println(o.Path(), "breaks", fault.Rule)
		}
	}
	// Output:
	// AS64496 192.0.2.0/24 from demo
	// rpki.example.net/repo/present/not-held.roa breaks roa.unverified
}

// Load once, and evaluate twice. The state carries the rollover timer from one run to the next.
func Example_state() {
	repository, err := validate.Loader{}.Load(context.Background(), input.Folder(folder(), ""))
	if err != nil {
		log.Fatal(err)
	}
	first := repository.Evaluate(validate.Options{At: newYear})
	fmt.Println(first.Anchors[0].Rollover.Status, "until", first.Anchors[0].Rollover.Timer.Expires.Format(time.DateOnly))

	saved := first.State.Encode() // a program would keep this in a file
	state, err := validate.ParseState(saved)
	if err != nil {
		log.Fatal(err)
	}
	second := repository.Evaluate(validate.Options{At: newYear.AddDate(0, 0, 30), State: state})
	fmt.Println(second.Anchors[0].Rollover.Status, "to", second.Anchors[0].URIs[0])
	// Output:
	// pending until 2026-01-31
	// switched to rsync://rpki.example.net/ta/next.cer
}
