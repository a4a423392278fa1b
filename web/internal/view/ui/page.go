// Package ui holds what all views are made of: widgets, and the page that they are drawn for.
package ui

import (
	"time"

	g "maragu.dev/gomponents"
	"maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/describe"
	"github.com/rpki-kedge/kedge/internal/explain/insight"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/session"
	"github.com/rpki-kedge/kedge/web/internal/space"
)

// A Page is a session on its way to HTML.
type Page struct {
	*session.Session
	*space.Space
	// Address is the page's own URL, without a fragment.
	Address string
}

// FieldList lists an object's fields.
func FieldList(id string, fields []describe.Field) g.Node {
	return html.Dl(html.Class("fields"), g.Map(fields, func(f describe.Field) g.Node {
		return g.Group{html.Dt(Text(f.Label)), html.Dd(FieldValues(id+f.ID, f))}
	}))
}

// FieldValues lists a field's values.
func FieldValues(id string, f describe.Field) g.Node {
	if f.ID == "validity" || f.ID == "prefixes" {
		return values(id, f.Values, Worded)
	}
	return Values(id, f.Values)
}

// Pickers are the buttons that choose files and folders.
func Pickers() g.Node {
	return g.Group{Button("Choose files", Primary(), html.Data("pick", "files")), Button("Choose a folder", html.Data("pick", "folder"))}
}

// PasteBox takes a file as text.
func PasteBox() g.Node {
	return Panel("paste", "Paste text instead", false, html.Form(Does("paste"), html.Data("reset", ""),
		html.Label(html.For("paste-text"), Text("A TAL, constraints, or a certificate in PEM or base64")),
		html.Textarea(html.ID("paste-text"), html.Name("text"), html.Rows("6"), g.Attr("spellcheck", "false")),
		Row(Submit("Add the text"))))
}

// AlgorithmName is what the page calls a way of treating overclaims.
func AlgorithmName(strict bool) string {
	if strict {
		return "strict"
	}
	return "reconsidered"
}

// AlgorithmMenu chooses how overclaims are treated.
func (p Page) AlgorithmMenu() g.Node {
	return Menu("algorithm", "Overclaims", AlgorithmName(p.Strict), Does("algorithm"),
		"reconsidered", "Trimmed (reconsidered)", "strict", "Fatal (strict)")
}

// ListOr is a table of results, or the words for none.
func ListOr(empty string, headings []string, rows [][]g.Node) g.Node {
	if len(rows) == 0 {
		return html.Div(html.ID("results"), Muted(empty))
	}
	return html.Div(html.ID("results"), Table(headings, rows))
}

// ObjectLinks links to each of the files, in a line.
func (p Page) ObjectLinks(paths []string) (nodes g.Group) {
	for i, path := range paths {
		nodes = append(nodes, g.If(i > 0, Text(", ")), p.ObjectLink(path))
	}
	return nodes
}

// Rewind helps with old files, in which being out of date hides all else.
func Rewind(o validate.Object, reasons finding.List) g.Node {
	if o.Expires().IsZero() || !reasons.Has("cert.expired") && !reasons.Has("manifest.stale") && !reasons.Has("crl.stale") {
		return nil
	}
	return Row(Button("Set the clock to before it expired", Does("time", "", o.Expires().Add(-time.Hour).Format(time.RFC3339))))
}

// CountedStatuses are those that are counted on their own, apart from the ignored files.
func (p Page) CountedStatuses() []validate.Status {
	statuses := []validate.Status{validate.Valid, validate.Invalid, validate.Incomplete}
	if p.Counts[insight.Superseded] > 0 {
		statuses = append(statuses, insight.Superseded)
	}
	return statuses
}

// FilesWith leads to the files that have a finding of the rule.
func (p Page) FilesWith(rule string) route.Route { return p.Route.To(route.Files).With("rule", rule) }

// TrustButton trusts a file that Kedge ignored.
func TrustButton(o validate.Object) g.Node {
	label := "Trust this TAL"
	if o.Type() == object.TypeConstraints {
		label = "Trust these constraints"
	}
	return Button(label, html.Aria("label", label+": "+text.Printable(o.Path())), Does("trust-file", o.Path()))
}
