package teaching

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/web/internal/internet"
	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/picture"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// chosenAS is the parameter that names the AS whose router is shown. static/screen.js scrolls to that.
const chosenAS = "as"

// A network is the small Internet of a lab or of a step. Until it is revealed, it shows nothing that the engine or BGP decided.
type network struct {
	page
	routing    *internet.Routing
	isRevealed bool
	// shown are the announcements that hold the packet's address. A lesson shows all, or the choice could give its answer away.
	shown []lab.Announcement
}

func (p page) networkOf(isRevealed bool) network {
	l := p.Lab
	shown := slices.DeleteFunc(l.Announcements(p.Report), func(a lab.Announcement) bool {
		return l.Script.IsLab() && !a.Prefix.Contains(l.Packet.To)
	})
	return network{p, l.Routing(p.Report), isRevealed, shown}
}

func (n network) showsPackets() bool { return n.isRevealed && n.Lab.Packet.To.IsValid() }

func (n network) picture() g.Node {
	if n.routing.ASes() == nil {
		return ui.Muted("There is no AS to draw.")
	}
	signed, wires := n.signed(), n.wires()
	return Figure(ID("network"),
		picture.Network(n.routing.Rows(), wires, n.box),
		Ul(ID("network-announced"), Class("network-list"), n.announced()),
		g.If(len(signed) > 0, Ul(ID("network-signed"), Class("network-list"), signed)),
		FigCaption(g.Iff(n.Lab.Packet.To.IsValid(), n.trip), n.warnings(), n.legend(wires)))
}

// wires has the links, and over them where each AS sends packets for the address.
func (n network) wires() (all []picture.Wire) {
	for _, link := range n.routing.Links() {
		plain := picture.Wire{From: link.A, To: link.B}
		if link.ArePeers {
			plain.Class = "peers"
		}
		drawn := len(all)
		for _, w := range []picture.Wire{plain, {From: link.B, To: link.A, Class: plain.Class}} {
			if w = n.marked(w); w.HasArrow || w.Mark != "" {
				all = append(all, w)
			}
		}
		if len(all) == drawn {
			all = append(all, plain)
		}
	}
	return all
}

// marked adds what the AS at the start of the wire does with the routes that come over it.
func (n network) marked(w picture.Wire) picture.Wire {
	if !n.showsPackets() {
		return w
	}
	address := n.Lab.Packet.To
	for _, r := range n.routing.Routes(w.From) {
		if r.From.Number == w.To && r.Fate.IsFiltered() && r.Prefix.Contains(address) {
			w.Mark = cmp.Or(w.Mark, "✕") + letterOf(n.placeOf(r.Announcement))
		}
	}
	if used, found := n.routing.Lookup(w.From, address); found && used.From.Number == w.To {
		w.HasArrow, w.IsBold = true, slices.Contains(n.routing.Send(n.Lab.Packet).ASes, w.From)
	}
	return w
}

func (n network) box(number uint32) g.Node {
	as, _ := n.routing.Find(number)
	class, sign := n.signOf(number)
	if slices.ContainsFunc(n.shown, func(a lab.Announcement) bool { return a.From == number }) {
		class += " announces"
	}
	const longestUsualNumber = 999999
	if number > longestUsualNumber {
		class += " long"
	}
	tag := func(isShown bool, class, label string) g.Node {
		return g.If(isShown, Span(Class("tag "+class), ui.Text(label)))
	}
	content := g.Group{
		ID(fmt.Sprint("as-", number)), Class("as " + class),
		sign, Strong(ui.Textf("AS%d", number)), Span(Class("break")),
		g.If(as.Label != "", Span(Class("role"), n.prose(as.Label))),
		tag(as.DropsOrigins, "", "ROV"), tag(as.DropsPaths, "", "ASPA"), tag(as.Leaks, "leaks", "leaks"),
	}
	if !n.isRevealed {
		return A(content)
	}
	return ui.Link(n.linkTo(number), g.If(n.Route.Get(chosenAS) == fmt.Sprint(number), Aria("current", "true")), content)
}

// linkTo chooses an AS. Under a lesson, its router takes the place of the other views.
func (n network) linkTo(number uint32) route.Route {
	to := n.Route
	if to.Space != route.Lab {
		to = to.To("")
	}
	return to.With(chosenAS, fmt.Sprint(number))
}

// signOf is that of the announcement which gets the AS's packets. Before that is shown, only the senders have signs.
func (n network) signOf(number uint32) (class string, sign g.Node) {
	if n.showsPackets() {
		trip := n.routing.Send(internet.Packet{From: number, To: n.Lab.Packet.To})
		if trip.End != internet.Delivered {
			return "cut-off", Span(Class("sign"), Title("Its packets are lost"), ui.Text("–"))
		}
		last, _ := n.routing.Lookup(trip.Last(), n.Lab.Packet.To)
		return signAt(n.placeOf(last.Announcement))
	}
	if i := slices.IndexFunc(n.shown, func(a lab.Announcement) bool { return a.From == number }); i >= 0 {
		return signAt(i)
	}
	return "", nil
}

// placeOf finds an announcement among those that are shown.
func (n network) placeOf(wanted internet.Announcement) int {
	return slices.IndexFunc(n.shown, func(a lab.Announcement) bool { return a.InBGP() == wanted })
}

func signAt(place int) (class string, sign g.Node) {
	const colours = 3
	return fmt.Sprint("colour-", place%colours), Span(Class("sign"), g.Attr("translate", "no"), ui.Text(letterOf(place)))
}

func letterOf(place int) string {
	if place > 'Z'-'A' {
		return strconv.Itoa(place + 1)
	}
	return string(rune('A' + place))
}

func (n network) announced() (items g.Group) {
	for i, a := range n.shown {
		class, sign := signAt(i)
		path := []uint32{a.Origin}
		if a.IsForged() {
			path = []uint32{a.From, a.Origin}
		}
		items = append(items, Li(Class(class),
			sign, ui.Text(" "), ui.Code(a.Prefix.String()), ui.Text(" "), ui.Code(internet.Numbers(path)),
			g.If(n.isRevealed, g.Group{ui.Text(" "), ui.Badge(toneOf(a.State), originWords(a.State))})))
	}
	return items
}

// originWords names the origin, since a route that is valid by it may still be dropped for its path.
func originWords(state routes.State) string {
	switch state {
	case routes.Valid:
		return "valid origin"
	case routes.Invalid:
		return "invalid origin"
	}
	return wordsFor(state)
}

// signed lists what the routers have received about those announcements. Before that is revealed, the story tells what was signed.
func (n network) signed() (items g.Group) {
	if !n.isRevealed {
		return nil
	}
	item := func(kind, content string) g.Node {
		return Li(Class("signed"), Span(ui.Text(kind)), ui.Text(" "), ui.Code(content))
	}
	for v := range n.Report.VRPs() {
		if slices.ContainsFunc(n.shown, func(a lab.Announcement) bool {
			return v.Prefix.Overlaps(a.Prefix) && v.Prefix.Bits() <= a.Prefix.Bits()
		}) {
			items = append(items, item("ROA", fmt.Sprintf("%v-%d AS%d", v.Prefix, v.MaxLength, v.ASN)))
		}
	}
	for _, a := range n.Report.ASPAs() {
		items = append(items, item("ASPA", fmt.Sprintf("AS%d: %s", a.Customer, internet.Numbers(a.Providers))))
	}
	return items
}

func (n network) trip() g.Node {
	packet := n.Lab.Packet
	trip := n.routing.Send(packet)
	sentence := fmt.Sprintf("A packet from AS%d to %v reaches AS%d.", packet.From, packet.To, trip.Last())
	switch {
	case !n.isRevealed:
		sentence = fmt.Sprintf("AS%d sends a packet to %v.", packet.From, packet.To)
	case trip.End == internet.NoRoute:
		sentence = fmt.Sprintf("A packet from AS%d to %v is lost, because AS%d has no route.", packet.From, packet.To, trip.Last())
	case trip.End == internet.Loops:
		sentence = fmt.Sprintf("A packet from AS%d to %v is lost in a loop.", packet.From, packet.To)
	}
	way := strings.ReplaceAll(internet.Numbers(trip.ASes), " ", " → ")
	return g.Group{P(ID("trip"), ui.Text(sentence)), g.If(n.isRevealed, P(ID("trip-way"), Class("unseen"), ui.Code(way)))}
}

func (n network) warnings() (all g.Group) {
	for _, sender := range n.Lab.Unheard() {
		all = append(all, P(Class("network-warning"), ui.Textf("AS%d is not in the network, so nobody hears its announcements.", sender)))
	}
	if n.isRevealed && n.routing.Unsettled != nil {
		all = append(all, P(Class("network-warning"), ui.Text("With these leaks, the routes keep changing. The picture shows one moment.")))
	}
	return all
}

// legend explains only what is drawn.
func (n network) legend(wires []picture.Wire) g.Node {
	anyAS := func(is func(internet.AS) bool) bool { return slices.ContainsFunc(n.routing.ASes(), is) }
	entry := func(isShown bool, sentence string) g.Node {
		return g.If(isShown, g.Group{Span(ui.Text(sentence)), ui.Text(" ")})
	}
	return P(ID("network-legend"),
		entry(!n.showsPackets() || n.Lab.Step().Question == "", "Providers are above their customers. A dashed line joins peers."),
		entry(n.showsPackets(), "Arrows show the next hop from each AS. Letters show where its packet ends."),
		entry(slices.ContainsFunc(wires, func(w picture.Wire) bool { return w.Mark != "" }), "A cross marks a dropped route."),
		entry(anyAS(func(as internet.AS) bool { return as.DropsOrigins }), "ROV drops invalid origins."),
		entry(anyAS(func(as internet.AS) bool { return as.DropsPaths }), "ASPA drops invalid paths."),
		g.If(n.isRevealed, Span(ID("network-hint"), ui.Text("Choose an AS to see why."))))
}
