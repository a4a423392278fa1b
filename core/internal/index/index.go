// Package index is the first stage: it loads files, and does all that time and
// options cannot change. It decodes, verifies signatures, asks package
// provenance where each file came from, and links each object to its issuer's
// key and each manifest to its files.
//
// A File is what one blob holds, an Entry is a File at one path, and an Object
// is one certificate, CRL or signed object, however many Entries hold it.
// Later stages only read an Index, so several evaluations may share one.
package index

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/internal/provenance"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/text"
)

// An Index is loaded files, linked. The zero Index is empty.
type Index struct {
	// Entries is in the order of their paths.
	Entries []Entry
	// Objects and Authorities are in the order of their IDs.
	Objects     []*Object
	Authorities []*Authority
	// SelfSigned holds the self-signed certificates, in the order given.
	SelfSigned []*Entry
	// TALs and Constraints are those that are trusted, and Ignored those that are ignored.
	TALs, Constraints, Ignored []*Entry
	// BestOrigin is that of the trusted TALs.
	BestOrigin provenance.Origin
	// LooseCertificates are the loose files that are, or are named as, certificates.
	LooseCertificates []*Entry
	// Claims holds each prefix of each ROA, in the order of VRPs.
	Claims []Claim

	// repeats are further files with an entry's path and content.
	repeats     []Entry
	byHash      hashTable
	byKeyID     map[object.KeyID]*Authority
	places      places
	attachments attachmentIndex
	sources     int
	// compact is set if some signatures may be waiting without their messages.
	compact bool
}

// An Entry is one line of the report.
type Entry struct {
	File *File
	// Path differs from the file's own when another file had it first.
	Path   string
	Object *Object
	Place  provenance.Place
	// IsIgnored is set for a TAL or constraints that are not trusted.
	IsIgnored bool
	// IsChosen is set for a TAL or constraints that the user has said to trust.
	IsChosen bool
}

// IsLoose reports whether the file is in no repository.
func (e *Entry) IsLoose() bool { return e.Place.Root == nil }

// IsFromRRDP reports whether the file is as one known RRDP server sent it.
func (e *Entry) IsFromRRDP() bool { return e.Place.Server() != "" }

// Location is the "host/path" at which the file was published, or "".
func (e *Entry) Location() string { return e.Place.Location(e.File.Path) }

// BySource orders entries as their sources were given. A stable sort keeps the order of paths within one.
func BySource(a, b *Entry) int { return cmp.Compare(a.File.origin.source, b.File.origin.source) }

// An Object is one file's content, however many entries hold it.
type Object struct {
	File *File
	// Path is that of the entry that the report uses.
	Path string
	ID   int32
	// Loose is set if some copy is in no repository.
	Loose bool
	// inPlace is set if some copy is where its CA publishes it. Path is then that copy's.
	inPlace bool
	// Issuer is the key that the object names as its issuer's, and Subject the
	// key that a CA certificate is for. Each is nil where there is none.
	Issuer, Subject *Authority
	// LatestListing is the latest state of its own CA's publication point that has it.
	LatestListing *PointState
	// States are those of its CA's publication point that have this object as their manifest.
	States []*PointState
	// ListedBy is a manifest of another CA that lists this object.
	ListedBy *Object
}

// String names the object in a message.
func (o *Object) String() string { return text.Printable(path.Base(o.Path)) }

// preferCopy makes the report use a copy that is in its place, unless a stranger's server sent that one.
func (o *Object) preferCopy(e *Entry) {
	if ca := o.Issuer.certified; !o.inPlace && (ca == nil || e.Place.Serves(ca.Notify)) {
		o.inPlace, o.Path = true, e.Path
	}
}

// Find returns the entry with the path, or nil.
func (x *Index) Find(path string) *Entry {
	if i, found := x.search(path); found {
		return &x.Entries[i]
	}
	return nil
}

func (x *Index) search(path string) (int, bool) {
	return slices.BinarySearchFunc(x.Entries, path, func(e Entry, path string) int { return strings.Compare(e.Path, path) })
}

// ByHash returns the object with the hash, or nil.
func (x *Index) ByHash(sum Digest) *Object { return x.byHash.find(sum) }

// ByKey returns the authority for a key, or nil if no object names or certifies it.
func (x *Index) ByKey(id object.KeyID) *Authority { return x.byKeyID[id] }

// IncompleteArchiveAround returns an archive that holds the file and was not read completely, or nil.
func (x *Index) IncompleteArchiveAround(e *Entry) *Object {
	for i, b := range []byte(e.File.Path) {
		if b != '/' {
			continue
		}
		for _, around := range x.entriesWithPath(e.File.Path[:i]) {
			if f := around.File; f.Kind == object.TypeArchive && f.Faulty && f.origin.source == e.File.origin.source {
				return around.Object
			}
		}
	}
	return nil
}

// entriesWithPath returns the entries whose files have the path, however the report numbers them.
func (x *Index) entriesWithPath(path string) (found []*Entry) {
	pastEveryNumber := path + " (:"
	for i, _ := x.search(path); i < len(x.Entries) && x.Entries[i].Path <= pastEveryNumber; i++ {
		if x.Entries[i].File.Path == path {
			found = append(found, &x.Entries[i])
		}
	}
	return found
}

// CompareBools puts false before true.
func CompareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}
