package view

import (
	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/insight"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/route"
)

// withWarnings is a filter beside the statuses.
const withWarnings = "warnings"

func (p page) files() g.Node {
	wanted, issuer, cause := p.Route.Get("status"), p.Route.Get("issuer"), p.Route.Get("cause")
	query := insight.ParseQuery(p.Route.Get("q"))
	objects, pager := paged(p.Route, "file", func(yield func(validate.Object) bool) {
		for o := range p.Report.Objects() {
			if (wanted == "" || string(o.Status()) == wanted || wanted == withWarnings && o.HasWarnings()) &&
				(issuer == "" || o.Issuer() == issuer) && (cause == "" || o.Cause() == cause) && query.Matches(o) && !yield(o) {
				return
			}
		}
	})
	rows := make([][]g.Node, len(objects))
	for i, o := range objects {
		rows[i] = []g.Node{status(o.Status()), g.Group{p.pathLink(o.Path()), remark(o)}, t(o.Type().Noun()),
			button("Remove", Aria("label", "Remove "+text.Printable(o.Path())), does("remove", o.Path()))}
	}
	filter := func(value, label string) g.Node {
		return pill(p.Route.With("status", value).With("page", ""), wanted == value, t(label))
	}
	return g.Group{
		pills("Statuses", filter("", "All "+text.Number(p.Total)), g.Map([]validate.Status{validate.Valid, validate.Invalid, validate.Incomplete, validate.Ignored}, func(s validate.Status) g.Node {
			return filter(string(s), text.Number(p.Counts[s])+" "+string(s))
		}), filter(withWarnings, "With warnings")),
		card("", H2(Class("unseen"), t("Files")), p.searchBox("Search by prefix, AS number, key identifier or name"),
			g.If(issuer+cause != "", P(g.If(issuer != "", t("Only what was issued by ")), g.If(cause != "", t("Only what is affected by ")), p.objectLink(issuer+cause), t(". "), link(p.Route.To(route.Files), t("Show all")))),
			listOr("No file matches.", []string{"Status", "File", "Recognised as", "Action"}, rows), pager),
		Div(Class("columns"), card("Add files", row(pickers(), button("Remove all files", ID("clear"), does("clear"))), pasteBox()), p.sharing()),
	}
}

// remark is the first thing to know about a file.
func remark(o validate.Object) g.Node {
	if o.Status() == validate.Valid && !o.HasWarnings() {
		return nil
	}
	findings := o.Findings()
	if why := insight.Why(o); len(why) > 0 {
		findings = why
	}
	return g.Iff(len(findings) > 0, func() g.Node { return P(Class("source"), t(findings[0].Message)) })
}

func (p page) sharing() g.Node {
	return card("Share this workspace", muted("The files, the time, the settings and the state that the latest recorded run left. Whoever opens it keeps their own recorded state."),
		row(button("Save as a file", ID("save"), does("save")), button("Make a link", ID("make-link"), does("link")), button("Open a saved one", Data("pick", "files"))),
		g.If(p.Link != "", Div(Class("row"), field("link", "The files travel after the #, which reaches no server", "link", p.address+p.Link, ReadOnly()), button("Copy", Data("copy", "link")))))
}
