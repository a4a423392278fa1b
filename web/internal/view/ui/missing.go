package ui

import (
	"slices"

	g "maragu.dev/gomponents"
	"maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/insight"
	"github.com/rpki-kedge/kedge/internal/registry"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/advice"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/route"
)

// HasRealFiles is false in the lessons, the example and the lab, whose files no server has.
func (p Page) HasRealFiles() bool {
	return p.Route.Space == route.Mine || p.Route.Space == route.Shared
}

// Doubts says why an answer, a comparison or a list of payloads is not certain. lead may be empty.
func Doubts(lead string, doubts []string) g.Node {
	const most = 5
	if len(doubts) == 0 {
		return nil
	}
	return html.Div(html.ID("doubts"), html.Class("banner warning"),
		g.If(lead != "", html.P(html.Strong(Text(lead)))),
		g.Map(doubts[:min(len(doubts), most)], func(doubt string) g.Node { return html.P(Text(doubt)) }),
		g.If(len(doubts) > most, html.P(Text("The first "+text.Number(most)+" of "+text.Count(len(doubts), "reason")+" are shown."))))
}

// MissingFiles lists what is missing, and says how to get it.
func (p Page) MissingFiles(missing []advice.MissingFile, subject advice.Subject) g.Node {
	const mostShown = 6
	if len(missing) == 0 {
		return nil
	}
	return html.Section(html.ID("missing"), html.Class("card"), html.H2(Text("What is missing")),
		html.Ul(html.Class("findings"), g.Map(missing[:min(len(missing), mostShown)], p.missingFile)),
		g.If(len(missing) > mostShown, Muted("And "+text.Number(len(missing)-mostShown)+" more.")),
		g.Iff(p.HasRealFiles(), func() g.Node {
			return g.Group{p.registryOffers(), html.H3(Text("How to get the files")), p.WaysToFetch(subject)}
		}))
}

func (p Page) missingFile(l advice.MissingFile) g.Node {
	if l.Point != nil {
		return html.Li(html.Class("warning"), html.P(Code(l.What), Text(", of "), p.ObjectLink(l.NeededBy)),
			g.Iff(l.Point.Whole, func() g.Node { return html.P(Text(insight.MissingPointSentence(*l.Point))) }))
	}
	return html.Li(html.Class("warning"), html.P(Text(l.What),
		g.Iff(l.NeededBy != "", func() g.Node { return g.Group{Text(", for "), p.ObjectLink(l.NeededBy)} })))
}

// registriesAbove are those that the files lead up to, and that are not trusted.
func (p Page) registriesAbove() []registry.Registry {
	return result.Memo(p.Result, "registries above", func() []registry.Registry {
		return p.Untrusted(advice.RegistriesAbove(p.Report, p.Problems()))
	})
}

func (p Page) registryOffers() g.Node {
	above := p.registriesAbove()
	offer := func(r registry.Registry) g.Node {
		return Button("Trust "+r.Name, html.ID("trust-"+r.TAL), Primary(), Does("trust-registries", r.TAL))
	}
	hasNoTAL := p.TALs().Registries == nil && p.TALs().Others == nil
	return g.Group{
		g.If(len(above) > 0, html.P(Text("These files say that they are under a registry whose TAL is built in."))),
		Row(g.Map(above, offer), g.If(hasNoTAL, TrustRegistries())),
	}
}

// TrustRegistries adds the built-in TALs of all five.
func TrustRegistries() g.Node {
	return Button("Trust the five registries", html.ID("trust-registries"), Does("trust-registries", "registries"))
}

// WaysToFetch gives the command that gets the files, and the places that archive them.
func (p Page) WaysToFetch(subject advice.Subject) g.Node {
	others := p.TALs().Others
	command := advice.Fetch(subject, others, slices.Concat(p.TALs().Registries, p.registriesAbove()))
	where := "Run this"
	if command.ReadsFiles {
		where += " in the folder with the files that it names"
	}
	return g.Group{
		html.P(Text("A page cannot reach RPKI repositories, but Kedge's command can. "+where+", and drop "), Code(advice.Bundle),
			Text(" here."), g.Raw(GetCommand)),
		html.Div(html.Class("command"),
			html.Textarea(html.ID("fetch-command"), html.ReadOnly(), html.Rows("2"), html.Aria("label", "The command"), Text(command.Line)),
			Button("Copy", html.Data("copy", "fetch-command"))),
		g.If(others == nil, Muted(reachOf(command))),
		Row(g.Map(others[:min(len(others), MostCandidates)], saveTALButton)),
		publicArchives(),
	}
}

func reachOf(command advice.Command) string {
	const otherwise = " For any other trust anchor, drop its TAL here first."
	if command.IsWhole {
		return "It fetches everything under the five registries; --for PREFIX narrows that." + otherwise
	}
	return "It looks under the five registries." + otherwise
}

func saveTALButton(tal validate.Object) g.Node {
	return Button("Save "+advice.TALName(tal), Does("save-tal", tal.Path()))
}

func publicArchives() g.Node {
	return html.P(html.ID("archives"), Text("Or download a public archive and drop that: "),
		External("https://ftp.ripe.net/rpki/", "RIPE NCC's"), Text(" has a repo.tar.xz for each registry and day, and "),
		External("https://josephine.sobornost.net/rpkidata/rpkispools", "RPKIViews"),
		Text(" has the whole RPKI in each day's initstate.tar.zst. They need the registries' TALs."))
}
