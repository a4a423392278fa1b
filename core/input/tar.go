package input

import (
	"archive/tar"
	"errors"
	"io"
	"strconv"
	"strings"
)

// isTar checks the header's checksum, because the oldest format has no magic number.
func isTar(head []byte) bool {
	if len(head) < tarBlock || head[0] == 0 {
		return false
	}
	sum := tarChecksum((*[tarBlock]byte)(head))
	return strings.TrimLeft(strings.Trim(string(head[148:156]), " \x00"), "0") == strconv.FormatInt(sum, 8)
}

func isSparse(header *tar.Header) bool {
	for key := range header.PAXRecords {
		if strings.HasPrefix(key, "GNU.sparse.") {
			return true
		}
	}
	return header.Typeflag == tar.TypeGNUSparse
}

func (x *expansion) unpackTar(m *member) error {
	content := m.buffered()
	stream := &tarStream{content: content}
	archive := &tarReader{stream: stream}
	nodes, skipping := x.initstateOf(m), false
	if nodes != nil {
		defer nodes.report(m)
	}
	for m.memberBudget.err() == nil {
		stream.taken = 0
		header, err := archive.Next()
		if skipping && m.isMetered {
			m.memberBudget.skip(stream.taken) // Next has skipped the last member
		}
		if errors.Is(err, io.EOF) {
			err = skipPadding(content)
			if err == nil {
				return errors.New("the data after the end of the tar was not read; give each archive as a separate file")
			} else if errors.Is(err, io.EOF) {
				break
			}
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return err
		}
		skipping = nodes != nil && nodes.skips(header.Name)
		if skipping {
			continue
		}
		if isSparse(header) {
			if err := m.memberBudget.reserve(header.Size); err != nil { // holes take no room in the archive
				return err
			}
		}
		switch inner := m.inside(header.Name); {
		case m.memberBudget.err() != nil, header.Typeflag == tar.TypeDir, header.Typeflag == tar.TypeXGlobalHeader:
		case header.Typeflag == tar.TypeReg, header.Typeflag == tar.TypeGNUSparse:
			inner.content, inner.size = archive, header.Size
			x.read(inner)
		case header.Typeflag == tar.TypeLink:
			x.refuse(inner, notAFile("a hard link"))
		default:
			x.refuse(inner, specialFile(header.FileInfo().Mode()))
		}
	}
	return nil
}
