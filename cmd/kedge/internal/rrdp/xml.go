package rrdp

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

const namespace = "http://www.ripe.net/rpki/rrdp"

// A document reads one RRDP file as it arrives, and holds no more than one tag, and a piece of one object.
type document struct {
	in      *bufio.Reader
	decoder *xml.Decoder
	// left is the bytes that the decoder may still take for one token.
	left int
	// lastTwo are the bytes that it took last.
	lastTwo [2]byte
	// encoded and decoded are reused from one piece to the next.
	encoded, decoded []byte
}

// An element is a start tag.
type element xml.StartElement

func (e element) get(name string) string {
	for _, attribute := range e.Attr {
		if attribute.Name.Local == name && attribute.Name.Space == "" {
			return attribute.Value
		}
	}
	return ""
}

func (e element) serial() (uint64, error) {
	serial, err := strconv.ParseUint(e.get("serial"), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("its %s has the serial %s, which is not a number below 2^64", e.Name.Local, text.Excerpt(e.get("serial")))
	}
	return serial, nil
}

// openDocument reads the root element, and returns its session and serial.
func openDocument(in io.Reader, kind string) (d *document, session string, serial uint64, err error) {
	d = &document{in: bufio.NewReaderSize(in, 64<<10)}
	d.decoder = xml.NewDecoder(d)
	d.decoder.CharsetReader = ignoreCharset
	root, _, err := d.next()
	switch {
	case err != nil:
		return nil, "", 0, err
	case root.Name.Local != kind || root.Name.Space != namespace:
		return nil, "", 0, fmt.Errorf("it is not an RRDP %s, but starts with %s", kind, text.Excerpt(root.Name.Local))
	case root.get("version") != "1":
		return nil, "", 0, fmt.Errorf("it has RRDP version %s, not 1", text.Excerpt(root.get("version")))
	case root.get("session_id") == "":
		return nil, "", 0, errors.New("it has no session_id")
	}
	serial, err = root.serial()
	return d, strings.ToLower(root.get("session_id")), serial, err
}

// ignoreCharset reads a document as ASCII, which RRDP requires, whatever the document declares.
func ignoreCharset(_ string, in io.Reader) (io.Reader, error) { return in, nil }

// Read is never called, since the decoder prefers ReadByte. So it reads no further than it must.
func (d *document) Read([]byte) (int, error) { return 0, errors.ErrUnsupported }

// ReadByte bounds what the decoder holds.
func (d *document) ReadByte() (byte, error) {
	if d.left == 0 {
		return 0, fmt.Errorf("it has a tag or a text of more than %s", text.Size(limits.XMLTag))
	}
	d.left--
	b, err := d.in.ReadByte()
	d.lastTwo = [2]byte{d.lastTwo[1], b}
	return b, err
}

func (d *document) token() (xml.Token, error) {
	d.left = limits.XMLTag
	token, err := d.decoder.Token()
	if errors.Is(err, io.EOF) {
		return nil, errors.New("it ends too soon")
	}
	if _, isDirective := token.(xml.Directive); isDirective {
		return nil, errors.New("it has a document type declaration, which RRDP does not allow")
	}
	return token, err
}

// next returns the next start tag. more is false once the element around it has ended.
func (d *document) next() (e element, more bool, err error) {
	for {
		token, err := d.token()
		switch token := token.(type) {
		case nil, xml.EndElement:
			return element{}, false, err
		case xml.StartElement:
			return element(token), true, nil
		}
	}
}

// skip ignores the rest of an element that holds no others.
func (d *document) skip(e element) error {
	_, more, err := d.next()
	if more {
		return fmt.Errorf("its %s holds another element", e.Name.Local)
	}
	return err
}
