package questions

import (
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/ask"
	"github.com/rpki-kedge/kedge/internal/explain/insight"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

func openResources(verdicts []routes.Verdict) resources.Set {
	var open []resources.Range
	for _, v := range verdicts {
		if v.MayChange() {
			open = append(open, resources.Prefix(v.Prefix))
		}
	}
	return resources.Of(open...)
}

func stateBadge(v routes.Verdict, subject string) g.Node {
	switch {
	case v.MayChange():
		return ui.Badge(validate.Incomplete, subject+"cannot tell")
	case v.State == routes.Valid:
		return ui.Badge(validate.Valid, subject+"valid")
	case v.State == routes.Invalid:
		return ui.Badge(validate.Invalid, subject+"invalid")
	case v.State == routes.Covered:
		return Span(Class("badge"), ui.Text("covered"))
	}
	return ui.Badge(validate.Ignored, subject+"not found")
}

func (p page) routeAnswer(r reply) g.Node {
	a, v := r.answer, r.answer.Routes[0]
	return g.Group{
		ui.Card("", p.verdict(a), exportNotes(a), doubts(a), p.neighbourChoice(a), p.changePanel(r), p.answerLink()),
		p.pathCard(a, v),
		p.roaCard(" that cover it", "covers", v.ROAs, &v.Route, 0),
		p.roaCard(" for parts of it", "parts", a.ROAs, nil, a.MoreROAs),
		g.Iff(v.MayChange(), func() g.Node { return p.lackingFor(a) }),
	}
}

func doubts(a *ask.Answer) g.Node { return ui.Doubts("", slices.Concat(a.Doubts, a.Paths.Doubts)) }

// verdict does not lead with a state that a doubt may overturn.
func (p page) verdict(a *ask.Answer) g.Node {
	v, path := a.Routes[0], a.Paths.Sentence(a.Routes[0])
	origin := strings.TrimSuffix(a.Sentence, " "+path)
	sentence := origin
	instead, before := doubtful(a)
	if v.MayChange() {
		sentence = instead
	}
	return g.Group{
		ui.Answer(ID("answer"), badges(a, v), ui.Text(" "+sentence)),
		g.If(path != "", P(ID("path-answer"), ui.Text(path))),
		g.If(v.MayChange() && v.State != routes.NotFound, P(ui.Text(before+origin))),
		Div(ID("cause"), p.causeAndFix(v.Cause, ask.Fix(v.Cause)), g.If(v.Cause == nil, howToFix(ask.RouteFix(v)))),
	}
}

// roaCard's title is "ROAs" or "VRPs", and then about. It has id for the name of its page in the link, too.
func (p page) roaCard(about, id string, roas []routes.ROA, route *routes.Route, more int) g.Node {
	if len(roas) == 0 {
		return nil
	}
	shown, pager := ui.PagedBy(p.Route, id, ask.NounFor(roas), slices.Values(roas))
	items := g.Map(shown, func(r routes.ROA) g.Node { return p.roa(r, route) })
	return ui.Card(ask.NounFor(roas)+"s"+about, Ul(ID(id), Class("checks"), items), pager, leftOut(more))
}

func (p page) roa(r routes.ROA, route *routes.Route) g.Node {
	tone, label := r.Status, "ROA "+string(r.Status)
	o, found := p.Report.Object(r.Path)
	switch {
	case r.Status == routes.Asserted || r.Status == routes.Filtered || r.Status == routes.Proposed:
		tone, label = validate.Ignored, string(r.Status)
	case r.InExport:
		tone, label = validate.Ignored, "exported"
	case found && o.IsSuperseded():
		tone, label = validate.Ignored, "ROA "+string(insight.Superseded)
	}
	return Li(ui.Badge(tone, label), Div(
		P(Strong(ui.Worded(r.String())), ui.Text(" "+ask.ROASentence(r, route))),
		g.If(r.InExport, P(Class("source"), p.PayloadSource(r.Origin))),
		g.Iff(found && !r.InExport, func() g.Node { return p.certificationPath(o) }),
		p.causeAndFix(r.Cause, ask.ROAFix(r))))
}

// certificationPath goes upwards, as the nearest CA is the one to ask.
func (p page) certificationPath(o validate.Object) g.Node {
	links := g.Group{p.NameLink(o.Path())}
	for _, cert := range slices.Backward(o.Chain()) {
		if cert.Path != o.Path() {
			links = append(links, ui.Text(" ← "), p.ObjectLink(cert.Path))
		}
	}
	return P(Class("source path"), links)
}
