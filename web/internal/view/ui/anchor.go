package ui

import (
	g "maragu.dev/gomponents"
	"maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/constraints"
	"github.com/rpki-kedge/kedge/core/tiebreak"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/insight"
	"github.com/rpki-kedge/kedge/internal/explain/retrieve"
	"github.com/rpki-kedge/kedge/internal/registry"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/route"
)

// ConstraintsAt parses the constraints file at a path, once for each result.
func (p Page) ConstraintsAt(path string) *constraints.File {
	return result.Memo(p.Result, "constraints at "+path, func() *constraints.File {
		o, _ := p.Report.Object(path)
		return constraints.Parse(o.Data())
	})
}

// WithAnchor draws a view of one anchor, with a choice if there are several.
func (p Page) WithAnchor(draw func(*validate.Anchor) g.Node) g.Node {
	chosen := p.Anchor(p.Route.Get("anchor"))
	if chosen == nil {
		return Card("No trust anchor yet",
			html.P(Text("This view is about a trust anchor. Drop a TAL, or a trust anchor's self-signed certificate.")),
			Row(Pickers(), g.If(p.HasRealFiles(), TrustRegistries())))
	}
	return g.Group{p.anchorChoice(chosen), draw(chosen)}
}

func (p Page) anchorChoice(chosen *validate.Anchor) g.Node {
	const mostOffered = 40
	anchors := p.Report.Anchors
	if len(anchors) <= 1 {
		return nil
	}
	return Pills("Anchors", g.Map(anchors[:min(len(anchors), mostOffered)], func(a *validate.Anchor) g.Node {
		return Pill(p.Route.With("anchor", a.Name), a == chosen, Verbatim(a.Name))
	}))
}

// AnchorRoute leads to a view of the anchor.
func (p Page) AnchorRoute(view string, a *validate.Anchor) route.Route {
	if len(p.Report.Anchors) == 1 {
		return p.Route.To(view)
	}
	return p.Route.To(view).With("anchor", a.Name)
}

// AnchorTitle names the anchor, and the registry if the key is one's.
func AnchorTitle(a *validate.Anchor) string {
	if known, ok := registry.ByFingerprint(a.Key.Fingerprint()); ok {
		return "Trust anchor: " + a.Name + " (" + known.Name + "'s key)"
	}
	return "Trust anchor: " + a.Name
}

// AnchorActions offers what would take the anchor further.
func AnchorActions(a *validate.Anchor) g.Node {
	trust := Button("Trust this key", Primary(), Does("trust", a.Name))
	if known, ok := registry.ByFingerprint(a.Key.Fingerprint()); ok {
		trust = Button("Trust "+known.Name, Primary(), Does("trust-registries", known.TAL))
	}
	return g.Group{
		g.If(a.Assumed, trust),
		g.If(retrieve.HTTPS(a.URIs) != nil, Button("Retrieve the certificate", Does("retrieve", a.Name))),
	}
}

// MostCandidates bounds the certificates that are drawn side by side.
const MostCandidates = 8

// NamerOf calls a candidate by its file's name, and by as much of its path as tells it from the others.
func NamerOf(a *validate.Anchor) func(*tiebreak.Candidate) string {
	candidates, _ := result.LineUp(a)
	paths := make([]string, len(candidates))
	for i, c := range candidates {
		paths[i] = c.Path
	}
	return func(c *tiebreak.Candidate) string { return insight.ShortName(c.Path, paths) }
}
