package input

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

func isRRDP(head []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(head, "\xef\xbb\xbf \t\r\n"), []byte("<")) &&
		bytes.Contains(head, []byte("www.ripe.net/rpki/rrdp")) && !bytes.Contains(bytes.ToLower(head), []byte("<html"))
}

// tokenReader bounds each XML token, which the decoder holds in memory.
type tokenReader struct {
	limited io.LimitedReader
	decoder *xml.Decoder
}

func newTokenReader(content io.Reader) *tokenReader {
	r := &tokenReader{limited: io.LimitedReader{R: content}}
	r.decoder = xml.NewDecoder(bufio.NewReaderSize(&r.limited, bufferSize))
	// RRDP is ASCII, whatever it declares.
	r.decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil }
	return r
}

const longestElement = limits.ObjectSize * 3 / 2 // base64, with line breaks

var errLongElement = limitError("has an element larger than " + text.Size(limits.ObjectSize))

func (r *tokenReader) next() (xml.Token, error) {
	r.limited.N = longestElement
	token, err := r.decoder.RawToken()
	var syntax *xml.SyntaxError
	switch {
	case r.limited.N == 0:
		return nil, errLongElement
	case errors.Is(err, io.EOF), errors.As(err, &syntax) && strings.Contains(syntax.Msg, "EOF"):
		return nil, io.ErrUnexpectedEOF
	}
	return token, err
}

// element returns the next start tag, or nil at an end tag.
func (r *tokenReader) element() (*xml.StartElement, error) {
	for {
		token, err := r.next()
		switch token := token.(type) {
		case nil, xml.EndElement:
			return nil, err
		case xml.StartElement:
			return &token, nil
		}
	}
}

func (r *tokenReader) content() (content []byte, err error) {
	for len(content) <= longestElement {
		token, err := r.next()
		switch token := token.(type) {
		case nil, xml.EndElement:
			return content, err
		case xml.StartElement:
			return nil, errors.New("a publish element holds another element")
		case xml.CharData:
			content = append(content, token...)
		}
	}
	return nil, errLongElement
}

func uriOf(element *xml.StartElement) string {
	for _, attribute := range element.Attr {
		if attribute.Name.Local == "uri" {
			return attribute.Value
		}
	}
	return ""
}

func (x *expansion) unpackRRDP(m *member) error {
	r := newTokenReader(m.content)
	root, err := r.element()
	if root == nil {
		return err
	}
	if root.Name.Local != "snapshot" {
		explainRRDP(m, root.Name.Local, r)
		return nil
	}
	for x.halt == nil {
		publish, err := r.element()
		if publish == nil {
			return err
		}
		if publish.Name.Local != "publish" {
			return fmt.Errorf("a snapshot has only publish elements, but this has %s", text.Excerpt(publish.Name.Local))
		}
		encoded, err := r.content()
		if err != nil {
			return err
		}
		x.publish(m, uriOf(publish), encoded)
	}
	return nil
}

func (x *expansion) publish(snapshot *member, uri string, encoded []byte) {
	m := snapshot.inside(object.Location(uri))
	m.Published = true
	data, ok := fromBase64(encoded)
	switch {
	case !object.IsRsync(uri):
		m.path = snapshot.inside(strings.ReplaceAll(uri, "/", "_")).path
		x.refuse(m, fmt.Errorf("its URI, %s, is not an rsync URI", text.Excerpt(uri)))
	case !ok:
		x.refuse(m, errors.New("the snapshot's copy is not base64"))
	case len(data) > limits.ObjectSize:
		m.content, m.size = nil, int64(len(data))
		x.readRest(m, data)
	default:
		x.plain(m, data)
	}
}

func explainRRDP(m *member, root string, r *tokenReader) {
	m.Container = false
	switch root {
	case "delta":
		m.Findings.Addf("input.rrdp-not-snapshot", "This is an RRDP delta, which holds only changes. Drop the snapshot that the repository's notification file names instead.")
	case "notification":
		where := "that it names"
		for range limits.Entries {
			element, err := r.element()
			if err != nil {
				break
			}
			if element != nil && element.Name.Local == "snapshot" {
				uri := uriOf(element)
				where = "at " + text.Printable(uri[:min(len(uri), limits.NameLength)])
				break
			}
		}
		m.Findings.Addf("input.rrdp-not-snapshot", "This is an RRDP notification file, which holds no objects. Download the snapshot %s and drop that instead.", where)
	default:
		m.Findings.Addf("input.ignored", "This is XML, but not an RRDP snapshot.")
	}
}
