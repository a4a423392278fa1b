package validate

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/object"
)

// A listing is a manifest's entries, matched with the files at hand.
type listing struct {
	// present is in the order of the nodes.
	present []placed
	// altered has the files that bear a listed name and another hash.
	altered []placed
	// absent and absentOthers are names, of known and of unknown types.
	absent, absentOthers []string
	// crlName is empty if no CRL is listed, and crl is nil if it is not at hand.
	crlName, crlLocation string
	crl                  *node
	taks                 int
}

func (r *Repository) list(m *node) *listing {
	if m.manifest == nil {
		return nil
	}
	l := &listing{present: make([]placed, 0, len(m.manifest.files))}
	folder, _ := path.Split(m.file.path)
	atURI, beside := r.places.byLocation[m.objectDirectory], r.places.byFolder[folder]
	for _, listed := range m.manifest.files {
		n, altered := r.match(m, listed, atURI, beside)
		kind := object.TypeOfExtension(strings.ToLower(path.Ext(listed.Name)))
		switch {
		case altered:
			l.altered = append(l.altered, placed{listed.Name, n})
			n = nil
		case n != nil:
			l.present = append(l.present, placed{listed.Name, n})
			if n.issuer != m.issuer && m.issuer.signed(m) {
				n.listedBy = m
			}
		case kind == object.TypeUnknown:
			l.absentOthers = append(l.absentOthers, listed.Name)
		default:
			l.absent = append(l.absent, listed.Name)
		}
		if kind == object.TypeTAK {
			l.taks++
		}
		if kind == object.TypeCRL && (l.crlName == "" || m.crlURIs.has(m.objectDirectory+listed.Name)) {
			l.crlName, l.crlLocation, l.crl = listed.Name, m.objectDirectory+listed.Name, n
		}
	}
	slices.SortStableFunc(l.present, func(a, b placed) int { return cmp.Compare(a.node.id, b.node.id) })
	return l
}

// match finds a listed file by URI, then by hash, then by name beside the manifest.
func (r *Repository) match(m *node, listed object.FileHash, atURI, beside []placed) (n *node, altered bool) {
	if n = findListed(atURI, listed); n != nil {
		return n, false
	}
	if n = firstNamed(atURI, listed.Name); n != nil {
		return n, true
	}
	if n = r.byHash[listed.SHA256]; n != nil {
		return n, false
	}
	// In a flat folder, the name may be another CA's file.
	if n = firstNamed(beside, listed.Name); n != nil && (n.issuer == m.issuer || n.issued == nil) {
		return n, true
	}
	return nil, false
}

// nameOf returns the name under which n is listed, by preference one with the right extension.
func (l *listing) nameOf(n *node) (name string, fits bool) {
	i, _ := slices.BinarySearchFunc(l.present, n.id, func(p placed, id int32) int { return cmp.Compare(p.node.id, id) })
	for ; i < len(l.present) && l.present[i].node == n && !fits; i++ {
		name = l.present[i].name
		fits = path.Ext(name) == n.kind.Extension()
	}
	return name, fits
}
