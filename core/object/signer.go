package object

import (
	"bytes"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/digest"
	"github.com/rpki-kedge/kedge/internal/oid"
	"github.com/rpki-kedge/kedge/internal/text"
)

const signerInfo = "signer information"

// readSigner stops at a field that it cannot read, because the fields after it cannot be identified.
func (o *Object) readSigner(s reader, sd *signedData) {
	if version := s.integer("the version"); !version.equals(3) { // RFC 6488 section 2.1.6.1
		s.notef("the version", "is %s, not 3", version)
	}
	if !o.report(s, "cms.signer-version", signerInfo) || !o.readSignerID(&s) {
		return
	}
	if digest := s.algorithmBER("the digest algorithm"); !digest.is(oid.SHA256) { // RFC 6488 section 2.1.6.3
		s.notef("the digest algorithm", "is %s, not SHA-256", digest)
	}
	if !o.report(s, "cms.signer-digest", signerInfo) {
		return
	}
	attributes, list := s.element(constructed(0), "the list of signed attributes") // RFC 6488 section 2.1.6.4
	if !o.report(s, "cms.attributes", signerInfo) {
		return
	}
	o.readAttributes(list, sd)
	// RFC 6488 section 2.1.6.5, RFC 7935 section 2
	if kind := s.algorithmBER("the signature algorithm"); !kind.is(oid.RSA) && !kind.is(oid.SHA256WithRSA) {
		s.notef("the signature algorithm", "is %s; only rsaEncryption and sha256WithRSAEncryption are allowed", kind)
	}
	if !o.report(s, "cms.signature-algorithm", signerInfo) {
		return
	}
	signature := s.octetsBER("the signature") // RFC 6488 section 2.1.6.6
	if !o.report(s, "cms.signature", signerInfo) {
		return
	}
	// The signature covers the attributes under their universal tag.
	o.Signed = &Signed{append([]byte{byte(asn1.SET)}, attributes[1:]...), signature}
	if s.peek(constructed(1)) { // RFC 6488 section 2.1.6.7
		o.faultf("cms.unsigned-attributes", "The signer has unsigned attributes, which the profile does not allow.")
		return
	}
	s.end("the signature")
	o.report(s, "cms.syntax", signerInfo)
}

// readSignerID requires the key identifier of the EE certificate (RFC 6488 section 2.1.6.2).
func (o *Object) readSignerID(s *reader) bool {
	if s.peek(asn1.SEQUENCE) {
		s.failf("the signer", "is named by issuer and serial number, not by its key identifier")
	}
	id := s.ber(primitive(0), "the signer's key identifier").rest
	if len(id) != len(KeyID{}) {
		s.notef("the signer's key identifier", "has %s, not 20", text.Count(len(id), "octet"))
	} else if c := o.Certificate; c != nil && !bytes.Equal(id, c.SKI) {
		s.notef("the signer's key identifier", "is %s, but the EE certificate's is %s", KeyID(id), describeKeyID(c.SKI))
	}
	return o.report(*s, "cms.signer-id", signerInfo)
}

// checkAttributeOrder only warns, because the signature is verified over the attributes in their given order.
// RFC 6488 section 3, item 1.l, requires DER.
func (o *Object) checkAttributeOrder(list cursor) {
	for previous, next := cursor(nil), cursor(nil); list.ReadAnyASN1Element(&next, nil); previous = next {
		if bytes.Compare(previous, next) > 0 {
			o.faultf("cms.attribute-order", "The signed attributes are not in the order that DER requires. "+
				"A validator that sorts them cannot verify the signature.")
			return
		}
	}
}

const signedAttributes = "signed attributes"

func (o *Object) readAttributes(list reader, sd *signedData) {
	o.checkAttributeOrder(list.rest)
	var contentType, digest, signingTime cursor
	for count := 1; list.more() && !o.tooMany(count, signedAttributes); count++ {
		attribute := list.sequence("an attribute")
		id := attribute.oid("an attribute's type")
		values := attribute.last(asn1.SET, "an attribute's set of values")
		switch string(id) {
		case oid.ContentType:
			values.singleValue(&contentType, "content-type")
		case oid.MessageDigest:
			values.singleValue(&digest, "message-digest")
		case oid.SigningTime:
			values.singleValue(&signingTime, "signing-time")
		default: // RFC 6488 section 2.1.6.4, as updated by RFC 9589 section 4
			list.notef("the attribute", "%s is not allowed by the profile", oid.Dotted(id))
		}
	}
	if !o.report(list, "cms.attributes", signedAttributes) {
		return
	}
	o.checkContentType(reader{contentType, list.progress}, sd.contentType)
	o.checkMessageDigest(reader{digest, list.progress}, sd.content)
	if signingTime == nil { // RFC 9589 section 4
		o.faultf("cms.signing-time-missing", "The signed object has no signing-time attribute.")
		return
	}
	value := reader{signingTime, list.progress}
	o.SigningTime = value.time("signing-time").Time // RFC 6488 section 2.1.6.4.3
	o.report(value, "cms.attributes", signedAttributes)
	if m := o.Manifest; m != nil && o.SigningTime.After(m.NextUpdate) {
		o.faultf("manifest.signing-time", "The manifest's signing-time, %s, is after its nextUpdate, %s. rpki-client rejects it.",
			text.Time(o.SigningTime), text.Time(m.NextUpdate))
	}
}

// singleValue keeps the values of an attribute that must appear once, with one value (RFC 6488 section 2.1.6.4).
func (r *reader) singleValue(slot *cursor, attribute string) {
	if *slot != nil {
		r.notef(attribute, "appears more than once")
		return
	}
	if !r.more() {
		r.failf(attribute, "has no value")
	}
	*slot = r.rest
	r.any(attribute)
	if r.more() {
		r.notef(attribute, "has more than one value")
	}
}

func (o *Object) checkContentType(value reader, want cursor) {
	if id := value.oid("content-type"); !bytes.Equal(id, want) { // RFC 6488 section 2.1.6.4.1
		value.notef("content-type", "is %s, but the content's type is %s", oid.Name(id), oid.Name(want))
	}
	o.report(value, "cms.content-type-attribute", signedAttributes)
}

func (o *Object) checkMessageDigest(value reader, content []byte) {
	got, want := value.read(asn1.OCTET_STRING, "message-digest").rest, digest.SHA256(content)
	if len(got) != len(want) { // RFC 6488 section 2.1.6.4.2
		value.notef("message-digest", "has %s, but a SHA-256 hash has 32", text.Count(len(got), "octet"))
	} else if !bytes.Equal(got, want[:]) { // RFC 6488 section 2.1.6.4.2
		value.notef("message-digest", "is %x, but the content's hash is %x: this is not the content that was signed", []byte(got), want)
	}
	o.report(value, "cms.message-digest", signedAttributes)
}
