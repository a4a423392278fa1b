package object

import (
	"bytes"
	"math/big"
	"slices"
	"time"

	"golang.org/x/crypto/cryptobyte"
	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/oid"
)

type cursor = cryptobyte.String

const null = "\x05\x00"

func primitive(n uint8) asn1.Tag   { return asn1.Tag(n).ContextSpecific() }
func constructed(n uint8) asn1.Tag { return asn1.Tag(n).ContextSpecific().Constructed() }

// sole returns the content of an element that must fill s.
func sole(s cursor, tag asn1.Tag) (content cursor, ok bool) {
	ok = s.ReadASN1(&content, tag) && s.Empty()
	return content, ok
}

// readTyped reads SEQUENCE { OBJECT IDENTIFIER, rest... }, the form of
// algorithms, attributes, extensions and access descriptions.
func readTyped(s *cursor) (id, rest cursor, ok bool) {
	ok = s.ReadASN1(&rest, asn1.SEQUENCE) && rest.ReadASN1(&id, asn1.OBJECT_IDENTIFIER)
	return id, rest, ok
}

// An algorithm is an AlgorithmIdentifier.
type algorithm struct{ id, parameters cursor }

func readAlgorithm(s *cursor) (a algorithm, ok bool) {
	a.id, a.parameters, ok = readTyped(s)
	return a, ok
}

// is allows NULL and absent parameters alike, as RFC 4055 asks of receivers.
func (a algorithm) is(id string) bool {
	return string(a.id) == id && (len(a.parameters) == 0 || string(a.parameters) == null)
}

func (a algorithm) String() string {
	if !a.is(string(a.id)) {
		return oid.Dotted(a.id) + " with parameters"
	}
	return oid.Dotted(a.id)
}

// An integer is the content of a minimally encoded INTEGER.
type integer []byte

func readInteger(s *cursor) (integer, bool) {
	var n cursor
	if !s.ReadASN1(&n, asn1.INTEGER) || len(n) == 0 {
		return nil, false
	}
	padded := len(n) > 1 && (n[0] == 0 && n[1] < 0x80 || n[0] == 0xff && n[1] >= 0x80)
	return integer(n), !padded
}

const longestNumber = 20 // octets in a serial, CRL or manifest number

func (n integer) isCounter() bool { return n[0] < 0x80 && len(n) <= longestNumber }
func (n integer) isSerial() bool  { return n.isCounter() && !n.equals(0) }

func (n integer) equals(small byte) bool { return len(n) == 1 && n[0] == small }

func (n integer) uint32() (uint32, bool) {
	if n[0] >= 0x80 || len(n) > 5 || len(n) == 5 && n[0] != 0 {
		return 0, false
	}
	var value uint32
	for _, b := range n {
		value = value<<8 | uint32(b)
	}
	return value, true
}

func (n integer) big() *big.Int {
	n = n[:min(len(n), 2*longestNumber)] // what is longer is refused anyway
	value := new(big.Int).SetBytes(n)
	if n[0] >= 0x80 {
		value.Sub(value, new(big.Int).Lsh(big.NewInt(1), uint(8*len(n))))
	}
	return value
}

func (n integer) String() string { return n.big().String() }

func readASN(s *cursor) (uint32, bool) {
	n, ok := readInteger(s)
	if !ok {
		return 0, false
	}
	return n.uint32()
}

// readVersion reads an optional [0] EXPLICIT INTEGER. It is nil when absent.
func readVersion(s *cursor) (integer, bool) {
	var wrapped cursor
	var present bool
	if ok := s.ReadOptionalASN1(&wrapped, &present, constructed(0)); !ok || !present {
		return nil, ok
	}
	n, ok := readInteger(&wrapped)
	return n, ok && wrapped.Empty()
}

// skipDefaultVersion reads a version that DER leaves out, as its one value is the default.
func (o *Object) skipDefaultVersion(s *cursor, rule string) bool {
	if s.PeekASN1Tag(primitive(0)) {
		o.faultf(rule, "This %s states a version, under the wrong kind of tag. The only version is 0, which DER leaves out.", o.Type.Noun())
		return s.SkipASN1(primitive(0))
	}
	version, ok := readVersion(s)
	if ok && version != nil {
		o.faultf(rule, "This %s states version %s. The only version is 0, which DER leaves out.", o.Type.Noun(), version)
	}
	return ok
}

// A moment is a time and the way it was encoded.
type moment struct {
	time.Time
	longYear bool // GeneralizedTime, not UTCTime
}

// properlyEncoded applies RFC 5280's choice between the two time types.
func (m moment) properlyEncoded() bool { return m.longYear == (m.Year() >= 2050) }

func peekTime(s cursor) bool {
	return s.PeekASN1Tag(asn1.UTCTime) || s.PeekASN1Tag(asn1.GeneralizedTime)
}

// readTime takes only what RFC 5280 allows: whole seconds, in UTC.
func readTime(s *cursor) (moment, bool) {
	var digits cursor
	var tag asn1.Tag
	if !peekTime(*s) || !s.ReadAnyASN1(&digits, &tag) {
		return moment{}, false
	}
	var pairs [7]int // century, year, month, day, hour, minute, second
	first := 0
	if tag == asn1.UTCTime {
		first = 1
	}
	if len(digits) != 2*(len(pairs)-first)+1 || digits[len(digits)-1] != 'Z' {
		return moment{}, false
	}
	for i := first; i < len(pairs); i, digits = i+1, digits[2:] {
		tens, units := digits[0]-'0', digits[1]-'0'
		if tens > 9 || units > 9 {
			return moment{}, false
		}
		pairs[i] = int(10*tens + units)
	}
	if tag == asn1.UTCTime {
		pairs[0] = 20 - pairs[1]/50
	}
	t := time.Date(100*pairs[0]+pairs[1], time.Month(pairs[2]), pairs[3], pairs[4], pairs[5], pairs[6], 0, time.UTC)
	_, month, day := t.Date()
	exists := int(month) == pairs[2] && day == pairs[3] && pairs[4] < 24 && pairs[5] < 60 && pairs[6] < 60
	return moment{t, first == 0}, exists
}

// readBits reads a BIT STRING whose unused bits are zero.
func readBits(s *cursor) (octets []byte, length int, ok bool) {
	var content cursor
	if !s.ReadASN1(&content, asn1.BIT_STRING) || len(content) == 0 {
		return nil, 0, false
	}
	unused, octets := content[0], content[1:]
	if unused > 7 || unused > 0 && (len(octets) == 0 || octets[len(octets)-1]&(1<<unused-1) != 0) {
		return nil, 0, false
	}
	return octets, 8*len(octets) - int(unused), true
}

func readWholeOctets(s *cursor) ([]byte, bool) {
	octets, length, ok := readBits(s)
	return octets, ok && length%8 == 0
}

func isASCII(s []byte) bool {
	return !slices.ContainsFunc(s, func(b byte) bool { return b > 0x7f })
}

// tooMany reports, once it is so, that a list has passed the limit.
func (o *Object) tooMany(count int, what string) bool {
	if count > limits.Entries {
		o.faultf("limit.entries", "This %s has more than %d %s, which is past the limit.", o.Type.Noun(), limits.Entries, what)
	}
	return count > limits.Entries
}

// An envelope is the outside of a certificate or a CRL.
type envelope struct {
	Signed
	content   cursor
	algorithm algorithm
	trailing  int
}

func readEnvelope(s cursor) (e envelope, ok bool) {
	var outer, message cursor
	if !s.ReadASN1(&outer, asn1.SEQUENCE) || !outer.ReadASN1Element(&message, asn1.SEQUENCE) {
		return e, false
	}
	e.Message, e.trailing = message, len(s)
	e.content, _ = sole(message, asn1.SEQUENCE)
	if e.algorithm, ok = readAlgorithm(&outer); !ok {
		return e, false
	}
	e.Signature, ok = readWholeOctets(&outer)
	return e, ok && outer.Empty()
}

func (o *Object) checkEnvelope(e envelope, inner algorithm, syntaxRule, algorithmRule string) {
	if e.trailing > 0 {
		o.faultf(syntaxRule, "The file goes on for %d bytes after the signature.", e.trailing)
	}
	if !inner.is(oid.SHA256WithRSA) || !e.algorithm.is(oid.SHA256WithRSA) || !bytes.Equal(inner.parameters, e.algorithm.parameters) {
		o.faultf(algorithmRule, "The signature algorithm is %s inside the signed part and %s outside it; both must be sha256WithRSAEncryption, written alike.", inner, e.algorithm)
	}
}
