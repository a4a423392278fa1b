package object

import (
	"net/netip"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/core/resources"
)

// A PrefixList is an AS's own list of all that it may originate.
type PrefixList struct {
	ASN      uint32
	Prefixes []netip.Prefix
}

func (o *Object) readPrefixList(content cursor) bool {
	s, ok := sole(content, asn1.SEQUENCE)
	if !ok || !o.skipDefaultVersion(&s, "prefix-list.syntax") {
		return false
	}
	asn, ok := readASN(&s)
	blocks, whole := sole(s, asn1.SEQUENCE)
	if !ok || !whole || asn == 0 {
		return false
	}
	o.PrefixList, o.Claimed = &PrefixList{ASN: asn}, resources.Of(resources.ASNumbers(asn, asn))
	for previous := resources.Family(0); !blocks.Empty(); {
		family, rest, ok := o.readFamilyBlock(&blocks, "prefix-list.syntax")
		list, whole := sole(rest, asn1.SEQUENCE)
		if !ok || !whole || family <= previous || list.Empty() || !o.readListedPrefixes(list, family) {
			return false
		}
		previous = family
	}
	return true
}

func (o *Object) readListedPrefixes(list cursor, family resources.Family) bool {
	pl := o.PrefixList
	for !list.Empty() && !o.tooMany(len(pl.Prefixes)+1, "prefixes") {
		prefix, ok := readPrefix(&list, family)
		if !ok {
			return false
		}
		if n := len(pl.Prefixes); n > 0 && pl.Prefixes[n-1].Compare(prefix) >= 0 {
			o.faultf("prefix-list.syntax", "%s follows %s; prefixes must ascend, without repeats.", prefix, pl.Prefixes[n-1])
		}
		pl.Prefixes = append(pl.Prefixes, prefix)
	}
	return true
}

func (o *Object) checkPrefixListEE(c *certificate) {
	o.requireClaimListed(c, resources.AS, "prefix-list.resources")
	o.forbidResources(c, resources.IP, "prefix-list.resources")
}
