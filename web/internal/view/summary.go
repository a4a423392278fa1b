package view

import (
	"slices"
	"time"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/rollover"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/insight"
	"github.com/rpki-kedge/kedge/internal/registry"
	"github.com/rpki-kedge/kedge/internal/retrieve"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/route"
)

func (p page) summary() g.Node {
	const mostAnchors = 12
	anchors := p.Report.Anchors
	return g.Group{
		p.tiles(),
		Div(Class("anchors"), g.Map(anchors[:min(len(anchors), mostAnchors)], p.anchorCard)),
		g.If(len(anchors) > mostAnchors, muted("The JSON report has "+text.Count(len(anchors)-mostAnchors, "more anchor")+".")),
		g.If(len(anchors) == 0, card("No trust anchor yet",
			P(t("Each file was checked as far as it goes, but nothing can be valid without a TAL. Add the TAL and the files between it and yours.")))),
		p.problems(),
	}
}

func (p page) tiles() g.Node {
	tile := func(id string, to route.Route, count int, label g.Node) g.Node {
		return link(to, ID("count-"+id), Class("card tile"), Strong(t(text.Number(count))), label)
	}
	payloads := p.Payloads()
	total := payloads.VRPs + len(payloads.ASPAs) + len(payloads.Keys)
	return Div(Class("tiles"), g.Map([]validate.Status{validate.Valid, validate.Invalid, validate.Incomplete}, func(s validate.Status) g.Node {
		return tile(string(s), p.Route.To(route.Files).With("status", string(s)), p.Counts[s], status(s))
	}), tile("payloads", p.Route.To(route.Payloads), total, Span(Class("badge"), t(map[bool]string{true: "payload", false: "payloads"}[total == 1]))))
}

func anchorTitle(a *validate.Anchor) string {
	if known, ok := registry.ByFingerprint(a.Key.Fingerprint()); ok {
		return "Trust anchor: " + a.Name + " (" + known.Name + "'s key)"
	}
	return "Trust anchor: " + a.Name
}

// anchorActions offers what would take the anchor further.
func anchorActions(a *validate.Anchor) g.Node {
	return g.Group{
		g.If(a.Assumed, button("Trust this key", primary(), does("trust", a.Name))),
		g.If(retrieve.HTTPS(a.URIs) != nil, button("Retrieve the certificate", does("retrieve", a.Name))),
	}
}

func assumedNote(a *validate.Anchor) g.Node {
	return g.If(a.Assumed, P(badge(validate.Incomplete, "not trusted"), t(" No TAL names this key, so nothing under it is valid yet. Its SHA-256 is "), code(a.Key.Fingerprint()), t(".")))
}

func (p page) anchorCard(a *validate.Anchor) g.Node {
	return card(anchorTitle(a), answer(t(a.Tiebreak.Verdict(namerOf(a)))), assumedNote(a), p.findings(a.Findings),
		row(link(p.anchorRoute(route.Tiebreak, a), Class("button"), t("See the tiebreak")),
			g.If(a.Rollover.Status != rollover.None, link(p.anchorRoute(route.Rollover, a), Class("button"), t("See the rollover"))), anchorActions(a)))
}

func (p page) problems() g.Node {
	problems, pager := paged(p.Route, "cause", slices.Values(p.Problems()))
	if len(problems) == 0 {
		return card("No problems", P(tf("Nothing is invalid or incomplete at %s.", text.Time(p.Report.At))))
	}
	return Section(ID("problems"), H2(t("Problems, by root cause")), g.Map(problems, p.problem), pager)
}

func (p page) problem(problem insight.Problem) g.Node {
	const mostReasons = 3
	reasons := problem.Reasons(p.Report)
	cause, _ := p.Report.Object(problem.Cause)
	subject, others := problem.Cause, problem.Examples
	affected := problem.Objects - 1
	if cause.Status() != problem.Status && len(others) > 0 { // the cause stands, so lead with what it fells
		subject, others = others[0], others[1:]
	}
	return Article(Class("card problem"),
		H3(status(problem.Status), t(" "), p.objectLink(subject), g.If(problem.Payloads > 0, Span(Class("cost"), t(text.Count(problem.Payloads, "payload")+" lost")))),
		p.findings(reasons[:min(len(reasons), mostReasons)]),
		g.If(len(others) > 0, P(t("Also "+string(problem.Status)+" for this reason: "), p.objectLinks(others),
			g.If(affected > len(others), link(p.Route.To(route.Files).With("cause", problem.Cause), t(" and "+text.Number(affected-len(others))+" more"))))),
		rewind(cause, reasons))
}

func (p page) objectLinks(paths []string) (nodes g.Group) {
	for i, path := range paths {
		nodes = append(nodes, g.If(i > 0, t(", ")), p.objectLink(path))
	}
	return nodes
}

// rewind helps with old files, in which being out of date hides all else.
func rewind(o validate.Object, reasons finding.List) g.Node {
	if o.Expires().IsZero() || !reasons.Has("cert.expired") && !reasons.Has("manifest.stale") && !reasons.Has("crl.stale") {
		return nil
	}
	return row(button("Set the clock to before it ran out", does("time", "", o.Expires().Add(-time.Hour).Format(time.RFC3339))))
}
