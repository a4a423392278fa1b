package input

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// zipContent charges for the zip's directory, which archive/zip holds whole
// and at several times its size.
type zipContent struct {
	io.ReaderAt
	x      *expansion
	listed bool
}

func (c *zipContent) ReadAt(buffer []byte, offset int64) (int, error) {
	const growth = 8
	if !c.listed {
		if c.x.spend(growth * int64(len(buffer))); c.x.halt != nil {
			return 0, c.x.halt
		}
	}
	return c.ReaderAt.ReadAt(buffer, offset)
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
			return limitError("is a zip of more than " + text.Size(limits.NestedZipSize) + " inside another archive or a pipe")
		}
		at, size = bytes.NewReader(data), int64(len(data))
	}
	content := &zipContent{ReaderAt: at, x: x}
	archive, err := zip.NewReader(content, size)
	if errors.Is(err, zip.ErrFormat) {
		return errors.New("the zip's directory is missing or damaged, as happens when a download is cut short")
	} else if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return err
	}
	content.listed = true
	for _, file := range archive.File {
		// A folder's attributes must not hide a file that has content.
		if x.halt == nil && (!file.Mode().IsDir() || file.UncompressedSize64 > 0) {
			x.readZipped(m.inside(file.Name), file)
		}
	}
	return nil
}

func (x *expansion) readZipped(m member, file *zip.File) {
	const encrypted = 1
	if !file.Mode().IsRegular() {
		x.refuse(m, errNotAFile)
		return
	}
	if file.Flags&encrypted != 0 {
		x.refuse(m, errors.New("it is encrypted; unpack the zip with its password first"))
		return
	}
	content, err := file.Open()
	if err != nil {
		x.refuse(m, err)
		return
	}
	defer content.Close()
	// Entries may overlap, so each pays for what it takes in or gives out.
	cost := min(max(file.UncompressedSize64, file.CompressedSize64), uint64(limits.ExpandedSize)+1)
	if x.spend(int64(cost)); x.halt == nil {
		m.content, m.size = content, int64(file.UncompressedSize64)
		x.read(m)
	}
}
