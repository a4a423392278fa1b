package object

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/internal/compare"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// checkProfile checks a certificate against the profile for o.Type. That is the type of
// the certificate itself, or of the signed object that contains it.
func (o *Object) checkProfile(c *certificate) {
	before := len(o.Findings)
	o.checkName(c.issuer, "cert.issuer", "issuer")    // RFC 6487 section 4.4
	o.checkName(c.subject, "cert.subject", "subject") // RFC 6487 section 4.5
	if !bytes.Equal(c.SKI, c.Key.ID[:]) {             // RFC 6487 section 4.8.2
		o.faultf("cert.ski", "The subject key identifier is %s, but the key's hash is %s.", describeKeyID(c.SKI), c.Key.ID)
	}
	if len(c.Policies) != 1 { // RFC 6487 section 4.8.9
		o.faultf("cert.policy", "The certificate has %d policies; it must have only the RPKI policy.", len(c.Policies))
	}
	if !c.present.has(extIP | extAS | extIPv2 | extASv2) { // RFC 6487 sections 4.8.10 and 4.8.11
		o.faultf("cert.resources-absent", "The certificate has no IP resources and no AS resources.")
	}
	if o.Type == TypeRouter {
		o.checkRouter(c)
	} else {
		o.checkRSASubject(c)
	}
	if o.Type == TypeTA {
		o.checkSelfSigned(c)
	} else {
		o.checkIssued(c)
	}
	if o.Type.IsCA() {
		o.checkCA(c)
	} else {
		o.checkEE(c)
	}
	// An extension that could not be read already has an error, so it is not also reported as missing.
	added := slices.DeleteFunc(o.Findings[before:], func(f finding.Finding) bool { return c.hasUnreadable(f.Rule) })
	o.Findings = o.Findings[:before+len(added)]
}

func describeKeyID(id []byte) string {
	switch len(id) {
	case 0:
		return "missing"
	case len(KeyID{}):
		return KeyID(id).String()
	}
	return text.Count(len(id), "octet") + " long"
}

func (o *Object) checkRSASubject(c *certificate) {
	if c.Key.Modulus == nil { // RFC 6487 section 4.7, RFC 7935 section 3
		o.faultf("cert.key", "The key is %s; it must be RSA 2048 with exponent 65537.", c.Key.Algorithm)
	}
	if c.present.has(extEKU) { // RFC 6487 section 4.8.5
		o.faultf("cert.eku", "The certificate has an extended key usage, which only router certificates may have.")
	}
}

func (o *Object) checkSelfSigned(c *certificate) {
	if !compare.Names(c.Issuer, c.Subject) { // RFC 8630 section 2.3
		issuer, subject := text.Contrast(c.Issuer, c.Subject)
		o.faultf("ta.self-signed", "The certificate is self-signed, but its issuer %s is not its subject %s.", issuer, subject)
	}
	if c.AKI != nil && !bytes.Equal(c.AKI, c.SKI) { // RFC 6487 section 4.8.3
		o.faultf("cert.aki", "The certificate is self-signed, but its authority key identifier is %s, which is not its own key identifier.",
			describeKeyID(c.AKI))
	}
	if c.present.has(extCRLDP) { // RFC 6487 section 4.8.6
		o.faultf("cert.crldp", "A self-signed certificate must not name a CRL.")
	}
	if c.present.has(extAIA) { // RFC 6487 section 4.8.7
		o.faultf("cert.aia", "A self-signed certificate must not name an issuer's certificate.")
	}
	if c.Inherit != 0 { // RFC 8630 section 2.3
		o.faultf("ta.inherit", "The certificate inherits %s, but a trust anchor has no issuer to inherit from.", c.Inherit)
	}
}

// sameName is a faster compare.Names for names that nearly always differ. It avoids case folding for most of them.
func sameName(a, b string) bool { return lettersSum(a) == lettersSum(b) && compare.Names(a, b) }

// lettersSum ignores case, spaces and order, as the comparison of names does.
func lettersSum(name string) (sum int) {
	for _, c := range name {
		if c > ' ' && c <= '~' {
			sum += int(c | 0x20)
		} else if !unicode.IsSpace(c) {
			sum += int(unicode.ToLower(c) | 0x20)
		}
	}
	return sum
}

func (o *Object) checkIssued(c *certificate) {
	if !c.present.has(extAKI) { // RFC 6487 section 4.8.3
		o.faultf("cert.aki", "The certificate has no authority key identifier.")
	}
	if sameName(c.Issuer, c.Subject) {
		o.faultf("cert.subject-is-issuer",
			"The subject name, %s, is the same as the issuer name, but the certificate is not self-signed. rpki-client rejects that.",
			text.Excerpt(c.Subject))
	}
	o.requireRsyncFile(c.CRLURIs, "cert.crldp", "its issuer's CRL")      // RFC 6487 section 4.8.6
	o.requireRsync(c.IssuerURIs, "cert.aia", "its issuer's certificate") // RFC 6487 section 4.8.7
	// Nothing is found through the AIA, so a wrong one does no harm.
	if i := slices.IndexFunc(c.IssuerURIs, isRsyncDirectory); i >= 0 { // RFC 6487 section 4.8.7
		o.faultURI("cert.aia-unexpected", "its issuer's certificate", c.IssuerURIs[i], namesDirectory)
	}
}

func (o *Object) checkCA(c *certificate) {
	if !c.present.has(extBasicConstraints) { // RFC 6487 section 4.8.1
		o.faultf("cert.basic-constraints", "The certificate has no basic constraints, which a CA certificate must have.")
	} else if !c.isCA { // RFC 5280 section 4.2.1.9
		o.faultf("cert.basic-constraints", "The basic constraints do not set cA, but a CA certificate must set it.")
	}
	o.requireKeyUsage(c, usageCertSign|usageCRLSign)               // RFC 6487 section 4.8.4
	o.requireRsync(c.RepositoryURIs, "cert.sia", "its repository") // RFC 6487 section 4.8.8.1
	o.requireRsync(c.ManifestURIs, "cert.sia", "its manifest")     // RFC 6487 section 4.8.8.1
	if len(c.ObjectURIs) > 0 {                                     // RFC 6487 section 4.8.8.2 defines this method for EE certificates
		o.faultf("cert.sia", "The CA certificate names a signed object, %s, but only an EE certificate may do that.",
			text.Excerpt(c.ObjectURIs[0]))
	}
	if !o.Findings.Has("cert.sia") && !slices.ContainsFunc(c.ManifestURIs, c.isInRepository) { // RFC 6487 section 4.8.8.1
		manifest, repository := text.Contrast(firstRsync(c.ManifestURIs), firstRsync(c.RepositoryURIs))
		o.faultf("cert.sia", "The manifest %s is not a file directly in the CA's repository %s.", manifest, repository)
	}
	for _, uri := range c.NotifyURIs { // RFC 8182 section 3.2
		const what = "its RRDP notification file"
		switch {
		case !hasScheme(uri, https):
			o.faultURI("cert.sia", what, uri, "is not HTTPS")
		case strings.Contains(Location(uri), "/"):
			o.checkURI(uri, "cert.sia", what)
		default:
			o.checkURI(uri+"/", "cert.sia", what) // in HTTPS, no path means the root
		}
	}
}

func firstRsync(uris []string) string { return uris[slices.IndexFunc(uris, IsRsync)] }

func (c *certificate) isInRepository(uri string) bool {
	normalised := func(uri string) string { return compare.Unescaped(compare.Location(Location(uri))) }
	return IsRsync(uri) && slices.ContainsFunc(c.RepositoryURIs, func(repository string) bool {
		directory := strings.TrimSuffix(normalised(repository), "/")
		rest, ok := strings.CutPrefix(normalised(uri), directory)
		return ok && IsRsync(repository) && len(rest) > 1 && strings.LastIndexByte(rest, '/') == 0
	})
}

func (o *Object) checkEE(c *certificate) {
	if c.present.has(extBasicConstraints) { // RFC 6487 section 4.8.1
		o.faultf("cert.basic-constraints", "An EE certificate must not have basic constraints.")
	}
	o.requireKeyUsage(c, usageSignature) // RFC 6487 section 4.8.4
	hasSIA := c.present.has(extSIA)
	switch {
	case o.Type == TypeRouter && hasSIA: // RFC 8209 section 3.1.3.3
		o.faultf("router.sia", "A router certificate must not have an SIA.")
	case o.Type == TypeChecklist && hasSIA: // RFC 9323 section 2
		o.faultf("checklist.sia", "A checklist is not published in a repository, so its EE certificate must not have an SIA.")
	// Every check in this case is from RFC 6487 section 4.8.8.2.
	case hasSIA || o.Type != TypeRouter && o.Type.Extension() != "":
		o.requireRsyncFile(c.ObjectURIs, "cert.sia", "its signed object")
		if len(c.RepositoryURIs) > 0 {
			o.faultf("cert.sia", "The EE certificate names a repository, %s, but only a CA certificate may do that.",
				text.Excerpt(c.RepositoryURIs[0]))
		}
		if len(c.ManifestURIs) > 0 {
			o.faultf("cert.sia", "The EE certificate names a manifest, %s, but only a CA certificate may do that.",
				text.Excerpt(c.ManifestURIs[0]))
		}
		if len(c.NotifyURIs) > 0 {
			o.faultf("cert.sia-notify", "The EE certificate names an RRDP notification file, which belongs in CA certificates.")
		}
	}
}

func (o *Object) requireKeyUsage(c *certificate, want uint16) {
	if !c.present.has(extKeyUsage) {
		o.faultf("cert.key-usage", "The certificate has no key usage; it must be %s.", describeUsage(want))
	} else if c.keyUsage != want {
		o.faultf("cert.key-usage", "The key usage is %s; it must be %s.", describeUsage(c.keyUsage), describeUsage(want))
	}
}

var usageNames = [...]string{
	"digitalSignature", "nonRepudiation", "keyEncipherment", "dataEncipherment", "keyAgreement",
	"keyCertSign", "cRLSign", "encipherOnly", "decipherOnly",
}

func describeUsage(usage uint16) string {
	var set []string
	for i := range 16 {
		if usage&(0x8000>>i) == 0 {
			continue
		}
		if i < len(usageNames) {
			set = append(set, usageNames[i])
		} else {
			set = append(set, "the undefined bit "+text.Number(i))
		}
	}
	if set == nil {
		return "empty"
	}
	return strings.Join(set, " and ")
}

func (o *Object) checkRouter(c *certificate) {
	if c.Key.Algorithm != routerKey { // RFC 8209 section 3.1.2, RFC 8608 section 3.1
		o.faultf("router.key", "The router's key is %s; it must be ECDSA on P-256.", c.Key.Algorithm)
	}
	if !c.routerPurpose { // RFC 8209 section 3.1.3.2
		o.faultf("router.eku", "The certificate does not have the extended key usage id-kp-bgpsec-router.")
	}
	o.forbidResources(c, resources.IP, "router.ip-resources") // RFC 8209 section 3.1.3.4
	o.Claimed = c.Resources.Only(resources.AS)
	if c.Inherit&resources.AS != 0 { // RFC 8209 section 3.1.3.5
		o.faultf("router.as-resources", "The router certificate inherits its AS numbers, but must list them.")
	} else if o.Claimed.IsEmpty() { // RFC 8209 section 3.1.3.5
		o.faultf("router.as-resources", "The router certificate lists no AS numbers.")
	}
	var count uint64
	for r := range o.Claimed.Ranges() {
		first, last := r.ASNs()
		count += uint64(last-first) + 1
		if first != last {
			o.faultf("router.as-range", "The router certificate lists a range, %s. rpki-client rejects that.", r)
		}
	}
	if count > limits.RouterASNs {
		o.faultf("limit.entries", "This router certificate lists %d AS numbers; the limit is %d.", count, limits.RouterASNs)
	}
}

// forbidResources refuses the IP or the AS extension.
func (o *Object) forbidResources(c *certificate, families resources.Family, rule string) {
	bit, kind := extAS, "AS"
	if families == resources.IP {
		bit, kind = extIP, "IP"
	}
	if c.present.has(bit) {
		o.faultf(rule, "The certificate has %s resources, which it must not have for this %s.", kind, o.Type.Noun())
	}
}

// requireInherit is for objects that say nothing about resources.
func (o *Object) requireInherit(c *certificate, rule string) {
	if !c.Resources.IsEmpty() {
		o.faultf(rule, "The EE certificate lists %s, but the EE certificate of a %s must inherit all its resources.",
			c.Resources, o.Type.Noun())
	}
}

// requireClaimListed is for objects whose EE certificate must list o.Claimed.
func (o *Object) requireClaimListed(c *certificate, families resources.Family, rule string) {
	if c.Inherit&families != 0 {
		o.faultf(rule, "The EE certificate inherits %s, but the EE certificate of this %s must list its resources.",
			c.Inherit&families, o.Type.Noun())
	} else if !c.Resources.Contains(o.Claimed) && !c.unreadable.has(extIP|extAS) {
		o.faultf(rule, "This %s is about %s, which its own EE certificate does not list.", o.Type.Noun(), o.Claimed.Subtract(c.Resources))
	}
}
