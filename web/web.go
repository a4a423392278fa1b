// Package web is the page: events in, HTML out. It is pure Go, so it runs and
// is tested without a browser. It exists for package wasm, not for other programs.
package web

import (
	"context"
	"fmt"
	"net/url"
	"time"

	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/session"
	"github.com/rpki-kedge/kedge/web/internal/space"
	"github.com/rpki-kedge/kedge/web/internal/view"
)

type (
	// Host is what the page needs of the browser.
	Host = session.Host
	// Event is something that a person did.
	Event = session.Event
	// DroppedFile is a file that an Event brings.
	DroppedFile = space.DroppedFile
)

// A Frame is what to show after an event.
type Frame struct {
	HTML  string
	Title string
	// Language is the tag of the language that they are in.
	Language string
	// Route is the URL's fragment, and Section the entry of the site's menu that it belongs to.
	Route   string
	Section string
	// At is what the time field holds. BadTime marks it as unreadable, and Pinned as not following the present.
	At      string
	BadTime bool
	Pinned  bool
	// Unsaved is set if leaving the page would lose changes.
	Unsaved bool
}

// New returns the handler for a tab's events, to be called with one at a
// time. address is the page's URL without a fragment.
func New(host Host, address string) func(context.Context, Event) Frame {
	s := session.New(host)
	return func(ctx context.Context, e Event) (frame Frame) {
		defer func() {
			if fault := recover(); fault != nil {
				s.Fail(fmt.Errorf("a bug in Kedge stopped that (%v). The rest of the page still works", fault))
				s.Route = s.Route.To(route.History) // it shows nothing from the files
				frame = frameOf(s, address)
			}
		}()
		e.Arg, _ = url.PathUnescape(e.Arg)
		s.Handle(ctx, e)
		return frameOf(s, address)
	}
}

func frameOf(s *session.Session, address string) Frame {
	f := Frame{Route: s.Fragment(), Section: "workspace", At: s.Space.Report.At.Format(time.RFC3339), Pinned: !s.Space.At.IsZero()}
	f.HTML, f.Title = view.Render(s, address)
	f.Language = s.Language.Tag()
	f.Unsaved = s.HasChangedShared()
	if s.BadTime != "" {
		f.At, f.BadTime = s.BadTime, true
	}
	switch {
	case s.Route.Space == route.Lesson || s.Route.View == route.Lessons:
		f.Section = "lessons"
	case s.Route.Space != route.Mine:
		f.Section = string(s.Route.Space)
	}
	return f
}
