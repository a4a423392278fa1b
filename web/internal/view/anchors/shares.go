package anchors

import (
	"errors"
	"slices"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/shares"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/picture"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// sharesMap is the map of the workspace, with the shares of all resources.
type sharesMap struct {
	*shares.Map
	all []shares.Share
	err error
}

func (p page) sharesMap() sharesMap {
	return result.Memo(p.Result, "shares", func() sharesMap {
		m, err := shares.Of(p.Report)
		return sharesMap{m, m.Shares(resources.All()), err}
	})
}

func (p page) whoMaySign(m sharesMap) g.Node {
	const title = "Who may sign for what"
	if errors.Is(m.err, shares.ErrNoConstraints) {
		return nil
	} else if m.err != nil {
		return ui.Card(title, ui.Muted("There is no map: "+m.err.Error()+"."))
	}
	isChosen := func(f resources.Family) bool { return shares.FamilyID(f) == p.Route.Get("family") }
	family := shares.Families[max(slices.IndexFunc(shares.Families, isChosen), 0)]
	pill := func(f resources.Family) g.Node {
		return ui.Pill(p.Route.With("family", shares.FamilyID(f)), f == family, ID("family-"+shares.FamilyID(f)), ui.Text(f.String()))
	}
	return ui.Card(title,
		ui.Answer(ID("map-headline"), ui.Text(m.Headline(family, m.all))),
		banner("map-faults", "error", m.Faults),
		g.If(len(m.Anchors) > 1, banner("map-warnings", "warning", m.Warnings)), // a lone file has its findings above
		Form(ui.Does("query"), ui.Row(ui.Field("who", "Who may sign for this prefix or AS number?", "who", p.Route.Get("who")),
			ui.Submit("Find the anchors"))),
		g.Iff(p.Route.Get("who") != "", func() g.Node { return decisions(m, p.Route.Get("who")) }),
		ui.Pills("Kinds of resource", g.Map(shares.Families, pill)),
		Div(Class("columns"), coverage(m, family), sharesTable(m, family)))
}

func banner(id, class string, sentences []string) g.Node {
	return g.If(sentences != nil, Div(ID(id), Class("banner "+class), firstSentences(sentences)))
}

func firstSentences(sentences []string) g.Node {
	const most = 5
	return g.Group{
		g.Map(sentences[:min(len(sentences), most)], func(s string) g.Node { return P(ui.Text(s)) }),
		g.If(len(sentences) > most, ui.Muted("And "+text.Number(len(sentences)-most)+" more. kedge constraints --all lists them.")),
	}
}

func coverage(m sharesMap, family resources.Family) g.Node {
	const mostDrawn = 12
	strips := []picture.Strip{{Label: "Gaps: no anchor", Class: "gap", Resources: resources.All().Subtract(shares.AllowedUnder(1, m.all))}}
	if len(m.Anchors) > 1 {
		strips = append(strips, picture.Strip{Label: "Overlaps: two or more", Class: "overlap", Resources: shares.AllowedUnder(2, m.all)})
	}
	if count := len(m.Anchors); count > 2 {
		label := "Overlaps: all " + text.Count(count, "anchor")
		strips = append(strips, picture.Strip{Label: label, Class: "overlap", Resources: shares.AllowedUnder(count, m.all)})
	}
	for _, a := range m.Anchors[:min(len(m.Anchors), mostDrawn)] {
		strips = append(strips, picture.Strip{Label: a.Name, IsName: true, Resources: a.Allowed})
	}
	return Div(ID("map"), picture.Coverage(family, m.Headline(family, m.all), strips),
		ui.Muted("The picture shows "+picture.Extent(family)+". A tall bar is a whole step, and a low bar is a part of one."),
		g.If(len(m.Anchors) > mostDrawn, ui.Muted("Only the first "+text.Count(mostDrawn, "anchor")+" have a row.")))
}

func sharesTable(m sharesMap, family resources.Family) g.Node {
	var rows [][]g.Node
	count := 0
	for _, s := range m.all {
		if s.Family != family {
			continue
		}
		count++
		if count <= ui.PageSize {
			ranges := text.Some(s.Resources.Strings(2), s.Resources.Len())
			who := ui.Text(m.Who(s))
			if len(s.Anchors) == 1 {
				who = ui.Verbatim(s.Anchors[0])
			}
			rows = append(rows, []g.Node{Strong(who), ui.Text(shares.Amount(s.Resources, family)), ui.Text(ranges)})
		}
	}
	return Div(ID("shares"), ui.Table([]string{"Allowed under", "Size", "Ranges"}, rows),
		g.If(count > len(rows), ui.Muted("And "+text.Number(count-len(rows))+" more. kedge constraints lists them.")))
}

var extentStatus = map[shares.Extent]validate.Status{
	shares.All: validate.Valid, shares.Part: validate.Incomplete, shares.None: validate.Invalid,
}

func decisions(m sharesMap, typed string) g.Node {
	asked, err := shares.ParseQuestion(typed)
	if err != nil {
		return banner("decisions", "error", []string{err.Error() + "."})
	}
	answer := m.Ask(asked)
	var rows [][]g.Node
	for _, d := range answer.Decisions {
		var lines []string
		for _, reason := range d.Reasons {
			lines = append(lines, reason.Message)
		}
		extent := ui.Badge(extentStatus[d.Allowed], d.Allowed.Words())
		rows = append(rows, []g.Node{ui.Verbatim(d.Anchor), extent, Div(firstSentences(lines))})
	}
	return Div(ID("decisions"), Role("status"), ui.Answer(ui.Text(answer.Sentence)),
		ui.Table([]string{"Anchor", "May it sign?", "What decides"}, rows))
}
