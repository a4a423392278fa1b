package view

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/rollover"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/insight"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/session"
)

// A question is one what-if. Its id is part of its link.
type question struct {
	id, title string
	draw      func() g.Node
}

func (p page) whatIf() g.Node {
	questions := append([]question{{"route", "Is this route valid?", p.routeCheck}, {"expiry", "What expires next?", p.expiries}}, p.suppositions()...)
	chosen := questions[max(slices.IndexFunc(questions, func(q question) bool { return q.id == p.Route.Get("ask") }), 0)]
	return g.Group{
		pills("Questions", g.Map(questions, func(q question) g.Node {
			return pill(p.Route.With("ask", q.id), q.id == chosen.id, ID("ask-"+q.id), t(q.title))
		})),
		card(chosen.title, chosen.draw()),
	}
}

func (p page) suppose(id, title, lead, pointless string, change func(*validate.Options)) question {
	return question{id, title, func() g.Node {
		if pointless != "" {
			return P(t(pointless))
		}
		return p.effect(p.WhatIf(id, change), lead)
	}}
}

func unless(applies bool, reason string) string {
	if applies {
		return ""
	}
	return reason
}

func (p page) suppositions() (questions []question) {
	lifted, rolling := map[string][]byte{}, false
	for _, a := range p.Report.Anchors {
		candidates, _ := session.LineUp(a)
		for _, c := range candidates {
			if winner := a.Tiebreak.Selected; winner != nil && c.SHA256 != winner.SHA256 && c.Fault == "" && c.Key == winner.Key && len(questions) < mostCandidates {
				name := namerOf(a)(c)
				questions = append(questions, p.suppose("winner-"+c.SHA256[:12], "Had "+name+" won?", "Had "+name+" won", "", func(o *validate.Options) { o.Suppose.Winner = c.Path }))
			}
		}
		if len(a.Constraints) > 0 {
			lifted[a.Name] = nil
		}
		rolling = rolling || a.Rollover.Status == rollover.Pending || a.Rollover.Status == rollover.Due
	}
	if questions == nil {
		questions = append(questions, p.suppose("winner", "Had the other certificate won?", "", "No anchor has a second usable certificate. Drop an older one to see what a replay would cost.", nil))
	}
	other := map[bool]string{true: "reconsidered", false: "strict"}[p.Strict]
	return append(questions,
		p.suppose("algorithm", "Under the "+other+" algorithm?", "Under the "+other+" algorithm", "", func(o *validate.Options) { o.Strict = !o.Strict }),
		p.suppose("unconstrained", "Without constraints?", "Without constraints", unless(len(lifted) > 0, "No constraints are in use. Under Constraints you can write some and see their effect."),
			func(o *validate.Options) { o.Suppose.Constraints = lifted }),
		p.suppose("switched", "After the rollover?", "After the rollover", unless(rolling, "No anchor is waiting for a verified successor key."),
			func(o *validate.Options) { o.Suppose.Switched = true }))
}

func (p page) effect(e *session.Effect, lead string) g.Node {
	if e.Gained+e.Lost == 0 {
		return answer(ID("effect"), t(lead+", the payloads are the same."))
	}
	var items g.Group
	for _, c := range e.Changes {
		verdict, why := badge(validate.Invalid, "lost"), "Because of "
		if c.Gained {
			verdict, why = badge(validate.Valid, "gained"), "It was held back by "
		}
		if c.Reason == "" {
			why = "From "
		}
		items = append(items, Li(verdict, Div(P(Strong(code(c.Payload.String()))), P(t(why), p.nameOrLink(c.Responsible), t(". "+c.Reason)))))
	}
	return g.Group{
		answer(ID("effect"), tf("%s: %s lost, %s gained.", lead, text.Count(e.Lost, "payload"), text.Number(e.Gained))), Ul(ID("changes"), Class("checks"), items),
		g.If(len(e.Changes) < e.Gained+e.Lost, muted("The first "+text.Number(len(e.Changes))+" are shown.")),
	}
}

// nameOrLink does not link to what only a supposition has.
func (p page) nameOrLink(path string) g.Node {
	if _, found := p.Report.Object(path); !found {
		return t(path)
	}
	return p.objectLink(path)
}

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

func (p page) expiries() g.Node {
	type event struct {
		at          time.Time
		what, takes g.Node
	}
	var events []event
	next, total := insight.Expiries(p.Report)
	for _, e := range next {
		examples := g.Map(e.Examples, func(payload fmt.Stringer) g.Node { return Li(t(payload.String())) })
		events = append(events, event{e.At, g.Group{p.objectLink(e.Object.Path()), t(" (" + e.Object.Type().Noun() + ")")},
			g.Group{Strong(t(text.Count(e.Payloads, "payload"))), g.If(e.Payloads > 0, Ul(Class("source"), examples, g.If(e.Payloads > len(examples), Li(t("and more")))))}})
	}
	for _, a := range p.Report.Anchors {
		if timer := a.Rollover.Timer; timer != nil {
			e := p.WhatIf("switched", func(o *validate.Options) { o.Suppose.Switched = true })
			events = append(events, event{timer.Expires, t("The rollover timer of " + a.Name), Strong(t(fmt.Sprint(text.Count(e.Lost, "payload"), ", and gains ", e.Gained)))})
		}
	}
	if events == nil {
		return P(t("Nothing here is valid, so nothing can expire."))
	}
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.at.Unix(), b.at.Unix()) })
	rows := make([][]g.Node, len(events))
	for i, e := range events {
		rows[i] = []g.Node{
			g.Group{t(text.Time(e.at)), P(Class("source"), t("in "+text.Period(max(e.at.Unix()-p.Report.At.Unix(), 0))))}, e.what, e.takes,
			button("Go there", Aria("label", "Go there: just after "+text.Time(e.at)), does("time", "", e.at.Add(time.Second).Format(time.RFC3339))),
		}
	}
	return g.Group{
		muted("What runs out if nothing is reissued, and the payloads that depend on it."), Div(ID("expiries"), table([]string{"When", "What", "Takes with it", "Clock"}, rows)),
		g.If(total > len(next), muted("The first "+text.Number(len(next))+" of "+text.Count(total, "object")+" are shown.")),
	}
}
