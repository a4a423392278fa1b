package object

import (
	"bytes"
	"time"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/internal/signature"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A Certificate is a resource certificate of any kind.
type Certificate struct {
	Signed
	// Serial is the content of the INTEGER, as CRLs repeat it.
	Serial              []byte
	Issuer, Subject     string
	NotBefore, NotAfter time.Time
	Key                 Key
	SKI, AKI            []byte

	// Resources is what the certificate lists. The families in Inherit are empty there.
	Resources resources.Set
	Inherit   resources.Family

	CRLURIs, IssuerURIs                      []string
	RepositoryURIs, ManifestURIs, NotifyURIs []string
	ObjectURIs                               []string
	// Policies holds dotted OIDs, and CPS the policy's qualifier.
	Policies []string
	CPS      string
}

// certificate adds to Certificate what only the profile checks need.
type certificate struct {
	*Certificate
	issuer, subject name
	present         extensionSet

	isCA, routerPurpose, webPurpose bool
	keyUsage                        uint16
}

// parseCertificate reads what it can, noting the faults that hold for every kind of certificate.
func (o *Object) parseCertificate(der cursor) (certificate, bool) {
	c := certificate{Certificate: &Certificate{}}
	if field := o.readCertificate(der, &c); field != "" {
		o.faultf("cert.syntax", "The certificate is not well-formed DER: its %s cannot be read.", field)
		return c, false
	}
	o.Certificate = c.Certificate
	return c, true
}

// readCertificate returns the name of the first field that is unreadable, if any.
func (o *Object) readCertificate(der cursor, c *certificate) (unreadable string) {
	e, ok := readEnvelope(der)
	if !ok {
		return "outer structure"
	}
	c.Signed = e.Signed
	s := e.content
	version, ok := readVersion(&s)
	if !ok {
		return "version"
	}
	if version == nil {
		version = integer{0}
	}
	if !version.equals(2) {
		o.faultf("cert.version", "The certificate's version field is %s; it must be 2, which stands for version 3.", version)
	}
	serial, ok := readInteger(&s)
	if !ok {
		return "serial number"
	}
	if c.Serial = serial; !serial.isSerial() {
		o.faultf("cert.serial", "The serial number is %s, in %d octets. It must be positive and fit in 20.", serial, len(serial))
	}
	inner, ok := readAlgorithm(&s)
	if !ok {
		return "signature algorithm"
	}
	o.checkEnvelope(e, inner, "cert.syntax", "cert.signature-algorithm")
	if c.issuer, ok = readName(&s); !ok {
		return "issuer name"
	}
	if !o.readValidity(&s, c) {
		return "validity period"
	}
	if c.subject, ok = readName(&s); !ok {
		return "subject name"
	}
	c.Issuer, c.Subject = c.issuer.text, c.subject.text
	if c.Key, ok = readKey(&s); !ok {
		return "public key"
	}
	for i, party := range [...]string{"issuer", "subject"} {
		if tag := primitive(uint8(i + 1)); s.PeekASN1Tag(tag) && s.SkipASN1(tag) {
			o.faultf("cert.unique-id", "The certificate has a unique identifier for its %s, which the profile does not allow.", party)
		}
	}
	if !s.Empty() && !o.readExtensions(s, c) {
		return "list of extensions"
	}
	return ""
}

func (o *Object) readValidity(s *cursor, c *certificate) bool {
	var validity cursor
	if !s.ReadASN1(&validity, asn1.SEQUENCE) {
		return false
	}
	from, okFrom := readTime(&validity)
	until, okUntil := readTime(&validity)
	if !okFrom || !okUntil || !validity.Empty() {
		return false
	}
	c.NotBefore, c.NotAfter = from.Time, until.Time
	for _, m := range [...]moment{from, until} {
		if !m.properlyEncoded() {
			o.faultf("cert.time-encoding", "The date %s is a GeneralizedTime; dates before 2050 must be UTCTime.", text.Time(m.Time))
		}
	}
	if from.After(until.Time) {
		o.faultf("cert.validity-order", "The certificate starts on %s, after it ends on %s.", text.Time(from.Time), text.Time(until.Time))
	}
	return true
}

func (o *Object) decodeCertificateFile(der []byte) {
	o.Type = TypeCA
	c, ok := o.parseCertificate(der)
	if !ok {
		return
	}
	if !c.isResourceCertificate() {
		*o = Object{Type: TypeUnknown}
		kind := "an ordinary X.509 certificate"
		if c.webPurpose {
			kind = "a web server's TLS certificate"
		}
		o.faultf("input.not-rpki-certificate", "This is %s for %s, with no IP or AS resources, not an RPKI certificate. A trust anchor's certificate is the file at the URI in its TAL.", kind, text.Excerpt(c.Subject))
		return
	}
	o.Type = c.kind()
	o.checkProfile(&c)
}

func (c *certificate) isResourceCertificate() bool {
	return c.present.has(extIP|extAS|extIPv2|extASv2) || len(c.ManifestURIs)+len(c.ObjectURIs) > 0 ||
		c.routerPurpose || len(c.Policies) > 0 && c.Policies[0] == rpkiPolicy
}

// kind goes by any sign of a kind, so that a certificate with one fault is
// still held to the profile that it was meant for.
func (c *certificate) kind() Type {
	switch {
	case c.isCA || c.keyUsage&usageCertSign != 0 || len(c.RepositoryURIs) > 0:
		if c.isSelfIssued() {
			return TypeTA
		}
		return TypeCA
	case c.routerPurpose || c.Key.Algorithm == routerKey:
		return TypeRouter
	}
	return TypeEE
}

// isSelfIssued lets the signature decide when the names and the key identifiers disagree.
func (c *certificate) isSelfIssued() bool {
	sameName := c.Issuer == c.Subject
	if sameKey := c.AKI == nil || bytes.Equal(c.AKI, c.SKI); sameKey == sameName {
		return sameName
	}
	return signature.Check{Modulus: c.Key.Modulus, Message: c.Message, Signature: c.Signature}.Holds()
}
