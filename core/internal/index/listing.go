package index

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/internal/provenance"
	"github.com/rpki-kedge/kedge/core/object"
)

// A PointState is one manifest, as one source gave it, with the files that it lists.
type PointState struct {
	Manifest *Object
	// Place and Location say where the manifest is. Location is empty if it is loose.
	Place    provenance.Place
	Location string
	// Content and Listing are nil if the manifest's content cannot be read.
	Content *Manifest
	Listing *Listing
}

// A Listing is a manifest's entries, matched with the loaded files.
type Listing struct {
	Directory string
	// Altered has the files that have a listed name but a different hash.
	Altered []ListedFile
	// Missing are names, other than the CRL's. MissingContacts are those of
	// Ghostbusters records, and MissingOthers those of unknown types.
	Missing, MissingContacts, MissingOthers []string
	// CRLName is empty if no CRL is listed, and CRL is nil if it is missing.
	CRLName, CRLLocation string
	CRL                  *Object
	TAKs                 int

	// present is in the order of the objects' IDs.
	present []ListedFile
}

// A ListedFile is an object under a name on a manifest.
type ListedFile struct {
	Name   string
	Object *Object
}

// IsNewerThan is RFC 9286 section 4.2.1. By RFC 9981, the number may restart under a new file name.
func (s *PointState) IsNewerThan(other *PointState) bool {
	if s.Content == nil || other.Content == nil {
		return s.Content != nil
	}
	isRenamed := s.Manifest.File.Issued.ObjectName != other.Manifest.File.Issued.ObjectName
	return s.Content.ThisUpdate > other.Content.ThisUpdate && (s.Content.Number.Cmp(other.Content.Number) > 0 || isRenamed)
}

// mayUse keeps one RRDP server from adding to, or breaking, what another has published.
func (s *PointState) mayUse(e *Entry) bool {
	return !e.IsFromRRDP() || s.Location == "" || e.Place.Server() == s.Place.Server()
}

// sortAsGiven sorts by source. Within one argument, what a validator has kept comes before what it has just been sent.
func sortAsGiven(entries []*Entry) {
	slices.SortStableFunc(entries, BySource)
	for start, end := 0, 0; start < len(entries); start = end {
		for end < len(entries) && entries[end].File.argumentKey() == entries[start].File.argumentKey() {
			end++
		}
		slices.SortStableFunc(entries[start:end], func(a, b *Entry) int { return CompareBools(a.IsFromRRDP(), b.IsFromRRDP()) })
	}
}

// addStates takes the files that are manifests. One that is in a repository
// is a state of a publication point only at the URI that it gives for itself.
func (x *Index) addStates(manifests []*Entry) {
	type identity struct {
		manifest         *Object
		location, server string
	}
	sortAsGiven(manifests)
	seen := make(map[identity]bool, len(manifests))
	for _, e := range manifests {
		m, location := e.Object, e.Location()
		id := identity{m, location, e.Place.Server()}
		isAtOwnURI := location != "" && m.File.Issued.ClaimsToBeAtAny(Locations(location))
		if seen[id] || !e.IsLoose() && !isAtOwnURI {
			continue
		}
		seen[id] = true
		m.preferCopy(e)
		s := &PointState{Manifest: m, Place: e.Place, Location: location, Content: m.File.Content().Manifest}
		m.States, m.Issuer.States = append(m.States, s), append(m.Issuer.States, s)
		if s.Content != nil {
			s.Listing = x.list(s, e)
		}
	}
}

// preferCopiesOfUnlisted chooses among the copies of an object by the URI that it gives for itself, and by where its CRL is.
func (x *Index) preferCopiesOfUnlisted() {
	for i := range x.Entries {
		e := &x.Entries[i]
		if e.Object.inPlace || e.Object.Issuer == nil || e.IsLoose() {
			continue
		}
		directory, name := path.Split(e.Location())
		crlDirectory, _ := path.Split(e.File.Issued.References.CRLURIs.First())
		if directory != "" && directory == crlDirectory && e.File.Issued.ClaimsToBeAt(directory, name) {
			e.Object.preferCopy(e)
		}
	}
}

func (x *Index) list(s *PointState, manifest *Entry) *Listing {
	references := s.Manifest.File.Issued.References
	l := &Listing{Directory: references.ObjectDirectory, present: make([]ListedFile, 0, len(s.Content.Files))}
	if s.Location != "" {
		l.Directory, _ = path.Split(s.Location)
	}
	folder, _ := path.Split(manifest.File.Path)
	atURI, beside := x.places.published[l.Directory], x.places.loose[folder]
	for _, listed := range s.Content.Files {
		found, altered := x.match(s, listed, atURI, beside)
		kind := object.TypeOfExtension(strings.ToLower(path.Ext(listed.Name)))
		switch {
		case found != nil:
			l.present = append(l.present, ListedFile{listed.Name, found})
			s.noteListed(found)
		case altered != nil:
			l.Altered = append(l.Altered, ListedFile{listed.Name, altered})
		default:
			l.noteMissing(listed.Name, kind)
		}
		if kind == object.TypeTAK {
			l.TAKs++
		}
		if kind == object.TypeCRL && (l.CRLName == "" || references.CRLURIs.Has(l.Directory+listed.Name)) {
			l.CRLName, l.CRLLocation, l.CRL = listed.Name, l.Directory+listed.Name, found
		}
	}
	l.Missing = slices.DeleteFunc(l.Missing, func(name string) bool { return name == l.CRLName })
	slices.SortStableFunc(l.present, func(a, b ListedFile) int { return cmp.Compare(a.Object.ID, b.Object.ID) })
	return l
}

func (l *Listing) noteMissing(name string, kind object.Type) {
	switch kind {
	case object.TypeUnknown:
		l.MissingOthers = append(l.MissingOthers, name)
	case object.TypeGhostbusters:
		l.MissingContacts = append(l.MissingContacts, name)
	default:
		l.Missing = append(l.Missing, name)
	}
}

func (s *PointState) noteListed(o *Object) {
	ca := s.Manifest.Issuer
	switch {
	case o.Issuer != ca && ca.Signed(s.Manifest):
		o.ListedBy = s.Manifest
	case o.Issuer == ca && ca.MayHaveSigned(s.Manifest) && (o.LatestListing == nil || s.IsNewerThan(o.LatestListing)):
		o.LatestListing = s
	}
}

// match finds a listed file, or else one with its name and another hash. Only
// loose files are found by hash alone, or by name beside the manifest.
func (x *Index) match(s *PointState, listed object.FileHash, atURI, beside directory) (found, altered *Object) {
	ca := s.Manifest.Issuer
	if e := atURI.find(listed, s); e != nil {
		if e.Object.Issuer == ca {
			e.Object.preferCopy(e)
		}
		return e.Object, nil
	}
	byHash := x.byHash.find(listed.SHA256)
	isLoose := byHash != nil && byHash.Loose
	if isLoose && s.Location == "" {
		return byHash, nil
	}
	for e := range atURI.named(listed.Name) {
		if s.mayUse(e) {
			return nil, e.Object
		}
	}
	if isLoose {
		return byHash, nil
	}
	for e := range beside.named(listed.Name) {
		if e.Object.Issuer == ca || e.File.Issued == nil { // in a flat folder, the name may be another CA's file
			return nil, e.Object
		}
	}
	return nil, nil
}

// NameOf returns the name under which an object is listed, or "": by preference
// the one that it gives itself, or else one that fits its type.
func (l *Listing) NameOf(o *Object) (name string, fits bool) {
	first, _ := slices.BinarySearchFunc(l.present, o.ID, func(f ListedFile, id int32) int { return cmp.Compare(f.Object.ID, id) })
	for _, listed := range l.present[first:] {
		if listed.Object != o {
			break
		}
		hasExtension := path.Ext(listed.Name) == o.File.Kind.Extension()
		if hasExtension && o.File.Issued.ClaimsToBeAt(l.Directory, listed.Name) {
			return listed.Name, true
		}
		if hasExtension || !fits {
			name, fits = listed.Name, hasExtension
		}
	}
	return name, fits
}
