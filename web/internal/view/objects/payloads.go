package objects

import (
	"fmt"
	"slices"
	"strconv"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/ask"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// Payloads draws what the valid objects yield.
func Payloads(shown ui.Page) g.Node {
	p := page{shown}
	all, kind := p.Payloads(), p.Route.Get("kind")
	var list g.Node
	switch kind {
	case "aspa":
		list = payloadList(p, "ASPA", all.ASPAs, func(a validate.ASPA) validate.Origin { return a.Origin })
	case "router":
		list = payloadList(p, "router key", all.Keys, func(k validate.RouterKey) validate.Origin { return k.Origin })
	default:
		kind, list = "", p.vrps()
	}
	exports := ui.Row(ui.Button("Export CSV", ID("export-csv"), ui.Does("export-csv")), ui.Button("Export JSON", ui.Does("export-json")))
	return g.Group{
		Div(Class("row spread"), p.payloadKinds(kind), exports),
		ui.Doubts("These lists may not be complete.", p.Doubts()), p.as0Banners(),
		ui.Card("", H2(Class("unseen"), ui.Text("Payloads")), list),
	}
}

func (p page) payloadKinds(chosen string) g.Node {
	offer := func(kind string, count int, noun string) g.Node {
		return ui.Pill(p.Route.To(route.Payloads).With("kind", kind), kind == chosen, ui.Text(text.Count(count, noun)))
	}
	all := p.Payloads()
	return ui.Pills("Kinds of payload",
		offer("", all.VRPs, "VRP"),
		offer("aspa", len(all.ASPAs), "ASPA"),
		offer("router", len(all.Keys), "router key"))
}

// as0Banners stand beside the exports, which is where such payloads would set out for routers.
func (p page) as0Banners() (banners g.Group) {
	for _, a := range p.Report.Anchors {
		for _, f := range a.Findings {
			if f.Rule == "ta.as0-only" {
				banners = append(banners, Div(Class("banner warning"), P(Strong(ui.Text(ui.AnchorTitle(a)+". ")), ui.Text(f.Message))))
			}
		}
	}
	return banners
}

func (p page) originCells(o validate.Origin) []g.Node {
	if o.IsAsserted() {
		return []g.Node{ui.Text("none"), ui.Text("never"), p.PayloadSource(o)}
	}
	expiry := g.Group{ui.Text(text.Unix(o.Expires)), P(Class("source"), ui.Text("with "), p.expiresWith(o))}
	return []g.Node{ui.Verbatim(o.Anchor), expiry, p.PayloadSource(o)}
}

const noPayloads = "None. Only valid objects yield payloads; the summary says why these are not valid."

func (p page) vrps() g.Node {
	if p.Payloads().VRPs == 0 {
		return ui.Muted(noPayloads)
	}
	typed := p.Route.Get("q")
	matches, isRoute := vrpFilter(typed)
	vrps, pager := ui.Paged(p.Route, "VRP", func(yield func(validate.VRP) bool) {
		for v := range p.Report.VRPs() {
			if matches(v) && !yield(v) {
				return
			}
		}
	})
	rows := make([][]g.Node, len(vrps))
	for i, v := range vrps {
		cells := []g.Node{ui.Code(v.Prefix.String()), ui.Text(strconv.Itoa(v.MaxLength)), ui.Code(fmt.Sprint("AS", v.ASN))}
		rows[i] = slices.Concat(cells, p.originCells(v.Origin))
	}
	return g.Group{
		p.SearchBox("Search by prefix, AS number or name"),
		g.If(isRoute, P(ui.Link(p.Route.Question(typed), ID("ask-instead"), ui.Text("Is this route valid, and why?")))),
		ui.ListOr("No VRP matches.", []string{"Prefix", "Max length", "Origin", "Anchor", "Expires", "From"}, rows),
		pager,
	}
}

// vrpFilter takes a route to mean every VRP that bears on its prefix, whichever AS it is for.
func vrpFilter(typed string) (matches func(validate.VRP) bool, isRoute bool) {
	q, err := ask.Parse(typed)
	if err != nil || q.Kind != ask.AboutRoute {
		return ask.VRPFilter(typed), false
	}
	return func(v validate.VRP) bool { return v.Prefix.Overlaps(q.Routes[0].Prefix) }, true
}

func payloadList[P fmt.Stringer](p page, noun string, all []P, origin func(P) validate.Origin) g.Node {
	shown, pager := ui.Paged(p.Route, noun, slices.Values(all))
	rows := make([][]g.Node, len(shown))
	for i, payload := range shown {
		rows[i] = append([]g.Node{Span(Class("name"), ui.Text(payload.String()))}, p.originCells(origin(payload))...)
	}
	return g.Group{ui.ListOr(noPayloads, []string{"Payload", "Anchor", "Expires", "From"}, rows), pager}
}

// expiresWith does not repeat the payload, which is all that its own object says.
func (p page) expiresWith(o validate.Origin) g.Node {
	if o.ExpiresWith == o.Path {
		return p.NameLink(o.Path)
	}
	return p.NameOrLink(o.ExpiresWith)
}
