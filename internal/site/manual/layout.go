package manual

import (
	g "maragu.dev/gomponents"
	"maragu.dev/gomponents/html"
)

// contentsID has a capital letter, so no heading can get the same id.
const contentsID = "Contents"

func (b *builder) document(current page, pages []page) g.Node {
	return html.Doctype(html.HTML(html.Lang("en"),
		b.head(current),
		html.Body(b.header(), g.Raw(b.frame.GetCommand),
			html.Div(html.Class("columns"), html.Main(g.Raw(current.body)), b.contents(current, pages)))))
}

func (b *builder) head(current page) g.Node {
	return html.Head(
		html.Meta(html.Charset("utf-8")),
		g.If(b.frame.Policy != "", html.Meta(g.Attr("http-equiv", "Content-Security-Policy"), html.Content(b.frame.Policy))),
		html.Meta(html.Name("viewport"), html.Content("width=device-width, initial-scale=1")),
		html.Meta(html.Name("referrer"), html.Content("no-referrer")),
		html.TitleEl(g.Text(current.title+" · Kedge manual")),
		html.Link(html.Rel("icon"), html.Href(b.frame.Icon)),
		html.StyleEl(g.Raw(b.frame.Style)),
		g.If(b.frame.Script != "", html.Script(g.Raw(b.frame.Script))))
}

func (b *builder) header() g.Node {
	validator := "../"
	if b.embedded {
		validator = "?"
	}
	return html.Header(html.Div(html.Class("bar"),
		html.A(html.Class("brand"), html.Href(b.address(readme)), html.Img(html.Src(b.frame.Icon), html.Alt("")), g.Text("Kedge manual")),
		html.A(html.Class("to-contents"), html.Href("#"+contentsID), g.Text("Contents")),
		html.Button(html.Type("button"), html.Class("get-command"), g.Attr("popovertarget", "get-command"), g.Text("Install the command")),
		html.A(html.Href(validator), g.Text("Open Kedge"))))
}

// contents lists every page, and the sections of the current one.
func (b *builder) contents(current page, pages []page) g.Node {
	var start, guides, reference g.Group
	for _, p := range pages {
		switch {
		case p.source == readme:
			start = append(start, b.entry("Introduction", p, current))
		case p.isGuide():
			guides = append(guides, b.entry(p.title, p, current))
		default:
			reference = append(reference, b.entry(p.title, p, current))
		}
	}
	return html.Nav(html.ID(contentsID), html.Aria("label", "Contents"),
		html.Ul(start), titledList("Guides", guides), titledList("Reference", reference))
}

func titledList(title string, entries g.Group) g.Node {
	return g.If(len(entries) > 0, g.Group{html.H2(g.Text(title)), html.Ul(entries)})
}

func (b *builder) entry(label string, p, current page) g.Node {
	isCurrent := p.source == current.source
	sectionLink := func(s section) g.Node { return html.Li(html.A(html.Href("#"+s.id), g.Text(s.title))) }
	return html.Li(
		html.A(html.Href(b.address(p.source)), g.If(isCurrent, html.Aria("current", "page")), g.Text(label)),
		g.If(isCurrent && len(p.sections) > 0, html.Ul(g.Map(p.sections, sectionLink))))
}
