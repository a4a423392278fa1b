package object

import (
	"net/netip"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/core/resources"
)

// A ROA authorises one AS to originate prefixes.
type ROA struct {
	ASN      uint32
	Prefixes []ROAPrefix
}

// A ROAPrefix is a prefix and how specific its announcements may be.
type ROAPrefix struct {
	Prefix    netip.Prefix
	MaxLength int
}

func (o *Object) readROA(content cursor) bool {
	s, ok := sole(content, asn1.SEQUENCE)
	if !ok || !o.skipDefaultVersion(&s, "roa.version") {
		return false
	}
	origin, ok := readInteger(&s)
	blocks, whole := sole(s, asn1.SEQUENCE)
	if !ok || !whole {
		return false
	}
	roa := &ROA{}
	if roa.ASN, ok = origin.uint32(); !ok {
		o.faultf("roa.asid", "The origin %s is not an AS number from 0 to 4294967295.", origin)
	}
	if blocks.Empty() {
		o.faultf("roa.family", "The ROA has no prefixes.")
	}
	for seen := resources.Family(0); !blocks.Empty(); {
		family, rest, ok := o.readFamilyBlock(&blocks, "roa.family")
		list, whole := sole(rest, asn1.SEQUENCE)
		if !ok || !whole {
			return false
		}
		if family == 0 {
			break
		}
		if seen&family != 0 || list.Empty() {
			o.faultf("roa.family", "The ROA's %s block is empty or repeated.", family)
		}
		if seen |= family; !o.readROAPrefixes(list, family, roa) {
			return false
		}
	}
	ranges := make([]resources.Range, len(roa.Prefixes))
	for i, p := range roa.Prefixes {
		ranges[i] = resources.Prefix(p.Prefix)
	}
	o.ROA, o.Claimed = roa, resources.Of(ranges...)
	return true
}

func (o *Object) readROAPrefixes(list cursor, family resources.Family, roa *ROA) bool {
	for !list.Empty() && !o.tooMany(len(roa.Prefixes)+1, "prefixes") {
		var entry cursor
		if !list.ReadASN1(&entry, asn1.SEQUENCE) {
			return false
		}
		prefix, ok := readPrefix(&entry, family)
		if !ok {
			o.faultf("roa.prefix", "One of the ROA's %s prefixes is longer than an address, or is not well-formed.", family)
			continue
		}
		if prefix.Addr().Is4In6() {
			o.faultf("roa.prefix", "%s is an IPv4 prefix written as IPv6.", prefix)
		}
		maxLength := prefix.Bits()
		if !entry.Empty() {
			stated, ok := readInteger(&entry)
			if !ok || !entry.Empty() {
				return false
			}
			if n, ok := stated.uint32(); ok && n >= uint32(prefix.Bits()) && n <= uint32(prefix.Addr().BitLen()) {
				maxLength = int(n)
			} else {
				o.faultf("roa.max-length", "%s has maxLength %s, which must be from %d to %d.", prefix, stated, prefix.Bits(), prefix.Addr().BitLen())
			}
		}
		roa.Prefixes = append(roa.Prefixes, ROAPrefix{prefix, maxLength})
	}
	return true
}

func (o *Object) checkROAEE(c *certificate) {
	o.requireClaimListed(c, resources.IP, "roa.ip-resources")
	o.forbidResources(c, resources.AS, "roa.as-resources")
}
