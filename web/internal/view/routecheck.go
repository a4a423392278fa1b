package view

import (
	"slices"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/insight"
)

func (p page) routeCheck() g.Node {
	prefix, origin := p.Route.Get("prefix"), p.Route.Get("origin")
	form := Form(ID("route-check"), does("query"), Class("row"), field("route-prefix", "Prefix", "prefix", prefix, Placeholder("192.0.2.0/24")),
		field("route-origin", "Origin", "origin", origin, Placeholder("AS64496")), submit("Check"))
	announced, err := insight.ParseRoute(prefix, origin)
	switch {
	case prefix == "" && origin == "":
		return g.Group{form, muted("Origin validation by RFC 6811, against the payloads here, with every ROA that covers the prefix.")}
	case err != nil:
		return g.Group{form, P(ID("route-answer"), Class("banner error"), t("Cannot check that: "+err.Error()+"."))}
	}
	validity, covers := insight.Check(p.Report, announced)
	outcome := map[insight.Validity]struct {
		status validate.Status
		reason string
	}{
		insight.RouteValid:    {validate.Valid, "a valid ROA matches it"},
		insight.RouteInvalid:  {validate.Invalid, "valid ROAs cover the prefix, and none of them matches"},
		insight.RouteNotFound: {validate.Incomplete, "no valid ROA covers the prefix"},
	}[validity]
	shown, pager := paged(p.Route, "ROA", slices.Values(covers))
	return g.Group{
		form, answer(ID("route-answer"), badge(outcome.status, string(validity)), tf(" %v from AS%d: %s.", announced.Prefix, announced.Origin, outcome.reason)),
		Ul(ID("covers"), Class("checks"), g.Map(shown, p.cover)), pager,
	}
}

func (p page) cover(c insight.Cover) g.Node {
	o, _ := p.Report.Object(c.Path)
	fit := "It matches."
	switch {
	case c.Mismatch != "":
		fit = "It does not match: " + c.Mismatch + "."
	case c.Status != validate.Valid:
		fit = "It would match, if the ROA were valid."
	}
	var trail g.Group
	for i, hop := range o.Chain() {
		trail = append(trail, g.If(i > 0, t(" → ")), p.objectLink(hop.Path))
	}
	return Li(badge(c.Status, "ROA "+string(c.Status)), Div(P(Strong(code(c.String())), t(" "+fit)), P(trail), g.If(c.Status != validate.Valid, p.findings(insight.Why(o)))))
}
