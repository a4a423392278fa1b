package object

import (
	"bytes"
	"crypto/sha256"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/oid"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A contentType is the hook by which one kind of signed object joins the CMS routine.
type contentType struct {
	kind       Type
	syntaxRule string
	// read decodes the content, and reports whether it was well-formed.
	read func(*Object, cursor) bool
	// checkEE applies the type's own demands to its EE certificate.
	checkEE func(*Object, *certificate)
}

var contentTypes = map[string]contentType{
	oid.ROA:          {TypeROA, "roa.syntax", (*Object).readROA, (*Object).checkROAEE},
	oid.Manifest:     {TypeManifest, "manifest.syntax", (*Object).readManifest, (*Object).checkManifestEE},
	oid.ASPA:         {TypeASPA, "aspa.syntax", (*Object).readASPA, (*Object).checkASPAEE},
	oid.Ghostbusters: {TypeGhostbusters, "gbr.vcard", (*Object).readGhostbusters, (*Object).checkGhostbustersEE},
	oid.TAK:          {TypeTAK, "tak.syntax", (*Object).readTAK, (*Object).checkTAKEE},
	oid.Checklist:    {TypeChecklist, "checklist.syntax", (*Object).readChecklist, (*Object).checkChecklistEE},
	oid.PrefixList:   {TypePrefixList, "prefix-list.syntax", (*Object).readPrefixList, (*Object).checkPrefixListEE},
}

// signedData is a CMS wrapper, cut into its parts.
type signedData struct {
	berReader
	contentType, content  cursor
	detached              bool
	certificates, signers cursor
}

func (o *Object) decodeSignedObject(name string, data []byte) {
	var sd signedData
	field := o.readSignedData(data, &sd)
	hook, known := contentTypes[string(sd.contentType)]
	if !known {
		o.explainUnknownContent(name, &sd, field)
		return
	}
	o.Type = hook.kind
	if field != "" {
		o.explainUnreadable(&sd, field)
		return
	}
	if !hook.read(o, sd.content) {
		o.faultf(hook.syntaxRule, "The content is not a well-formed %s.", o.Type.Noun())
		if named := namedType(name); named != TypeUnknown && named != o.Type {
			o.faultf("cms.content-type", "The file is named as a %s, but its content type says %s.", named.Noun(), o.Type.Noun())
		}
	}
	o.checkSignedData(&sd, hook.checkEE)
}

func namedType(name string) Type {
	_, extension := text.SplitName(name)
	return TypeOfExtension(extension)
}

func (o *Object) explainUnknownContent(name string, sd *signedData, unreadable string) {
	named := namedType(name)
	if named != TypeCA && named != TypeCRL {
		o.Type = named
	}
	switch {
	case named == TypeUnknown && !sd.truncated && !sd.tooDeep:
		o.Findings = nil
		o.faultf("input.ignored", "This is ASN.1, but not a type of RPKI object that Kedge knows.")
	case unreadable != "":
		o.explainUnreadable(sd, unreadable)
	default:
		o.faultf("cms.content-type", "The content type is %s, which is not that of a %s.", oid.Dotted(sd.contentType), named.Noun())
	}
}

func (o *Object) explainUnreadable(sd *signedData, field string) {
	switch {
	case sd.tooDeep:
		o.faultf("limit.nesting", "The file nests BER more than %d levels deep, which is past the limit.", limits.ASN1Depth)
	case sd.truncated:
		o.faultf("input.truncated", "This file is truncated: it ends inside its %s. Download it again.", field)
	default:
		o.faultf("cms.syntax", "The CMS wrapper is not well-formed: its %s is wrong or cannot be read.", field)
	}
}

func (o *Object) readSignedData(file cursor, sd *signedData) (unreadable string) {
	var id cursor
	info, ok := sd.read(&file, asn1.SEQUENCE)
	if !ok || !info.ReadASN1(&id, asn1.OBJECT_IDENTIFIER) {
		return "outer structure"
	}
	if string(id) != oid.SignedData {
		return "outer content type"
	}
	wrapped, _ := sd.read(&info, constructed(0))
	s, ok := sd.read(&wrapped, asn1.SEQUENCE)
	version, okVersion := readInteger(&s)
	if !ok || !okVersion || !wrapped.Empty() || !info.Empty() {
		return "signed data"
	}
	if !file.Empty() {
		o.faultf("cms.syntax", "The file goes on for %d bytes after the signed object.", len(file))
	}
	if !version.equals(3) {
		o.faultf("cms.version", "The signed data is version %s, not 3.", version)
	}
	digests, ok := sd.read(&s, asn1.SET)
	if !ok {
		return "list of digest algorithms"
	}
	if digest, ok := sd.readAlgorithm(&digests); !ok || !digest.is(oid.SHA256) || !digests.Empty() {
		o.faultf("cms.digest-algorithm", "The signed data must name one digest algorithm, SHA-256, and no other.")
	}
	if !sd.readContent(&s) {
		return "content"
	}
	sd.certificates, _ = sd.read(&s, constructed(0))
	if _, present := sd.read(&s, constructed(1)); present {
		o.faultf("cms.crls", "The signed object carries a CRL, which the profile does not allow.")
	}
	if sd.signers, ok = sd.read(&s, asn1.SET); !ok || !s.Empty() {
		return "list of signers"
	}
	return ""
}

func (sd *signedData) readContent(s *cursor) bool {
	encapsulated, ok := sd.read(s, asn1.SEQUENCE)
	if !ok || !encapsulated.ReadASN1(&sd.contentType, asn1.OBJECT_IDENTIFIER) {
		return false
	}
	if sd.detached = encapsulated.Empty(); sd.detached {
		return true
	}
	wrapped, _ := sd.read(&encapsulated, constructed(0))
	sd.content, ok = sd.readOctets(&wrapped)
	return ok && wrapped.Empty() && encapsulated.Empty()
}

// checkSignedData checks the certificate and the signer, once the content is known.
func (o *Object) checkSignedData(sd *signedData, checkEE func(*Object, *certificate)) {
	var der cursor
	if !sd.certificates.ReadASN1Element(&der, asn1.SEQUENCE) {
		o.faultf("cms.certificates", "The signed object holds no EE certificate in DER.")
	} else if c, ok := o.parseCertificate(der); ok {
		o.checkProfile(&c)
		checkEE(o, &c)
	}
	if der != nil && !sd.certificates.Empty() {
		o.faultf("cms.certificates", "The signed object holds more than one certificate.")
	}
	signer, ok := sd.read(&sd.signers, asn1.SEQUENCE)
	if !ok || !sd.signers.Empty() {
		o.faultf("cms.signer-count", "The signed object must have exactly one signer.")
	}
	if ok {
		o.readSigner(signer, sd)
	}
	if sd.sawBER {
		o.faultf("cms.ber", "The CMS wrapper is BER, not DER. A strict validator may refuse it.")
	}
}

func (o *Object) readSigner(s cursor, sd *signedData) {
	if version, ok := readInteger(&s); !ok || !version.equals(3) {
		o.faultf("cms.signer-version", "The signer information is not version 3.")
	}
	id, ok := sd.read(&s, primitive(0))
	if !ok {
		o.faultf("cms.signer-id", "The signer is not named by a subject key identifier.")
		return
	}
	if o.Certificate != nil && !bytes.Equal(id, o.Certificate.SKI) {
		o.faultf("cms.signer-id", "The signer is %s, but the EE certificate's key is %s.", describeKeyID(id), describeKeyID(o.Certificate.SKI))
	}
	if digest, ok := sd.readAlgorithm(&s); !ok || !digest.is(oid.SHA256) {
		o.faultf("cms.signer-digest", "The signer's digest algorithm is absent or is not SHA-256.")
	}
	var attributes cursor
	if !s.PeekASN1Tag(constructed(0)) || !s.ReadASN1Element(&attributes, constructed(0)) {
		o.faultf("cms.attributes", "The signer has no signed attributes in DER.")
		return
	}
	list, _ := sole(attributes, constructed(0))
	o.readAttributes(list, sd)
	if kind, ok := sd.readAlgorithm(&s); !ok || !kind.is(oid.RSA) && !kind.is(oid.SHA256WithRSA) {
		o.faultf("cms.signature-algorithm", "The signature algorithm is %s; it must be rsaEncryption or sha256WithRSAEncryption.", kind)
	}
	signature, ok := sd.readOctets(&s)
	if !ok {
		o.faultf("cms.signature", "The signer has no signature.")
		return
	}
	// The signature covers the attributes under their universal tag.
	o.Signed = &Signed{append([]byte{byte(asn1.SET)}, attributes[1:]...), signature}
	if s.PeekASN1Tag(constructed(1)) {
		o.faultf("cms.unsigned-attributes", "The signer has unsigned attributes, which the profile does not allow.")
	} else if !s.Empty() {
		o.faultf("cms.syntax", "The signer information goes on after the signature.")
	}
}

// checkAttributeOrder only warns, as the signature is verified over the attributes as they stand.
func (o *Object) checkAttributeOrder(list cursor) {
	for previous, next := cursor(nil), cursor(nil); list.ReadAnyASN1Element(&next, nil); previous = next {
		if bytes.Compare(previous, next) > 0 {
			o.faultf("cms.ber", "The signed attributes are not in DER's order. A validator that sorts them will find the signature wrong.")
			return
		}
	}
}

func (o *Object) readAttributes(list cursor, sd *signedData) {
	var contentType, digest, signingTime cursor
	o.checkAttributeOrder(list)
	for count := 1; !list.Empty() && !o.tooMany(count, "signed attributes"); count++ {
		id, rest, ok := readTyped(&list)
		values, whole := sole(rest, asn1.SET)
		if !ok || !whole {
			o.faultf("cms.attributes", "A signed attribute is not well-formed DER.")
			return
		}
		var slot *cursor
		switch string(id) {
		case oid.ContentType:
			slot = &contentType
		case oid.MessageDigest:
			slot = &digest
		case oid.SigningTime:
			slot = &signingTime
		default:
			o.faultf("cms.attributes", "The signed attribute %s is not one that the profile allows.", oid.Dotted(id))
			continue
		}
		if *slot != nil || !values.ReadAnyASN1Element(slot, nil) || !values.Empty() {
			o.faultf("cms.attributes", "The signed attribute %s must appear once, with one value.", oid.Dotted(id))
		}
	}
	if id, ok := sole(contentType, asn1.OBJECT_IDENTIFIER); !ok || !bytes.Equal(id, sd.contentType) {
		o.faultf("cms.content-type-attribute", "The content-type attribute is absent or is not the content's type, %s.", oid.Dotted(sd.contentType))
	}
	want := sha256.Sum256(sd.content)
	if got, ok := sole(digest, asn1.OCTET_STRING); !ok || !bytes.Equal(got, want[:]) {
		o.faultf("cms.message-digest", "The message-digest attribute is absent or is not the content's hash, %x. The content may have changed since it was signed.", want)
	}
	if signingTime == nil {
		o.faultf("cms.signing-time-missing", "The signed object has no signing-time attribute.")
	} else if signed, ok := readTime(&signingTime); ok {
		o.SigningTime = signed.Time
	} else {
		o.faultf("cms.attributes", "The signing-time attribute is not a time.")
	}
}
