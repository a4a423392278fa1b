package input

import (
	"archive/tar"
	"bufio"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"
)

type memberReader interface {
	io.Reader
	Next() (*tar.Header, error)
}

func streamOf(data []byte) *tarStream {
	return &tarStream{content: bufio.NewReader(bytes.NewReader(data))}
}

// membersOf lists all that unpackTar can see. It reads at most readSize bytes of each member.
func membersOf(archive memberReader, stream *tarStream, readSize int64) (seen []string) {
	for {
		header, err := archive.Next()
		if err != nil {
			return append(seen, fmt.Sprint(err, " after ", stream.taken))
		}
		content, err := io.ReadAll(io.LimitReader(archive, readSize))
		seen = append(seen, fmt.Sprintf("%q %q %d %v %q %v", header.Name, header.Typeflag, header.Size, isSparse(header), content, err))
	}
}

func agreeWithArchiveTar(t *testing.T, data []byte) {
	t.Helper()
	for _, readSize := range []int64{1, 2000} {
		ours, theirs := streamOf(data), streamOf(data)
		got, want := membersOf(&tarReader{stream: ours}, ours, readSize), membersOf(tar.NewReader(theirs), theirs, readSize)
		if !slices.Equal(got, want) {
			t.Fatalf("from %q it read\n%q, but archive/tar read\n%q", data, got, want)
		}
	}
}

func tarWith(t testing.TB, headers ...tar.Header) []byte {
	t.Helper()
	var out bytes.Buffer
	archive := tar.NewWriter(&out)
	for _, header := range headers {
		if err := archive.WriteHeader(&header); err != nil {
			t.Fatal(err)
		}
		if _, err := archive.Write(bytes.Repeat([]byte("x"), int(header.Size))); err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

var usualHeaders = []tar.Header{
	{Name: "a.roa", Size: 3},
	{Name: "folder/", Typeflag: tar.TypeDir},
	{Name: strings.Repeat("folder/", 20) + "split.roa", Size: tarBlock, Format: tar.FormatUSTAR},
	{Name: "gnu.roa", Format: tar.FormatGNU},
	{Name: strings.Repeat("g", 120), Size: 1, Format: tar.FormatGNU},
	{Name: strings.Repeat("é", 60), Size: 1, Format: tar.FormatPAX},
	{Name: "times.roa", Size: 1, ModTime: time.Unix(1e9, 5e8), AccessTime: time.Unix(1e9, 0), Format: tar.FormatPAX},
}

var unusualHeaders = []tar.Header{
	{Name: "link", Typeflag: tar.TypeSymlink, Linkname: strings.Repeat("l", 120), Format: tar.FormatGNU},
	{Name: strings.Repeat("n", 600), Size: 1},
	{Name: "two\nlines, é", Size: 1},
	{Name: "owner.roa", Size: 1, Uid: 1 << 30, Format: tar.FormatGNU},
	{Name: "read.roa", Size: 1, AccessTime: time.Unix(1e9, 0), Format: tar.FormatGNU},
	{Typeflag: tar.TypeXGlobalHeader, PAXRecords: map[string]string{"path": "global"}},
}

func TestUsualTarHeadersNeedNoGeneralReader(t *testing.T) {
	archive := &tarReader{stream: streamOf(tarWith(t, usualHeaders...))}
	for _, want := range usualHeaders {
		if got, err := archive.Next(); err != nil || got.Name != want.Name || archive.general != nil {
			t.Fatalf("%q: got %+v and %v, from archive/tar: %v", want.Name, got, err, archive.general != nil)
		}
	}
}

// withChecksums lets a changed header get past its checksum.
func withChecksums(data []byte) []byte {
	data = bytes.Clone(data)
	for block := range slices.Chunk(data, tarBlock) {
		if len(block) == tarBlock && bytes.Contains(block[250:270], []byte("star")) {
			copy(block[148:], fmt.Sprintf("%06o\x00 ", tarChecksum((*[tarBlock]byte)(block))))
		}
	}
	return data
}

func TestChangedAndCutTarsAreReadAsArchiveTarReadsThem(t *testing.T) {
	for _, header := range usualHeaders {
		data := tarWith(t, header)
		for i := range len(data) - 2*tarBlock {
			if i > 0 && data[i-1] == data[i] && data[i] == data[i+1] && i%8 != 0 {
				continue // the middle of a run differs little from its ends
			}
			agreeWithArchiveTar(t, data[:i])
			for _, b := range []byte("\x00 158xL\n\x80") {
				changed := bytes.Clone(data)
				changed[i] = b
				agreeWithArchiveTar(t, withChecksums(changed))
			}
			changed := bytes.Clone(data)
			changed[i]++
			agreeWithArchiveTar(t, changed)
		}
	}
}

func FuzzTarReader(f *testing.F) {
	f.Add(tarWith(f, usualHeaders...))
	for _, header := range slices.Concat(usualHeaders, unusualHeaders) {
		f.Add(tarWith(f, usualHeaders[0], header, usualHeaders[0]))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		agreeWithArchiveTar(t, data)
		agreeWithArchiveTar(t, withChecksums(data))
	})
}
