package teaching

import (
	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/web/internal/lesson"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

func stepRoute(id string, step int) route.Route {
	return route.Route{Space: route.Lesson, Lesson: id, Step: step}
}

// Lessons draws the list of lessons.
func Lessons(p ui.Page) g.Node {
	return Div(ID("lessons"), Class("view"), H1(ui.Text("Lessons")),
		P(ui.Text("Predict, then reveal. Each lesson signs its own objects in this tab, "+
			"and Kedge validates them in the same way as your own files.")),
		ui.Muted("To present, press Projector. The left and right arrow keys, or a clicker, move through the steps."),
		tracks(p.Course),
		H2(ui.Text("Your own lessons")),
		P(ui.Text("Each lesson is a text file. Download one from below its slide, edit it, and drop it on this page.")),
		ui.Row(ui.Button("Open a lesson file", Data("pick", "files")), g.Iff(p.OwnLesson != nil, func() g.Node {
			return ui.Link(stepRoute(lesson.Own, 1), ID("to-own-lesson"), Class("button"), ui.Text("Back to your lesson"))
		})))
}

// tracks lists the lessons under the titles of their tracks. Their numbers run on from one track to the next.
func tracks(course lesson.Course) (all g.Group) {
	var offers g.Group
	for i, l := range course {
		title := Strong(ui.Textf("%d. ", i+1), Span(ui.Text(l.Title)))
		offers = append(offers, ui.Link(stepRoute(l.ID, 1), Class("card offer"), title, Span(ui.Text(l.About))))
		if i+1 == len(course) || course[i+1].Track != l.Track {
			all, offers = append(all, H2(ui.Text(l.Track)), Div(Class("offers"), offers)), nil
		}
	}
	return all
}
