package mint_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/validate"
)

func Example() {
	now := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	repository := mint.New(mint.FixedKeys(), now, now.AddDate(1, 0, 0))
	ta := repository.TA("root", "192.0.2.0/24, 2001:db8::/32")
	isp := ta.Child("isp", "inherit")
	isp.ROA("kept.roa", 64496, "192.0.2.0/24-28")
	isp.ROA("revoked.roa", 64497, "2001:db8::/32")
	isp.Revoke("revoked.roa")

	sources := []input.Source{input.Bytes("demo.tal", ta.TAL().Encode())}
	for path, data := range repository.Publish() {
		sources = append(sources, input.Bytes(path, data))
	}
	loaded, err := validate.Loader{}.Load(context.Background(), sources)
	if err != nil {
		log.Fatal(err)
	}
	for vrp := range loaded.Evaluate(validate.Options{At: now}).VRPs() {
		fmt.Println(vrp.ASN, vrp.Prefix, vrp.MaxLength, vrp.Path)
	}
	// Output: 64496 192.0.2.0/24 28 rpki.example.net/repo/isp/kept.roa
}
