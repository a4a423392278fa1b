package input

import (
	"io"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A limitError completes "This archive ...".
type limitError string

func (e limitError) Error() string { return string(e) }

// spend halts the expansion once it has unpacked more than its packed size warrants.
func (x *expansion) spend(size int64) {
	x.unpacked += min(size, limits.ExpandedSize+1)
	most := min(limits.ExpandedSize, limits.ExpansionGrace+min(x.packed, limits.ExpandedSize)*limits.ExpansionRatio)
	if x.unpacked > most && x.halt == nil {
		x.halt = limitError("unpacks to more than " + text.Size(most))
	}
}

// count charges for one more file. Its path repeats those of the archives
// around it, and so can be far larger than what was unpacked for it.
func (x *expansion) count(path string) {
	x.spend(int64(len(path)))
	most := int(min(limits.Files, limits.FileGrace+x.packed/limits.BytesPerFile))
	if x.files++; x.files > most && x.halt == nil {
		x.halt = limitError("holds more than " + text.Count(most, "file"))
	}
}

// metered spends what is read from it.
type metered struct {
	io.Reader
	x *expansion
}

func (r metered) Read(buffer []byte) (int, error) {
	if r.x.halt != nil {
		return 0, r.x.halt
	}
	n, err := r.Reader.Read(buffer)
	r.x.spend(int64(n))
	return n, err
}

// credited lets a source of unknown size earn its allowance as it is read.
type credited struct {
	io.Reader
	x *expansion
}

func (r credited) Read(buffer []byte) (int, error) {
	n, err := r.Reader.Read(buffer)
	r.x.packed += int64(n)
	return n, err
}
