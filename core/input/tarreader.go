package input

import (
	"archive/tar"
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"strconv"
	"strings"
)

const tarBlock = 512

// A tarReader reads the usual headers of files and folders itself, as archive/tar takes several times as long over fields that
// Kedge does not need. At the first header of any other kind, and at any fault, it leaves the rest of the archive to archive/tar.
type tarReader struct {
	stream *tarStream
	// unread and padding are what is left of the current member.
	unread, padding int64
	header          tar.Header
	general         *tar.Reader
}

// Next is that of tar.Reader, except that the header may have only Name, Size and Typeflag, and lasts until the next call.
func (r *tarReader) Next() (*tar.Header, error) {
	if r.general == nil {
		if err := r.stream.skip(r.unread + r.padding); err != nil {
			return nil, err
		}
		if length, isUsual := r.peekHeaders(); isUsual {
			r.unread, r.padding = r.header.Size, paddingAfter(r.header.Size)
			return &r.header, r.stream.skip(length)
		}
		r.general = tar.NewReader(r.stream)
	}
	return r.general.Next()
}

func (r *tarReader) Read(buffer []byte) (int, error) {
	if r.general != nil {
		return r.general.Read(buffer)
	}
	if r.unread == 0 {
		return 0, io.EOF
	}
	n, err := r.stream.Read(buffer[:min(int64(len(buffer)), r.unread)])
	r.unread -= int64(n)
	return n, err
}

func paddingAfter(size int64) int64 { return -size & (tarBlock - 1) }

// peekHeaders sets r.header from the next header, or the next two if the first holds a long name. It consumes nothing.
func (r *tarReader) peekHeaders() (length int64, isUsual bool) {
	if !r.peekHeader(0) {
		return 0, false
	}
	length = tarBlock
	if kind, size := r.header.Typeflag, r.header.Size; kind == tar.TypeXHeader || kind == tar.TypeGNULongName {
		length += size + paddingAfter(size) + tarBlock
		if size > tarBlock || !r.peekHeader(int(length)-tarBlock) {
			return 0, false
		}
		blocks, _ := r.stream.content.Peek(int(length)) // peekHeader has read them
		name, ok := longName(kind, blocks[tarBlock:][:size])
		if !ok {
			return 0, false
		}
		if name != "" {
			r.header.Name = name
		}
	}
	return length, r.header.Typeflag == tar.TypeReg || r.header.Typeflag == tar.TypeDir && r.header.Size == 0
}

// peekHeader reads a ustar or GNU header. The offsets are those of POSIX.
func (r *tarReader) peekHeader(offset int) (isUsual bool) {
	blocks, err := r.stream.content.Peek(offset + tarBlock)
	if err != nil { // the next read fails in the same way
		return false
	}
	block := (*[tarBlock]byte)(blocks[offset:])
	name, kind, magic, prefix, trailer := block[:100], block[156], block[257:265], block[345:500], block[508:]
	isUstar := string(magic) == "ustar\x0000" && trailer[0] == 0                 // star has a trailer
	isGNU := string(magic) == "ustar  \x00" && prefix[0] == 0 && prefix[12] == 0 // GNU may have two times here
	size, hasSize := octal(block[124:136])
	sum, hasSum := octal(block[148:156])
	if !isUstar && !isGNU || !hasSize || !hasSum || sum != tarChecksum(block) {
		return false
	}
	mode, user, group := block[100:108], block[108:116], block[116:124]
	modified, major, minor := block[136:148], block[329:337], block[337:345]
	for _, unused := range [...][]byte{mode, user, group, modified, major, minor} {
		if _, ok := octal(unused); !ok {
			return false
		}
	}
	r.header.Typeflag, r.header.Size = kind, size
	if prefix[0] == 0 {
		r.header.Name = string(beforeNUL(name))
	} else {
		r.header.Name = string(beforeNUL(prefix)) + "/" + string(beforeNUL(name))
	}
	return true
}

// longName reads the content of a GNU or PAX header. The name is empty if that gives none.
func longName(kind byte, content []byte) (name string, isUsual bool) {
	if kind == tar.TypeGNULongName {
		return string(beforeNUL(content)), true
	}
	for record := range strings.Lines(string(content)) { // "LENGTH KEY=VALUE\n"
		length, field, _ := strings.Cut(record, " ")
		field, isWhole := strings.CutSuffix(field, "\n")
		key, value, _ := strings.Cut(field, "=")
		switch {
		case !isWhole || length != strconv.Itoa(len(record)):
			return "", false
		case key == "path" && value != "" && !strings.Contains(value, "\x00"):
			name = value
		case (key == "mtime" || key == "atime" || key == "ctime") && isPAXTime(value):
		default:
			return "", false
		}
	}
	return name, true
}

func isPAXTime(value string) bool {
	seconds, fraction, hasFraction := strings.Cut(value, ".")
	_, err := strconv.ParseUint(seconds, 10, 63)
	if err == nil && hasFraction {
		_, err = strconv.ParseUint(fraction, 10, 63)
	}
	return err == nil
}

func beforeNUL(field []byte) []byte {
	value, _, _ := bytes.Cut(field, []byte{0})
	return value
}

// octal reads digits that only spaces and NULs follow.
func octal(field []byte) (value int64, ok bool) {
	hasEnded := false
	for _, b := range field {
		switch {
		case b >= '0' && b <= '7' && !hasEnded:
			value = value<<3 | int64(b-'0')
		case b == 0 || b == ' ':
			hasEnded = true
		default:
			return 0, false
		}
	}
	return value, true
}

// tarChecksum adds up a header's bytes, with spaces in place of the checksum's own.
func tarChecksum(block *[tarBlock]byte) int64 {
	const everyOtherByte = 0x00ff00ff00ff00ff
	var lanes uint64 // four sums of 16 bits, each of 128 bytes
	for i := 0; i < tarBlock; i += 8 {
		word := binary.LittleEndian.Uint64(block[i:])
		lanes += word&everyOtherByte + word>>8&everyOtherByte
	}
	sum := int64(lanes&0xffff + lanes>>16&0xffff + lanes>>32&0xffff + lanes>>48)
	for _, b := range block[148:156] {
		sum += ' ' - int64(b)
	}
	return sum
}

// A tarStream turns the end of its content into an error. A tar has its own
// end marker, but archive/tar accepts one that is cut between members.
type tarStream struct {
	content *bufio.Reader
	taken   int64
}

func (s *tarStream) Read(buffer []byte) (int, error) {
	n, err := s.content.Read(buffer)
	s.taken += int64(n)
	if n > 0 && errors.Is(err, io.EOF) {
		return n, nil
	}
	return n, truncatedIfEOF(err)
}

func (s *tarStream) skip(size int64) error {
	const most = 1 << 30 // fits any int
	for size > 0 {
		n, err := s.content.Discard(int(min(size, most)))
		s.taken += int64(n)
		size -= int64(n)
		if err != nil {
			return truncatedIfEOF(err)
		}
	}
	return nil
}
