package object

import (
	"fmt"

	"golang.org/x/crypto/cryptobyte"
	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

type cursor = cryptobyte.String

// A reader reads the fields of one ASN.1 element. Each read names its field, so
// that a problem can be described exactly. No text is built unless there is a problem.
//
// After a problem that stops the reading, every read returns a zero value. A
// decoder therefore reads several fields in a row and calls ok before it checks them.
type reader struct {
	rest cursor
	*progress
}

// progress is shared by a reader and the readers of the elements inside it.
type progress struct {
	problems []string
	stopped  bool

	sawBER, tooDeep, truncated bool // of the CMS wrapper
}

func newReader(data []byte) reader { return reader{data, &progress{}} }

func (p *progress) ok() bool { return !p.stopped }

// notef records a problem that does not stop the reading.
func (p *progress) notef(field, format string, args ...any) {
	if !p.stopped && len(p.problems) < limits.Findings {
		p.problems = append(p.problems, field+" "+fmt.Sprintf(format, args...))
	}
}

// failf records a problem that stops the reading.
func (p *progress) failf(field, format string, args ...any) {
	p.notef(field, format, args...)
	p.stopped = true
}

// report turns the problems so far into findings of a rule, and says whether the part was
// read to its end. Reading can then continue after that part.
func (o *Object) report(r reader, rule, part string) (whole bool) {
	for _, problem := range r.problems {
		o.faultf(rule, "In the %s, %s.", part, problem)
	}
	whole = r.ok()
	r.problems, r.stopped = nil, false
	return whole
}

func (r *reader) more() bool { return r.ok() && len(r.rest) > 0 }

func (r *reader) peek(tag asn1.Tag) bool { return r.ok() && r.rest.PeekASN1Tag(tag) }

// end checks that nothing follows the field that was read last.
func (r *reader) end(last string) {
	if r.more() {
		r.notef(last, "is followed by %s, starting with %s", text.Count(len(r.rest), "extra byte"), tagName(asn1.Tag(r.rest[0])))
	}
}

// expect checks that the next element has the tag.
func (r *reader) expect(tag asn1.Tag, field string) {
	if r.more() && !r.peek(tag) {
		r.failf(field, "is %s, not %s", tagName(asn1.Tag(r.rest[0])), tagName(tag))
	}
}

// header looks at the next element, which must be complete.
func (r *reader) header(field string) header {
	if !r.ok() {
		return header{}
	}
	h, ok := readHeader(r.rest)
	left := int64(len(r.rest) - h.size)
	switch {
	case ok && h.length <= left:
		return h
	case ok:
		r.failf(field, "is truncated: its length says %s, but it has %s", text.Count(int(h.length), "byte"), text.Number(int(left)))
	case len(r.rest) == 0:
		r.failf(field, "is missing")
	case len(r.rest) == 1:
		r.failf(field, "is truncated after its tag")
	default:
		r.failf(field, "starts with 0x%.4x, which is not a valid tag and length", []byte(r.rest))
	}
	return header{}
}

// any reads an element in DER, whatever its tag.
func (r *reader) any(field string) (asn1.Tag, reader) {
	h := r.header(field)
	switch {
	case !r.ok():
		return 0, reader{nil, r.progress}
	case h.length == indefinite:
		r.notef(field, "has an indefinite length, which DER forbids")
		return h.tag, r.anyBER(field, 0)
	case !h.minimal:
		r.notef(field, "has its length, %d, padded to %d bytes, which DER forbids", h.length, h.size-1)
	}
	content := r.rest[h.size:][:h.length]
	r.rest = r.rest[h.size:][h.length:]
	return h.tag, reader{content, r.progress}
}

// read returns a reader of the next element's content.
func (r *reader) read(tag asn1.Tag, field string) reader {
	if start, end := r.peekDER(tag); end > 0 {
		content := r.rest[start:end]
		r.rest = r.rest[end:]
		return reader{content, r.progress}
	}
	r.expect(tag, field)
	_, content := r.any(field)
	return content
}

// peekDER is a short cut for nearly every read. It returns where the next element's content lies,
// if the element has the tag, is complete, is in DER and is shorter than 64 KB. Otherwise end is 0.
func (r *reader) peekDER(tag asn1.Tag) (start, end int) {
	data := r.rest
	switch {
	case r.stopped || len(data) < 2 || asn1.Tag(data[0]) != tag:
	case data[1] < 0x80:
		start, end = 2, 2+int(data[1])
	case len(data) < 4:
	case data[1] == 0x81 && data[2] >= 0x80:
		start, end = 3, 3+int(data[2])
	case data[1] == 0x82 && data[2] != 0:
		start, end = 4, 4+int(data[2])<<8+int(data[3])
	}
	if end > len(data) {
		return 0, 0
	}
	return start, end
}

func (r *reader) sequence(field string) reader { return r.read(asn1.SEQUENCE, field) }

// last is like read, and also checks that nothing follows the element.
func (r *reader) last(tag asn1.Tag, field string) reader {
	content := r.read(tag, field)
	r.end(field)
	return content
}

// list is like last, for a SEQUENCE that must not be empty.
func (r *reader) list(field string) reader {
	content := r.last(asn1.SEQUENCE, field)
	if !content.more() {
		r.failf(field, "is empty")
	}
	return content
}

// element is like read, and also returns the element with its tag and length.
func (r *reader) element(tag asn1.Tag, field string) (encoded cursor, content reader) {
	before := r.rest
	content = r.read(tag, field)
	return before[:len(before)-len(r.rest)], content
}

func primitive(n uint8) asn1.Tag   { return asn1.Tag(n).ContextSpecific() }
func constructed(n uint8) asn1.Tag { return asn1.Tag(n).ContextSpecific().Constructed() }

var tagNames = [...]string{
	asn1.BOOLEAN: "a BOOLEAN", asn1.INTEGER: "an INTEGER", asn1.BIT_STRING: "a BIT STRING", asn1.OCTET_STRING: "an OCTET STRING",
	asn1.NULL: "a NULL", asn1.OBJECT_IDENTIFIER: "an OBJECT IDENTIFIER", asn1.UTF8String: "a UTF8String",
	asn1.PrintableString: "a PrintableString", asn1.T61String: "a TeletexString", asn1.IA5String: "an IA5String",
	asn1.UTCTime: "a UTCTime", asn1.GeneralizedTime: "a GeneralizedTime", asn1.SEQUENCE: "a SEQUENCE", asn1.SET: "a SET",
}

func tagName(tag asn1.Tag) string {
	number := uint8(tag & 0x1f)
	switch {
	case int(tag) < len(tagNames) && tagNames[tag] != "":
		return tagNames[tag]
	case tag == primitive(number):
		return fmt.Sprintf("a primitive [%d]", number)
	case tag == constructed(number):
		return fmt.Sprintf("a constructed [%d]", number)
	}
	return fmt.Sprintf("an element with the tag 0x%02x", uint8(tag))
}
