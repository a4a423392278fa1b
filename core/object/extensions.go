package object

import (
	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/oid"
	"github.com/rpki-kedge/kedge/internal/text"
)

type extensionSet uint16

const (
	extBasicConstraints extensionSet = 1 << iota
	extSKI
	extAKI
	extKeyUsage
	extEKU
	extCRLDP
	extAIA
	extSIA
	extPolicies
	extIP
	extAS
	extIPv2
	extASv2
)

func (s extensionSet) has(anyOf extensionSet) bool { return s&anyOf != 0 }

// An extension is how the profile treats one certificate extension.
type extension struct {
	id       string
	bit      extensionSet
	name     string
	critical bool
	rule     string // for a value that cannot be read
	read     func(*Object, *certificate, cursor) bool
}

var extensions = [...]extension{
	{oid.SubjectKeyID, extSKI, "subject key identifier", false, "cert.ski", (*Object).readSKI},
	{oid.AuthorityKeyID, extAKI, "authority key identifier", false, "cert.aki", (*Object).readCertificateAKI},
	{oid.KeyUsage, extKeyUsage, "key usage", true, "cert.key-usage", (*Object).readKeyUsage},
	{oid.CRLPoints, extCRLDP, "CRL distribution points", false, "cert.crldp", (*Object).readCRLPoints},
	{oid.AuthorityInfo, extAIA, "authority information access", false, "cert.aia", (*Object).readAIA},
	{oid.SubjectInfo, extSIA, "subject information access", false, "cert.sia", (*Object).readSIA},
	{oid.Policies, extPolicies, "certificate policies", true, "cert.policy", (*Object).readPolicies},
	{oid.IPBlocks, extIP, "IP resources", true, "cert.ip-resources", (*Object).readCertificateIP},
	{oid.ASIdentifiers, extAS, "AS resources", true, "cert.as-resources", (*Object).readCertificateAS},
	{oid.BasicConstraints, extBasicConstraints, "basic constraints", true, "cert.basic-constraints", (*Object).readBasicConstraints},
	{oid.ExtKeyUsage, extEKU, "extended key usage", false, "cert.eku", (*Object).readEKU},
	{oid.IPBlocksV2, extIPv2, "id-pe-ipAddrBlocks-v2", true, "cert.ip-resources", (*Object).readCertificateIP},
	{oid.ASIdentifiersV2, extASv2, "id-pe-autonomousSysIds-v2", true, "cert.as-resources", (*Object).readCertificateAS},
}

func extensionFor(id cursor) *extension {
	for i := range extensions {
		if extensions[i].id == string(id) {
			return &extensions[i]
		}
	}
	return nil
}

func readExtension(list *cursor) (id cursor, critical bool, value cursor, ok bool) {
	id, rest, ok := readTyped(list)
	// DER leaves out a FALSE, the default.
	if ok && rest.PeekASN1Tag(asn1.BOOLEAN) && (!rest.ReadASN1Boolean(&critical) || !critical) {
		return nil, false, nil, false
	}
	value, whole := sole(rest, asn1.OCTET_STRING)
	return id, critical, value, ok && whole
}

func readExtensionList(s cursor, tag asn1.Tag) (cursor, bool) {
	wrapped, ok := sole(s, tag)
	list, whole := sole(wrapped, asn1.SEQUENCE)
	return list, ok && whole
}

func (o *Object) readExtensions(s cursor, c *certificate) bool {
	list, ok := readExtensionList(s, constructed(3))
	for count := 1; ok && !list.Empty() && !o.tooMany(count, "extensions"); count++ {
		id, critical, value, ok := readExtension(&list)
		if !ok {
			return false
		}
		switch ext := extensionFor(id); {
		case ext == nil:
			o.faultf("cert.extension-unknown", "The certificate has the extension %s, which the profile does not allow.", oid.Dotted(id))
		case c.present.has(ext.bit):
			o.faultf("cert.extension-duplicate", "The %s extension appears more than once.", ext.name)
		default:
			c.present |= ext.bit
			o.applyExtension(ext, c, critical, value)
		}
	}
	return ok
}

func (o *Object) applyExtension(ext *extension, c *certificate, critical bool, value cursor) {
	if critical && !ext.critical {
		o.faultf("cert.extension-criticality", "The %s extension is marked critical, and must not be.", ext.name)
	} else if !critical && ext.critical {
		o.faultf("cert.extension-criticality", "The %s extension must be marked critical.", ext.name)
	}
	if ext.bit.has(extIPv2 | extASv2) {
		o.faultf("cert.rfc8360", "The certificate has RFC 8360's extension %s, which is obsolete and makes it invalid.", ext.name)
	}
	if !ext.read(o, c, value) {
		o.faultf(ext.rule, "The %s extension is empty, overlong or not well-formed DER.", ext.name)
	}
}

func (o *Object) readBasicConstraints(c *certificate, value cursor) bool {
	s, ok := sole(value, asn1.SEQUENCE)
	if s.PeekASN1Tag(asn1.BOOLEAN) && !s.ReadASN1Boolean(&c.isCA) {
		return false
	}
	if !s.Empty() {
		o.faultf("cert.basic-constraints", "The basic constraints set a path length, which the profile does not allow.")
	}
	return ok
}

func (*Object) readSKI(c *certificate, value cursor) (ok bool) {
	c.SKI, ok = sole(value, asn1.OCTET_STRING)
	return ok
}

func (o *Object) readCertificateAKI(c *certificate, value cursor) (ok bool) {
	c.AKI, ok = o.readAKI(value, "cert.aki")
	return ok
}

func (o *Object) readAKI(value cursor, rule string) ([]byte, bool) {
	var id cursor
	s, ok := sole(value, asn1.SEQUENCE)
	if !ok || !s.ReadASN1(&id, primitive(0)) {
		return nil, false
	}
	if len(id) != len(KeyID{}) {
		o.faultf(rule, "The authority key identifier has %d octets, not 20.", len(id))
	}
	if !s.Empty() {
		o.faultf(rule, "The authority key identifier also names an issuer or a serial number, which the profile does not allow.")
	}
	return id, true
}

const (
	usageSignature = 0x8000
	usageCertSign  = 0x0400
	usageCRLSign   = 0x0200
)

func (*Object) readKeyUsage(c *certificate, value cursor) bool {
	octets, _, ok := readBits(&value)
	if !ok || !value.Empty() || len(octets) == 0 || len(octets) > 2 {
		return false
	}
	for i, b := range octets {
		c.keyUsage |= uint16(b) << (8 - 8*i)
	}
	return true
}

func (*Object) readEKU(c *certificate, value cursor) bool {
	s, ok := sole(value, asn1.SEQUENCE)
	for ok && !s.Empty() {
		var id cursor
		ok = s.ReadASN1(&id, asn1.OBJECT_IDENTIFIER)
		c.routerPurpose = c.routerPurpose || string(id) == oid.BGPsecRouter
		c.webPurpose = c.webPurpose || string(id) == oid.ServerAuth
	}
	return ok
}

func (o *Object) readCRLPoints(c *certificate, value cursor) bool {
	points, ok := sole(value, asn1.SEQUENCE)
	for ok && !points.Empty() {
		var point, choice, names cursor
		if !points.ReadASN1(&point, asn1.SEQUENCE) || !point.ReadASN1(&choice, constructed(0)) {
			return false
		}
		if !point.Empty() {
			o.faultf("cert.crldp", "A CRL distribution point gives reasons or a CRL issuer, which the profile does not allow.")
		}
		names, ok = sole(choice, constructed(0))
		for ok && !names.Empty() {
			if !names.PeekASN1Tag(uriTag) {
				o.faultf("cert.crldp", "A CRL distribution point has a name that is not a URI.")
			}
			ok = readGeneralName(&names, &c.CRLURIs)
		}
	}
	return ok
}

// readAccess reads AIA or SIA. urisFor returns where a method's URIs go, or nil.
func (o *Object) readAccess(value cursor, rule string, urisFor func(method cursor) *[]string) bool {
	list, ok := sole(value, asn1.SEQUENCE)
	for ok && !list.Empty() {
		method, location, ok := readTyped(&list)
		if !ok {
			return false
		}
		if uris := urisFor(method); uris == nil {
			o.faultf(rule, "The access method %s is not one that the profile allows here.", oid.Dotted(method))
		} else if !readGeneralName(&location, uris) || !location.Empty() {
			return false
		}
	}
	return ok
}

func (o *Object) readAIA(c *certificate, value cursor) bool {
	return o.readAccess(value, "cert.aia", func(method cursor) *[]string {
		if string(method) == oid.CAIssuers {
			return &c.IssuerURIs
		}
		return nil
	})
}

func (o *Object) readSIA(c *certificate, value cursor) bool {
	return o.readAccess(value, "cert.sia", func(method cursor) *[]string {
		switch string(method) {
		case oid.CARepository:
			return &c.RepositoryURIs
		case oid.RPKIManifest:
			return &c.ManifestURIs
		case oid.RPKINotify:
			return &c.NotifyURIs
		case oid.SignedObject:
			return &c.ObjectURIs
		}
		return nil
	})
}

const rpkiPolicy = "1.3.6.1.5.5.7.14.2"

func (o *Object) readPolicies(c *certificate, value cursor) bool {
	list, ok := sole(value, asn1.SEQUENCE)
	for ok && !list.Empty() {
		id, qualifiers, ok := readTyped(&list)
		if !ok || len(c.Policies) == limits.URIs {
			return false
		}
		dotted := rpkiPolicy
		if string(id) == oid.RPKIPolicyV2 {
			dotted = oid.Dotted(id)
			o.faultf("cert.rfc8360", "The certificate has RFC 8360's policy id-cp-ipAddr-asNumber-v2, which is obsolete and makes it invalid.")
		} else if string(id) != oid.RPKIPolicy {
			dotted = oid.Dotted(id)
			o.faultf("cert.policy", "The certificate's policy is %s, not the RPKI policy %s.", dotted, rpkiPolicy)
		}
		c.Policies = append(c.Policies, dotted)
		if !qualifiers.Empty() && !c.readCPS(qualifiers) {
			o.faultf("cert.policy-qualifier", "The policy has a qualifier other than one pointer to a certification practice statement.")
		}
	}
	return ok
}

func (c *certificate) readCPS(qualifiers cursor) bool {
	list, whole := sole(qualifiers, asn1.SEQUENCE)
	id, value, ok := readTyped(&list)
	uri, isText := sole(value, asn1.IA5String)
	if !whole || !ok || !list.Empty() || string(id) != oid.CPS || !isText || !isASCII(uri) {
		return false
	}
	c.CPS = text.Printable(string(uri))
	return true
}
