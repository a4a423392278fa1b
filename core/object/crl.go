package object

import (
	"math/big"
	"slices"
	"time"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/oid"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A CRL is a certificate revocation list.
type CRL struct {
	Signed
	Issuer                 string
	AKI                    []byte
	Number                 *big.Int
	ThisUpdate, NextUpdate time.Time
	Revoked                []Revocation
}

// A Revocation is one entry of a CRL.
type Revocation struct {
	Serial []byte
	Date   time.Time
}

func (o *Object) decodeCRL(der []byte) {
	o.Type = TypeCRL
	crl := &CRL{Number: new(big.Int)}
	r := newReader(der)
	extensions := o.readCRL(&r, crl)
	if o.report(r, "crl.syntax", "CRL") { // RFC 5280 section 5.1
		o.readCRLExtensions(extensions, crl)
		o.CRL = crl
	}
}

// readCRL reads up to the extensions, and returns their list.
func (o *Object) readCRL(r *reader, crl *CRL) (extensions reader) {
	e := r.envelope()
	s := &e.content
	version := zero
	if s.peek(asn1.INTEGER) {
		version = s.integer("the version")
	}
	inner := s.algorithm("the inner signature algorithm")
	issuer := s.name("the issuer name")
	if !r.ok() {
		return *r
	}
	crl.Signed, crl.Issuer = e.Signed, issuer.text
	if !version.equals(1) { // RFC 6487 section 5
		o.faultf("crl.version", "The CRL's version field is %s; it must be 1, which means version 2.", version)
	}
	o.checkSignatureAlgorithms(inner, e.algorithm, "crl.signature-algorithm") // RFC 6487 section 5
	o.checkName(issuer, "crl.issuer", "issuer")                               // RFC 6487 section 5
	o.readCRLTimes(s, crl)
	if s.peek(asn1.SEQUENCE) {
		o.readRevocations(s.sequence("the list of revoked certificates"), crl)
	}
	return s.extensionList(constructed(0))
}

func (o *Object) readCRLTimes(s *reader, crl *CRL) {
	this := s.time("thisUpdate")
	crl.ThisUpdate, crl.NextUpdate = this.Time, this.Time
	if s.ok() && !peekTime(s.rest) { // RFC 5280 section 5.1.2.5
		o.faultf("crl.times", "The CRL has no nextUpdate.")
		return
	}
	next := s.time("nextUpdate")
	if !s.ok() {
		return
	}
	crl.NextUpdate = next.Time
	o.checkTimeEncoding(this, "crl.times", "The CRL's thisUpdate") // RFC 5280 section 5.1.2.4
	o.checkTimeEncoding(next, "crl.times", "The CRL's nextUpdate") // RFC 5280 section 5.1.2.5
	o.checkUpdateOrder(this.Time, next.Time, "crl.times")
}

// checkUpdateOrder is for CRLs and manifests. RFC 9286 section 4.2.1 requires this order for manifests.
func (o *Object) checkUpdateOrder(this, next time.Time, rule string) {
	if next.Equal(this) {
		o.faultf(rule, "The %s's thisUpdate and nextUpdate are both %s; nextUpdate must be later.", o.Type.Noun(), text.Time(this))
	} else if next.Before(this) {
		o.faultf(rule, "The %s's nextUpdate, %s, is before its thisUpdate, %s.", o.Type.Noun(), text.Time(next), text.Time(this))
	}
}

func (o *Object) readRevocations(entries reader, crl *CRL) {
	if entries.ok() && !entries.more() { // RFC 5280 section 5.1.2.6
		o.faultf("crl.empty-list", "The CRL has an empty list of revoked certificates. An empty list should be omitted.")
	}
	const typicalEntry = 35 // bytes
	crl.Revoked = slices.Grow(crl.Revoked, min(len(entries.rest)/typicalEntry, limits.Entries))
	for entries.more() && !o.tooMany(len(crl.Revoked)+1, "entries") {
		entry := entries.sequence("an entry")
		serial, date := entry.integer("a revoked serial number"), entry.time("a revocation date")
		if !entry.ok() {
			return
		}
		o.checkSerial(serial, "crl.entry", "A revoked serial number")    // RFC 5280 section 4.1.2.2
		o.checkTimeEncoding(date, "crl.entry-date", "A revocation date") // RFC 5280 section 5.1.2.6
		if entry.peek(asn1.SEQUENCE) {                                   // RFC 6487 section 5
			o.faultf("crl.entry", "The entry for serial number %s has extensions, which the profile does not allow.", serial)
		} else {
			entry.end("a revocation date")
		}
		crl.Revoked = append(crl.Revoked, Revocation{serial, date.Time})
	}
}

func (o *Object) readCRLExtensions(list reader, crl *CRL) {
	var akis, numbers int
	o.eachExtension(list, "crl.syntax", func(e rawExtension) {
		switch string(e.id) {
		case oid.AuthorityKeyID:
			akis++
			crl.AKI = e.value.aki()
		case oid.CRLNumber:
			numbers++
			number := e.value.integer("the number")
			e.value.end("the number")
			crl.Number = number.big()
			o.checkCounter(number, "crl.number", "The CRL number") // RFC 9829 section 3.1
		default: // RFC 9829 section 3.1
			o.faultf("crl.extensions", "The CRL has the extension %s, which the profile does not allow.", oid.Dotted(e.id))
			return
		}
		name := extensionName(e.id, 0)
		o.report(e.value, "crl.extensions", name)
		if e.critical { // RFC 5280 sections 4.2.1.1 and 5.2.3
			o.faultf("crl.extensions", "The CRL's %s must not be marked critical.", name)
		}
	})
	if akis != 1 || numbers != 1 { // RFC 9829 section 3.1
		o.faultf("crl.extensions", "The CRL has %s and %s; it must have one of each.",
			text.Count(akis, "authority key identifier"), text.Count(numbers, "CRL number"))
	}
}
