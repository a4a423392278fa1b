package lesson

import (
	"embed"
	"io/fs"
	"strings"
	"time"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
)

// example is signed beforehand, by example_test.go, as signing it takes a browser over a second.
//
//go:embed example
var example embed.FS

// Example is the page's one-click example, with the time to see it at: a little of everything, and two ROAs that fail.
func Example() (pack.Files, time.Time) {
	files := pack.Files{}
	err := fs.WalkDir(example, "example", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[strings.TrimPrefix(name, "example/")], err = example.ReadFile(name)
		}
		return err
	})
	if err != nil {
		panic(err) // they are part of the program
	}
	return files, time.Date(2026, 2, 1, 0, 0, 0, 0, time.UTC)
}
