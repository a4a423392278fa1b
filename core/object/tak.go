package object

import (
	"unicode/utf8"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A TAK is a trust anchor's signed statement of its keys. Each key carries
// the same data as a TAL. Predecessor and Successor may be nil.
type TAK struct {
	Current, Predecessor, Successor *TAL
}

func (o *Object) readTAK(content cursor) bool {
	s, ok := sole(content, asn1.SEQUENCE)
	if s.PeekASN1Tag(asn1.INTEGER) && s.SkipASN1(asn1.INTEGER) {
		o.faultf("tak.version", "This TAK states a version. The only version is 0, which DER leaves out.")
	}
	tak := &TAK{}
	if !ok || !o.skipDefaultVersion(&s, "tak.version") || !o.readTAKey(&s, &tak.Current, "current") {
		return false
	}
	for i, role := range [...]string{"predecessor", "successor"} {
		var wrapped cursor
		var present bool
		key := [...]**TAL{&tak.Predecessor, &tak.Successor}[i]
		if !s.ReadOptionalASN1(&wrapped, &present, constructed(uint8(i))) ||
			present && (!o.readTAKey(&wrapped, key, role) || !wrapped.Empty()) {
			return false
		}
	}
	o.TAK = tak
	return s.Empty()
}

func (o *Object) readTAKey(s *cursor, out **TAL, role string) (ok bool) {
	var fields, comments, uris cursor
	if !s.ReadASN1(&fields, asn1.SEQUENCE) || !fields.ReadASN1(&comments, asn1.SEQUENCE) || !fields.ReadASN1(&uris, asn1.SEQUENCE) {
		return false
	}
	key := &TAL{}
	for !comments.Empty() && !o.tooMany(len(key.Comments)+1, "comments") {
		var comment cursor
		if !comments.ReadASN1(&comment, asn1.UTF8String) || !utf8.Valid(comment) {
			return false
		}
		key.Comments = append(key.Comments, string(comment))
	}
	if uris.Empty() {
		o.faultf("tak.key", "The %s key has no URI.", role)
	}
	for !uris.Empty() {
		var uri cursor
		if !uris.ReadASN1(&uri, asn1.IA5String) || len(key.URIs) == limits.URIs {
			return false
		}
		if !isCertificateURI(string(uri)) {
			o.faultf("tak.key", "The %s key's URI %s is not the rsync or HTTPS URI of a file.", role, text.Excerpt(string(uri)))
		}
		key.URIs = append(key.URIs, string(uri))
	}
	if key.Key, ok = ParseKey(fields); ok && key.Key.Modulus == nil {
		o.faultf("tak.key", "The %s key is %s; it must be RSA 2048 with exponent 65537.", role, key.Key.Algorithm)
	}
	*out = key
	return ok
}

func (o *Object) checkTAKEE(c *certificate) { o.requireInherit(c, "tak.resources") }
