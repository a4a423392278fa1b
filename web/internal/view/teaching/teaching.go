// Package teaching draws the lessons and the lab.
package teaching

import (
	g "maragu.dev/gomponents"

	"github.com/rpki-kedge/kedge/web/internal/session"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

type page struct{ ui.Page }

// Lab draws the lab's controls.
func Lab(p ui.Page) g.Node { return g.Group{page{p}.lab(), page{p}.labNetwork()} }

// Lesson draws one step of a lesson.
func Lesson(p ui.Page, l *session.Lesson) g.Node {
	s := slide{page{p}, l}
	return g.Group{s.draw(), g.Iff(l.Picture == "network", func() g.Node { return s.networkOf(s.isRevealed()).router() })}
}

// Handout draws what a teacher needs to change the lesson, and to give it to a class.
func Handout(p ui.Page, l *session.Lesson) g.Node { return slide{page{p}, l}.handout() }
