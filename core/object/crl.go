package object

import (
	"math/big"
	"time"

	"golang.org/x/crypto/cryptobyte/asn1"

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
	if field := o.readCRL(der, crl); field != "" {
		o.faultf("crl.syntax", "The CRL is not well-formed DER: its %s cannot be read.", field)
		return
	}
	o.CRL = crl
}

func (o *Object) readCRL(der cursor, crl *CRL) (unreadable string) {
	e, ok := readEnvelope(der)
	if !ok {
		return "outer structure"
	}
	crl.Signed = e.Signed
	s := e.content
	version := integer{0}
	if s.PeekASN1Tag(asn1.INTEGER) {
		if version, ok = readInteger(&s); !ok {
			return "version"
		}
	}
	if !version.equals(1) {
		o.faultf("crl.version", "The CRL's version field is %s; it must be 1, which stands for version 2.", version)
	}
	inner, ok := readAlgorithm(&s)
	if !ok {
		return "signature algorithm"
	}
	o.checkEnvelope(e, inner, "crl.syntax", "crl.signature-algorithm")
	issuer, ok := readName(&s)
	if !ok {
		return "issuer name"
	}
	crl.Issuer = issuer.text
	o.checkName(issuer, "crl.issuer", "issuer")
	if !o.readCRLTimes(&s, crl) {
		return "thisUpdate or nextUpdate"
	}
	var entries cursor
	if !s.ReadOptionalASN1(&entries, nil, asn1.SEQUENCE) || !o.readRevocations(entries, crl) {
		return "list of revoked certificates"
	}
	if !o.readCRLExtensions(s, crl) {
		return "list of extensions"
	}
	return ""
}

func (o *Object) readCRLTimes(s *cursor, crl *CRL) bool {
	this, ok := readTime(s)
	crl.ThisUpdate, crl.NextUpdate = this.Time, this.Time
	if ok && !peekTime(*s) {
		o.faultf("crl.times", "The CRL has no nextUpdate.")
		return true
	}
	next, okNext := readTime(s)
	if !ok || !okNext {
		return false
	}
	crl.NextUpdate = next.Time
	if !this.properlyEncoded() || !next.properlyEncoded() {
		o.faultf("crl.times", "The CRL writes a date before 2050 as GeneralizedTime; it must be UTCTime.")
	}
	if !next.After(this.Time) {
		o.faultf("crl.times", "The CRL's nextUpdate, %s, is not after its thisUpdate, %s.", text.Time(next.Time), text.Time(this.Time))
	}
	return true
}

func (o *Object) readRevocations(entries cursor, crl *CRL) bool {
	for !entries.Empty() && !o.tooMany(len(crl.Revoked)+1, "entries") {
		var entry cursor
		ok := entries.ReadASN1(&entry, asn1.SEQUENCE)
		serial, okSerial := readInteger(&entry)
		date, okDate := readTime(&entry)
		switch {
		case !ok || !okSerial || !okDate:
			return false
		case !serial.isSerial():
			o.faultf("crl.entry", "The revoked serial number %s is not positive or does not fit in 20 octets.", serial)
		case !entry.Empty():
			o.faultf("crl.entry", "The entry for serial number %s has extensions, which the profile does not allow.", serial)
		}
		crl.Revoked = append(crl.Revoked, Revocation{serial, date.Time})
	}
	return true
}

func (o *Object) readCRLExtensions(s cursor, crl *CRL) bool {
	list, ok := readExtensionList(s, constructed(0))
	if !ok && !s.Empty() {
		return false
	}
	var akis, numbers int
	for count := 1; !list.Empty() && !o.tooMany(count, "extensions"); count++ {
		id, critical, value, ok := readExtension(&list)
		switch {
		case ok && string(id) == oid.AuthorityKeyID:
			akis++
			crl.AKI, ok = o.readAKI(value, "crl.extensions")
		case ok && string(id) == oid.CRLNumber:
			numbers++
			ok = o.readCRLNumber(value, crl)
		case ok:
			o.faultf("crl.extensions", "The CRL has the extension %s, which the profile does not allow.", oid.Dotted(id))
			continue
		}
		if !ok {
			return false
		}
		if critical {
			o.faultf("crl.extensions", "The CRL's extension %s is marked critical, and must not be.", oid.Dotted(id))
		}
	}
	if akis != 1 || numbers != 1 {
		o.faultf("crl.extensions", "The CRL has %s and %s; it must have one of each.", text.Count(akis, "authority key identifier"), text.Count(numbers, "CRL number"))
	}
	return true
}

func (o *Object) readCRLNumber(value cursor, crl *CRL) bool {
	number, ok := readInteger(&value)
	if !ok || !value.Empty() {
		return false
	}
	if crl.Number = number.big(); !number.isCounter() {
		o.faultf("crl.number", "The CRL number %s is negative or does not fit in 20 octets.", number)
	}
	return true
}
