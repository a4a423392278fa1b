package validate

import (
	"cmp"
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/text"
)

// places finds files by URI. Caches, dumps and archives each put their own
// folders in front, but all keep a file under a path that ends in host/path.
type places struct {
	hosts, modules map[string]bool
	// byLocation and byFolder map a directory, with its final slash, to its
	// files in the order of their names and then their nodes.
	byLocation, byFolder map[string][]placed
}

type placed struct {
	name string
	node *node
}

func comparePlaced(a, b placed) int {
	return cmp.Or(strings.Compare(a.name, b.name), cmp.Compare(a.node.id, b.node.id))
}

func placesOf(r *Repository) places {
	p := places{map[string]bool{}, map[string]bool{}, map[string][]placed{}, map[string][]placed{}}
	for _, n := range r.nodes {
		if n.issued != nil && n.rare != nil && n.manifests != "" {
			location := n.manifests.first()
			host, _, _ := strings.Cut(location, "/")
			p.hosts[host], p.modules[moduleOf(location)] = true, true
		}
	}
	for rest := r.entries; len(rest) > 0; {
		folder, _ := path.Split(rest[0].file.path)
		files := p.byFolder[folder]
		for ; len(rest) > 0; rest = rest[1:] {
			name, within := strings.CutPrefix(rest[0].file.path, folder)
			if !within || strings.Contains(name, "/") {
				break
			}
			files = append(files, placed{name, rest[0].node})
		}
		p.byFolder[folder] = files
	}
	for folder, files := range p.byFolder {
		slices.SortFunc(files, comparePlaced)
		for location := range p.locationsOf(folder) {
			if earlier := p.byLocation[location]; earlier == nil {
				p.byLocation[location] = slices.Clip(files)
			} else {
				p.byLocation[location] = append(earlier, files...)
			}
		}
	}
	for _, files := range p.byLocation {
		if !slices.IsSortedFunc(files, comparePlaced) {
			slices.SortFunc(files, comparePlaced)
		}
	}
	return p
}

// moduleOf cuts a location down to "host/module/".
func moduleOf(location string) string {
	host, rest, _ := strings.Cut(location, "/")
	module, _, ok := strings.Cut(rest, "/")
	if !ok {
		return ""
	}
	return location[:len(host)+len(module)+2]
}

// locationsOf yields the last few tails of a path that start at a known host.
func (p places) locationsOf(filePath string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for left, end := 4, len(filePath); end > 0 && left > 0; {
			start := strings.LastIndexByte(filePath[:end], '/') + 1
			if p.hosts[filePath[start:end]] {
				if left--; !yield(filePath[start:]) {
					return
				}
			}
			end = start - 1
		}
	}
}

// isPublished reports whether a CA, and not the user, may have put the file there.
func (p places) isPublished(f *file) bool {
	_, extension := text.SplitName(f.path)
	if f.published || object.TypeOfExtension(extension) != object.TypeUnknown {
		return true
	}
	for location := range p.locationsOf(f.path) {
		if host, _, _ := strings.Cut(location, "/"); strings.Contains(host, ".") && moduleOf(location) != "" && p.modules[moduleOf(location)] {
			return true
		}
	}
	return false
}

// firstNamed returns a file with the name, if there is one.
func firstNamed(files []placed, name string) *node {
	if i, found := slices.BinarySearchFunc(files, name, func(p placed, name string) int { return strings.Compare(p.name, name) }); found {
		return files[i].node
	}
	return nil
}

func hasPlaced(files []placed, name string, n *node) bool {
	_, found := slices.BinarySearchFunc(files, placed{name, n}, comparePlaced)
	return found
}

// isAt reports whether a path is where a cache would keep one of the URIs.
func isAt(filePath string, uris []string) bool {
	return slices.ContainsFunc(uris, func(uri string) bool {
		rest, found := strings.CutSuffix(filePath, object.Location(uri))
		return found && (rest == "" || rest[len(rest)-1] == '/')
	})
}
