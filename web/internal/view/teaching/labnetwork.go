package teaching

import (
	"fmt"
	"slices"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/aspa"
	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/web/internal/internet"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// labNetwork is the lab's small Internet, with its controls.
func (p page) labNetwork() g.Node {
	n := p.networkOf(true)
	return g.Group{
		Section(ID("lab-network"), Class("card"), H2(ui.Text("A small Internet")),
			Div(Class("network-columns"),
				n.picture(),
				Div(ID("network-controls"),
					n.packetForm(),
					Ul(ID("policies"), g.Map(n.routing.ASes(), policyOf)),
					n.idleFilters(),
					ui.Panel("bench-as", "Add an AS or a provider", false, n.asForm())))),
		n.router(),
	}
}

// members are the values and labels of a menu of the ASes.
func (n network) members() (options []string) {
	for _, as := range n.routing.ASes() {
		options = append(options, nameOf(as.Number), nameOf(as.Number))
	}
	return options
}

func nameOf(number uint32) string { return fmt.Sprint("AS", number) }

func (n network) packetForm() g.Node {
	f := n.labForm("lab-packet", "packet", "")
	return Form(ID(f.id), ui.Does("lab", "packet"),
		ui.Row(
			ui.Menu("lab-packet-from", "A packet from", nameOf(n.Lab.Packet.From), Name("from"), n.members()...),
			f.field("lab-packet-address", "To the address", "address", n.Lab.Packet.To.String()),
			ui.Submit("Send it")),
		f.message("from", "address"))
}

func policyOf(as internet.AS) g.Node {
	name, drops := nameOf(as.Number), "nothing"
	switch {
	case as.DropsOrigins && as.DropsPaths:
		drops = "both"
	case as.DropsOrigins:
		drops = "origins"
	case as.DropsPaths:
		drops = "paths"
	}
	toggle := "leak"
	if as.Leaks {
		toggle = "stop-leak"
	}
	return Li(
		ui.Menu("filter-"+name, name, name+" "+drops, ui.Does("lab", "filter"),
			name+" nothing", "Drops nothing", name+" origins", "Drops invalid origins",
			name+" paths", "Drops invalid paths", name+" both", "Drops both"),
		ui.Button("Leak", ID("leak-"+name), Aria("pressed", fmt.Sprint(as.Leaks)), Aria("label", fmt.Sprintf("Leak from AS%d", as.Number)),
			ui.Does("lab", toggle, name)))
}

// idleFilters says why a filter has had no effect.
func (n network) idleFilters() g.Node {
	var notes g.Group
	for _, as := range n.routing.ASes() {
		hears := func(isInvalid func(internet.Route) bool) bool {
			return slices.ContainsFunc(n.routing.Routes(as.Number), func(r internet.Route) bool {
				return r.From.Relation != internet.Self && isInvalid(r)
			})
		}
		if as.DropsOrigins && !hears(func(r internet.Route) bool { return r.OriginState == routes.Invalid }) {
			notes = append(notes, P(ui.Textf("AS%d hears no invalid origin, so it has none to drop.", as.Number)))
		}
		if as.DropsPaths && !hears(func(r internet.Route) bool { return r.PathState == aspa.Invalid }) {
			notes = append(notes, P(ui.Textf("AS%d hears no path that an ASPA makes invalid, so it has none to drop.", as.Number)))
		}
	}
	return Div(ID("idle-filters"), Class("source"), Role("status"), notes)
}

func (n network) asForm() g.Node {
	f, suggested := n.labForm("lab-as", "as", ""), "AS64505"
	if unheard := n.Lab.Unheard(); unheard != nil {
		suggested = nameOf(unheard[0])
	}
	return Form(ID(f.id), ui.Does("lab", "as"),
		ui.Row(f.field("lab-as-number", "AS", "number", suggested), f.field("lab-as-label", "Label", "label", "")),
		f.message("number", "label", "provider"),
		ui.Row(ui.Menu("lab-as-provider", "Its provider", "", Name("provider"), n.members()...), ui.Submit("Connect it")))
}
