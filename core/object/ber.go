package object

import (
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

// berReader reads the CMS wrapper, which RIPE NCC long published in BER.
// Whatever a signature covers is handed on untouched to the DER parsers.
type berReader struct {
	sawBER, tooDeep, truncated bool
}

// read consumes one element with the given tag and returns its content.
func (b *berReader) read(s *cursor, tag asn1.Tag) (cursor, bool) {
	if !s.PeekASN1Tag(tag) {
		return nil, false
	}
	return b.readAny(s, 0)
}

func (b *berReader) readAny(s *cursor, depth int) (cursor, bool) {
	if depth > limits.ASN1Depth {
		b.tooDeep = true
		return nil, false
	}
	h, ok := readHeader(*s)
	if !ok || h.length > int64(len(*s)-h.size) {
		b.truncated = b.truncated || ok || len(*s) < 2
		return nil, false
	}
	b.sawBER = b.sawBER || !h.minimal
	content := (*s)[h.size:]
	if h.length != indefinite {
		*s = content[h.length:]
		return content[:h.length], true
	}
	rest := content
	for len(rest) < 2 || rest[0] != 0 || rest[1] != 0 {
		if _, ok := b.readAny(&rest, depth+1); !ok {
			return nil, false
		}
	}
	*s = rest[2:]
	return content[:len(content)-len(rest)], true
}

// readOctets reads an OCTET STRING, joining the pieces that BER may cut it into.
func (b *berReader) readOctets(s *cursor) ([]byte, bool) {
	if s.PeekASN1Tag(asn1.OCTET_STRING) {
		return b.readAny(s, 0)
	}
	b.sawBER = true
	return b.appendPieces([]byte{}, s, 0)
}

func (b *berReader) appendPieces(joined []byte, s *cursor, depth int) ([]byte, bool) {
	whole := s.PeekASN1Tag(asn1.OCTET_STRING)
	if !whole && !s.PeekASN1Tag(asn1.OCTET_STRING.Constructed()) {
		return nil, false
	}
	content, ok := b.readAny(s, depth)
	if whole {
		return append(joined, content...), ok
	}
	for ok && !content.Empty() {
		joined, ok = b.appendPieces(joined, &content, depth+1)
	}
	return joined, ok
}

func (b *berReader) readAlgorithm(s *cursor) (a algorithm, ok bool) {
	a.parameters, ok = b.read(s, asn1.SEQUENCE)
	ok = ok && a.parameters.ReadASN1(&a.id, asn1.OBJECT_IDENTIFIER)
	return a, ok
}
