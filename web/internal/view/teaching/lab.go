package teaching

import (
	"strconv"
	"strings"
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
			Div(ID("benches"), Class("benches"),
				ui.Panel("bench-children", "Shrink or revoke a child", false, g.Map(p.Lab.Children, p.childForm)),
				ui.Panel("bench-roa", "Add a ROA", false, p.roaForm()),
				ui.Panel("bench-announce", "Announce a route", false, p.announceForm()),
				ui.Panel("bench-reissue", "Reissue the trust anchor", false, p.reissueForm(),
					anchors.PreflightInBrief(p.Page, route.Tiebreak)),
				ui.Panel("bench-successor", "Roll over to a new key", false, p.successorControls(),
					anchors.PreflightInBrief(p.Page, route.Rollover)),
				ui.Panel("bench-share", "Give this to a class", false, p.shareForm(), g.Iff(p.Link != "", p.exerciseLink))),
			ui.Row(downloadFilesButton(), ui.Button("Start again", ID("lab-reset"), ui.Does("lab", "reset")))),
		p.labOutcome()))
}

func (p page) labQuestion() g.Node {
	step := p.Lab.Step()
	if step.Story == nil && step.Goals == nil {
		return P(ID("lab-about"), ui.Text("The lab has an anchor and two CAs. Their keys are made in this tab and protect nothing."))
	}
	return Div(ID("lab-question"), Class("banner"), paragraphs(step.Story),
		g.Iff(step.Goals != nil, p.goals), g.If(p.Lab.IsSolved(p.Report), paragraphs(step.Explanation)))
}

func downloadFilesButton() g.Node {
	return ui.Button("Download these files", ID("download-zip"), ui.Does("download-zip"))
}

// A labForm marks the field that the lab refused. The page itself keeps what was typed.
type labForm struct {
	id      string
	mistake *lab.Mistake
}

// labForm is the one that sends the action. ca tells the children's forms apart.
func (p page) labForm(id, action, ca string) labForm {
	m := p.Lab.Mistake
	if m == nil || m.Action["do"] != action || ca != "" && m.Action["ca"] != ca {
		m = nil
	}
	return labForm{id, m}
}

func (f labForm) isWrong(name string) bool { return f.mistake != nil && f.mistake.Field == name }

func (f labForm) marks(name string) g.Node {
	return g.If(f.isWrong(name), g.Group{Aria("invalid", "true"), Aria("describedby", f.id+"-mistake")})
}

func (f labForm) field(id, label, name, value string, attributes ...g.Node) g.Node {
	return ui.Field(id, label, name, value, f.marks(name), g.Group(attributes))
}

// message goes under the line that has the named fields.
func (f labForm) message(names ...string) g.Node {
	for _, name := range names {
		if f.isWrong(name) {
			return P(ID(f.id+"-mistake"), Class("mistake"), Role("alert"), ui.Text("Not done: "+f.mistake.Cause.Error()+"."))
		}
	}
	return nil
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

func (p page) roaForm() g.Node {
	var issuers []string
	for _, c := range p.Lab.Children {
		issuers = append(issuers, c.Name, c.Name)
	}
	f := p.labForm("lab-roa", "roa", "")
	return Form(ID(f.id), ui.Does("lab", "roa"),
		ui.Row(
			f.field("lab-prefix", "Prefix", "prefix", "192.0.2.128/25"),
			f.field("lab-origin", "Origin", "origin", "AS64497"),
			f.field("lab-max-length", "Max length", "max-length", "", Placeholder("none"))),
		f.message("prefix", "origin", "max-length"),
		ui.Row(ui.Menu("lab-issuer", "Issued by", "", Name("ca"), issuers...), ui.Submit("Add the ROA")))
}

func (p page) announceForm() g.Node {
	f := p.labForm("lab-announce", "announce", "")
	return Form(ID(f.id), ui.Does("lab", "announce"),
		ui.Row(
			f.field("lab-route-prefix", "Prefix", "prefix", "203.0.113.0/25"),
			f.field("lab-route-origin", "Origin", "origin", "AS64510")),
		f.message("prefix", "origin"),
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

func (p page) childForm(c lab.Child) g.Node {
	label := "Resources of " + c.Name
	if c.Revoked {
		label += " (revoked)"
	}
	f := p.labForm("lab-"+c.Name, "resize", c.Name)
	revoke := ui.Button("Revoke "+c.Name, ID("lab-revoke-"+c.Name), ui.Does("lab", "revoke", c.Name))
	return Form(ID(f.id), ui.Does("lab", "resize"),
		Input(Type("hidden"), Name("ca"), Value(c.Name)),
		f.field("lab-resources-"+c.Name, label, "resources", c.Resources),
		f.message("resources"),
		ui.Row(ui.Submit("Reissue "+c.Name), g.If(!c.Revoked, revoke)))
}

func (p page) shareForm() g.Node {
	f := p.labForm("lab-share", "share", "")
	lines := strings.Split(strings.Join(p.Lab.Step().Story, "\n"), "\n")
	return Form(ID(f.id), ui.Does("lab", "share"),
		Label(For("lab-ask"), ui.Text("A question, to be shown with the lab as it is now")),
		Textarea(ID("lab-ask"), Name("question"), Rows("3"), MaxLength(strconv.Itoa(lab.LongestQuestion)), f.marks("question"),
			ui.Text(lines[0]), g.Map(lines[1:], func(line string) g.Node { return g.Group{g.Raw("\n"), ui.Text(line)} })),
		f.message("question"),
		ui.Row(ui.Submit("Make a link or a file")))
}

func (p page) exerciseLink() g.Node {
	return Div(ID("lab-exercise"), p.classLink("lab-link", p.Link, ui.Button("Save as a file", ID("lab-save"), ui.Does("lab", "save"))))
}
