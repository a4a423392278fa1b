package object

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/oid"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A name is a distinguished name, with a tally of what it is made of.
type name struct {
	// text is escaped so that no two structures give the same text.
	text                      string
	commonNames, serials, odd int
	utf8Name, badString       bool
}

func readName(s *cursor) (n name, ok bool) {
	var rdns cursor
	if !s.ReadASN1(&rdns, asn1.SEQUENCE) || len(rdns) > limits.NameLength {
		return n, false
	}
	out := make([]byte, 0, 96)
	for !rdns.Empty() {
		var set cursor
		if !rdns.ReadASN1(&set, asn1.SET) || set.Empty() {
			return n, false
		}
		for separator := ", "; !set.Empty(); separator = "+" {
			id, rest, ok := readTyped(&set)
			var value cursor
			var tag asn1.Tag
			if !ok || !rest.ReadAnyASN1(&value, &tag) || !rest.Empty() {
				return n, false
			}
			if len(out) > 0 {
				out = append(out, separator...)
			}
			out = append(append(out, n.tally(id, tag, value)...), '=')
			for _, b := range value {
				if b == ',' || b == '+' || b == '\\' {
					out = append(out, '\\')
				}
				out = append(out, b)
			}
		}
	}
	n.text = text.Printable(string(out))
	return n, true
}

func (n *name) tally(id cursor, tag asn1.Tag, value []byte) (label string) {
	printable := tag == asn1.PrintableString && isPrintableString(value)
	switch string(id) {
	case oid.CommonName:
		n.commonNames++
		n.utf8Name = tag == asn1.UTF8String && utf8.Valid(value)
		n.badString = n.badString || len(value) == 0 || !printable && !n.utf8Name
		return "CN"
	case oid.SerialNumber:
		n.serials++
		n.badString = n.badString || !printable
		return "serialNumber"
	}
	n.odd++
	return oid.Dotted(id)
}

// isPrintableString lets in the few characters that CAs are known to slip
// into a PrintableString and that other validators accept.
func isPrintableString(value []byte) bool {
	for _, b := range value {
		if !isAlphanumeric(b) && strings.IndexByte(" '()+,-./:=?_*&@", b) < 0 {
			return false
		}
	}
	return true
}

func isAlphanumeric(b byte) bool { return b >= '0' && b <= '9' || b|0x20 >= 'a' && b|0x20 <= 'z' }

func (o *Object) checkName(n name, rule, field string) {
	switch {
	case n.commonNames != 1 || n.serials > 1 || n.odd > 0:
		o.faultf(rule, "The %s name %s has %s, %s and %s. It must have one common name and at most one serial number.", field, text.Excerpt(n.text),
			text.Count(n.commonNames, "common name"), text.Count(n.serials, "serial number"), text.Count(n.odd, "other attribute"))
	case n.badString:
		o.faultf(rule, "The %s name %s is empty or is not a PrintableString.", field, text.Excerpt(n.text))
	case n.utf8Name && (o.Type != TypeRouter || field != "subject"):
		o.faultf("cert.name-encoding", "The %s name %s is a UTF8String, not a PrintableString. A strict validator may refuse it.", field, text.Excerpt(n.text))
	}
}
