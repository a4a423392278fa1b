package cache

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/disk"
	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A Store is the files of one RRDP server, or of one rsync module or directory.
type Store struct {
	cache *Cache
	// name is its folder within latest/, and within each of kept/.
	name string
	// shallow leaves out the folders within it.
	shallow bool
}

// RRDP returns the store of the server with that notification URI.
func (c *Cache) RRDP(notificationURI string) Store {
	return Store{cache: c, name: rrdpFolder + "/" + hashOf(notificationURI)}
}

// Rsync returns the store for a location that Directory returned, with or without the folders within it.
func (c *Cache) Rsync(location string, shallow bool) Store {
	return Store{cache: c, name: rsyncFolder + "/" + strings.TrimSuffix(location, "/"), shallow: shallow}
}

// Stores returns every RRDP server and rsync module of which the cache has files.
func (c *Cache) Stores() (stores []Store) {
	var names []string
	for _, root := range append(slices.Clone(c.generations), latestFolder) {
		for _, hash := range c.namesIn(root + "/" + rrdpFolder) {
			names = append(names, rrdpFolder+"/"+hash)
		}
		for _, host := range c.namesIn(root + "/" + rsyncFolder) {
			for _, module := range c.namesIn(root + "/" + rsyncFolder + "/" + host) {
				names = append(names, rsyncFolder+"/"+host+"/"+module)
			}
		}
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		stores = append(stores, Store{cache: c, name: name})
	}
	return stores
}

// Latest is the folder of what the server last sent.
func (s Store) Latest() string { return s.cache.Path(latestFolder + "/" + s.name) }

// Kept is the folder to which this run moves what it replaces or withdraws.
func (s Store) Kept() string {
	return s.cache.Path(s.cache.generations[len(s.cache.generations)-1] + "/" + s.name)
}

// Incoming is a folder for files that are still being downloaded.
func (s Store) Incoming() string { return s.cache.Path(incomingFolder + "/" + s.name) }

// IsRRDP reports whether the store is an RRDP server's.
func (s Store) IsRRDP() bool { return strings.HasPrefix(s.name, rrdpFolder) }

// Sources returns the store's objects, the kept ones first, under their names within the cache.
func (s Store) Sources() (sources []input.Source) {
	for _, root := range append(slices.Clone(s.cache.generations), latestFolder) {
		folder, from := root+"/"+s.name, &input.Root{Folder: root + "/" + rsyncFolder + "/"}
		if s.IsRRDP() {
			from = &input.Root{Folder: folder + "/", Server: path.Base(s.name)}
		}
		listed := s.cache.list(folder)
		sources = slices.Grow(sources, len(listed))
		for _, source := range listed {
			source.Root = from
			isDeeper := strings.Contains(source.Name[min(len(folder)+1, len(source.Name)):], "/")
			if hasObjectExtension(source.Name) && (!s.shallow || !isDeeper) {
				sources = append(sources, source)
			}
		}
	}
	return sources
}

// Remove deletes the store, with what is kept of it.
func (s Store) Remove() error {
	for _, root := range append(slices.Clone(s.cache.generations), latestFolder) {
		if !s.cache.has(root + "/" + s.name) {
			continue
		}
		folder := s.cache.Path(root + "/" + s.name)
		// A killed removal must not leave an RRDP session that looks complete.
		if err := os.RemoveAll(filepath.Join(folder, SessionFile)); err != nil {
			return err
		}
		if err := os.RemoveAll(folder); err != nil {
			return err
		}
		s.cache.removeEmptyAbove(folder)
	}
	return nil
}

// SessionFile is where package rrdp records its session and serial, within a store. No host has such a name.
const SessionFile = ".session.json"

// IsKept reports whether a name within the cache is that of a file that the server no longer has.
func IsKept(name string) bool {
	rest, isKept := strings.CutPrefix(name, keptFolder+"/")
	_, rest, _ = strings.Cut(rest, "/")
	return isKept && isInStore(rest)
}

// IsLatest reports whether a name within the cache is that of a file that a server last sent.
func IsLatest(name string) bool {
	rest, isLatest := strings.CutPrefix(name, latestFolder+"/")
	return isLatest && isInStore(rest)
}

func isInStore(name string) bool {
	return strings.HasPrefix(name, rrdpFolder+"/") || strings.HasPrefix(name, rsyncFolder+"/")
}

// Overlaps reports whether two stores may have files in common, as an rsync module and a directory in it do.
func (s Store) Overlaps(other Store) bool {
	return text.IsWithin(s.name, other.name) || text.IsWithin(other.name, s.name)
}

func (c *Cache) list(folder string) []input.Source {
	if !c.has(folder) {
		return nil
	}
	return input.Folder(disk.Folder(c.Path(folder)), folder)
}

// Move renames a file, and makes the folders that it needs.
func Move(from, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o755); err != nil {
		return err
	}
	return os.Rename(from, to)
}

// RemoveEmptyFolders removes the folders that this run has left empty.
func (c *Cache) RemoveEmptyFolders() {
	var folders []string
	_ = filepath.WalkDir(c.Path(keptFolder), func(name string, entry fs.DirEntry, _ error) error { // what is left does no harm
		if entry != nil && entry.IsDir() {
			folders = append(folders, name)
		}
		return nil
	})
	for _, folder := range slices.Backward(folders) {
		_ = os.Remove(folder) // fails if it holds anything
	}
}

// MoveToKept moves a file from what the server last sent to what is kept, if it is there.
func (s Store) MoveToKept(location string) error {
	file := filepath.Join(s.Latest(), filepath.FromSlash(location))
	if _, err := os.Lstat(file); err != nil {
		return nil //nolint:nilerr // there is nothing to keep
	}
	if err := Move(file, filepath.Join(s.Kept(), filepath.FromSlash(location))); err != nil {
		return err
	}
	s.cache.removeEmptyAbove(file)
	return nil
}

// Holds reports whether a name within the cache is that of a file that the store's server last sent.
func (s Store) Holds(name string) bool { return strings.HasPrefix(name, latestFolder+"/"+s.name+"/") }

// ServerOf returns the folder of the RRDP server that sent the file with a name within the cache, or "" for rsync.
func ServerOf(name string) string {
	root, rest, _ := strings.Cut(name, "/")
	if root == keptFolder {
		_, rest, _ = strings.Cut(rest, "/")
	}
	rest, isRRDP := strings.CutPrefix(rest, rrdpFolder+"/")
	if !isRRDP {
		return ""
	}
	server, _, _ := strings.Cut(rest, "/")
	return server
}
