// Package manual turns README.md and docs/*.md into web pages. Each NAME.md becomes docs/NAME.html.
package manual

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
)

const readme = "README.md"

// A Frame is what every page has besides its own text.
type Frame struct {
	Icon       string // a URL
	Style      string
	Script     string // may be empty
	Policy     string // the Content-Security-Policy; may be empty
	GetCommand string // the HTML of the panel that the header's button opens
}

// Hosted returns the pages and their pictures, by their paths in the site.
func Hosted(checkout fs.FS, frame Frame) (pack.Files, error) {
	b := builder{checkout: checkout, frame: frame, files: pack.Files{}}
	return b.files, b.build()
}

// Embedded returns the pages for kedge.html, which shows one when its address ends in a query such as "?docs/trust.html".
// To keep that file small, each picture is replaced by its description.
func Embedded(checkout fs.FS, frame Frame) (map[string]string, error) {
	b := builder{checkout: checkout, frame: frame, files: pack.Files{}, embedded: true}
	err := b.build()
	pages := map[string]string{}
	for name, content := range b.files {
		pages[name] = string(content)
	}
	return pages, err
}

type builder struct {
	checkout fs.FS
	frame    Frame
	embedded bool
	sources  []string // the paths of the Markdown files
	files    pack.Files
}

// A page is one converted Markdown file.
type page struct {
	source   string
	title    string
	sections []section
	body     string // HTML
}

// A section is a second-level heading.
type section struct{ id, title string }

func (b *builder) build() error {
	docs, err := fs.Glob(b.checkout, "docs/*.md")
	if err != nil {
		return err
	}
	b.sources = append([]string{readme}, docs...)
	var pages []page
	for _, source := range b.sources {
		p, err := b.convert(source)
		if err != nil {
			return fmt.Errorf("%s: %w", source, err)
		}
		pages = append(pages, p)
	}
	slices.SortStableFunc(pages, func(a, b page) int { return cmp.Compare(a.sortKey(), b.sortKey()) })
	for _, p := range pages {
		var out bytes.Buffer
		if err := b.document(p, pages).Render(&out); err != nil {
			return err
		}
		b.files[sitePath(p.source)] = out.Bytes()
	}
	return nil
}

func (p page) sortKey() string { return strings.TrimPrefix(strings.ToLower(p.title), "the ") }

func (p page) isGuide() bool { return strings.HasPrefix(p.source, "docs/guide-") }

func sitePath(source string) string {
	return "docs/" + strings.TrimSuffix(path.Base(source), ".md") + ".html"
}

// address is how one page links to the page that is made from source.
func (b *builder) address(source string) string {
	if b.embedded {
		return "?" + sitePath(source)
	}
	return path.Base(sitePath(source))
}
