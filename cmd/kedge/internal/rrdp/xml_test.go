package rrdp

import (
	"bytes"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rpki-kedge/kedge/internal/limits"
)

const opening = `<?xml version="1.0" encoding="US-ASCII"?><snapshot xmlns="` + namespace + `" version="1" session_id="A" serial="1">`

// contents returns each element's object, or the error that ends the reading.
func contents(d *document, err error) string {
	var found []string
	for err == nil {
		var more bool
		var data strings.Builder
		_, more, err = d.next()
		if err != nil || !more {
			break
		}
		err = d.content(&data)
		found = append(found, data.String())
	}
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%q", found)
}

func TestPublishElements(t *testing.T) {
	for body, want := range map[string]string{
		"<publish>aGk=</publish><publish>\n  aG\n\tk=\n</publish></snapshot>": `["hi" "hi"]`,
		"<publish>aG&#10;<!-- x --><![CDATA[k]]>=</publish></snapshot>":       `["hi"]`,
		"<publish/>aGk=<publish></publish><publish>aGk=</publish></snapshot>": `["" "" "hi"]`,
		"<publish>aGk=</publish>":                                     "unexpected EOF",
		"<publish>aGk":                                                "unexpected EOF",
		"<publish>!</publish></snapshot>":                             "not base64",
		"<publish><b/></publish></snapshot>":                          "another element",
		"<!DOCTYPE x></snapshot>":                                     "document type",
		"<publish uri='" + strings.Repeat("a", limits.XMLTag) + "'/>": "a tag or a text of more than",
	} {
		whole, _, _, err := openDocument(strings.NewReader(opening+body), "snapshot")
		trickled, _, _, errTrickled := openDocument(iotest.OneByteReader(strings.NewReader(opening+body)), "snapshot")
		if a, b := contents(whole, err), contents(trickled, errTrickled); !strings.Contains(a, want) || a != b {
			t.Errorf("%.60s: got %s and, byte by byte, %s; want %s", body, a, b, want)
		}
	}
}

// largestPiece records the most that is written at once.
type largestPiece struct {
	bytes.Buffer
	largest int
}

func (p *largestPiece) Write(piece []byte) (int, error) {
	p.largest = max(p.largest, len(piece))
	return p.Buffer.Write(piece)
}

func TestALargeObjectIsNeverHeldWhole(t *testing.T) {
	object := make([]byte, 10*pieceSize+1)
	_, _ = rand.Read(object) // it cannot fail
	encoded := base64.StdEncoding.EncodeToString(object)
	lines := func(end string) string { return regexp.MustCompile(".{75}").ReplaceAllString(encoded, "${0}"+end) }
	for form, text := range map[string]string{
		"plain": encoded, "indented": lines("\n  "), "entities": lines("&#13;\n"), "CDATA": "<![CDATA[" + lines("\n") + "]]>",
		"comments": lines("<!---->"),
	} {
		d, _, _, err := openDocument(strings.NewReader(opening+"<publish>"+text+"</publish>"), "snapshot")
		must(t, err)
		_, _, err = d.next()
		must(t, err)
		var got largestPiece
		must(t, d.content(&got))
		if !bytes.Equal(got.Bytes(), object) || got.largest > 2*pieceSize {
			t.Errorf("%s: got %d of %d bytes, in pieces of up to %d", form, got.Len(), len(object), got.largest)
		}
	}
}

func TestASpoolSavesEachObjectWhole(t *testing.T) {
	folder := t.TempDir()
	s := spool{file: folder + "/spool"}
	for i, size := range []int{limits.FetchedObjectSize + 1, 3*pieceSize + 7, 5, pieceSize, 0} {
		object := bytes.Repeat([]byte{byte(i)}, size)
		s.reset()
		for piece := range slices.Chunk(object, pieceSize/2) {
			_, err := s.Write(piece)
			must(t, err)
		}
		if s.isTooLarge() != (i == 0) || len(s.held) > pieceSize {
			t.Fatalf("of %d bytes, %d are in memory; too large: %t", size, len(s.held), s.isTooLarge())
		}
		if s.isTooLarge() {
			continue
		}
		must(t, s.saveAs(folder+"/saved"))
		if saved, err := os.ReadFile(folder + "/saved"); !bytes.Equal(saved, object) {
			t.Errorf("of %d bytes, %d were saved: %v", size, len(saved), err)
		}
	}
}

func FuzzNotification(f *testing.F) {
	const uri = "https://a.example/n.xml"
	reference := `uri="https://a.example/x" hash="` + strings.Repeat("0", 64) + `"/>`
	f.Add(strings.ReplaceAll(opening, "snapshot", "notification") +
		"<snapshot " + reference + `<delta serial="1" ` + reference + "</notification>")
	f.Fuzz(func(t *testing.T, content string) {
		n, err := readNotification(strings.NewReader(content), uri)
		if err != nil {
			return
		}
		deltas, whyNot := n.deltasSince(session{ID: n.session})
		if whyNot == "" && uint64(len(deltas)) != n.serial {
			t.Errorf("%d deltas lead to serial %d", len(deltas), n.serial)
		}
	})
}
