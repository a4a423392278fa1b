package validate

import (
	"bytes"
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
	// modules is in lower case, as some caches write hosts.
	hosts, modules map[string]bool
	// byLocation and byFolder map a directory, with its final slash, to its
	// files in the order of their names and then their hashes.
	byLocation, byFolder map[string][]placed
}

type placed struct {
	name string
	node *node
}

func comparePlaced(a, b placed) int {
	if a.name != b.name {
		return strings.Compare(a.name, b.name)
	}
	return cmp.Or(bytes.Compare(a.node.sum[:], b.node.sum[:]), cmp.Compare(a.node.id, b.node.id))
}

func placesOf(r *Repository) places {
	p := places{map[string]bool{}, map[string]bool{}, map[string][]placed{}, map[string][]placed{}}
	for _, n := range r.nodes {
		if n.issued != nil && n.rare != nil && n.manifests != "" {
			for location := range strings.SplitSeq(string(n.manifests), " ") {
				host, _, _ := strings.Cut(location, "/")
				p.hosts[host], p.modules[strings.ToLower(moduleOf(location))] = true, true
			}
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

// tails yields a path, and then what follows each of its slashes.
func tails(filePath string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for tail, more := filePath, true; more && yield(tail); {
			_, tail, more = strings.Cut(tail, "/")
		}
	}
}

// isPublished reports whether a CA, and not the user, may have put the file there.
func (r *Repository) isPublished(f *file) bool {
	_, extension := text.SplitName(f.path)
	if f.published || object.TypeOfExtension(extension) != object.TypeUnknown {
		return true
	}
	for tail := range tails(f.path) {
		host, _, _ := strings.Cut(tail, "/")
		if module := moduleOf(tail); module == "" || !strings.Contains(host, ".") || !r.places.modules[strings.ToLower(module)] {
			continue
		}
		// A CA must not lift the user's constraints by calling their archive its host.
		if e, found := r.find(f.path[:len(f.path)-len(tail)+len(host)]); !found || e.kind != object.TypeArchive {
			return true
		}
	}
	return false
}

// at returns a file at the first of the locations, if there is one.
func (p places) at(where locations) *node {
	directory, name := path.Split(where.first())
	return firstNamed(p.byLocation[directory], name)
}

// firstNamed returns a file with the name, if there is one.
func firstNamed(files []placed, name string) *node {
	if i, found := slices.BinarySearchFunc(files, name, func(p placed, name string) int { return strings.Compare(p.name, name) }); found {
		return files[i].node
	}
	return nil
}

// findListed returns a file with the listed name and hash, if there is one.
func findListed(files []placed, listed object.FileHash) *node {
	i, found := slices.BinarySearchFunc(files, listed, func(p placed, listed object.FileHash) int {
		if p.name != listed.Name {
			return strings.Compare(p.name, listed.Name)
		}
		return bytes.Compare(p.node.sum[:], listed.SHA256[:])
	})
	if !found || listed.SHA256 == (digest{}) {
		return nil
	}
	return files[i].node
}

// isAt reports whether a path is where a cache would keep one of the URIs.
func isAt(filePath string, uris []string) bool {
	return slices.ContainsFunc(uris, func(uri string) bool {
		rest, found := strings.CutSuffix(filePath, object.Location(uri))
		return found && (rest == "" || rest[len(rest)-1] == '/')
	})
}
