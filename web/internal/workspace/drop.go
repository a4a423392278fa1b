package workspace

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A File is one input, as it was dropped.
type File struct {
	Name string `json:"name"`
	Data []byte `json:"data"`
}

// An Origin says how a drop came to be there. It completes "It was ...".
type Origin string

// Kept is a TAL or constraints file from a copy of a repository that was replaced.
const (
	Dropped   Origin = "dropped"
	Pasted    Origin = "pasted"
	Retrieved Origin = "retrieved"
	BuiltIn   Origin = "built in"
	Made      Origin = "made here"
	Edited    Origin = "edited here"
	Kept      Origin = "kept from an earlier copy"
)

// A Drop is one file or one folder, kept whole. To the engine it is one argument.
type Drop struct {
	Name string `json:"name"`
	// Copy is 2 or more if another drop had the name first. Its paths in the report then start with "copy N/".
	Copy   int    `json:"copy,omitempty"`
	Origin Origin `json:"origin"`
	// Files have the drop's name, or start with it and a slash.
	Files []File `json:"files,omitempty"`
	// Removed and Trusted are the user's choices about files in the drop, by their paths without "copy N/".
	Removed []string `json:"removed,omitempty"`
	Trusted []string `json:"trusted,omitempty"`
	// NotStored says why the drop has no Files. Streamed then stands in for them, until the tab is closed.
	NotStored    string         `json:"not_stored,omitempty"`
	Streamed     []input.Source `json:"-"`
	StreamedSize int64          `json:"-"`

	// argument is shared by the copies of this value, and so tells one drop from another.
	argument *input.Argument
}

// ItemOf returns the name of the dropped file or folder that a dropped file belongs to.
func ItemOf(name string) string {
	item, _, _ := strings.Cut(name, "/")
	return item
}

// DropsOf makes a drop of each folder, and of each loose file.
func DropsOf(origin Origin, files ...File) (drops []Drop) {
	folders := map[string]int{}
	for _, f := range files {
		if ItemOf(f.Name) == "" { // the empty path stands for "no file"
			f.Name = "unnamed" + f.Name
		}
		name := ItemOf(f.Name)
		i, isKnown := folders[name]
		if !isKnown || name == f.Name {
			i, drops = len(drops), append(drops, Drop{Name: name, Origin: origin})
		}
		if name != f.Name {
			folders[name] = i
		}
		drops[i].Files = append(drops[i].Files, f)
	}
	return drops
}

// Prefix is what the drop's paths in the report start with, before the files' own names.
func (d Drop) Prefix() string {
	if d.Copy == 0 {
		return ""
	}
	return fmt.Sprintf("copy %d/", d.Copy)
}

// Path is the drop's own in the report. No other drop of a workspace has it.
func (d Drop) Path() string { return d.Prefix() + d.Name }

// IsFolder is false for a single file, even if that is an archive.
func (d Drop) IsFolder() bool {
	return len(d.Files) > 0 && d.Files[0].Name != d.Name || len(d.Streamed) > 0 && d.Streamed[0].Name != d.Name
}

// IsGone reports whether the drop was not stored, and the page has been loaded again since.
func (d Drop) IsGone() bool { return d.NotStored != "" && d.Streamed == nil }

// IsSameAs reports whether the two are one drop, whatever has been chosen about its files.
func (d Drop) IsSameAs(other Drop) bool { return d.argument == other.argument }

// HasContentOf reports whether the two have the same stored files.
func (d Drop) HasContentOf(other Drop) bool {
	isSame := func(a, b File) bool { return a.Name == b.Name && bytes.Equal(a.Data, b.Data) }
	return d.NotStored == "" && slices.EqualFunc(d.Files, other.Files, isSame)
}

// Size counts the stored bytes.
func (d Drop) Size() (size int64) {
	for _, f := range d.Files {
		size += int64(len(f.Data))
	}
	return size
}

// Sources returns the files for the engine.
func (d Drop) Sources() []input.Source {
	sources := slices.Clone(d.Streamed)
	for _, f := range d.Files {
		sources = append(sources, input.Bytes(f.Name, f.Data))
	}
	for i := range sources {
		sources[i].Name = d.Prefix() + sources[i].Name
		if d.Copy > 0 || d.IsFolder() {
			sources[i].Argument = d.argument
		}
	}
	return sources
}

// Size counts the stored bytes of all the drops.
func (c Contents) Size() (size int64) {
	for _, d := range c.Drops {
		size += d.Size()
	}
	return size
}

// With adds drops at the end. Each gets the first path that is free.
func (c Contents) With(drops ...Drop) Contents {
	taken := map[string]bool{}
	take := func(d Drop) {
		taken[d.Prefix()+plainName(d.Name)] = true
		taken[d.Prefix()] = true
	}
	isTaken := func(d Drop) bool { // a folder of the user's own may be called "copy 2"
		return taken[d.Prefix()+plainName(d.Name)] || taken[d.Path()+"/"] || d.Copy > 0 && taken[ItemOf(d.Prefix())]
	}
	for _, d := range c.Drops {
		take(d)
	}
	c.Drops = slices.Clip(c.Drops)
	for _, d := range drops {
		for d.Copy = 0; isTaken(d); {
			d.Copy = max(d.Copy+1, 2)
		}
		d.identify()
		take(d)
		c.Drops = append(c.Drops, d)
	}
	return c
}

func (d *Drop) identify() {
	d.argument = &input.Argument{Folder: d.Prefix()}
	if d.IsFolder() {
		d.argument.Folder = d.Path() + "/"
	}
}

// plainName leaves out the "#2" and the " (2)" that a report adds to a name, so that no drop has such a name of another's.
func plainName(name string) string {
	for {
		rest := strings.TrimRight(strings.TrimSuffix(name, ")"), "0123456789")
		switch {
		case strings.HasSuffix(name, ")") && strings.HasSuffix(rest, " ("):
			name = strings.TrimSuffix(rest, " (")
		case strings.HasSuffix(rest, "#"):
			name = strings.TrimSuffix(rest, "#")
		default:
			return name
		}
	}
}

// Holding returns the position of the drop that a path in the report belongs to, or -1.
func (c Contents) Holding(path string) int {
	return slices.IndexFunc(c.Drops, func(d Drop) bool { return text.IsWithin(path, d.Path()) })
}

// Without takes out a whole drop, or one file of a drop, by its path in the report.
func (c Contents) Without(path string) Contents {
	i := c.Holding(path)
	if i < 0 {
		return c
	}
	c.Drops = slices.Clone(c.Drops)
	if d := &c.Drops[i]; path == d.Path() {
		c.Drops = slices.Delete(c.Drops, i, i+1)
	} else {
		d.Removed = append(slices.Clip(d.Removed), AsStored(path[len(d.Prefix()):]))
	}
	return c
}

// Trusting records that the user trusts a TAL or constraints file, by its path in the report.
func (c Contents) Trusting(path string) Contents {
	if i := c.Holding(path); i >= 0 {
		c.Drops = slices.Clone(c.Drops)
		d := &c.Drops[i]
		d.Trusted = append(slices.Clip(d.Trusted), AsStored(path[len(d.Prefix()):]))
	}
	return c
}

// IsWithinAny is text.IsWithin for a set of roots.
func IsWithinAny(path string, roots map[string]bool) bool {
	for !roots[path] {
		end := strings.LastIndexAny(path, "/#")
		if end < 0 {
			return false
		}
		path = path[:end]
	}
	return true
}

// AsStored is a path as it comes back from JSON. An archive's names need not be UTF-8.
func AsStored(path string) string {
	if utf8.ValidString(path) {
		return path
	}
	return string([]rune(path))
}

// IsSameAs reports whether the two have the same drops, with the same choices. It does not go over their files.
func (c Contents) IsSameAs(other Contents) bool {
	return c.Waiting == other.Waiting && slices.EqualFunc(c.Drops, other.Drops, func(a, b Drop) bool {
		return a.IsSameAs(b) && slices.Equal(a.Removed, b.Removed) && slices.Equal(a.Trusted, b.Trusted)
	})
}
