package index

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rpki-kedge/kedge/core/object"
)

// link takes files in the order of their paths. verify checks their issuers' signatures.
func link(files []*File, trusted []string, verify func([]*Object)) *Index {
	x := &Index{byHash: newHashTable(len(files)), byKeyID: map[object.KeyID]*Authority{}}
	x.enter(files)
	x.linkKeys()
	verify(x.unverified())
	x.place(trusted)
	x.places = placesOf(x.Entries)
	x.gatherPoints()
	x.gatherConfiguration()
	x.Claims = claimsOf(x.Objects)
	return x
}

// enter makes entries and objects. A file given twice under one path counts once.
func (x *Index) enter(files []*File) {
	x.Entries, x.Objects = make([]Entry, 0, len(files)), make([]*Object, 0, len(files))
	objects := make([]Object, 0, len(files)) // one allocation for them all
	hashesAtPath, renamed := map[Digest]bool{}, map[string]bool{}
	for i, f := range files {
		e := Entry{File: f, Path: f.Path, Object: x.byHash.find(f.Sum)}
		if i > 0 && files[i-1].Path == f.Path {
			hashesAtPath[files[i-1].Sum] = true
			if hashesAtPath[f.Sum] {
				x.repeat(e)
				continue
			}
			e.Path = freePath(files, renamed, f.Path, len(hashesAtPath)+1)
			renamed[e.Path] = true
		} else if len(hashesAtPath) > 0 {
			hashesAtPath = map[Digest]bool{}
		}
		isKnown := e.Object != nil
		if !isKnown || f.Issued == nil || e.Object.File.Issued == nil {
			objects = append(objects, Object{File: f, Path: e.Path, ID: int32(len(objects))})
			e.Object = &objects[len(objects)-1]
			x.Objects = append(x.Objects, e.Object)
		}
		if !isKnown && f.Sum != (Digest{}) {
			x.byHash.add(e.Object)
		}
		x.Entries = append(x.Entries, e)
	}
	if len(renamed) > 0 {
		slices.SortStableFunc(x.Entries, func(a, b Entry) int { return strings.Compare(a.Path, b.Path) })
	}
}

// repeat records e as a duplicate of an earlier entry.
func (x *Index) repeat(e Entry) {
	for i := len(x.Entries) - 1; i >= 0; i-- {
		first := &x.Entries[i]
		if first.File.Sum != e.File.Sum {
			continue
		}
		e.Path, e.Object = first.Path, first.Object
		x.repeats = append(x.repeats, e)
		return
	}
}

func freePath(files []*File, given map[string]bool, taken string, number int) string {
	for {
		taken += " (" + strconv.Itoa(number) + ")"
		_, isFiled := slices.BinarySearchFunc(files, taken, func(f *File, path string) int { return strings.Compare(f.Path, path) })
		if !isFiled && !given[taken] {
			return taken
		}
	}
}

func (x *Index) gatherConfiguration() {
	for i := range x.Entries {
		e := &x.Entries[i]
		if e.IsLoose() && e.File.MayBeCertificate() {
			x.LooseCertificates = append(x.LooseCertificates, e)
		}
		switch kind := e.File.Kind; {
		case kind == object.TypeTA && e.File.Issued != nil:
			x.SelfSigned = append(x.SelfSigned, e)
		case e.IsIgnored:
			x.Ignored = append(x.Ignored, e)
		case kind == object.TypeTAL:
			x.TALs = append(x.TALs, e)
		case kind == object.TypeConstraints:
			x.Constraints = append(x.Constraints, e)
		}
	}
	slices.SortStableFunc(x.SelfSigned, BySource)
}
