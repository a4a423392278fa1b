package validate

import (
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/internal/limits"
)

// verifiedUnder is the validation update's rule, stopping at extra ranges more than n lists.
func verifiedUnder(n *node, h *hop, extra int) (verified resources.Set, cut bool) {
	verified, cut = n.listed.Within(h.verified, extra)
	return verified.With(n.inherit, h.verified), cut
}

// beyond is for messages, which show only the first few ranges.
func beyond(set, held resources.Set) later {
	return func() string {
		excess, _ := set.Beyond(held, limits.ReportedRanges)
		return excess.String()
	}
}

var unverifiedRules = map[object.Type]string{
	object.TypeROA: "roa.unverified", object.TypeASPA: "aspa.unverified", object.TypeRouter: "router.unverified",
	object.TypeChecklist: "checklist.unverified", object.TypeGeofeed: "geofeed.unverified", object.TypePrefixList: "prefix-list.unverified",
}

func (j *judgement) checkResources(h *hop) {
	if n := j.n; !h.verified.Contains(n.listed) {
		if rule, claims := unverifiedRules[n.kind]; claims && !h.verified.Contains(*n.claimed) {
			j.explainUnverified(rule, h)
		}
		j.explainOverclaim(h)
	}
	if !j.n.isCA() && !j.n.listed.IsEmpty() {
		for _, c := range h.tree.constraints {
			j.checkConstraints(c)
		}
	}
}

func (j *judgement) explainOverclaim(h *hop) {
	switch excess := beyond(j.n.listed, h.verified); {
	case j.options.Strict:
		j.fail("cert.overclaim-strict", "The %s lists %v, which its issuer does not hold. Under the strict algorithm that makes all of it invalid.", j.signedPart(), excess)
	case j.n.isCA():
		j.warn("cert.overclaim", "This CA lists %v, which its issuer does not hold. Objects for that are invalid; its other resources are unaffected.", excess)
	default:
		j.warn("cert.overclaim", "The %s lists %v, which its issuer does not hold.", j.signedPart(), excess)
	}
}

// explainUnverified finds where on the path the resources were lost: the
// highest certificate that lists one of them without its issuer holding it.
func (j *judgement) explainUnverified(rule string, h *hop) {
	lost, _ := j.n.claimed.Beyond(h.verified, 0) // some of it will do, and the whole may be huge
	all := beyond(*j.n.claimed, h.verified)
	claimant, issuer := j.n, h.certificate
	for above, steps := h, 0; above.parent != nil && above.parent.certificate != nil && steps < limits.PathDepth; above, steps = above.parent, steps+1 {
		if c := above.certificate; c.listed.Overlaps(lost) && !above.parent.verified.Contains(lost) {
			if listed, _ := lost.Within(c.listed, 0); !above.parent.verified.Contains(listed) {
				claimant, issuer = c, above.parent.certificate
			}
		}
	}
	if claimant == j.n {
		j.fail(rule, "This %s is for %v, which its issuer, %v, does not hold.", j.n.kind.Noun(), all, issuer)
	} else {
		j.blame(claimant, rule, "This %s is for %v, which is not in its verified set: %v lists it, but the CA above that, %v, does not hold it.", j.n.kind.Noun(), all, claimant, issuer)
	}
}
