package view

import (
	"slices"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/view/anchors"
	"github.com/rpki-kedge/kedge/web/internal/view/compare"
	"github.com/rpki-kedge/kedge/web/internal/view/objects"
	"github.com/rpki-kedge/kedge/web/internal/view/questions"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

type tab struct {
	view, title string
	draw        func(ui.Page) g.Node
}

var tabs = []tab{
	{route.Summary, "Summary", func(p ui.Page) g.Node { return page{p}.summary() }},
	{route.Payloads, "Payloads", objects.Payloads},
	{route.Paths, "Paths", objects.Paths},
	{route.Tiebreak, "Tiebreak", anchors.Tiebreak},
	{route.Rollover, "Rollover", anchors.Rollover},
	{route.Constraints, "Constraints", anchors.Constraints},
	{route.WhatIf, "What if", questions.WhatIf},
	{route.Compare, "Compare", compare.Sides},
	{route.History, "History", anchors.History},
	{route.Files, "Files", objects.Files},
}

// tabOf falls back on the summary. An answer has no tab of its own, as the question box leads to it from everywhere.
func tabOf(view string) tab {
	if view == route.Ask {
		return tab{route.Ask, "Answer", answer}
	}
	return tabs[max(slices.IndexFunc(tabs, func(t tab) bool { return t.view == view }), 0)]
}

func (p page) tabs(current tab) g.Node {
	link := func(t tab) g.Node {
		return ui.Pill(p.Route.To(t.view), t.view == current.view, ID("tab-"+t.view), ui.Text(t.title))
	}
	return Div(ID("tabs"), Nav(ID("views"), Aria("label", "Views"), g.Map(tabs, link)),
		g.If(p.Route.Space != route.Lab && p.Route.Space != route.Lesson, p.undoButton()), // those have their own
		ui.Button("Add files", ID("add"), Data("pick", "files")))
}

func (p page) undoButton() g.Node {
	label := "Undo " + text.Printable(p.LastChange())
	return g.If(p.LastChange() != "", ui.Button(label, ID("undo"), Title(label), ui.Does("undo")))
}

func answer(p ui.Page) g.Node { return g.Group{page{p}.snapshotOffer(), questions.Answer(p)} }
