package teaching

import (
	"slices"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// writtenName is that of the solver's ROA, so that each attempt replaces the last.
const writtenName = "yours"

// isUnsolved reports whether the step is an exercise whose explanation would give the answer away.
func (p page) isUnsolved() bool { return p.Lab.Step().Goals != nil && !p.Lab.IsSolved(p.Report) }

// exerciseForm takes the solver's ROA.
func (p page) exerciseForm(ca string) g.Node {
	var typed lab.Action
	for _, a := range p.Lab.Script.Own {
		if a["do"] == "roa" {
			typed = a
		}
	}
	f := p.labForm("exercise", "roa", "")
	if f.mistake != nil {
		typed = f.mistake.Action
	}
	plain := g.Attr("autocapitalize", "off")
	return Form(ID(f.id), Class("exercise"), ui.Does("lab", "roa"), Aria("label", "Your ROA"),
		Input(Type("hidden"), Name("ca"), Value(ca)), Input(Type("hidden"), Name("name"), Value(writtenName)),
		Div(Class("exercise-fields"),
			Div(f.field("roa-origin", "Origin AS", "origin", typed["origin"], plain)),
			Div(f.field("roa-prefix", "Prefix", "prefix", typed["prefix"], plain)),
			Div(f.field("roa-max-length", "maxLength", "max-length", typed["max-length"], plain, Placeholder("optional")))),
		f.message("origin", "prefix", "max-length"),
		Div(Class("row exercise-buttons"),
			Button(ID("sign-roa"), Type("submit"), g.If(p.isUnsolved(), ui.Primary()), ui.Text("Sign the ROA")),
			Div(ID("exercise-result"), Role("status"), g.If(f.mistake == nil, p.progress()))),
		g.If(f.mistake == nil, p.hint()))
}

// goals lists what an exercise asks for, and which of that holds.
func (p page) goals() g.Node {
	goal := func(c lab.Condition) g.Node {
		badge := ui.Badge(validate.Incomplete, "not yet")
		if p.Lab.Holds(c, p.Report) {
			badge = ui.Badge(validate.Valid, "done")
		}
		return Li(badge, ui.Text(" "), Span(ui.Text(c.Sentence)))
	}
	return Div(ID("goals"), H2(ui.Text("Goals")), Ul(g.Map(p.Lab.Step().Goals, goal)),
		Div(ID("exercise-result"), Role("status"), p.progress()), p.hint())
}

// progress says whether the exercise is solved, once anything has been tried.
func (p page) progress() g.Node {
	goals := p.Lab.Step().Goals
	unmet := len(p.Lab.Failing(goals, p.Report))
	switch {
	case p.Lab.IsSolved(p.Report):
		return ui.Badge(validate.Valid, "Solved")
	case !p.Lab.CanUndo():
		return nil
	case unmet == 0:
		return ui.Badge(validate.Invalid, "This does harm")
	}
	count := Span(ui.Textf("Goals met: %d of %d.", len(goals)-unmet, len(goals)))
	return P(ui.Badge(validate.Invalid, "Not solved yet"), ui.Text(" "), count)
}

// hint says what is wrong that the goals do not show.
func (p page) hint() g.Node {
	isUnheld := func(roa lab.ROA) bool {
		o, found := p.Report.Object(roa.Path)
		return roa.File == writtenName+".roa" && found && o.Findings().Has("roa.unverified")
	}
	hint := ""
	if slices.ContainsFunc(p.Lab.ROAs, isUnheld) {
		hint = "Your CA does not hold this prefix, so the ROA is invalid."
	} else if p.Lab.MeetsGoals(p.Report) {
		hint = p.Lab.Harm(p.Report)
	}
	return g.If(hint != "", P(ID("exercise-hint"), Class("mistake"), Role("alert"), ui.Text(hint)))
}
