// Package view draws a session as HTML: the frame and the summary here, and the other views in the packages below.
// It changes nothing: what a control does is named in its data-action, and package session does it.
package view

import (
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/session"
	"github.com/rpki-kedge/kedge/web/internal/view/compare"
	"github.com/rpki-kedge/kedge/web/internal/view/drops"
	"github.com/rpki-kedge/kedge/web/internal/view/teaching"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

type page struct{ ui.Page }

// Render returns the content of the page's main element, and its title.
func Render(s *session.Session, address string) (html, title string) {
	shown := *s
	shown.Route = s.Shown()
	p := page{ui.Page{Session: &shown, Space: s.Space, Address: address}}
	body, title := p.body(s.Route.View != "")
	var out strings.Builder
	_ = body.Render(&out) // a Builder does not fail
	return explainTerms(s.Language.HTML(out.String()), s.Language), s.Language.Text(text.Printable(title))
}

// body folds the views away under a lesson, until the link names one.
func (p page) body(namesView bool) (g.Node, string) {
	current := tabOf(p.Route.View)
	view := func() g.Node { return Div(ID("view-"+current.view), Class("view"), current.draw(p.Page)) }
	switch l := p.Lesson(); {
	case p.Route.View == route.Lessons:
		return g.Group{p.notices(), teaching.Lessons(p.Page)}, "Lessons"
	case l != nil && (!namesView || l.IsAsking() && current.view != route.Ask):
		return g.Group{p.notices(), teaching.Lesson(p.Page, l), teaching.Handout(p.Page, l)}, l.Lesson.Title
	case l != nil:
		return g.Group{p.notices(), teaching.Lesson(p.Page, l), p.tabs(current), view(), teaching.Handout(p.Page, l)}, l.Lesson.Title
	case p.Route.Space == route.Lab:
		return g.Group{p.notices(), teaching.Lab(p.Page), p.tabs(current), view()}, "Lab"
	case len(p.Drops) == 0 && !isOfUseWithoutFiles(current.view):
		return g.Group{p.notices(), p.welcome()}, "An RPKI validator in your browser"
	}
	heading := H1(ID("title"), Class("unseen"), ui.Text(current.title))
	return g.Group{p.tabs(current), heading, p.scratchBanner(), p.notices(), view()}, current.title
}

func isOfUseWithoutFiles(view string) bool {
	return view == route.History || view == route.Compare || view == route.Ask
}

func (p page) scratchBanner() g.Node {
	var words string
	switch p.Route.Space {
	case route.Example:
		words = "This is an example, with made-up keys. Drop files of your own at any time."
	case route.Shared:
		words = "This is a shared workspace. It has the sender's TALs and state, and nothing here changes yours."
		if p.HasChangedShared() {
			words = "You have changed this shared workspace, so it is no longer as it was sent. The changes are lost when you " +
				"reload or close the page. To keep them, save it as a file under Files."
		}
	default:
		return nil
	}
	return Div(ID("scratch"), Class("banner"), P(ui.Text(words+" "), ui.Link(route.Route{}, ui.Text("Back to your workspace"))))
}

func (p page) notices() g.Node {
	return Div(ID("notices"), Role("status"),
		g.Iff(p.Notice.Text != "", p.notice),
		g.Iff(p.Storage.Trouble != "", p.storageTrouble),
		g.Iff(p.Storage.Conflict, storageConflict),
		drops.Banners(p.Page),
		compare.AppliedSLURM(p.Page))
}

func (p page) notice() g.Node {
	class := "banner"
	if p.Notice.IsError {
		class += " error"
	}
	downloads := g.Map(p.Notice.Downloads, func(uri string) g.Node { return P(ui.External(uri, uri)) })
	return Div(ID("notice"), Class(class), P(ui.Text(p.Notice.Text)), downloads)
}

func (p page) storageTrouble() g.Node {
	return Div(ID("storage-trouble"), Class("banner warning"),
		P(ui.Text(p.Storage.Trouble+" Kedge still works, but what you do here will not survive a reload. "+
			"To keep it, save the workspace or export the state.")))
}

func storageConflict() g.Node {
	return Div(ID("storage-conflict"), Class("banner warning"),
		P(ui.Text("Another tab has changed the stored workspace, so this tab's changes are not being stored.")),
		ui.Row(ui.Button("Load the other tab's", ui.Does("take-stored")),
			ui.Button("Overwrite it with this tab's", ui.Does("overwrite-stored"))))
}
