package cache

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// A file's path is its URI, for every reader of the cache. So a name that a disk cannot hold is left out, and not changed.

// notOnWindows matches a colon, a name that ends in a dot, a device's name, and a short name that can stand for another file.
var notOnWindows = regexp.MustCompile(`(?i):|\.(/|$)|(^|/)(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$|[^/.]{1,6}~\d+)([./]|$)`)

// IsLegal reports whether this system can hold a path of plain names.
func IsLegal(location string) bool { return isLegalOn(runtime.GOOS, location) }

func isLegalOn(system, location string) bool {
	const longestOnMacOS = 700 // a whole path has 1,024 bytes there, with the cache's own folders
	switch system {
	case "windows":
		return !notOnWindows.MatchString(location)
	case "darwin":
		return len(location) <= longestOnMacOS
	}
	return true
}

// IgnoresCase reports whether the disk takes names that differ only by case for one.
func (s Store) IgnoresCase() bool { return s.cache.ignoresCase }

// has reports whether a name within the cache is there, and is spelled so.
func (c *Cache) has(name string) bool {
	if _, err := os.Stat(c.Path(name)); err != nil {
		return false
	}
	for ; c.ignoresCase && name != "."; name = path.Dir(name) {
		if !slices.Contains(c.namesIn(path.Dir(name)), path.Base(name)) {
			return false
		}
	}
	return true
}

// Make makes the folder for what the server sends, unless the disk would mistake it for another.
func (s Store) Make() error {
	if err := os.MkdirAll(s.Latest(), 0o755); err != nil {
		return err
	}
	if !s.cache.has(latestFolder + "/" + s.name) {
		return errors.New("another repository's name differs from its own only by case, and this disk ignores case")
	}
	return nil
}

// RemoveIfEmpty undoes Make, if nothing has arrived.
func (s Store) RemoveIfEmpty() { _ = os.Remove(s.Latest()) } // fails if it holds anything

// MayClashWith reports whether the disk would mistake a folder of one store for one of the other.
func (s Store) MayClashWith(other Store) bool {
	if !s.IgnoresCase() {
		return false
	}
	own, others := strings.Split(s.name, "/"), strings.Split(other.name, "/")
	for i := range min(len(own), len(others)) {
		if own[i] != others[i] {
			return strings.EqualFold(own[i], others[i])
		}
	}
	return false
}

// Spellings holds a store's files and folders by their names in lower case. It is nil if the disk tells case apart.
type Spellings map[string]string

// Spellings returns those of what the server last sent.
func (s Store) Spellings() Spellings {
	if !s.IgnoresCase() {
		return nil
	}
	spellings := Spellings{}
	_ = fs.WalkDir(os.DirFS(s.Latest()), ".", func(location string, _ fs.DirEntry, _ error) error { // a new store has no folder
		spellings[strings.ToLower(location)] = location
		return nil
	})
	return spellings
}

// Claim takes a location, unless the disk would mistake it, or a folder above it, for another that is taken.
func (s Spellings) Claim(location string) bool {
	if s == nil || location == "." {
		return true
	}
	folded := strings.ToLower(location)
	if taken, isTaken := s[folded]; isTaken {
		return taken == location
	}
	if !s.Claim(path.Dir(location)) {
		return false
	}
	s[folded] = location
	return true
}
