package object

import (
	"bytes"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/limits"
)

const indefinite = -1

// A header is the tag and length of a BER element.
type header struct {
	tag     asn1.Tag
	size    int   // of the header itself
	length  int64 // of the content, or indefinite
	minimal bool  // as DER would write it
}

func readHeader(data []byte) (header, bool) {
	if len(data) < 2 || data[0]&0x1f == 0x1f {
		return header{}, false
	}
	h := header{tag: asn1.Tag(data[0]), size: 2, length: int64(data[1]), minimal: true}
	if data[1] < 0x80 {
		return h, true
	}
	count := int(data[1] & 0x7f)
	if count == 0 {
		return header{h.tag, 2, indefinite, false}, h.tag == h.tag.Constructed()
	}
	if count > 7 || len(data) < 2+count {
		return header{}, false
	}
	h.size, h.length = 2+count, 0
	for _, b := range data[2:h.size] {
		h.length = h.length<<8 | int64(b)
	}
	h.minimal = data[2] != 0 && h.length >= 0x80
	return h, true
}

// ber is like read, but allows BER. It is for the CMS wrapper, which RIPE NCC published in BER
// for many years. Everything that a signature covers must still be DER.
func (r *reader) ber(tag asn1.Tag, field string) reader {
	if _, end := r.peekDER(tag); end > 0 {
		return r.read(tag, field)
	}
	r.expect(tag, field)
	return r.anyBER(field, 0)
}

func (r *reader) lastBER(tag asn1.Tag, field string) reader {
	content := r.ber(tag, field)
	r.end(field)
	return content
}

func (r *reader) anyBER(field string, depth int) reader {
	if depth > limits.ASN1Depth {
		r.tooDeep = true
		r.failf(field, "is nested more than %d levels deep", limits.ASN1Depth)
	}
	h := r.header(field)
	if !r.ok() {
		return reader{nil, r.progress}
	}
	r.sawBER = r.sawBER || !h.minimal
	content := r.rest[h.size:]
	if h.length != indefinite {
		r.rest = content[h.length:]
		return reader{content[:h.length], r.progress}
	}
	inside := reader{content, r.progress}
	for r.ok() && !bytes.HasPrefix(inside.rest, []byte{0, 0}) {
		if endsEarly(inside.rest) {
			r.truncated = true
			r.failf(field, "has an indefinite length and no end")
		}
		inside.anyBER(field, depth+1)
	}
	if !r.ok() {
		return reader{nil, r.progress}
	}
	r.rest = inside.rest[2:]
	return reader{content[:len(content)-len(inside.rest)], r.progress}
}

func endsEarly(data []byte) bool {
	h, ok := readHeader(data)
	return len(data) < 2 || ok && h.length > int64(len(data)-h.size)
}

// octetsBER reads an OCTET STRING, joining the pieces that BER may split it into.
func (r *reader) octetsBER(field string) []byte {
	if !r.peek(asn1.OCTET_STRING.Constructed()) {
		return r.ber(asn1.OCTET_STRING, field).rest
	}
	r.sawBER = true
	return r.appendPieces([]byte{}, field, 0)
}

func (r *reader) appendPieces(joined []byte, field string, depth int) []byte {
	if !r.peek(asn1.OCTET_STRING.Constructed()) {
		return append(joined, r.ber(asn1.OCTET_STRING, field).rest...)
	}
	for pieces := r.anyBER(field, depth); pieces.more(); {
		joined = pieces.appendPieces(joined, field, depth+1)
	}
	return joined
}

func (r *reader) algorithmBER(field string) algorithm {
	content := r.ber(asn1.SEQUENCE, field)
	return content.algorithmFields(field)
}
