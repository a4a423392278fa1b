package index

import (
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/internal/provenance"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/text"
)

// An argumentKey is equal for the files of one argument. One field is set.
type argumentKey struct {
	given *input.Argument
	// folder is the first in the source's name.
	folder string
	// source is the number, from 1, of a source that is an argument by itself.
	source int32
}

func (f *File) argumentKey() argumentKey {
	switch {
	case f.origin.argument != nil:
		return argumentKey{given: f.origin.argument}
	case f.origin.inFolder:
		return argumentKey{folder: f.Path[:strings.IndexByte(f.Path, '/')+1]}
	}
	return argumentKey{source: f.origin.source + 1}
}

// place gives each entry its Place, and chooses the TALs to trust.
func (x *Index) place(trusted []string) {
	entries := x.entriesWithRepeats()
	for _, e := range entries {
		e.Place = e.File.origin.place
		e.IsChosen = kindOf(e.File) == provenance.Configuration && slices.Contains(trusted, e.Path)
	}
	for _, argument := range argumentsOf(entries, evidence{}) {
		provenance.Sort(argument)
	}
	x.BestOrigin = provenance.BesideData
	for _, e := range entries {
		if e.File.Kind == object.TypeTAL && !e.IsChosen {
			x.BestOrigin = min(x.BestOrigin, e.Place.Origin)
		}
	}
	found := x.gatherEvidence(entries)
	provenance.Locate(argumentsOf(entries, found), found.anchorModules)
	for _, e := range x.repeats {
		if first := x.Find(e.Path); e.Place.Origin < first.Place.Origin {
			first.Place = e.Place
		}
	}
	for i := range x.Entries {
		e := &x.Entries[i]
		e.IsIgnored = e.Place.Origin != 0 && !x.trusts(e)
		e.Object.Loose = e.Object.Loose || e.IsLoose()
	}
}

// trusts is the table in docs/trust.md.
func (x *Index) trusts(e *Entry) bool {
	return e.IsChosen || e.Place.Origin.IsUsers() && (e.File.Kind != object.TypeTAL || e.Place.Origin == x.BestOrigin)
}

// filesLeftBy returns the files that are not dropped. Where an argument loses some, its TALs, constraints
// and self-signed certificates keep their places, as the data around them is what showed whose they are.
func (x *Index) filesLeftBy(drop func(path string) bool) (files []*File) {
	var placed []Entry
	isCut := map[argumentKey]bool{}
	for _, entries := range [...][]Entry{x.Entries, x.repeats} {
		for _, e := range entries {
			switch kind := kindOf(e.File); {
			case drop != nil && drop(e.Path):
				isCut[e.File.argumentKey()] = true
			case kind == provenance.Configuration || kind == provenance.SelfSigned:
				placed = append(placed, e)
			default:
				files = append(files, e.File)
			}
		}
	}
	for _, e := range placed {
		f := *e.File
		if isCut[f.argumentKey()] {
			f.origin.place = e.Place
		}
		files = append(files, &f)
	}
	return files
}

// entriesWithRepeats is in the order of the files' own paths.
func (x *Index) entriesWithRepeats() []*Entry {
	entries := make([]*Entry, 0, len(x.Entries)+len(x.repeats))
	for _, list := range [...][]Entry{x.Entries, x.repeats} {
		for i := range list {
			entries = append(entries, &list[i])
		}
	}
	slices.SortFunc(entries, func(a, b *Entry) int { return strings.Compare(a.File.Path, b.File.Path) })
	return entries
}

// argumentsOf leaves out the files whose sources have said where they were published.
func argumentsOf(entries []*Entry, found evidence) (arguments []provenance.Argument) {
	numbers := map[argumentKey]int{}
	entries = slices.DeleteFunc(slices.Clone(entries), func(e *Entry) bool { return e.Place.Root != nil })
	for _, e := range entries {
		key := e.File.argumentKey()
		number, isKnown := numbers[key]
		if !isKnown {
			number, numbers[key] = len(arguments), len(arguments)
			arguments = append(arguments, provenance.Argument{Folder: key.folder})
			if number == 0 { // usually the only one, and growing would take five times the room
				arguments[0].Files = make([]provenance.File, 0, len(entries))
			}
			if key.given != nil {
				arguments[number].Folder = key.given.Folder
			}
		}
		f := provenance.File{Path: e.File.Path, Kind: kindOf(e.File), Place: &e.Place, Servers: e.File.servers}
		f.OwnLocation, f.IsAnchorManifest = found.about(e.Object)
		arguments[number].Files = append(arguments[number].Files, f)
	}
	return arguments
}

func kindOf(f *File) provenance.Kind {
	switch {
	case f.origin.isSnapshot:
		return provenance.Snapshot
	case f.Kind == object.TypeArchive:
		return provenance.Archive
	case f.Kind == object.TypeTAL || f.Kind == object.TypeConstraints:
		return provenance.Configuration
	case f.Kind == object.TypeTA:
		return provenance.SelfSigned
	case f.Issued != nil:
		return provenance.Data
	}
	return provenance.Other
}

// placeOnArrival is what a file's source and name decide, wherever the file is.
func placeOnArrival(f *File, source *input.Source, blob input.Blob) provenance.Place {
	place := provenance.Place{Root: source.Root}
	if source.Root != nil && blob.Path != source.Name {
		place.Root = provenance.NoURI
	}
	if kindOf(f) != provenance.Configuration {
		return place
	}
	_, extension := text.SplitName(f.Path)
	if source.Explicit {
		place.Origin = provenance.ByName
	} else if source.Root != nil || blob.Published || object.TypeOfExtension(extension) != object.TypeUnknown {
		place.Origin = provenance.InRepository
	}
	return place
}
