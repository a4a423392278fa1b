package teaching

import (
	"fmt"
	"strconv"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/internal/explain/aspath"
	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// shareControls have nothing to submit: the link and the file follow each change.
func (p page) shareControls() g.Node {
	var question g.Group
	for i, paragraph := range p.Lab.Step().Story {
		question = append(question, g.If(i > 0, g.Raw("\n")), ui.Text(paragraph))
	}
	return g.Group{
		Div(Label(For("lab-ask"), ui.Text("A question, to be shown with the lab as it is now")),
			Textarea(ID("lab-ask"), Rows("3"), MaxLength(strconv.Itoa(lab.LongestQuestion)),
				ui.Does("lab", "share"), Data("live", ""), question)),
		Div(ID("lab-goals"), ui.Muted("Choose goals, and the lab tells each student when they are met."),
			g.Map(p.Lab.RoutesForGoals(), p.goalMenu),
			g.If(p.Lab.MeetsGoals(p.Report), P(ID("lab-too-easy"), Class("banner warning"),
				ui.Text("All goals are met already. Break something before you hand this out.")))),
		p.exerciseLink(),
	}
}

func (p page) goalMenu(r routes.Route) g.Node {
	name := aspath.Label(r)
	var options []string
	for _, state := range []routes.State{routes.Valid, routes.Invalid, routes.NotFound} {
		options = append(options, name+" "+string(state), mustBe(state))
	}
	return ui.Menu(fmt.Sprintf("goal-%v-%d", r.Prefix, r.Origin), name, name+" "+string(p.Lab.Wanted(r)), ui.Does("lab", "goal"),
		append([]string{name + " ", "no goal"}, options...)...)
}

func (p page) exerciseLink() g.Node {
	exercise, err := p.Lab.Script.Exercise()
	if err != nil {
		return P(Class("mistake"), ui.Text("Not done: "+err.Error()+"."))
	}
	link := route.Route{Space: route.Lab}.With(route.LabParameter, exercise.Link())
	save := ui.Button("Save as a file", ID("lab-save"), ui.Does("lab", "save"))
	return Div(ID("lab-exercise"), p.classLink("lab-link", link.String(), save))
}
