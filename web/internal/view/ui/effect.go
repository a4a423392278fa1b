package ui

import (
	g "maragu.dev/gomponents"
	"maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/result"
)

// Effect lists the payloads that a change lost and gained.
func (p Page) Effect(e *result.Effect, lead string) g.Node {
	if e.Gained+e.Lost == 0 {
		return Answer(html.ID("effect"), Text(lead+", the payloads are the same."))
	}
	return g.Group{
		Answer(html.ID("effect"), Textf("%s: %s lost, %s gained.", lead, text.Count(e.Lost, "payload"), text.Number(e.Gained))),
		html.Ul(html.ID("changes"), html.Class("checks"), g.Map(e.Changes, p.change)),
		g.If(len(e.Changes) < e.Gained+e.Lost, Muted("The first "+text.Number(len(e.Changes))+" are shown.")),
	}
}

func (p Page) change(c result.Change) g.Node {
	verdict, why := Badge(validate.Invalid, "lost"), "Because of "
	if c.Gained {
		verdict, why = Badge(validate.Valid, "gained"), "It was invalid because of "
	}
	if c.Reason == "" {
		why = "From "
	}
	return html.Li(verdict, html.Div(
		html.P(html.Strong(Worded(c.Payload.String()))),
		html.P(Text(why), p.NameOrLink(c.Responsible), Text(". "+c.Reason))))
}

// NameOrLink does not link to what only a supposition has.
func (p Page) NameOrLink(path string) g.Node {
	if _, found := p.Report.Object(path); !found {
		return Text(path)
	}
	return p.ObjectLink(path)
}
