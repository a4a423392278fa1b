package index

import (
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/object"
)

// evidence is what the user's anchors, and the CAs below them, have signed about where they publish.
type evidence struct {
	// anchorModules holds the "host/module/" of each anchor's own publication point.
	anchorModules []string
	// manifests holds those with good signatures up to an anchor. It is true for an anchor's own.
	manifests map[*Object]bool
}

// gatherEvidence follows listed certificates down from the trusted TALs' keys and their successors. It ignores the time.
func (x *Index) gatherEvidence(entries []*Entry) evidence {
	found := evidence{manifests: map[*Object]bool{}}
	var reached []*Authority
	isAnchor := map[*Authority]bool{} // has an entry for each that is reached
	reach := func(a *Authority, asAnchor bool) {
		if _, isReached := isAnchor[a]; a != nil && !isReached {
			reached, isAnchor[a] = append(reached, a), asAnchor
		}
	}
	for _, e := range entries {
		if e.File.TAL != nil && x.trusts(e) {
			reach(x.ByKey(e.File.TAL.Key.ID), true)
		}
	}
	for i := 0; i < len(reached); i++ { //nolint:intrange // it grows in the loop
		a := reached[i]
		for _, o := range a.Products {
			switch content := o.File.Content(); {
			case !a.signedWellFormed(o):
			case content.TAK != nil && content.TAK.Successor != nil && isAnchor[a]:
				reach(x.ByKey(content.TAK.Successor.Key.ID), true)
			case content.Manifest != nil:
				found.manifests[o] = isAnchor[a]
				for _, child := range x.childrenOn(o) {
					if _, isReached := isAnchor[child.Subject]; !isReached && child.Subject != nil {
						child.Subject.certified = child.File.CA()
					}
					reach(child.Subject, false)
				}
			}
		}
	}
	for _, o := range x.Objects {
		if found.manifests[o] {
			found.addAnchorModule(o.File.Issued.OwnURIs())
		} else if o.File.Kind == object.TypeTA && !o.File.Faulty && isAnchor[o.Subject] {
			found.addAnchorModule(o.File.CA().Manifests)
			o.Subject.certified = o.File.CA()
		}
	}
	return found
}

func (a *Authority) signedWellFormed(o *Object) bool {
	return o.Issuer == a && a.Signed(o) && !o.File.Faulty
}

func (x *Index) childrenOn(manifest *Object) (children []*Object) {
	for _, listed := range manifest.File.Content().Manifest.Files {
		if !strings.HasSuffix(listed.Name, ".cer") {
			continue
		}
		if o := x.byHash.find(listed.SHA256); o != nil && manifest.Issuer.signedWellFormed(o) {
			children = append(children, o)
		}
	}
	return children
}

func (e *evidence) addAnchorModule(manifest Locations) {
	parts := strings.SplitAfterN(manifest.First(), "/", 3)
	if len(parts) == 3 && !slices.Contains(e.anchorModules, parts[0]+parts[1]) {
		e.anchorModules = append(e.anchorModules, parts[0]+parts[1])
	}
}

// about returns where an object says that it is published, if that is evidence. If no anchor
// has a manifest, no payload depends on it, so the claim of every object is accepted.
func (e *evidence) about(o *Object) (ownLocation string, isAnchorManifest bool) {
	isAnchorManifest, isEvidence := e.manifests[o]
	if isEvidence || len(e.manifests) == 0 && o.File.Issued != nil {
		ownLocation = o.File.Issued.OwnURIs().First()
	}
	return ownLocation, isAnchorManifest
}
