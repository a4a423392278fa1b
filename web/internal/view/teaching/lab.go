package teaching

import (
	"strconv"
	"time"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/view/anchors"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

func (p page) lab() g.Node {
	return Section(ID("lab"), Class("card stage"), Div(Class("lab-columns"),
		Div(ID("lab-controls"),
			H1(ui.Text("Lab "), Span(Class("badge warning"), ui.Text("throwaway keys"))),
			p.labQuestion(),
			p.benches(),
			ui.Row(
				ui.Button("Start again", ID("lab-reset"), ui.Does("lab", "reset")),
				g.If(p.Lab.IsExercise(), ui.Button("New, empty lab", ID("lab-new"), ui.Does("lab", "new"))),
				downloadFilesButton())),
		p.labOutcome()))
}

// benches are the lab's controls, of which one is open at a time.
func (p page) benches() g.Node {
	bench := func(id, title string, open bool, children ...g.Node) g.Node {
		return ui.Panel("bench-"+id, title, open, Name("bench"), g.Group(children))
	}
	// The page leaves a panel open or closed as it is. So a new prefix gives them a new id, and its ROA's form opens.
	example, brought := p.exampleRoute()
	return Div(ID("benches-"+strconv.Itoa(brought)), Class("benches"),
		bench("own", "Start from your own prefix", brought == 0 && !p.Lab.CanUndo() && !p.Lab.IsExercise(), p.ownForm()),
		bench("roa", "Add, change or withdraw a ROA", brought > 0, p.roaForm(example), p.publishedROAs()),
		bench("announce", "Announce or hijack a route", false, p.announceForm(example)),
		bench("children", "Make, shrink or revoke a CA", false, g.Map(p.Lab.Children, p.childForm), p.newChildForm()),
		bench("aspa", "Name an AS's providers in an ASPA", false, p.aspaForm(example), p.publishedASPAs()),
		bench("reissue", "Reissue the trust anchor", false, p.reissueForm(), anchors.PreflightInBrief(p.Page, route.Tiebreak)),
		bench("successor", "Roll over to a new key", false, p.successorControls(), anchors.PreflightInBrief(p.Page, route.Rollover)),
		bench("share", "Give this to a class", false, p.shareControls()))
}

func (p page) labQuestion() g.Node {
	step := p.Lab.Step()
	if step.Story == nil && step.Goals == nil {
		return P(ID("lab-about"),
			ui.Text("The lab starts with an anchor and two CAs. Their keys are made in this tab and protect nothing."))
	}
	typed := func(words string) g.Node { return P(ui.Verbatim(words)) }
	return Div(ID("lab-question"), Class("banner"), g.Map(step.Story, typed),
		g.Iff(step.Goals != nil, p.goals), g.If(p.Lab.IsSolved(p.Report), g.Map(step.Explanation, typed)))
}

func downloadFilesButton() g.Node {
	return ui.Button("Download these files", ID("download-zip"), ui.Does("download-zip"))
}

func (p page) reissueForm() g.Node {
	f, today := p.labForm("lab-reissue", "reissue", ""), p.Report.At.Truncate(24*time.Hour)
	return Form(ID(f.id), ui.Does("lab", "reissue"),
		ui.Row(
			f.field("lab-from", "Not before", "from", today.Format(time.DateOnly)),
			f.field("lab-until", "Not after", "until", today.AddDate(0, 0, 90).Format(time.DateOnly))),
		f.message("from", "until"),
		f.field("lab-resources", "Resources", "resources", p.Lab.Resources),
		f.message("resources"),
		ui.Row(ui.Submit("Reissue")))
}

// An example fills the forms for what is new.
type example struct{ ca, prefix, origin, customer string }

// exampleRoute is the last that the student has brought, and counts those. Before that, it is the lab's invalid route.
func (p page) exampleRoute() (e example, brought int) {
	e = example{"isp", "192.0.2.128/25", "AS64497", "AS64496"}
	for _, a := range p.Lab.Script.Own {
		if a["do"] == "own" {
			e, brought = example{lab.OwnCA, a["prefix"], a["origin"], a["origin"]}, brought+1
		}
	}
	return e, brought
}

func (p page) ownForm() g.Node {
	f := p.labForm("lab-own", "own", "")
	return Form(ID(f.id), ui.Does("lab", "own"),
		ui.Row(
			f.field("lab-own-prefix", "Your prefix", "prefix", "", Placeholder("IPv4 or IPv6")),
			f.field("lab-own-origin", "Your AS", "origin", ""),
			ui.Submit("Start")),
		f.message("prefix", "origin"))
}

func (p page) announceForm(e example) g.Node {
	f, prefix, origin := p.labForm("lab-announce", "announce", ""), "203.0.113.0/25", "AS64510"
	if e.ca == lab.OwnCA { // a hijack of it is what a student tries next
		prefix, origin = e.prefix, "AS64511"
	}
	return Form(ID(f.id), ui.Does("lab", "announce"),
		ui.Row(
			f.field("lab-route-prefix", "Prefix", "prefix", prefix),
			f.field("lab-route-origin", "Origin", "origin", origin),
			f.field("lab-route-from", "Forged by", "from", "", Placeholder("nobody"))),
		f.message("prefix", "origin", "from"),
		ui.Muted("To forge the origin, name the AS that really sends the route, such as AS64511."),
		ui.Row(ui.Submit("Announce it")))
}

func (p page) successorControls() g.Node {
	buttons := ui.Button("Stage a successor", ui.Primary(), ID("lab-stage"), ui.Does("lab", "stage"))
	if p.Lab.Staged {
		buttons = g.Group{
			ui.Button("Certify the children again", ID("lab-stage"), ui.Does("lab", "stage")),
			ui.Button("Withdraw the successor", ID("lab-withdraw"), ui.Does("lab", "withdraw")),
		}
	}
	return g.Group{
		P(ui.Text("Staging publishes a second tree and names its key in a TAK. The validator switches when its timer of 30 days ends.")),
		ui.Row(buttons),
	}
}
