package rrdp

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A stage holds the changes to a store until they are known to be correct.
type stage struct {
	store      cache.Store
	isSnapshot bool
	// isFirst is set if the store has nothing yet.
	isFirst bool
	changes map[string]change // by location
	ignored int
	// leftOut is as in a session.
	leftOut   map[string]bool
	spellings cache.Spellings
	// lastFolder avoids making a folder again for each file in it.
	lastFolder string
	object     spool
	// count is told the size of each file that is written.
	count func(size int64)
}

type change uint8

const (
	unchanged change = iota + 1
	written
	withdrawn
)

func newStage(store cache.Store, isSnapshot bool, count func(size int64)) (*stage, error) {
	_, err := os.Stat(store.Latest())
	s := &stage{store: store, isSnapshot: isSnapshot, isFirst: errors.Is(err, fs.ErrNotExist), changes: map[string]change{}}
	s.leftOut, s.spellings = map[string]bool{}, store.Spellings()
	s.object.file, s.count = store.Incoming()+".part", count
	return s, os.MkdirAll(store.Incoming(), 0o755)
}

// discard ignores errors, as the next run tries again.
func (s *stage) discard() {
	_ = os.RemoveAll(s.store.Incoming())
	_ = os.Remove(s.object.file)
}

func (s *stage) staged(location string) string {
	return filepath.Join(s.store.Incoming(), filepath.FromSlash(location))
}

func (s *stage) stored(location string) string {
	return filepath.Join(s.store.Latest(), filepath.FromSlash(location))
}

// read takes the elements of a snapshot or a delta.
func (s *stage) read(d *document) error {
	for {
		e, more, err := d.next()
		if err != nil || !more {
			return err
		}
		s.object.reset()
		switch {
		case e.Name.Local == "publish":
			err = d.content(&s.object)
		case e.Name.Local == "withdraw" && !s.isSnapshot:
			err = d.skip(e)
		default:
			err = fmt.Errorf("it has the element %s", text.Excerpt(e.Name.Local))
		}
		if err == nil {
			err = s.take(e)
		}
		if err != nil {
			return err
		}
	}
}

// take stages one element. A publish has its content in s.object.
//
// Many publishers share a server, so one's odd URI costs only that file. Two URIs can share a location,
// as with capitals in the host. Then the plain spelling wins.
func (s *stage) take(e element) error {
	uri := e.get("uri")
	location, isStorable := cache.File(uri)
	isStorable = isStorable && s.spellings.Claim(location)
	isPlain := uri == "rsync://"+location
	if len(s.changes) >= limits.RepositoryFiles {
		return fmt.Errorf("it has more than %s, which is past the limit", text.Count(limits.RepositoryFiles, "file"))
	}
	switch {
	case !isStorable:
		s.ignored++
		return nil
	case s.isSnapshot && s.changes[location] != 0:
		s.ignored++
		if !isPlain {
			return nil
		}
		if err := os.RemoveAll(s.staged(location)); err != nil {
			return err
		}
	case !s.isSnapshot && !s.leftOut[location]:
		if err := s.checkReplaces(location, e); err != nil {
			if isPlain {
				return err
			}
			s.ignored++
			return nil
		}
	}
	delete(s.leftOut, location)
	if s.object.isTooLarge() {
		s.leftOut[location] = true
		s.ignored++
	}
	switch {
	case e.Name.Local == "withdraw" || s.object.isTooLarge():
		s.changes[location] = withdrawn
	case s.isSnapshot && !s.isFirst && s.object.isSameAs(s.stored(location)):
		s.changes[location] = unchanged
	default:
		s.changes[location] = written
		return s.write(s.staged(location))
	}
	return nil
}

// hashOfFile returns "" if the file cannot be read.
func hashOfFile(name string) string {
	file, err := os.Open(name)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }() // it was only read
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return ""
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// checkReplaces checks a delta's hash against the file that it replaces or withdraws. Without a hash, the file must be new.
func (s *stage) checkReplaces(location string, e element) error {
	file, wanted, found := s.stored(location), strings.ToLower(e.get("hash")), ""
	if s.changes[location] == written {
		file = s.staged(location)
	}
	if s.changes[location] != withdrawn {
		found = hashOfFile(file)
	}
	switch uri := text.Excerpt(e.get("uri")); {
	case wanted == "" && e.Name.Local == "withdraw":
		return fmt.Errorf("it withdraws %s without a hash", uri)
	case wanted == found:
		return nil
	case wanted == "":
		return fmt.Errorf("it publishes %s as new, but that is there already", uri)
	case found == "":
		return fmt.Errorf("it changes %s, which is not there", uri)
	default:
		return fmt.Errorf("it changes %s, but gives the wrong hash for the old file", uri)
	}
}

func (s *stage) write(file string) error {
	if folder := filepath.Dir(file); folder != s.lastFolder {
		if err := os.MkdirAll(folder, 0o755); err != nil {
			return err
		}
		s.lastFolder = folder
	}
	s.count(s.object.size)
	return s.object.saveAs(file)
}

// commit moves the changes into the store, and leaves it without a session.
func (s *stage) commit() error {
	if s.isFirst {
		return cache.Move(s.store.Incoming(), s.store.Latest())
	}
	if err := os.RemoveAll(sessionFile(s.store)); err != nil {
		return err
	}
	if s.isSnapshot {
		if err := s.withdrawTheRest(); err != nil {
			return err
		}
	}
	for location, c := range s.changes {
		var err error
		if c != unchanged {
			err = s.store.MoveToKept(location)
		}
		if c == written && err == nil {
			err = cache.Move(s.staged(location), s.stored(location))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// withdrawTheRest marks the stored files that a snapshot does not have.
func (s *stage) withdrawTheRest() error {
	return fs.WalkDir(os.DirFS(s.store.Latest()), ".", func(location string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && s.changes[location] == 0 && !strings.HasPrefix(location, ".") {
			s.changes[location] = withdrawn
		}
		return err
	})
}
