package lesson

import (
	"bytes"
	"errors"
	"flag"
	"maps"
	"os"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
)

var update = flag.Bool("update", false, "sign the example again")

func between(from, until string) mint.With {
	start, _ := time.Parse(time.DateOnly, from)
	end, _ := time.Parse(time.DateOnly, until)
	return mint.With{From: start, Until: end}
}

func issueExample() pack.Files {
	const (
		fewer    = "192.0.2.0/24, 2001:db8::/32, AS64496-AS64511"
		most     = fewer + ", 198.51.100.0/24"
		thirdNet = "203.0.113.0/24"
		whole    = most + ", " + thirdNet
	)
	period := between("2025-01-01", "2035-01-01")
	repository := mint.New(mint.FixedKeys(), period.From, period.Until)
	root := repository.TA("root", whole)
	registry := root.Child("registry", fewer+", "+thirdNet)
	isp := registry.Child("isp", most)
	isp.ROA("customers.roa", 64496, "192.0.2.0/24")
	isp.ROA("data-centre.roa", 64497, "198.51.100.0/24")
	isp.ROA("ipv6.roa", 64496, "2001:db8::/32-48", between("2025-06-01", "2026-06-01"))
	isp.ASPA("providers.asa", 64496, []uint32{64500, 64501})
	university := registry.Child("university", thirdNet+", AS64510", between("2025-01-01", "2026-09-01"))
	university.ROA("campus.roa", 64510, "203.0.113.0/25")
	university.ROA("test-bed.roa", 64510, "203.0.113.128/25")
	university.Router("border.cer", "AS64510")
	root.TAK("keys.tak", object.TAK{})
	files := repository.Publish()
	delete(files, root.Path)
	files["demo.tal"] = root.TAL().Encode()
	files["ta/demo/issued-2017.cer"] = root.Reissue(fewer, between("2017-01-01", "2117-01-01"))
	files["retrieved/issued-2026.cer"] = root.Reissue(whole, between("2026-01-01", "2026-04-01"))
	files["demo.constraints"] = []byte("allow 192.0.2.0/24\nallow 198.51.100.0/24\nallow 203.0.113.0/24\n" +
		"allow 2001:db8::/32\nallow 64496 - 64511\ndeny 203.0.113.128/25\n")
	return files
}

func TestTheExampleIsWhatMintIssues(t *testing.T) {
	if *update {
		if err := errors.Join(os.RemoveAll("example"), pack.Folder("example", issueExample())); err != nil {
			t.Fatal(err)
		}
		return
	}
	if files, _ := Example(); !maps.EqualFunc(files, issueExample(), bytes.Equal) {
		t.Error("the example is out of date: run go test ./web/internal/lesson -update")
	}
}
