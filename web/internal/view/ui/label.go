package ui

import (
	"path"
	"slices"

	g "maragu.dev/gomponents"
	"maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/ask"
	"github.com/rpki-kedge/kedge/internal/explain/insight"
	"github.com/rpki-kedge/kedge/internal/explain/plan"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/result"
)

// Headline is what the file at the path says, such as "AS64496 192.0.2.0/24". It is empty if there is only its name to go by.
func (p Page) Headline(filePath string) string {
	known := result.Memo(p.Result, "headlines", func() map[string]string { return map[string]string{} })
	headline, isKnown := known[filePath]
	if !isKnown {
		if o, found := p.Report.Object(filePath); found {
			headline = insight.Headline(p.Report, o)
		}
		known[filePath] = headline
	}
	return headline
}

// ObjectLabel leads with what a file says, and gives its name second.
func (p Page) ObjectLabel(filePath string) g.Node {
	return Labelled(p.Headline(filePath), Text(p.ShortName(filePath)))
}

// Labelled is ObjectLabel for a file of any report, with a headline from insight.Headline.
func Labelled(headline string, name ...g.Node) g.Node {
	verbatim := g.Group{g.Attr("translate", "no"), g.Group(name)}
	if headline == "" {
		return html.Span(html.Class("says"), verbatim)
	}
	return g.Group{html.Span(html.Class("says"), Text(headline)), Text(" "), html.Span(html.Class("called"), verbatim)}
}

func (p Page) linkTo(filePath string, label g.Node) g.Node {
	return Link(p.Route.Object(filePath), html.Class("name label"), html.Title(text.Printable(filePath)), label)
}

// ObjectLink links to a file by its label.
func (p Page) ObjectLink(filePath string) g.Node { return p.linkTo(filePath, p.ObjectLabel(filePath)) }

// NameLink links to a file by its short name alone, for where what it says is in view already.
func (p Page) NameLink(filePath string) g.Node {
	return p.linkTo(filePath, Labelled("", Text(p.ShortName(filePath))))
}

// PathLink has the whole path for a name, and plays down the folders.
func (p Page) PathLink(filePath string) g.Node {
	folder, name := path.Split(filePath)
	return p.linkTo(filePath, Labelled(p.Headline(filePath), html.Span(html.Class("folder"), Text(folder)), Text(name)))
}

// ObjectCard is headed by the object's status and label.
func (p Page) ObjectCard(o validate.Object, children ...g.Node) g.Node {
	return html.Section(html.Class("card"), html.H2(Status(o.Status()), Text(" "), p.ObjectLink(o.Path())), g.Group(children))
}

// PayloadSource links to the object that a payload comes from. One that SLURM asserts has none.
func (p Page) PayloadSource(o validate.Origin) g.Node {
	if o.IsAsserted() {
		return Text("asserted by SLURM")
	}
	if plan.IsProposed(o) {
		return Text("proposed, and not published")
	}
	if slices.ContainsFunc(p.Exports, func(e ask.Export) bool { return e.Name == o.Path }) {
		return Text("from the export " + o.Path)
	}
	return p.NameLink(o.Path)
}
