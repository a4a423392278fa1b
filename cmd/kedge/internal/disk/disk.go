// Package disk reads folders of very many files.
package disk

import (
	"io/fs"
	"os"
	"syscall"
)

// A Folder is os.DirFS, except that it is quicker, and takes names that are not UTF-8.
type Folder string

// Open asks for a file that does not block, which spares package os four system calls to find out.
func (f Folder) Open(name string) (fs.File, error) {
	return os.OpenFile(f.Join(name), os.O_RDONLY|syscall.O_NONBLOCK, 0)
}

// Stat implements fs.StatFS.
func (f Folder) Stat(name string) (fs.FileInfo, error) { return os.Stat(f.Join(name)) }

// Join does not clean the path, as that changes what "link/.." means.
func (f Folder) Join(name string) string { return string(f) + "/" + name }
