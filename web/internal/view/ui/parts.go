package ui

import (
	"fmt"
	"iter"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	"maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/insight"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/picture"
	"github.com/rpki-kedge/kedge/web/internal/route"
)

// Text is the only way that text gets onto the page, so that none of it is markup.
func Text(content string) g.Node { return g.Text(text.Printable(content)) }

// Textf is Text with a format.
func Textf(format string, args ...any) g.Node { return Text(fmt.Sprintf(format, args...)) }

// Verbatim is a name, or what somebody wrote, which is never translated.
func Verbatim(content string, attributes ...g.Node) g.Node {
	return html.Span(g.Group(attributes), g.Attr("translate", "no"), Text(content))
}

// Link leads to another place in the page.
func Link(to route.Route, children ...g.Node) g.Node {
	return html.A(html.Href(to.String()), g.Group(children))
}

// External leads to another site, in a new tab.
func External(address, label string) g.Node {
	return html.A(html.Href(address), html.Target("_blank"), html.Rel("noopener noreferrer"), Text(label))
}

// GetCommand is the HTML that follows a sentence about the command. It opens the panel of static/get-command.html.
const GetCommand = ` <button type="button" class="get-command" popovertarget="get-command">Install the command</button>`

// Does names the action of a button, form or field, with its argument and value.
func Does(action string, argAndValue ...string) g.Node {
	attributes := g.Group{html.Data("action", action)}
	if len(argAndValue) > 0 { // a path may hold bytes that HTML cannot
		attributes = append(attributes, html.Data("arg", url.PathEscape(argAndValue[0])))
	}
	if len(argAndValue) > 1 {
		attributes = append(attributes, html.Data("value", argAndValue[1]))
	}
	return attributes
}

// Button does what its attributes name.
func Button(label string, attributes ...g.Node) g.Node {
	return html.Button(html.Type("button"), g.Group(attributes), Text(label))
}

// Submit sends its form.
func Submit(label string) g.Node {
	return html.Button(html.Type("submit"), html.Class("primary"), Text(label))
}

// Primary marks the button that is most likely wanted.
func Primary() g.Node { return html.Class("primary") }

// Row puts controls side by side.
func Row(children ...g.Node) g.Node { return html.Div(html.Class("row"), g.Group(children)) }

// Muted is a paragraph that matters less.
func Muted(content string) g.Node { return html.P(html.Class("muted"), Text(content)) }

// Answer is the sentence that a view comes to.
func Answer(children ...g.Node) g.Node { return html.P(html.Class("answer"), g.Group(children)) }

// Card is a box, with a heading unless the title is empty.
func Card(title string, children ...g.Node) g.Node {
	return html.Section(html.Class("card"), g.If(title != "", html.H2(Text(title))), g.Group(children))
}

// Panel keeps its id, by which the page remembers whether it is open.
func Panel(id, title string, open bool, children ...g.Node) g.Node {
	return html.Details(html.ID(id), g.If(open, g.Attr("open")), html.Summary(Text(title)), g.Group(children))
}

// Field is a labelled line to type in.
func Field(id, label, name, value string, attributes ...g.Node) g.Node {
	return html.Div(html.Class("field"), html.Label(html.For(id), Text(label)),
		html.Input(html.ID(id), html.Type("text"), html.Name(name), html.Value(value), html.AutoComplete("off"),
			g.Attr("spellcheck", "false"), g.Group(attributes)))
}

// Menu takes values and labels in turn. A label that is the same as its value is a name, and is not translated.
func Menu(id, label, chosen string, attribute g.Node, options ...string) g.Node {
	var nodes g.Group
	for option := range slices.Chunk(options, 2) {
		value, words := option[0], option[1]
		nodes = append(nodes, html.Option(html.Value(value), g.If(value == chosen, html.Selected()),
			g.If(words == value, g.Attr("translate", "no")), Text(words)))
	}
	return html.Div(html.Class("field inline"), html.Label(html.For(id), Text(label)), html.Select(html.ID(id), attribute, nodes))
}

// Table stacks its cells on a narrow screen, each under its heading.
func Table(headings []string, rows [][]g.Node) g.Node {
	heading := func(h string) g.Node { return html.Th(g.Attr("scope", "col"), Text(h)) }
	line := func(cells []g.Node) g.Node {
		var nodes g.Group
		for i, cell := range cells {
			nodes = append(nodes, html.Td(html.Data("label", headings[i]), cell))
		}
		return html.Tr(nodes)
	}
	return html.Table(html.Class("list"), html.THead(html.Tr(g.Map(headings, heading))), html.TBody(g.Map(rows, line)))
}

// Badge is a label with the colour and the mark of a status.
func Badge(status validate.Status, label string) g.Node {
	return html.Span(html.Class("badge "+string(status)), html.Span(html.Aria("hidden", "true"), Text(picture.Marks[status]+" ")),
		Text(label))
}

// Status is the badge of a status.
func Status(s validate.Status) g.Node {
	if s == insight.Superseded {
		return Badge(validate.Ignored, string(s))
	}
	return Badge(s, string(s))
}

// Passed is green only under an anchor that a TAL names.
func Passed(a *validate.Anchor, label string) g.Node {
	if a.Assumed {
		return Badge(validate.Incomplete, label+", untrusted")
	}
	return Badge(validate.Valid, label)
}

// Code is text to be read letter by letter.
func Code(content string) g.Node { return code(content, nil) }

func code(content string, attribute g.Node) g.Node {
	first, _, _ := strings.Cut(content, "-") // a maxLength may follow
	_, err := netip.ParsePrefix(first)
	return html.Code(g.If(err == nil, html.Class("prefix")), attribute, Text(content))
}

// Worded looks like Code, but has words of Kedge's own that are translated, as in "192.0.2.0/24 up to /25".
func Worded(content string) g.Node { return code(content, g.Attr("translate", "yes")) }

// Folded lists the first few items, and folds the next many away. elsewhere says where to find the rest.
func Folded[T any](id string, items []T, list func([]T) g.Node, elsewhere string) g.Node {
	const shown, folded = 6, 500
	if len(items) <= shown+1 {
		return list(items)
	}
	return g.Group{
		list(items[:shown]),
		Panel(id, text.Number(len(items)-shown)+" more", false,
			list(items[shown:min(len(items), folded)]),
			g.If(len(items) > folded, Muted("The first "+text.Number(folded)+" are shown. "+elsewhere))),
	}
}

// Values lists those of an object's field.
func Values(id string, items []string) g.Node { return values(id, items, Code) }

func values(id string, items []string, draw func(string) g.Node) g.Node {
	return Folded(id, items, func(some []string) g.Node { return valueList(some, draw) }, "kedge inspect lists them all.")
}

// CodeList lists all the items.
func CodeList(items []string) g.Node { return valueList(items, Code) }

func valueList(items []string, draw func(string) g.Node) g.Node {
	return html.Ul(html.Class("values"), g.Map(items, func(item string) g.Node { return html.Li(draw(item)) }))
}

// Findings lists findings with their sources.
func (p Page) Findings(list finding.List) g.Node {
	return g.If(len(list) > 0, html.Ul(html.Class("findings"), g.Map(list, p.finding)))
}

func (p Page) finding(f finding.Finding) g.Node {
	severity := html.Strong(Text(capitalised(string(f.Severity)) + ": "))
	return html.Li(html.Class(string(f.Severity)),
		html.P(severity, Text(f.Message), g.If(f.Cause != "", p.SeeAlso(f.Cause))),
		Citation(f.Rule, f.Reference))
}

// SeeAlso ends a message with a link to a file.
func (p Page) SeeAlso(filePath string) g.Node {
	return g.Group{Text(" See "), p.ObjectLink(filePath), Text(".")}
}

func capitalised(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

// Citation names a rule and links to its source: a specification, or a page of the manual.
// The address comes from the catalogue and never from a message, because a message may quote a file.
func Citation(id, reference string) g.Node {
	source := Text(reference)
	if rule, found := finding.Lookup(id); found {
		address := rule.URL()
		if address == "" {
			address = "docs/" + rule.Section + ".html"
		}
		source = External(address, reference)
	}
	return html.P(html.Class("source"), source, Text(" · "), Code(id))
}

// PageSize is how many items Paged keeps.
const PageSize = 50

// Paged keeps the items of the page that the route names, and makes the links to the others.
func Paged[T any](r route.Route, noun string, all iter.Seq[T]) (items []T, pager g.Node) {
	return PagedBy(r, "page", noun, all)
}

// PagedBy is Paged for a view with several lists, each of which has its own parameter.
func PagedBy[T any](r route.Route, parameter, noun string, all iter.Seq[T]) (items []T, pager g.Node) {
	number, _ := strconv.Atoi(r.Get(parameter))
	number = min(max(number, 1), 1<<20)
	total := 0
	for item := range all {
		if total%PageSize == 0 && total/PageSize < number {
			items = items[:0] // a page past the end shows the last
		}
		if total/PageSize < number {
			items = append(items, item)
		}
		total++
	}
	return items, pagerOf(r, parameter, noun, min(number, (total+PageSize-1)/PageSize), total)
}

func pagerOf(r route.Route, parameter, noun string, number, total int) g.Node {
	if total <= PageSize {
		return nil
	}
	to := func(id string, number int, label string) g.Node {
		exists := number > 0 && (number-1)*PageSize < total
		return g.If(exists, Link(r.With(parameter, strconv.Itoa(number)), html.ID(id), html.Class("button"), Text(label)))
	}
	first, last := (number-1)*PageSize+1, min(number*PageSize, total)
	return html.Div(html.Class("row pager"),
		to("previous-"+parameter, number-1, "← Previous"),
		html.Span(Textf("%s to %s of %s", text.Number(first), text.Number(last), text.Count(total, noun))),
		to("next-"+parameter, number+1, "Next →"))
}

// Pills are links to alternatives, of which one is current.
func Pills(label string, items ...g.Node) g.Node {
	return html.Nav(html.Class("pills"), html.Aria("label", label), g.Group(items))
}

// Pill is one of Pills.
func Pill(to route.Route, current bool, children ...g.Node) g.Node {
	return Link(to, g.If(current, html.Aria("current", "page")), g.Group(children))
}

// SearchBox filters the view as one types.
func (p Page) SearchBox(label string) g.Node {
	return html.Div(html.Class("search"), html.Role("search"),
		Field("search", label, "q", p.Route.Get("q"), Does("query", "q"), html.Data("live", "")))
}
