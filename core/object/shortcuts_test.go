package object

import (
	"bytes"
	"strings"
	"testing"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/limits"
)

func TestPeekDERAgreesWithTheFullReader(t *testing.T) {
	telling := []byte{0, 1, 2, 0x7f, 0x80, 0x81, 0x82, 0x83, 0xff}
	data := make([]byte, 1<<16+4)
	data[0] = byte(asn1.SEQUENCE)
	accepted := 0
	for i := range len(telling) * len(telling) * len(telling) {
		data[1], data[2], data[3] = telling[i%9], telling[i/9%9], telling[i/81]
		for _, size := range []int{0, 1, 2, 3, 4, 128, 129, 130, 131, 257, 258, 259, 260, len(data)} {
			r := newReader(data[:size])
			start, end := r.peekDER(asn1.SEQUENCE)
			if _, other := r.peekDER(asn1.SET); other != 0 {
				t.Fatalf("%.4x is taken for a SET", data)
			}
			if end == 0 {
				continue
			}
			accepted++
			if _, content := r.any(""); r.problems != nil || !bytes.Equal(content.rest, data[start:end]) || len(r.rest) != size-end {
				t.Fatalf("%.4x in %d bytes: the short cut gives %d to %d, but the reader %q", data, size, start, end, r.problems)
			}
		}
	}
	if accepted == 0 {
		t.Error("the short cut is never taken")
	}
}

func FuzzPlainURI(f *testing.F) {
	const plain = "rsync://rpki.example.net/repo/a-b_c.roa"
	if !isPlainURI(plain) {
		f.Error("the short cut is not taken")
	}
	for _, location := range []string{
		"", "/a", ".h/a", ":873/a", "h", "h/", "h/./a", "h/..", "h/%2e%2e/a", "h/a b", "h/a\\b", "h/a|", "h/é",
	} {
		f.Add(rsync + location)
	}
	f.Add(plain)
	f.Add(plain + strings.Repeat("a", limits.NameLength))
	f.Fuzz(func(t *testing.T, uri string) {
		if isPlainURI(uri) && (uriProblem(uri) != "" || unescapedAt(uri) >= 0) {
			t.Errorf("%q passes as plain", uri)
		}
	})
}

func TestOnlyTimesThatExistAreRead(t *testing.T) {
	for digits, exists := range map[string]bool{
		"240229235959Z": true, "250229000000Z": false, "250431000000Z": false, "251231000000Z": true, "250132000000Z": false,
		"250001000000Z": false, "251301000000Z": false, "250100000000Z": false, "250160000000Z": false,
		"250101240000Z": false, "250101006000Z": false, "250101000060Z": false,
	} {
		if _, problem := parseTime(asn1.UTCTime, []byte(digits)); (problem == "") != exists {
			t.Errorf("%s: %q", digits, problem)
		}
	}
}
