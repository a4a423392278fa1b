package input

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

const longestElement = limits.ObjectSize * 3 / 2 // base64, with line breaks

var (
	errLongElement = limitError("has an XML element larger than " + text.Size(limits.ObjectSize))
	errLongTag     = limitError("has an XML tag larger than " + text.Size(limits.XMLTag))
)

// isWide spots UTF-16 and UTF-32, with or without a byte-order mark.
func isWide(head []byte) bool {
	return len(head) >= 2 && (head[0] == 0 || head[1] == 0 || head[0] >= 0xfe)
}

// A tokenReader bounds each XML token, which the decoder holds in memory.
type tokenReader struct {
	in      *bufio.Reader
	decoder *xml.Decoder
	wide    bool
	// left is the bytes that the token may still take, and tooLong the error after that.
	left     int
	tooLong  error
	previous byte
	// lastClosed is the name in the last tag, if that was an end tag.
	lastClosed string
}

func newTokenReader(in *bufio.Reader) *tokenReader {
	head, _ := in.Peek(2) // the first token finds any error
	r := &tokenReader{in: in, wide: isWide(head)}
	r.decoder = xml.NewDecoder(r)
	// RRDP is ASCII, whatever it declares.
	r.decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil }
	return r
}

// Read is never called, since the decoder prefers ReadByte.
func (r *tokenReader) Read([]byte) (int, error) { return 0, errors.ErrUnsupported }

// ReadByte narrows wide text to ASCII by dropping its zeros and its mark.
func (r *tokenReader) ReadByte() (byte, error) {
	b, err := r.in.ReadByte()
	for r.wide && err == nil && (b == 0 || b >= 0xfe) {
		b, err = r.in.ReadByte()
	}
	if r.previous == '<' && b != '!' && r.left > limits.XMLTag { // an attribute takes ten times its size
		r.left, r.tooLong = limits.XMLTag, errLongTag
	}
	if r.previous, r.left = b, r.left-1; r.left < 0 {
		return 0, r.tooLong
	}
	return b, err
}

func (r *tokenReader) next() (xml.Token, error) {
	r.left, r.tooLong = longestElement, errLongElement
	token, err := r.decoder.RawToken()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok && strings.HasPrefix(syntax.Msg, "unexpected EOF") {
		return nil, io.ErrUnexpectedEOF
	}
	switch token := token.(type) {
	case xml.StartElement:
		r.lastClosed = ""
	case xml.EndElement:
		r.lastClosed = token.Name.Local
	}
	return token, err
}

// element returns the next start tag.
func (r *tokenReader) element() (xml.StartElement, error) {
	for {
		token, err := r.next()
		if start, ok := token.(xml.StartElement); ok || err != nil {
			return start, err
		}
	}
}

// content returns the text up to the next end tag.
func (r *tokenReader) content() (content []byte, err error) {
	for {
		token, err := r.next()
		switch token := token.(type) {
		case nil, xml.EndElement:
			return content, err
		case xml.StartElement:
			return nil, errors.New("a publish element holds another element")
		case xml.CharData:
			if len(content)+len(token) >= longestElement {
				return nil, errLongElement
			}
			content = append(content, token...)
		}
	}
}
