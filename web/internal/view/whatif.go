package view

import (
	"slices"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/rollover"
	"github.com/rpki-kedge/kedge/core/validate"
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
		p.suppose("switched", "After the rollover?", "After the rollover", unless(rolling, "No anchor is waiting for a verified successor key."), supposeSwitched))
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

func supposeSwitched(o *validate.Options) { o.Suppose.Switched = true }
