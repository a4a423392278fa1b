package teaching

import (
	"cmp"
	"fmt"
	"slices"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// routing draws what is published beside what is announced. Until revealed, it shows none of the engine's verdicts.
func (p page) routing(published g.Node, revealed bool) g.Node {
	return Figure(Div(ID("routing"), Class("routing"), Div(Class("routing-sides"), published, p.announcements(revealed))))
}

func routingSide(class, title string, content g.Node) g.Node {
	return Div(Class(class), P(Class("routing-title"), ui.Text(title)), content)
}

func (p page) roaPayloads(revealed bool) g.Node {
	var tiles g.Group
	for v, status := range p.Report.Claims() {
		allowed := fmt.Sprintf("AS%d, up to /%d", v.ASN, v.MaxLength)
		if v.ASN == 0 {
			allowed = "AS0: nobody"
		}
		tiles = append(tiles, Li(Class("routing-tile"),
			P(ui.Code(v.Prefix.String())), P(ui.Text(allowed)),
			g.If(revealed && status != validate.Valid, P(ui.Badge(status, string(status)+" ROA")))))
	}
	if tiles == nil {
		tiles = g.Group{Li(Class("routing-tile routing-empty"), ui.Text("None yet"))}
	}
	return routingSide("routing-published", "ROAs", Ul(tiles))
}

func (p page) announcements(revealed bool) g.Node {
	index := routes.FromReport(p.Report)
	var tiles g.Group
	for _, a := range p.Lab.Announcements(p.Report) {
		if wanted := p.Lab.Wanted(a.Route); revealed {
			tiles = append(tiles, p.judgedAnnouncement(a, wanted, index.Check(a.Route)))
		} else {
			tiles = append(tiles, Li(Class("routing-tile"), p.announcedRoute(a), ui.Muted(cmp.Or(mustBe(wanted), "state: ?"))))
		}
	}
	return g.If(tiles != nil, routingSide("routing-announced", "Announcements", Ul(ID("announcements"), tiles)))
}

func (p page) announcedRoute(a lab.Announcement) g.Node {
	return P(Class("routing-line"), ui.Code(a.Prefix.String()), Span(ui.Textf(" AS%d ", a.Origin)), Span(Class("muted"), p.prose(a.Label)))
}

func mustBe(wanted routes.State) string {
	if wanted == "" {
		return ""
	}
	return "must be " + wordsFor(wanted)
}

func (p page) judgedAnnouncement(a lab.Announcement, wanted routes.State, v routes.Verdict) g.Node {
	remark := g.Group{ui.Text(" "), g.If(a.State != lab.CannotTell, Span(ui.Text(shortReason(v))))}
	if wanted != "" && wanted != a.State {
		remark = append(remark, ui.Text(" "), Strong(Class("routing-unmet"), ui.Text(mustBe(wanted))))
	}
	tone := toneOf(a.State)
	return Li(Class("routing-tile "+string(tone)), Data("route-state", string(a.State)),
		p.announcedRoute(a), P(ui.Badge(tone, wordsFor(a.State)), remark))
}

// shortReason is the verdict's sentence, cut to what fits beside a badge.
func shortReason(v routes.Verdict) string {
	switch {
	case v.State == routes.Valid:
		return "a ROA allows it"
	case v.State == routes.NotFound && len(v.ROAs) > 0:
		return "no valid ROA"
	case v.State == routes.NotFound:
		return "no ROA covers it"
	case v.Reason == routes.TooLong:
		return "too long"
	case !slices.ContainsFunc(v.ROAs, func(r routes.ROA) bool { return r.Counts() && r.ASN != 0 }):
		return "only AS0 covers it"
	}
	return "wrong origin"
}
