package picture

import (
	"slices"
	"unicode/utf8"

	g "maragu.dev/gomponents"
	"maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A Level is one certificate on a path.
type Level struct {
	// Headline is what the certificate says, and may be empty.
	Headline, Name                string
	Verified, Overclaimed, Denied resources.Set
	// Unchecked is set if no trusted anchor vouches for what Verified holds.
	Unchecked bool
	// Listed is drawn without a verdict, where no other set has it.
	Listed resources.Set
	// Badge follows the name.
	Badge g.Node
}

// NotChecked is what such resources are called.
const NotChecked = "listed, not checked"

// columnsOf parts the resources into sets that every level treats alike. Those
// that reach furthest down the path come first, which makes a funnel.
func columnsOf(levels []Level, family resources.Family) []resources.Set {
	const most = 12
	var all resources.Set
	for _, l := range levels {
		all = all.Union(l.Verified.Only(family)).Union(l.Overclaimed.Only(family)).Union(l.Listed.Only(family))
	}
	if all.IsEmpty() {
		return nil
	}
	columns := []resources.Set{all}
	for _, l := range slices.Backward(levels) {
		for _, set := range [...]resources.Set{l.Denied, l.Overclaimed, l.Verified, l.Listed} {
			var finer []resources.Set
			for _, column := range columns {
				finer = append(finer, column.Intersect(set), column.Subtract(set))
			}
			finer = slices.DeleteFunc(finer, resources.Set.IsEmpty)
			if len(finer) <= most {
				columns = finer
			}
		}
	}
	return columns
}

func (l Level) treats(column resources.Set) (class, mark string) {
	switch {
	case l.Overclaimed.Overlaps(column):
		return "overclaimed", "!"
	case l.Denied.Overlaps(column):
		return "denied", "✕"
	case l.Verified.Overlaps(column) && l.Unchecked:
		return "unchecked", "?"
	case l.Verified.Overlaps(column):
		return "verified", "✓"
	case l.Listed.Overlaps(column):
		return "listed", ""
	}
	return "absent", ""
}

// Narrowing draws one family's resources down a path, or nothing if there are none.
func Narrowing(levels []Level, family resources.Family) g.Node {
	columns := columnsOf(levels, family)
	if columns == nil {
		return nil
	}
	return html.Div(html.Class("narrowing"), html.Role("group"), html.Aria("label", family.String()+" resources along the path"),
		g.Map(levels, func(l Level) g.Node {
			return html.Div(html.Class("level"),
				html.P(l.title(), l.Badge),
				html.Div(html.Class("shares"), g.Map(columns, l.share)))
		}))
}

func (l Level) title() g.Node {
	name := g.Text(text.Printable(shorten(l.Name, 36)))
	if l.Headline == "" {
		return html.Strong(name)
	}
	return g.Group{html.Strong(g.Text(text.Printable(l.Headline))), g.Text(" "), html.Span(html.Class("called"), name)}
}

// share is at least as wide as its label. A column has one width on every level, so all levels wrap alike.
func (l Level) share(column resources.Set) g.Node {
	const markWidth, letterWidth, padding = 1.4, 0.5, 0.4 // in em
	class, mark := l.treats(column)
	meaning, name := class, brief(column)
	if class == "unchecked" {
		meaning = NotChecked
	}
	width := markWidth + letterWidth*float64(utf8.RuneCountInString(name)) + padding
	return element("svg", []string{"width", em(width), "height", em(1.6), "role", "img", "aria-label", name + ": " + meaning},
		bar("share "+class, 0, 1, 0, 1.6, tooltip(column.String()+": "+meaning)),
		g.If(mark != "", element("text", []string{"x", em(0.75), "y", em(1.1), "text-anchor", "middle"}, span("small", mark))),
		g.If(class != "absent", element("text", []string{"x", em(markWidth), "y", em(1.1)}, span("small fixed", name))))
}

func brief(set resources.Set) string {
	const longest = 27
	switch first := set.Strings(1)[0]; {
	case len(first) > longest:
		return text.Count(set.Len(), "range")
	case set.Len() > 1:
		return first + ", …"
	default:
		return first
	}
}

func (l Level) hasShareWithoutVerdict() bool {
	return !l.Listed.Subtract(l.Verified.Union(l.Overclaimed).Union(l.Denied)).IsEmpty()
}

// Legend explains the marks that the levels have.
func Legend(levels []Level) g.Node {
	key := func(class, meaning string, has func(Level) bool) g.Node {
		return g.If(slices.ContainsFunc(levels, has), html.Span(html.Class("key "+class), g.Text(meaning)))
	}
	return g.Group{
		key("verified", "✓ verified", func(l Level) bool { return !l.Unchecked && !l.Verified.IsEmpty() }),
		key("unchecked", "? "+NotChecked, func(l Level) bool { return l.Unchecked }),
		key("listed", "listed", Level.hasShareWithoutVerdict),
		key("overclaimed", "! overclaimed", func(l Level) bool { return !l.Overclaimed.IsEmpty() }),
		key("denied", "✕ denied by constraints", func(l Level) bool { return !l.Denied.IsEmpty() }),
	}
}
