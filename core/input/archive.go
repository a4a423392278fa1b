package input

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

const bufferSize = 64 << 10

var unsupported = [...]struct{ magic, name string }{
	{"\xfd7zXZ\x00", "xz"}, {"\x28\xb5\x2f\xfd", "Zstandard"}, {"7z\xbc\xaf\x27\x1c", "7-Zip"}, {"Rar!\x1a\x07", "RAR"}, {"BZh91AY&SY", "bzip2"},
}

func containerOf(head []byte) unpacker {
	has := func(magic string) bool { return len(head) >= len(magic) && string(head[:len(magic)]) == magic }
	switch {
	case has("\x30\x82"): // nearly every file
		return nil
	case has("\x1f\x8b\x08"):
		return (*expansion).unpackGzip
	case has("PK\x03\x04"), has("PK\x05\x06"):
		return (*expansion).unpackZip
	case isTar(head):
		return (*expansion).unpackTar
	case isRRDP(head):
		return (*expansion).unpackRRDP
	}
	for _, format := range unsupported {
		if has(format.magic) {
			return func(*expansion, *member) error {
				return fmt.Errorf("it is packed with %s; unpack it first, or use zip, tar or gzip", format.name)
			}
		}
	}
	return nil
}

// isTar goes by the header's checksum, since the oldest format has no magic.
func isTar(head []byte) bool {
	const size, from, to = 512, 148, 156
	if len(head) < size || head[0] == 0 {
		return false
	}
	sum := (to - from) * ' '
	for _, b := range slices.Concat(head[:from], head[to:size]) {
		sum += rune(b)
	}
	return strings.TrimLeft(strings.Trim(string(head[from:to]), " \x00"), "0") == fmt.Sprintf("%o", sum)
}

// inside names a member of m, keeping the name below m's own.
func (m *member) inside(name string) member {
	inner := member{depth: m.depth + 1}
	inner.Published = m.Published
	slashed := strings.ReplaceAll(name[:min(len(name), limits.NameLength)], `\`, "/")
	if strings.HasPrefix(slashed, "/") || strings.Contains("/"+slashed+"/", "/../") || len(name) > limits.NameLength {
		inner.Findings.Addf("input.unsafe-name", "Its name in the archive, %s, is overlong or points outside the archive, and was cut to fit.", text.Excerpt(name))
	}
	inner.path = m.path + path.Clean("/"+slashed)
	return inner
}

// errReplaced means that a container has been reported as its one member.
var errReplaced = errors.New("replaced")

// unpackGzip keeps the file's own name for a container inside, so that the
// members of a.tgz are a.tgz/..., and drops ".gz" from anything else.
func (x *expansion) unpackGzip(m *member) error {
	var content io.Reader
	if m.depth == 0 && x.source.Gunzip != nil {
		fast := x.source.Gunzip()
		defer fast.Close()
		content = &fallback{current: fast, packed: m.content}
	} else {
		var err error
		if content, err = gzip.NewReader(bufio.NewReaderSize(m.content, bufferSize)); err != nil {
			return err
		}
	}
	buffered := bufio.NewReaderSize(metered{content, x}, bufferSize)
	head, err := buffered.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	unpack := containerOf(head)
	if unpack == nil {
		inner := m.inside(strings.TrimSuffix(strings.TrimSuffix(path.Base(m.path), ".gz"), ".GZ"))
		inner.content, inner.size = buffered, -1
		x.read(inner)
		return nil
	}
	inner := *m
	inner.content, inner.size, inner.depth = buffered, -1, m.depth+1
	x.open(inner, func(x *expansion, inner *member) error {
		if err := unpack(x, inner); err != nil {
			return err
		}
		if _, err := io.Copy(io.Discard, buffered); !errors.Is(err, gzip.ErrHeader) { // reaches the checksum; padding may follow
			return err
		}
		return nil
	})
	return errReplaced
}

// fallback reads from a host's decompressor and, should that fail, goes on
// from the same place with Go's, which also reads gzip files of several members.
type fallback struct {
	current, packed io.Reader
	delivered       int64
}

func (f *fallback) Read(buffer []byte) (int, error) {
	n, err := f.current.Read(buffer)
	f.delivered += int64(n)
	if err == nil || errors.Is(err, io.EOF) || f.packed == nil {
		return n, err
	}
	own, err := gzip.NewReader(bufio.NewReaderSize(f.packed, bufferSize))
	if err != nil {
		return n, err
	}
	f.current, f.packed = own, nil
	_, err = io.CopyN(io.Discard, own, f.delivered)
	return n, err
}

func (x *expansion) unpackTar(m *member) error {
	archive := tar.NewReader(bufio.NewReaderSize(m.content, bufferSize))
	for x.halt == nil {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return err
		}
		inner := m.inside(header.Name)
		switch header.Typeflag {
		case tar.TypeDir, tar.TypeXGlobalHeader:
		case tar.TypeReg, tar.TypeGNUSparse:
			if header.Typeflag == tar.TypeGNUSparse || header.PAXRecords["GNU.sparse.major"]+header.PAXRecords["GNU.sparse.size"] != "" {
				x.spend(min(header.Size, limits.ExpandedSize)) // holes take no room in the archive
			}
			inner.content, inner.size = archive, header.Size
			x.read(inner)
		default:
			x.refuse(inner, errNotAFile)
		}
	}
	return nil
}

func (x *expansion) unpackZip(m *member) error {
	at, seekable := m.content.(io.ReaderAt)
	size := m.size
	if !seekable || size < 0 {
		data, err := io.ReadAll(io.LimitReader(m.content, limits.NestedZipSize+1))
		if err != nil {
			return err
		}
		if len(data) > limits.NestedZipSize {
			return limitError("is a zip of more than " + text.Size(limits.NestedZipSize) + " inside another archive")
		}
		at, size = bytes.NewReader(data), int64(len(data))
	}
	archive, err := zip.NewReader(at, size)
	if errors.Is(err, zip.ErrFormat) {
		return errors.New("the zip's directory is missing or damaged, as happens when a download is cut short")
	} else if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return err
	}
	for _, file := range archive.File {
		if x.halt == nil && !file.Mode().IsDir() {
			x.readZipped(m.inside(file.Name), file)
		}
	}
	return nil
}

func (x *expansion) readZipped(m member, file *zip.File) {
	const encrypted = 1
	content, err := file.Open()
	switch {
	case !file.Mode().IsRegular():
		x.refuse(m, errNotAFile)
	case file.Flags&encrypted != 0:
		x.refuse(m, errors.New("it is encrypted"))
	case err != nil:
		x.refuse(m, err)
	default:
		// Entries may overlap, and a stated size is allocated before it is read.
		m.content, m.size = content, int64(min(file.UncompressedSize64, uint64(limits.ExpandedSize)))
		if x.spend(max(m.size, int64(min(file.CompressedSize64, limits.ObjectSize)))); x.halt == nil {
			x.read(m)
		}
	}
	if err == nil {
		_ = content.Close() // only read from
	}
}
