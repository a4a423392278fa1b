package input_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/pem"
	"slices"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/core/input"
)

func blobs(name string, data []byte) []input.Blob {
	return slices.Collect(input.Bytes(name, data).Blobs())
}

// outline writes each blob as its path, "data" if it has any, and its rules.
func outline(found []input.Blob) string {
	var lines []string
	for _, b := range found {
		line := b.Path
		if b.Data != nil {
			line += " data"
		}
		for _, f := range b.Findings {
			line += " " + f.Rule
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

func expect(t *testing.T, found []input.Blob, want string) {
	t.Helper()
	if got := outline(found); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func hasError(found []input.Blob) bool {
	return slices.ContainsFunc(found, func(b input.Blob) bool {
		_, faulty := b.Findings.FirstError()
		return faulty
	})
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func inPEM(label string, der []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: label, Bytes: der}))
}

// tarOf makes a tar of members without content.
func tarOf(t testing.TB, headers ...tar.Header) []byte {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for _, header := range headers {
		must(t, w.WriteHeader(&header))
	}
	must(t, w.Close())
	return out.Bytes()
}

// zipOf stores "content" under each header, as it is.
func zipOf(t testing.TB, headers ...zip.FileHeader) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, header := range headers {
		header.CompressedSize64, header.UncompressedSize64 = 7, 7
		member, err := w.CreateRaw(&header)
		must(t, err)
		_, err = member.Write([]byte("content"))
		must(t, err)
	}
	must(t, w.Close())
	return out.Bytes()
}
