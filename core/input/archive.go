package input

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/internal/compression"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// derStart is how nearly every file starts.
const derStart = "\x30\x82"

var unsupported = [...]struct{ magic, name string }{{"7z\xbc\xaf\x27\x1c", "7-Zip"}, {"Rar!\x1a\x07", "RAR"}}

// sniff returns nil for a file that is not a container. If the head is not enough, it reads more from rest, and
// returns the longer head. It leaves an error to the next read, which fails in the same way.
func sniff(head []byte, rest io.Reader) (unpack unpacker, longerHead []byte) {
	start := head[:min(len(head), sniffSize)]
	unpack = containerOf(start)
	if unpack != nil || bytes.HasPrefix(start, []byte(derStart)) || !mayBeXML(start) {
		return unpack, head
	}
	seen := bytes.NewBuffer(slices.Clip(head))
	more := io.TeeReader(io.LimitReader(rest, limits.XMLProlog-int64(len(head))), seen)
	if hasRRDPRoot(io.MultiReader(bytes.NewReader(head), more)) {
		unpack = (*expansion).unpackRRDP
	}
	return unpack, seen.Bytes()
}

func containerOf(head []byte) unpacker {
	has := func(magic string) bool { return len(head) >= len(magic) && string(head[:len(magic)]) == magic }
	switch {
	case has(derStart):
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
	if format := compression.Recognise(head); format != "" {
		return unpackerOf(format)
	}
	for _, format := range unsupported {
		if has(format.magic) {
			return func(*expansion, *member) error {
				return fmt.Errorf("it is packed with %s; unpack it first, or use zip or tar", format.name)
			}
		}
	}
	return nil
}

// inside names a member of m. It drops ".." rather than resolve it, as that
// would let a CA name a file of its own into another CA's folder.
func (m *member) inside(name string) member {
	inner := member{depth: m.depth + 1, budget: m.memberBudget}
	inner.Published = m.Published
	if isPlainName(name) {
		inner.path = m.path + "/" + name
		return inner
	}
	warn := func(fault string) {
		inner.Findings.Addf("input.unsafe-name", "Its name, %s, %s.", text.Excerpt(name), fault)
	}
	if len(name) > limits.NameLength {
		warn("is longer than " + text.Size(limits.NameLength) + ", and was shortened to that length")
	}
	slashed := name[:min(len(name), limits.NameLength)]
	if !strings.Contains(slashed, "/") { // as Windows writes it. Beside slashes, a backslash is part of a name that a CA chose
		slashed = strings.ReplaceAll(slashed, `\`, "/")
	}
	if strings.HasPrefix(slashed, "/") {
		warn("is an absolute path, and was read as relative to the archive")
	}
	if strings.Contains("/"+slashed+"/", "/../") {
		warn(`contains "..", which was removed`)
		slashed = strings.Join(slices.DeleteFunc(strings.Split(slashed, "/"), func(segment string) bool { return segment == ".." }), "/")
	}
	inner.path = m.path + path.Clean("/"+slashed)
	return inner
}

// isPlainName is a short cut for nearly every name. One that it accepts needs no cleaning.
func isPlainName(name string) bool {
	if len(name) > limits.NameLength || strings.Contains(name, `\`) {
		return false
	}
	for segment := range strings.SplitSeq(name, "/") {
		if segment == "" || segment == "." || segment == ".." {
			return false
		}
	}
	return true
}

// buffered keeps the buffer small for a small container, as there may be very many.
func (m *member) buffered() *bufio.Reader {
	size := int64(64 << 10)
	if m.size >= 0 {
		size = min(size, max(m.size, sniffSize))
	}
	return bufio.NewReaderSize(m.content, int(size))
}

// skipPadding skips the padding that tapes and mail add after an archive, and returns io.EOF if that is all there is.
func skipPadding(r *bufio.Reader) error {
	for {
		if b, err := r.ReadByte(); err != nil {
			return err
		} else if b != 0 && b != '\r' && b != '\n' {
			return r.UnreadByte()
		}
	}
}

// truncatedIfEOF turns io.EOF into io.ErrUnexpectedEOF, for places where the input must not end.
func truncatedIfEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func isBadChecksum(err error) bool {
	return errors.Is(err, gzip.ErrChecksum) || errors.Is(err, zip.ErrChecksum) || errors.Is(err, compression.ErrChecksum)
}

func isDamage(err error) bool {
	for _, damage := range [...]error{gzip.ErrHeader, zip.ErrFormat, tar.ErrHeader} {
		if errors.Is(err, damage) {
			return true
		}
	}
	return errors.As(err, new(flate.CorruptInputError)) || errors.As(err, new(compression.Damage))
}
