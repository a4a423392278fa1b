package sides

import (
	"maps"
	"path"
	"slices"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// manifests holds the hashes of manifests, by publication point.
type manifests map[string][]string

// SecondCopy returns the earlier drops of which the added ones hold another state, and says how they differ.
// That is when they have manifests for at least half of its publication points, and some of those are new.
func SecondCopy(report *validate.Report, contents workspace.Contents, added []string) (copies []string, question string) {
	if len(contents.Drops) == len(added) {
		return nil, ""
	}
	earlier, dropped, holders := manifestsByDrop(report, contents), manifests{}, []string{}
	for _, drop := range added {
		for point, hashes := range earlier[drop] {
			dropped[point] = append(dropped[point], hashes...)
		}
		if earlier[drop] != nil {
			holders = append(holders, drop)
		}
		delete(earlier, drop)
	}
	var points, allChanged, allMissing int
	for _, drop := range slices.Sorted(maps.Keys(earlier)) {
		if changed, missing := differences(earlier[drop], dropped); 2*missing <= len(earlier[drop]) {
			copies = append(copies, drop)
			points, allChanged, allMissing = points+len(earlier[drop]), allChanged+changed, allMissing+missing
		}
	}
	if allChanged == 0 {
		return nil, ""
	}
	for i, drop := range holders {
		holders[i] = contents.Drops[contents.Holding(drop)].Name
	}
	question = Listed(holders) + " is another copy of the repository in " + Listed(copies) + ". It differs at " +
		text.Number(allChanged) + " of " + text.Count(points, "publication point")
	if allMissing > 0 {
		question += " and is missing " + text.Number(allMissing)
	}
	return copies, question + "."
}

// manifestsByDrop leaves out a manifest that was dropped by itself.
func manifestsByDrop(report *validate.Report, contents workspace.Contents) map[string]manifests {
	drops, holder := map[string]manifests{}, ""
	for o := range report.Objects() {
		if o.Type() != object.TypeManifest {
			continue
		}
		if !text.IsWithin(o.Path(), holder) {
			i := contents.Holding(o.Path())
			if i < 0 {
				continue
			}
			holder = contents.Drops[i].Path()
		}
		if holder == o.Path() {
			continue
		}
		if drops[holder] == nil {
			drops[holder] = manifests{}
		}
		point := pointOf(report, o)
		drops[holder][point] = append(drops[holder][point], o.SHA256())
	}
	return drops
}

// pointOf is the manifest's URI, as far as that is known.
func pointOf(report *validate.Report, manifest validate.Object) string {
	if uri := manifest.URI(); uri != "" {
		return uri
	}
	repository := ""
	if issuer, found := report.Object(manifest.Issuer()); found {
		repository, _ = issuer.PublishesAt()
	}
	return repository + path.Base(manifest.Path())
}

func differences(earlier, dropped manifests) (changed, missing int) {
	for point, hashes := range earlier {
		isNew := func(hash string) bool { return !slices.Contains(hashes, hash) }
		if dropped[point] == nil {
			missing++
		} else if slices.ContainsFunc(dropped[point], isNew) {
			changed++
		}
	}
	return changed, missing
}
