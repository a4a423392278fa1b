// Package questions draws the answers to what people ask: how a route fares, what runs out next, and what if.
package questions

import (
	"fmt"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/ask"
	"github.com/rpki-kedge/kedge/internal/explain/insight"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/advice"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

type page struct{ ui.Page }

// A reply is an answer, or why the question could not be read.
type reply struct {
	answer *ask.Answer
	err    error
	// refusal is why the options were not used. The answer is then the plain one.
	refusal error
}

func (p page) replyTo(typed string) reply {
	options := p.options()
	return result.Memo(p.Result, fmt.Sprintf("answer with %#v to %s", options, typed), func() reply {
		q, err := p.question()
		if err != nil {
			return reply{err: err}
		}
		a, refusal := p.Index().AnswerWith(q, options)
		if refusal != nil && len(q.Routes) == 0 {
			return reply{answer: p.Index().Answer(q)}
		}
		if refusal != nil {
			a, err = p.Index().AnswerWith(q, ask.Options{From: options.From})
		}
		return reply{a, err, refusal}
	})
}

// Answer draws the answer to what was put in the question box.
func Answer(shown ui.Page) g.Node {
	p := page{shown}
	typed := p.questionKey()
	if typed == "" {
		return g.Group{g.Iff(p.hasNoSource(), p.getStarted), whatToAsk()}
	}
	r := p.replyTo(typed)
	switch {
	case r.err != nil:
		return g.Group{P(ID("answer"), Class("banner error"), ui.Text("Cannot answer that: "+r.err.Error()+".")), whatToAsk()}
	case p.hasNoSource():
		return p.nothingToGoBy(r.answer)
	case r.answer.Plan != nil:
		return p.planAnswer(r.answer)
	case r.answer.Question.Kind == ask.AboutRoute:
		return g.Group{p.trialBanner(r.answer.Trial), p.routeAnswer(r)}
	case r.answer.Question.Kind == ask.AboutList:
		return g.Group{p.trialBanner(r.answer.Trial), p.listAnswer(r)}
	}
	return p.searchAnswer(r.answer)
}

func whatToAsk() g.Node {
	return ui.Card("What you can ask", ui.Table([]string{"Type or paste", "To learn"}, [][]g.Node{
		{ui.Code("192.0.2.0/24 AS64496"), ui.Text("Whether the route is valid, and why")},
		{ui.Code("192.0.2.0/24 64500 64496"), ui.Text("Whether ASPAs allow its AS path too")},
		{ui.Code("192.0.2.0/24"), ui.Text("Who may announce a prefix or an address")},
		{ui.Code("AS64496"), ui.Text("All that the RPKI says about an AS")},
		{ui.Text("A list of routes, or a router's output"), ui.Text("Whether each is valid, and which ROAs allow more than is announced")},
		{ui.Text("A URI, a key identifier or a name"), ui.Text("Which file that is, or which files need it")},
	}))
}

func (p page) nothingToGoBy(a *ask.Answer) g.Node {
	return g.Group{
		ui.Card("",
			ui.Answer(ID("answer"), ui.Badge(validate.Incomplete, "cannot tell"), ui.Text(" There are no files to answer from yet.")),
			reading(a),
			ui.WaysToGetAnExport(), ui.Row(ui.Pickers())),
		ui.Panel("own-validation", "Or let Kedge validate the repository, which also shows why a ROA is not valid", false, p.lackingFor(a)),
	}
}

func (p page) lackingFor(a *ask.Answer) g.Node {
	if !p.Index().HasFiles() {
		return p.anotherExport()
	}
	if len(a.Routes) == 0 {
		return p.MissingFiles(advice.Missing(p.Report, p.Problems()), advice.ForReport(p.Report, p.IsOnDisk))
	}
	wanted := openResources(a.Routes)
	return p.MissingFiles(advice.MissingFor(p.Report, wanted), advice.ForResources(wanted))
}

// answerLink leads to the present answer. It holds the question, and none of the files.
func (p page) answerLink() g.Node {
	if list := p.Route.Get("list"); list != "" {
		return P(Class("source"), ui.Textf("The routes are those of %s. Evaluated at %s.", list, text.Time(p.Report.At)))
	}
	return P(Class("source"), ui.Link(p.Route, ID("answer-link"), ui.Text("Link to this answer")),
		ui.Textf(". It holds the question and no files. Evaluated at %s.", text.Time(p.Report.At)))
}

func (p page) searchAnswer(a *ask.Answer) g.Node {
	return g.Group{
		ui.Card("", ui.Answer(ID("answer"), ui.Text(a.Sentence)), exportNotes(a), ui.Doubts("", a.Doubts), p.answerLink()),
		p.roaCard("", "covers", a.ROAs, nil, a.MoreROAs),
		p.otherPayloads(a),
		p.matches(a),
		g.Iff(a.Doubts != nil, func() g.Node { return p.lackingFor(a) }),
	}
}

func (p page) otherPayloads(a *ask.Answer) g.Node {
	var items g.Group
	for _, aspa := range a.ASPAs {
		items = append(items, Li(ui.Worded(aspa.String()), ui.Text(" "), p.PayloadSource(aspa.Origin)))
	}
	for _, key := range a.RouterKeys {
		items = append(items, Li(ui.Worded(key.String()), ui.Text(" "), p.PayloadSource(key.Origin)))
	}
	return g.If(items != nil, ui.Card("ASPAs and router keys", Ul(items[:min(len(items), ui.PageSize)])))
}

func (p page) matches(a *ask.Answer) g.Node {
	if len(a.Objects) == 0 {
		return nil
	}
	shown, pager := ui.PagedBy(p.Route, "files", "file", slices.Values(a.Objects))
	return ui.Card("Files", Ul(ID("matches"), Class("checks"), g.Map(shown, p.match)), pager, leftOut(a.MoreObjects))
}

func (p page) match(m ask.Match) g.Node {
	return Li(ui.Status(insight.StatusOf(m.Object)), Div(P(p.ObjectLink(m.Object.Path())), P(ui.Text(m.Sentence)),
		p.causeAndFix(m.Cause, ask.Fix(m.Cause))))
}

func leftOut(count int) g.Node {
	return g.If(count > 0, ui.Muted("And "+text.Number(count)+" more. Ask something narrower to see them."))
}

func (p page) cause(c *validate.Cause) g.Node {
	if c.Missing != "" {
		return P(Strong(ui.Text("Cause: ")), ui.Text(ask.CauseSentence(c)))
	}
	first := ask.FirstFinding(c)
	return g.Group{
		P(Strong(ui.Text("Cause: ")), p.NameOrLink(c.Path), ui.Text(". "+first.Message)),
		g.If(first.Rule != "", ui.Citation(first.Rule, first.Reference)),
	}
}

func howToFix(advice string) g.Node {
	return g.If(advice != "", P(Class("fix"), B(ui.Text("How to fix it: ")), ui.Text(advice)))
}

func (p page) causeAndFix(c *validate.Cause, fix string) g.Node {
	if c == nil {
		return nil
	}
	severity, remedy := "error", fix
	if c.Missing != "" { // the cause has just named it, and a URI is long
		severity, remedy = "warning", strings.Replace(fix, c.Missing, "what is missing", 1)
	}
	return Ul(Class("findings"), Li(Class(severity), p.cause(c), howToFix(remedy)))
}
