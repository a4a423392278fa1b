package validate

import (
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A point is a CA's publication point, as RFC 9286 section 6 judges it.
type point struct {
	manifest, crl *node
	// revocations is crl, if the CA really signed it.
	revocations *node
	// forManifest and forCRL say how each fared by its own checks, or that it is absent.
	forManifest, forCRL outcome
}

func (p *point) listing() *listing {
	if p.manifest == nil {
		return nil
	}
	return p.manifest.listing
}

func (p *point) worst() outcome {
	worst := p.forManifest
	worst.worsen(p.forCRL)
	return worst
}

// own runs some checks on n alone, leaving out what lies above it.
func (e *evaluation) own(n *node, checks func(*judgement)) outcome {
	j := judgement{evaluation: e, n: n}
	checks(&j)
	return j.outcome
}

// latest picks the first candidate that passes or, failing that, the first, to explain the failure by.
func (e *evaluation) latest(candidates []*node, eligible func(*node) bool, checks func(*judgement)) *node {
	var fallback *node
	for _, n := range candidates {
		switch {
		case !eligible(n):
		case e.own(n, checks).grade != failed:
			return n
		case fallback == nil:
			fallback = n
		}
	}
	return fallback
}

func (e *evaluation) openPoint(h *hop) {
	h.manifest = e.latest(h.authority.manifests, h.names, func(j *judgement) { j.checkManifestItself(h) })
	e.openCRL(h)
	if h.manifest != nil {
		h.forManifest = e.own(h.manifest, func(j *judgement) {
			j.checkManifest(h)
			j.checkRevocation(h)
			j.checkResources(h)
		})
	} else if h.certificate != nil {
		h.forManifest = e.without(outcome{unlisted, h.certificate, &gap{"missing.manifest", "the manifest", h.certificate.manifests}})
	}
}

func (e *evaluation) openCRL(h *hop) {
	where := h.authority.crlURIs
	if l := h.listing(); l != nil && l.crlName != "" {
		h.crl, where = l.crl, locations(l.crlLocation)
	} else {
		h.crl = e.newestCRL(h)
	}
	switch crl := h.crl; {
	case crl == nil:
		h.forCRL = outcome{lacking, h.certificate, &gap{"missing.crl", "the CRL", where}}
		if h.certificate != nil && h.manifest == nil {
			h.forCRL = e.without(h.forCRL)
		}
	case crl.kind != object.TypeCRL || crl.issuer != h.authority:
		h.forCRL = outcome{grade: failed, cause: crl}
	default:
		h.forCRL = e.own(crl, func(j *judgement) {
			j.checkCRL(h)
			j.checkListed(h)
		})
		if holds, _ := e.signedBy(crl, h); holds {
			h.revocations = crl
		}
	}
}

// newestCRL is for a CA without a manifest. It never passes over a CRL that is
// stale or faulty, as an older one may lack a revocation.
func (e *evaluation) newestCRL(h *hop) *node {
	return e.latest(h.authority.crls, func(*node) bool { return true }, func(j *judgement) {
		if holds, known := j.signedBy(j.n, h); known && !holds || j.at < j.n.from {
			j.worsen(outcome{grade: failed})
		}
	})
}

// without turns an absence into a failure if some other file is at the URI.
func (e *evaluation) without(absence outcome) outcome {
	if other := e.places.at(absence.gap.where); other != nil {
		return outcome{grade: failed, cause: other}
	}
	return absence
}

// names reports whether m is at the URI that the CA gives for its manifest.
func (h *hop) names(m *node) bool {
	return h.certificate == nil || m.manifests == "" || m.manifests.meets(h.certificate.manifests)
}

// checkPoint passes the state of the publication point on to one of its objects.
func (j *judgement) checkPoint(h *hop) {
	for _, part := range [...]struct {
		outcome
		kind object.Type
		node *node
	}{{h.forManifest, object.TypeManifest, h.manifest}, {h.forCRL, object.TypeCRL, h.crl}} {
		switch {
		case part.grade == sound || part.node == j.n && part.kind == j.n.kind: // its own checks say it
		case part.grade == failed && part.node != nil && part.node.kind == part.kind && part.node.issuer == h.authority:
			j.blame(part.cause, "path.publication-point", "Its CA's %s, %v, is invalid, so nothing that the CA publishes is used.", part.kind.Noun(), part.node)
		case part.grade == failed:
			j.blame(part.cause, "path.publication-point", "%v stands in the place of its CA's %s, but is damaged or is something else, so nothing that the CA publishes is used.", part.cause, part.kind.Noun())
		case part.gap.rule == "missing.issuer": // already said
		case part.gap.rule == "missing.file":
			j.lack(part.outcome, part.gap.rule, "Its CA's publication point is not whole: it lacks %v.")
		default:
			if part.cause == nil {
				part.cause = j.n
			}
			j.lack(part.outcome, part.gap.rule, "It cannot be fully checked without %v.")
		}
	}
}

func (j *judgement) checkCRL(h *hop) {
	j.checkIssuer(h, "crl.signature", "crl.issuer")
	switch n := j.n; {
	case j.at < n.from:
		j.fail("crl.premature", "The CRL is not in force until %v.", when(n.from))
	case j.at > n.until:
		j.fail("crl.stale", "The CRL is stale: the next was due on %v.", when(n.until))
	}
}

func (j *judgement) checkCRLIsCurrent(h *hop) {
	if j.n != h.crl && h.crl != nil {
		j.fail("crl.superseded", "Its CA's current CRL is %v, not this one.", h.crl)
	} else {
		j.checkListed(h)
	}
}

func (j *judgement) checkManifestItself(h *hop) {
	j.checkIssued(h)
	switch m := j.n.manifest; {
	case m == nil:
	case j.at < m.from:
		j.fail("manifest.premature", "The manifest is not in force until %v.", when(m.from))
	case j.at > m.until:
		j.fail("manifest.stale", "The manifest is stale: the next was due on %v.", when(m.until))
	}
}

func (j *judgement) checkManifest(h *hop) {
	j.checkManifestItself(h)
	n, l := j.n, j.n.listing
	if l == nil || n != h.manifest {
		return
	}
	if l.crlName == "" {
		j.fail("manifest.crl", "The manifest lists no CRL.")
	}
	for _, p := range l.altered[:min(len(l.altered), limits.Findings)] {
		j.fail("manifest.hash-mismatch", "It lists %s with another hash than that of the file at hand, %x. The file has changed, or is from another moment than the manifest.", p.name, p.node.sum)
	}
	if len(l.absent) > 0 {
		j.lack(outcome{unlisted, n, &gap{"missing.file", n.describeAbsent(l.absent), ""}}, "missing.file", "It lists files that are absent: %v.")
	}
	if len(l.absentOthers) > 0 {
		j.warn("manifest.unknown-file", "It lists files of unknown types that are absent: %s. Other validators may fail the publication point for that.", n.describeAbsent(l.absentOthers))
	}
}

func (n *node) describeAbsent(names []string) string {
	uris := make([]string, min(len(names), 3))
	for i := range uris {
		uris[i] = locations(n.objectDirectory + names[i]).String()
	}
	return text.Some(uris, len(names))
}

func (j *judgement) checkManifestIsCurrent(h *hop) {
	switch n := j.n; {
	case n == h.manifest:
	case !h.names(n):
		j.fail("manifest.location", "It is published as %v, but its CA's certificate, %v, names the manifest %v.", n.manifests, h.certificate, h.certificate.manifests)
	case n.manifest != nil && h.manifest.manifest != nil:
		j.fail("manifest.superseded", "This is manifest number %v. Its CA's current one is number %v, in %v.", n.manifest.number, h.manifest.manifest.number, h.manifest)
	default:
		j.fail("manifest.superseded", "Its CA's current manifest is %v, not this one.", h.manifest)
	}
}
