package teaching

import (
	"fmt"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/aspath"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// labOutcome stays in view beside the controls.
func (p page) labOutcome() g.Node {
	announcements := p.Lab.Announcements(p.Report)
	return Div(ID("lab-outcome"),
		Div(ID("lab-last"), p.labButtons(), Div(ID("lab-status"), Div(Role("status"), p.lastAction(announcements)), p.timerLine())),
		Div(ID("lab-routes"),
			H2(ui.Text("Announcements")),
			g.If(announcements == nil, ui.Muted("Nothing is announced.")),
			Ul(ID("announcements"), g.Map(announcements, announcement))),
		g.Iff(p.LabEffect() != nil, p.reasonsForChanges))
}

func (p page) labButtons() g.Node {
	repeats := Data("repeats", "")
	return ui.Row(
		ui.Button("Undo", ID("lab-undo"), repeats, ui.Does("lab", "undo"), g.If(!p.Lab.CanUndo(), Disabled())),
		ui.Button("Next day", ID("lab-day"), repeats, ui.Does("lab", "day")),
		ui.Button("End of the timer", ID("lab-timer"), ui.Does("lab", "timer"), g.If(p.Lab.TimerEnd().IsZero(), Disabled())))
}

func (p page) lastAction(announcements []lab.Announcement) g.Node {
	if p.LabEffect() == nil {
		return ui.Muted("The effect of each action is shown here.")
	}
	summary := p.effectInNumbers()
	changed := 0
	for _, a := range announcements {
		if a.State != a.Was {
			changed++
		}
	}
	if changed > 0 {
		summary += " " + text.Count(changed, "route") + " changed."
	}
	return g.Group{
		P(ID("lab-done"), ui.Text(p.Lab.Last+". "), g.If(p.Lab.MeetsGoals(p.Report), p.progress())),
		P(ID("effect"), ui.Text(summary)), p.payloadChanges(), p.why(announcements),
	}
}

// effectInNumbers counts VRPs and ASPAs apart.
func (p page) effectInNumbers() string {
	var vrps, aspas result.Tally
	for change := range p.Lab.Before.Changes(p.Report) {
		if _, isASPA := change.Payload.(validate.ASPA); isASPA {
			aspas = aspas.With(change)
		} else {
			vrps = vrps.With(change)
		}
	}
	var sentences []string
	count := func(t result.Tally, noun string) {
		if t.Lost+t.Gained > 0 {
			sentences = append(sentences, fmt.Sprintf("%s lost, %d gained.", text.Count(t.Lost, noun), t.Gained))
		}
	}
	count(vrps, "VRP")
	count(aspas, "ASPA")
	switch {
	case sentences != nil:
		return strings.Join(sentences, " ")
	case len(p.Lab.ASPAs) > 0:
		return "The VRPs and ASPAs are the same."
	}
	return "The VRPs are the same."
}

func (p page) timerLine() g.Node {
	end := p.Lab.TimerEnd()
	return g.If(!end.IsZero(), P(ID("lab-timer-end"), Class("muted"), ui.Text("The timer ends on "+text.Time(end)+".")))
}

func (p page) payloadChanges() g.Node {
	return Ul(ID("changes"), g.Map(p.LabEffect().Changes, func(c result.Change) g.Node {
		verdict := ui.Badge(validate.Invalid, "lost")
		if c.Gained {
			verdict = ui.Badge(validate.Valid, "gained")
		}
		return Li(verdict, ui.Text(" "), ui.Worded(c.Payload.String()))
	}))
}

// reasonsForChanges gives each reason once.
func (p page) reasonsForChanges() g.Node {
	var seen []string
	if o, isNew := p.newFile(); isNew {
		seen = append(seen, o.Cause()) // it stands under the action already
	}
	var reasons g.Group
	for _, c := range p.LabEffect().Changes {
		if c.Gained || c.Reason == "" || slices.Contains(seen, c.Responsible) {
			continue
		}
		seen = append(seen, c.Responsible)
		reasons = append(reasons, P(ui.Text("Lost because of "), p.NameOrLink(c.Responsible), ui.Text(". "+c.Reason)))
	}
	return Div(ID("lab-reasons"), reasons)
}

func announcement(a lab.Announcement) g.Node {
	name := aspath.Label(a.Route)
	sent := name
	if a.IsForged() {
		sent += fmt.Sprint(" AS", a.From)
	}
	return Li(g.If(a.State != a.Was, Class("changed")),
		ui.Code(name),
		g.If(a.IsForged(), Span(Class("forger"), ui.Textf("forged by AS%d", a.From))),
		Span(Class("states"),
			g.If(a.State != a.Was, Span(Class("was"), ui.Text(wordsFor(a.Was)+" → "))),
			ui.Badge(toneOf(a.State), wordsFor(a.State)),
			ui.Button("×", Aria("label", "Withdraw "+name), Title("Withdraw"), ui.Does("lab", "retract", sent))))
}

func wordsFor(state routes.State) string { return strings.ReplaceAll(string(state), "-", " ") }

// toneOf gives a state the mark that the answer about a route gives it, where "?" means that Kedge cannot tell.
func toneOf(state routes.State) validate.Status {
	switch state {
	case routes.Valid:
		return validate.Valid
	case routes.Invalid:
		return validate.Invalid
	case routes.NotFound:
		return validate.Ignored
	}
	return validate.Incomplete
}
