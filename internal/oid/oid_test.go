package oid_test

import (
	"testing"

	"github.com/rpki-kedge/kedge/internal/oid"
)

// Mint and the decoders share these constants, so no minted object can show that one is wrong.
func TestDotted(t *testing.T) {
	for content, want := range map[string]string{
		oid.Geofeed:         "1.2.840.113549.1.9.16.1.47",
		oid.BGPsecRouter:    "1.3.6.1.5.5.7.3.30",
		oid.RPKIPolicyV2:    "1.3.6.1.5.5.7.14.3",
		oid.IPBlocksV2:      "1.3.6.1.5.5.7.1.28",
		oid.ASIdentifiersV2: "1.3.6.1.5.5.7.1.29",
		"\x2a\x86":          "0x2a86",
	} {
		if got := oid.Dotted([]byte(content)); got != want {
			t.Errorf("%x is %s, want %s", content, got, want)
		}
	}
}
