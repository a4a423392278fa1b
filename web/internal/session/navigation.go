package session

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/rpki-kedge/kedge/web/internal/lesson"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/space"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// start takes the language as its argument, and the address as its value.
func (s *Session) start(ctx context.Context, e Event) error {
	languageErr := s.setLanguage(e.Arg)
	s.Storage.Restore(func(w workspace.Workspace) error {
		mine, err := space.Open(ctx, s.host, w)
		if err == nil {
			s.spaces[route.Mine] = mine
		}
		return err
	})
	return cmp.Or(s.navigate(ctx, e), languageErr)
}

func (s *Session) navigate(ctx context.Context, e Event) error {
	to := asQuestion(route.Parse(e.Value))
	sp, err := s.spaceFor(ctx, &to)
	if err == nil && to.View == route.Lessons {
		err = s.loadCourse()
	}
	if err != nil {
		to, sp = route.Route{}, s.Mine()
	}
	s.Route, s.Space, s.Lab = to, sp, s.benches[to.Space]
	return err
}

func (s *Session) spaceFor(ctx context.Context, to *route.Route) (sp *space.Space, err error) {
	switch {
	case to.Space == route.Shared || to.View == route.Open:
		return s.sharedSpace(ctx, to)
	case to.Space == route.Lesson:
		return s.lessonSpace(ctx, to)
	case to.Space == route.Lab:
		return s.labSpace(ctx, to)
	case s.spaces[to.Space] == nil:
		if sp, err = space.Open(ctx, s.host, exampleWorkspace()); err != nil {
			return nil, err
		}
		s.spaces[to.Space] = sp
	}
	return s.spaces[to.Space], nil
}

func exampleWorkspace() workspace.Workspace {
	example, at := lesson.Example()
	var files []workspace.File
	for _, name := range slices.Sorted(maps.Keys(example)) {
		files = append(files, workspace.File{Name: name, Data: example[name]})
	}
	contents := workspace.Contents{}.With(workspace.DropsOf(workspace.Made, files...)...)
	return workspace.Workspace{Settings: workspace.Settings{At: at}, Contents: contents}
}

// Shown is the route with its view filled in. One without a view shows what answers the whole workspace.
func (s *Session) Shown() route.Route {
	switch l := s.Lesson(); {
	case l != nil:
		return s.inStep(l.Step)
	case s.Route.View == "" && (s.Route.Space == route.Mine || s.Route.Space == route.Shared):
		return s.Space.Landing(s.Route)
	}
	return s.Route
}

// Fragment is the address of what is on view. It carries the lab, or an opened link, through a reload.
func (s *Session) Fragment() string {
	switch s.Route.Space {
	case route.Lab:
		return s.Route.With(route.LabParameter, s.Lab.Script.Link()).String()
	case route.Lesson:
		if s.Route.Lesson == lesson.Own {
			return s.Route.With(route.LabParameter, s.OwnLesson.Link()).String()
		}
	case route.Shared:
		return s.Route.With("w", s.shared.link).String()
	}
	return s.Route.String()
}

// query sets the view's parameters, from a form or from one field, and goes back to its first page.
func (s *Session) query(_ context.Context, e Event) error {
	s.Route = s.Shown().With("page", "")
	if e.Form == nil {
		s.Route = s.Route.With(e.Arg, e.Value)
	}
	for name, value := range e.Form {
		s.Route = s.Route.With(name, value)
	}
	return nil
}

func (s *Session) toggle(_ context.Context, e Event) error {
	s.Space.Toggled[e.Arg] = e.Value == "open"
	return nil
}
