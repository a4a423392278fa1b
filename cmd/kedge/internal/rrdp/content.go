package rrdp

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"html"
	"io"
	"slices"
)

// pieceSize bounds what a transfer holds of one object. Many transfers run at once, and a server can stop in the middle of an object.
const pieceSize = 64 << 10

var errNotBase64 = errors.New("it has a publish that is not base64")

// content writes the object in a publish element, piece by piece.
func (d *document) content(to io.Writer) error {
	d.encoded = d.encoded[:0]
	for {
		if !d.isEmptyElement() {
			if err := d.readText(to); err != nil {
				return err
			}
		}
		token, err := d.token()
		switch token.(type) {
		case nil:
			return err
		case xml.StartElement:
			return errors.New("its publish holds another element")
		case xml.EndElement:
			return d.decode(to, true)
		}
	}
}

// isEmptyElement reports whether the tag just read was of the form <publish/>.
func (d *document) isEmptyElement() bool { return d.lastTwo == [2]byte{'/', '>'} }

// readText reads up to the next tag or comment. The XML decoder would be slow, and would hold all of the text.
func (d *document) readText(to io.Writer) error {
	const startOfCDATA, endOfCDATA, longestEntity = "<![CDATA[", "]]>", 12
	for {
		if err := d.readUntil("<&", to); err != nil {
			return err
		}
		next, _ := d.in.Peek(len(startOfCDATA)) // the next read meets the error again
		switch {
		case string(next) == startOfCDATA:
			_, _ = d.in.Discard(len(startOfCDATA)) // it is buffered
			if err := d.readUntil("]", to); err != nil {
				return err
			}
			if next, _ = d.in.Peek(len(endOfCDATA)); string(next) != endOfCDATA {
				return errNotBase64
			}
			_, _ = d.in.Discard(len(endOfCDATA))
		case bytes.HasPrefix(next, []byte("&")):
			entity, err := d.in.ReadSlice(';')
			if err != nil || len(entity) > longestEntity {
				return errNotBase64
			}
			d.encoded = append(d.encoded, html.UnescapeString(string(entity))...)
		default:
			return nil
		}
	}
}

// readUntil takes base64 up to one of the stops, or to the end of the file.
func (d *document) readUntil(stops string, to io.Writer) error {
	for {
		if _, err := d.in.Peek(1); errors.Is(err, io.EOF) {
			return nil // the decoder says so
		} else if err != nil {
			return err
		}
		buffered, _ := d.in.Peek(d.in.Buffered())
		plain := buffered
		for _, stop := range []byte(stops) {
			plain, _, _ = bytes.Cut(plain, []byte{stop})
		}
		d.encoded = append(d.encoded, plain...)
		_, err := d.in.Discard(len(plain))
		if err == nil && len(d.encoded) >= pieceSize {
			err = d.decode(to, false)
		}
		if err != nil || len(plain) < len(buffered) {
			return err
		}
	}
}

// decode writes what has been read. Unless it is the last piece, an unfinished group of four characters stays for the next.
func (d *document) decode(to io.Writer, isLast bool) (err error) {
	encoded := bytes.TrimSpace(d.encoded)
	if !isLast || bytes.IndexByte(encoded, ' ') >= 0 || bytes.IndexByte(encoded, '\t') >= 0 { // package base64 skips only line ends
		encoded = slices.DeleteFunc(encoded, func(b byte) bool { return b == ' ' || b == '\t' || b == '\r' || b == '\n' })
	}
	end := len(encoded)
	if !isLast {
		end -= end % 4
	}
	d.decoded, err = base64.StdEncoding.AppendDecode(d.decoded[:0], encoded[:end])
	if err != nil {
		return errNotBase64
	}
	d.encoded = append(d.encoded[:0], encoded[end:]...)
	_, err = to.Write(d.decoded)
	return err
}
