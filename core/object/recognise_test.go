package object_test

import (
	"slices"
	"testing"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/der"
	"github.com/rpki-kedge/kedge/internal/oid"
)

func TestContentDecidesTheTypeWhateverTheName(t *testing.T) {
	for kind, issue := range issuers {
		data := issue(newTA(), mint.With{})
		for _, name := range []string{"", "a.txt", "a.roa", "a.tal"} {
			if o := object.Decode(name, data); o.Type != kind || o.Findings != nil {
				t.Errorf("a %s named %q is a %s, with %v", kind, name, o.Type, o.Findings)
			}
		}
	}
}

func TestNameDecidesWhetherANearMissIsAMistake(t *testing.T) {
	const page = "\n<!DOCTYPE html><html><title>Not found</title>"
	laterType, webServer := partOf(object.TypeROA, "signed-data"), partOf(object.TypeRouter, "certificate")
	*laterType.At(2, 0) = *der.OID("\x2a\x03")
	*webServer.Find(oid.BGPsecRouter) = *der.Sequence(der.OID(oid.ServerAuth))
	*webServer.Find(oid.ASIdentifiers), *webServer.Find(oid.Policies) = der.Node{}, der.Node{}
	for _, c := range []struct {
		name string
		data []byte
		rule string
	}{
		{"root.cer", []byte(page), "input.html"},
		{"ripe.tal.txt", []byte(page), "input.html"},
		{"index.html", []byte(page), "input.ignored"},
		{"root.cer", nil, "input.unrecognised"},
		{"notes", nil, "input.ignored"},
		{"download", newTA().Certificate[:200], "input.truncated"},
		{"a.roa", wrapSignedData(laterType), "cms.content-type"},
		{"a.xyz", wrapSignedData(laterType), "input.ignored"},
		{"www.pem", wrapCertificate(webServer), "input.not-rpki-certificate"},
	} {
		if o := object.Decode(c.name, c.data); !slices.Equal(rulesOf(o.Findings), []string{c.rule}) {
			t.Errorf("%s: want %s, got %v", c.name, c.rule, o.Findings)
		}
	}
}
