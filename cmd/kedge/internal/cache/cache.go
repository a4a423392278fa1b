// Package cache is the folder that kedge fetch keeps. README.md has the layout.
//
// It is plain files, laid out so that package provenance reads each server's
// apart. An update never destroys a file: it moves the old one to kept/, where
// it serves as the last good state until validation shows that it is not needed.
package cache

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/atomicfile"
	"github.com/rpki-kedge/kedge/core/validate"
)

const (
	format = 1

	markerFile = "kedge-cache.json"
	lockFile   = "lock"
	stateFile  = "state.json"

	signaturesFile = "signatures.bin"

	// Files are compared in the order of their paths, so kept must sort before latest.
	keptFolder     = "kept"
	latestFolder   = "latest"
	incomingFolder = "incoming"
	rrdpFolder     = ".rrdp"
	rsyncFolder    = ".rsync"
)

// A Cache is a folder, locked for one run.
type Cache struct {
	dir    string
	unlock func()
	// generations are the folders in kept/, oldest first. The last is this run's.
	generations []string
	ignoresCase bool
}

// Open makes the folder if it is missing. It calls waiting if another run has it.
func Open(ctx context.Context, dir string, waiting func()) (*Cache, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	if err := checkFormat(dir); err != nil {
		return nil, err
	}
	unlock, err := atomicfile.Lock(ctx, filepath.Join(dir, lockFile), waiting)
	if err != nil {
		return nil, err
	}
	c := &Cache{dir: dir, unlock: unlock}
	if err := c.prepare(); err != nil {
		unlock()
		return nil, err
	}
	return c, nil
}

// checkFormat refuses a folder that holds anything but a cache, as a run removes files.
func checkFormat(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	data, err := os.ReadFile(filepath.Join(dir, markerFile))
	if errors.Is(err, fs.ErrNotExist) {
		for _, entry := range entries {
			name := entry.Name()
			if name != lockFile && name != "lost+found" && !strings.HasPrefix(name, atomicfile.DraftPrefix(markerFile)) {
				return fmt.Errorf("it holds %s and no %s, so it is not a Kedge cache; choose an empty folder", name, markerFile)
			}
		}
		return nil
	} else if err != nil {
		return err
	}
	var marker struct{ Format int }
	if err := json.Unmarshal(data, &marker); err != nil || marker.Format < 1 {
		return fmt.Errorf("its %s is damaged", markerFile)
	}
	if marker.Format > format {
		return fmt.Errorf("it has format %d, from a later release of Kedge; this one reads format %d", marker.Format, format)
	}
	return nil
}

func (c *Cache) prepare() error {
	if err := c.writeIfChanged(markerFile, fmt.Appendf(nil, "{\"format\": %d}\n", format)); err != nil {
		return err
	}
	_, err := os.Stat(c.Path(strings.ToUpper(markerFile)))
	c.ignoresCase = err == nil
	if err := c.removeUnfinishedFiles(); err != nil {
		return err
	}
	last := 0
	for _, name := range c.namesIn(keptFolder) {
		if number, err := strconv.Atoi(name); err == nil {
			c.generations, last = append(c.generations, keptFolder+"/"+name), max(last, number)
		}
	}
	c.generations = append(c.generations, fmt.Sprintf("%s/%08d", keptFolder, last+1))
	return nil
}

// removeUnfinishedFiles removes what a run that was killed had begun to write.
func (c *Cache) removeUnfinishedFiles() error {
	for _, name := range c.namesIn(".") {
		isDraft := slices.ContainsFunc([]string{markerFile, stateFile, signaturesFile}, func(file string) bool {
			return strings.HasPrefix(name, atomicfile.DraftPrefix(file))
		})
		if !isDraft && name != incomingFolder {
			continue
		}
		if err := os.RemoveAll(c.Path(name)); err != nil {
			return err
		}
	}
	return nil
}

// Close lets other runs in.
func (c *Cache) Close() {
	_ = c.removeUnfinishedFiles() // the next run tries again
	c.unlock()
}

// Path returns where a name within the cache is on disk.
func (c *Cache) Path(name string) string { return filepath.Join(c.dir, filepath.FromSlash(name)) }

// namesIn lists a folder, in order. One that cannot be listed counts as empty.
func (c *Cache) namesIn(folder string) (names []string) {
	entries, _ := os.ReadDir(c.Path(folder))
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func (c *Cache) writeIfChanged(name string, data []byte) error {
	if old, err := os.ReadFile(c.Path(name)); err == nil && string(old) == string(data) {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(c.Path(name)), 0o755); err != nil {
		return err
	}
	return atomicfile.Write(c.Path(name), data)
}

// StateFile is where the state is kept.
func (c *Cache) StateFile() string { return c.Path(stateFile) }

// WriteState records a run.
func (c *Cache) WriteState(state *validate.State) error {
	return c.writeIfChanged(stateFile, state.Encode())
}

// Remove deletes files by their names within the cache, and the folders that this leaves empty.
func (c *Cache) Remove(names []string) error {
	for _, name := range names {
		if err := os.Remove(c.Path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		c.removeEmptyAbove(c.Path(name))
	}
	return nil
}

func (c *Cache) removeEmptyAbove(file string) {
	for folder := filepath.Dir(file); folder != c.dir; folder = filepath.Dir(folder) {
		if os.Remove(folder) != nil {
			return
		}
	}
}

// hashOf names an RRDP server's folder as rpki-client does.
func hashOf(notificationURI string) string {
	return fmt.Sprintf("%X", sha256.Sum256([]byte(notificationURI)))
}

// Scratch is a folder for files that no reader of the cache should mistake for a repository's.
func (c *Cache) Scratch() string { return c.Path(incomingFolder + "/" + rsyncFolder + "/.scratch") }
