package rrdp

import (
	"bytes"
	"errors"
	"os"

	"github.com/rpki-kedge/kedge/internal/limits"
)

// A spool holds the object that is arriving: a small one in memory, and a large one in a file.
type spool struct {
	file string
	size int64
	// held is the part that is not in the file.
	held []byte
}

func (s *spool) reset() { s.size, s.held = 0, s.held[:0] }

func (s *spool) isTooLarge() bool { return s.size > limits.FetchedObjectSize }

func (s *spool) isInMemory() bool { return s.size == int64(len(s.held)) }

func (s *spool) Write(piece []byte) (int, error) {
	s.size += int64(len(piece))
	if s.isTooLarge() {
		return len(piece), nil
	}
	s.held = append(s.held, piece...)
	if len(s.held) < pieceSize {
		return len(piece), nil
	}
	return len(piece), s.flush()
}

func (s *spool) flush() error {
	flags := os.O_WRONLY | os.O_APPEND
	if s.isInMemory() {
		flags = os.O_WRONLY | os.O_CREATE | os.O_TRUNC
	}
	file, err := os.OpenFile(s.file, flags, 0o644) //nolint:gosec // The cache is public data.
	if err != nil {
		return err
	}
	_, err = file.Write(s.held)
	s.held = s.held[:0]
	return errors.Join(err, file.Close())
}

// isSameAs reports whether a file has the object already. Large objects are rare, and are not compared.
func (s *spool) isSameAs(file string) bool {
	if info, err := os.Stat(file); err != nil || info.Size() != s.size || !s.isInMemory() {
		return false
	}
	stored, err := os.ReadFile(file)
	return err == nil && bytes.Equal(stored, s.held)
}

func (s *spool) saveAs(file string) error {
	if s.isInMemory() {
		return os.WriteFile(file, s.held, 0o644)
	}
	if err := s.flush(); err != nil {
		return err
	}
	return os.Rename(s.file, file)
}
