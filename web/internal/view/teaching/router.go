package teaching

import (
	"fmt"
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/aspa"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/web/internal/internet"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

var reasons = map[internet.Fate]string{
	internet.BestAsOwn:        "This AS announces it.",
	internet.BestAsOnly:       "There is no other route to use.",
	internet.BestByRelation:   "Customers come before peers, and peers before providers.",
	internet.BestByLength:     "Among neighbours of this kind, it has the shortest path.",
	internet.BestByNumber:     "The paths are equally long, so the lowest router ID wins. Here that is the lowest AS number.",
	internet.LostToOwn:        "This AS prefers its own announcement.",
	internet.LostByRelation:   "Customers come before peers, and peers before providers.",
	internet.LostByLength:     "Its path is longer.",
	internet.LostByNumber:     "The path is equally long, but the neighbour has a higher router ID.",
	internet.DroppedAsLoop:    "This AS is already in the path.",
	internet.DroppedForOrigin: "Its origin is invalid.",
	internet.DroppedForPath:   "An ASPA shows that its path is invalid.",
}

// router shows the routes and the configuration of the chosen AS, if there is one.
func (n network) router() g.Node {
	var pills g.Group
	var chosen internet.AS
	for _, as := range n.routing.ASes() {
		isChosen := n.Route.Get(chosenAS) == fmt.Sprint(as.Number)
		pills = append(pills, ui.Pill(n.linkTo(as.Number), isChosen, ui.Textf("AS%d", as.Number)))
		if isChosen {
			chosen = as
		}
	}
	if chosen.Number == 0 || !n.isRevealed {
		return nil
	}
	return Section(ID("router"), Class("card"),
		ui.Pills("Routers", pills),
		H2(ui.Textf("The routes of AS%d", chosen.Number)),
		n.routesOf(chosen),
		ui.Panel("configurations", "Its configuration for BIRD and FRR", n.Route.Space != route.Lab, n.configurationsOf(chosen)))
}

func (n network) configurationsOf(as internet.AS) g.Node {
	aboutPaths := func(sentence string) g.Node {
		return g.If(as.DropsPaths, P(Class("network-warning"), ui.Text(sentence)))
	}
	return g.Group{
		ui.Muted("The download has these files for every AS, and says how to run them."),
		Div(Class("configurations"),
			configuration("bird", "BIRD 2", n.routing.BIRD(as.Number),
				aboutPaths("To drop invalid paths, you need BIRD 2.16 or later, and a cache that sends ASPAs.")),
			configuration("frr", "FRR 8", n.routing.FRR(as.Number),
				aboutPaths("FRR 8 has no ASPA, so this configuration does not drop invalid paths."))),
	}
}

func (n network) routesOf(as internet.AS) g.Node {
	var rows [][]g.Node
	for _, r := range n.routing.Routes(as.Number) {
		path := ui.Code(internet.Numbers(r.Path))
		if r.From.Relation != internet.Self {
			path = g.Group{path, ui.Text(" "), pathBadge(r.PathState)}
		}
		rows = append(rows, []g.Node{
			g.Group{ui.Code(r.Prefix.String()), ui.Text(" "), ui.Badge(toneOf(r.OriginState), wordsFor(r.OriginState))},
			ui.Text(sources[r.From.Relation]),
			path,
			g.Group{Strong(ui.Text(resultOf(r.Fate))), ui.Text(" "), Span(ui.Text(reasons[r.Fate]))},
		})
	}
	if rows == nil {
		return ui.Muted("This AS has heard no route.")
	}
	return ui.Table([]string{"Prefix and origin state", "Heard from", "Path and its ASPA state", "Result"}, rows)
}

var sources = map[internet.Relation]string{
	internet.Self: "itself", internet.Customer: "a customer", internet.Peer: "a peer", internet.Provider: "a provider",
}

func resultOf(fate internet.Fate) string {
	switch {
	case fate.IsBest():
		return "Best route."
	case fate.IsFiltered() || fate == internet.DroppedAsLoop:
		return "Dropped."
	}
	return "Not used."
}

func pathBadge(state aspa.State) g.Node {
	tone := validate.Incomplete
	switch state {
	case aspa.Valid:
		tone = validate.Valid
	case aspa.Invalid:
		tone = validate.Invalid
	}
	return ui.Badge(tone, string(state))
}

func configuration(id, program, content string, note g.Node) g.Node {
	var lines g.Group
	for line := range strings.SplitSeq(content, "\n") {
		lines = append(lines, ui.Text(line), g.Raw("\n"))
	}
	return Div(H3(g.Attr("translate", "no"), ui.Text(program)), note, Pre(ID("configuration-"+id), Code(lines)))
}
