package object_test

import (
	"slices"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/der"
	"github.com/rpki-kedge/kedge/internal/oid"
	"github.com/rpki-kedge/kedge/internal/text"
)

var from, until = time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC), time.Date(2055, 1, 1, 0, 0, 0, 0, time.UTC)

const holding = "10.0.0.0/8, 192.0.2.1-192.0.2.200, 2001:db8::/32, AS64496-AS64511, AS65000"

func newTA() *mint.CA { return mint.New(mint.FixedKeys(), from, until).TA("root", holding) }

// issuers make one sound object of each binary type.
var issuers = map[object.Type]func(*mint.CA, mint.With) []byte{
	object.TypeTA:     func(ca *mint.CA, w mint.With) []byte { return ca.Reissue(holding, w) },
	object.TypeCA:     func(ca *mint.CA, w mint.With) []byte { return ca.Child("ca", holding, w).Certificate },
	object.TypeRouter: func(ca *mint.CA, w mint.With) []byte { return ca.Router("r.cer", "AS64496", w) },
	object.TypeCRL: func(ca *mint.CA, w mint.With) []byte {
		ca.Router("revoked.cer", "AS64497")
		ca.Revoke("revoked.cer")
		return ca.CRL(w)
	},
	object.TypeManifest: func(ca *mint.CA, w mint.With) []byte { return ca.Manifest(w) },
	object.TypeROA: func(ca *mint.CA, w mint.With) []byte {
		return ca.ROA("a.roa", 64496, "10.0.0.0/16-24, 10.2.0.0/15, 2001:db8::/32", w)
	},
	object.TypeASPA: func(ca *mint.CA, w mint.With) []byte { return ca.ASPA("a.asa", 64496, []uint32{1, 1 << 31}, w) },
	object.TypeGhostbusters: func(ca *mint.CA, w mint.With) []byte {
		return ca.Ghostbusters("a.gbr", []string{"FN:Operator", "EMAIL:noc@example.net"}, w)
	},
	object.TypeTAK: func(ca *mint.CA, w mint.With) []byte {
		next := ca.TAL()
		next.Comments = []string{"Clé"}
		return ca.TAK("a.tak", object.TAK{Predecessor: ca.TAL(), Successor: next}, w)
	},
	object.TypeChecklist: func(ca *mint.CA, w mint.With) []byte {
		return ca.Checklist("a.sig", holding, map[string][]byte{"": {1}, "letter.txt": {2}}, w)
	},
	object.TypePrefixList: func(ca *mint.CA, w mint.With) []byte {
		return ca.PrefixList("a.spl", 64496, "10.0.0.0/16, 2001:db8::/32", w)
	},
}

// partOf returns the tree from which mint made one part of an object.
func partOf(kind object.Type, part string) (found *der.Node) {
	issuers[kind](newTA(), mint.With{Edit: func(name string, tree *der.Node) {
		if name == part {
			found = tree
		}
	}})
	return found
}

// Decoding verifies no signature, so these two wrap a changed tree without signing it again.

func wrapCertificate(signedPart *der.Node) []byte {
	return der.Sequence(signedPart, signedPart.At(2), der.Bits(make([]byte, 256), 2048)).Encode()
}

func wrapSignedData(signedData *der.Node) []byte {
	return der.Sequence(der.OID(oid.SignedData), der.Explicit(0, signedData)).Encode()
}

func hasError(o *object.Object) bool {
	_, found := o.Findings.FirstError()
	return found
}

func rulesOf(findings finding.List) []string {
	var rules []string
	for _, f := range findings {
		rules = append(rules, f.Rule)
	}
	slices.Sort(rules)
	return slices.Compact(rules)
}

func requirePrintable(t *testing.T, findings finding.List) {
	t.Helper()
	for _, f := range findings {
		if text.Printable(f.Message) != f.Message {
			t.Fatalf("%s has a message that a terminal may act on: %q", f.Rule, f.Message)
		}
	}
}
