package object

import (
	"net/netip"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/core/resources"
)

// A delegation is the content of one RFC 3779 extension.
type delegation struct {
	ranges  []resources.Range
	inherit resources.Family
}

// resourceRules say under which rules faults are filed, since checklists borrow this syntax.
type resourceRules struct{ form, order string }

func (o *Object) readCertificateIP(c *certificate, value cursor) bool {
	d, ok := o.readIPBlocks(value, resourceRules{"cert.ip-resources", "cert.ip-canonical"})
	c.Resources, c.Inherit = c.Resources.With(resources.IP, resources.Of(d.ranges...)), c.Inherit|d.inherit
	return ok
}

func (o *Object) readCertificateAS(c *certificate, value cursor) bool {
	d, ok := o.readASIdentifiers(value, resourceRules{"cert.as-resources", "cert.as-canonical"})
	c.Resources, c.Inherit = c.Resources.With(resources.AS, resources.Of(d.ranges...)), c.Inherit|d.inherit
	return ok
}

// readFamilyBlock reads SEQUENCE { addressFamily, rest }. The family is 0,
// with a finding, when it is neither plain IPv4 nor plain IPv6.
func (o *Object) readFamilyBlock(s *cursor, rule string) (family resources.Family, rest cursor, ok bool) {
	var afi cursor
	if !s.ReadASN1(&rest, asn1.SEQUENCE) || !rest.ReadASN1(&afi, asn1.OCTET_STRING) {
		return 0, nil, false
	}
	switch string(afi) {
	case "\x00\x01":
		family = resources.IPv4
	case "\x00\x02":
		family = resources.IPv6
	default:
		o.faultf(rule, "The address family is 0x%.8x; it must be 0x0001 (IPv4) or 0x0002 (IPv6), without a SAFI.", []byte(afi))
	}
	return family, rest, true
}

func (o *Object) readIPBlocks(value cursor, rules resourceRules) (d delegation, ok bool) {
	blocks, ok := sole(value, asn1.SEQUENCE)
	if !ok || blocks.Empty() {
		return d, false
	}
	for previous := resources.Family(0); !blocks.Empty(); {
		family, choice, ok := o.readFamilyBlock(&blocks, rules.form)
		if !ok || family == 0 {
			return d, ok
		}
		if family <= previous {
			o.faultf(rules.order, "The %s block is repeated or out of order.", family)
		}
		previous = family
		if !o.readChoice(choice, family, &d, rules.order) {
			return d, false
		}
	}
	return d, true
}

func (o *Object) readASIdentifiers(value cursor, rules resourceRules) (d delegation, ok bool) {
	var choice cursor
	s, ok := sole(value, asn1.SEQUENCE)
	if !ok || !s.ReadASN1(&choice, constructed(0)) {
		return d, false
	}
	if !s.Empty() {
		o.faultf(rules.form, "The AS resources include routing domain identifiers, which the profile does not allow.")
	}
	ok = o.readChoice(choice, resources.AS, &d, rules.order)
	return d, ok
}

// readChoice reads either inherit or a list that is not empty.
func (o *Object) readChoice(choice cursor, family resources.Family, d *delegation, orderRule string) bool {
	if string(choice) == null {
		d.inherit |= family
		return true
	}
	list, ok := sole(choice, asn1.SEQUENCE)
	if !ok || list.Empty() {
		return false
	}
	for start := len(d.ranges); !list.Empty() && !o.tooMany(len(d.ranges)+1, "resource ranges"); {
		var r resources.Range
		if family == resources.AS {
			r, ok = o.readASIdOrRange(&list, orderRule)
		} else {
			r, ok = o.readAddressOrRange(&list, family, orderRule)
		}
		if !ok {
			return false
		}
		if n := len(d.ranges); n > start && (!d.ranges[n-1].Before(r) || d.ranges[n-1].Adjoins(r)) {
			o.faultf(orderRule, "%s follows %s. Resources must ascend, with overlapping and adjacent ones merged.", r, d.ranges[n-1])
		}
		d.ranges = append(d.ranges, r)
	}
	return true
}

func (o *Object) readASIdOrRange(s *cursor, orderRule string) (resources.Range, bool) {
	var pair cursor
	if s.PeekASN1Tag(asn1.INTEGER) {
		asn, ok := readASN(s)
		return resources.ASNumbers(asn, asn), ok
	}
	ok := s.ReadASN1(&pair, asn1.SEQUENCE)
	first, okFirst := readASN(&pair)
	last, okLast := readASN(&pair)
	if ok = ok && okFirst && okLast && pair.Empty(); ok && first >= last {
		o.faultf(orderRule, "The range AS%d-AS%d does not end after it starts.", first, last)
	}
	return resources.ASNumbers(first, last), ok
}

func (o *Object) readAddressOrRange(s *cursor, family resources.Family, orderRule string) (resources.Range, bool) {
	var pair cursor
	if s.PeekASN1Tag(asn1.BIT_STRING) {
		p, ok := readPrefix(s, family)
		if !ok {
			return resources.Range{}, false
		}
		return resources.Prefix(p), true
	}
	ok := s.ReadASN1(&pair, asn1.SEQUENCE)
	low, okLow := readPrefix(&pair, family)
	high, okHigh := readPrefix(&pair, family)
	if !ok || !okLow || !okHigh || !pair.Empty() {
		return resources.Range{}, false
	}
	_, last := resources.Prefix(high).Addrs()
	r, ok := resources.Addresses(low.Addr(), last)
	if _, isPrefix := r.AsPrefix(); ok && isPrefix {
		o.faultf(orderRule, "%s is encoded as a range, but must be encoded as a prefix.", r)
	} else if ok && (endsInBit(low, 0) || endsInBit(high, 1)) {
		// The range means the same either way, and OpenSSL takes it.
		o.faultf("resources.range-bounds", "The ends of %s are encoded with trailing bits that should be left out. A strict validator may refuse it.", r)
	}
	return r, ok
}

func endsInBit(p netip.Prefix, bit byte) bool {
	last := p.Bits() - 1
	return last >= 0 && p.Addr().AsSlice()[last/8]>>(7-last%8)&1 == bit
}

// readPrefix reads an IPAddress: the leading bits of an address.
func readPrefix(s *cursor, family resources.Family) (netip.Prefix, bool) {
	octets, length, ok := readBits(s)
	var full [16]byte
	copy(full[:], octets)
	addr := netip.AddrFrom16(full)
	if family == resources.IPv4 {
		addr = netip.AddrFrom4([4]byte(full[:4]))
	}
	return netip.PrefixFrom(addr, length), ok && length <= addr.BitLen()
}
