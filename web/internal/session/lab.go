package session

import (
	"context"
	"errors"
	"fmt"

	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/space"
)

func (s *Session) labSpace(ctx context.Context, to *route.Route) (*space.Space, error) {
	bench := s.benches[route.Lab]
	before := bench.Lab
	err := bench.OpenLink(ctx, to.Get(route.LabParameter))
	if err == nil && (bench.Lab != before || s.spaces[route.Lab] == nil) {
		err = s.showBench(ctx, route.Lab)
	}
	*to = to.With(route.LabParameter, "") // Fragment adds the present one
	return s.spaces[route.Lab], err
}

// openScript opens the file of a lab or a lesson.
func (s *Session) openScript(ctx context.Context, name string, data []byte) error {
	script, err := lab.Decode(data)
	switch {
	case err != nil:
	case script.IsLab():
		err = s.openLab(ctx, script)
	default:
		err = s.openLesson(ctx, script)
	}
	if err != nil {
		return fmt.Errorf("cannot open %s: %w", name, err)
	}
	return nil
}

func (s *Session) openLab(ctx context.Context, script lab.Script) error {
	if err := s.benches[route.Lab].Open(ctx, script, 0); err != nil {
		return err
	}
	delete(s.spaces, route.Lab)
	return s.navigate(ctx, Event{Value: route.Route{Space: route.Lab}.String()})
}

// showBench makes the space of the lab or the lesson anew, with what was being edited, unfolded and compared in it.
func (s *Session) showBench(ctx context.Context, which route.Space) error {
	sp, err := space.Open(context.WithoutCancel(ctx), s.host, s.benches[which].Workspace())
	if err != nil {
		return err
	}
	if old := s.spaces[which]; old != nil {
		sp.Drafts, sp.Toggled, sp.Pair = old.Drafts, old.Toggled, old.Pair
	}
	s.spaces[which] = sp
	if s.Route.Space == which {
		s.Space = sp
	}
	return nil
}

// LabEffect is what the last action in the lab did to the payloads, or nil.
func (s *Session) LabEffect() *result.Effect {
	if s.Lab.Before == nil {
		return nil
	}
	return result.Memo(s.Space.Result, "lab effect", func() *result.Effect { return result.EffectOf(s.Lab.Before, s.Space.Report) })
}

func (s *Session) isAtBench() bool { return s.benches[s.Route.Space] != nil }

func (s *Session) changeLab(ctx context.Context, e Event) error {
	if !s.isAtBench() {
		return nil
	}
	if e.Arg == "reset" || e.Arg == "new" {
		s.Space.Drafts = nil
	}
	if e.Arg == "save" {
		exercise, err := s.Lab.Script.Exercise()
		if err != nil {
			return err
		}
		return s.download("exercise.txt", exercise.Encode())
	}
	err := s.Lab.Use(ctx, e.Arg, e.Value, e.Form)
	if e.Arg == "share" { // it comes with each letter that is typed, and changes no file
		return err
	}
	return errors.Join(err, s.showBench(ctx, s.Route.Space))
}

// keepInLab tells the lab or the lesson what one of the page's other controls has done there.
func (s *Session) keepInLab(ctx context.Context, e Event) error {
	if !s.isAtBench() {
		return nil
	}
	followed, err := s.Lab.Follow(ctx, e.Action, e.Arg, e.Value, s.Space.Workspace)
	if !followed {
		return nil
	}
	return errors.Join(err, s.showBench(ctx, s.Route.Space))
}
