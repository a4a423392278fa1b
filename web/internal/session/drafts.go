package session

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// ConstraintsText is what the editor holds for an anchor: the draft, or else the file.
func (sp *Space) ConstraintsText(a *validate.Anchor) (content []byte, edited bool) {
	if draft, edited := sp.Drafts[a.Name]; edited {
		return append([]byte{}, draft...), true
	}
	if len(a.Constraints) > 0 {
		o, _ := sp.Report.Object(a.Constraints[0])
		return o.Data(), false
	}
	return nil, false
}

func (s *Session) draft(_ context.Context, e Event) error {
	s.Space.Drafts[e.Arg] = e.Value
	return nil
}

func (s *Session) discardDraft(_ context.Context, e Event) error {
	delete(s.Space.Drafts, e.Arg)
	return nil
}

func (s *Session) applyDraft(ctx context.Context, e Event) error {
	sp := s.Space
	a, err := sp.anchorNamed(e.Arg)
	if err != nil {
		return err
	}
	content, edited := sp.ConstraintsText(a)
	if !edited {
		return errors.New("the constraints have not been edited")
	}
	file, before := workspace.File{Name: a.Name + ".constraints", Data: content}, *sp
	if err := sp.constrain(ctx, a, file); err != nil {
		*sp = before // half done, it would leave the anchor unconstrained
		return err
	}
	delete(sp.Drafts, a.Name)
	s.sayf("The edited constraints are in use, as %s.", file.Name)
	return nil
}

// constrain puts file in place of the anchor's constraints.
func (sp *Space) constrain(ctx context.Context, a *validate.Anchor, file workspace.File) error {
	for _, old := range slices.Backward(a.Constraints) {
		if old == file.Name {
			continue // the new file replaces it
		}
		if err := sp.remove(ctx, old); err != nil {
			return err
		}
	}
	if err := sp.add(ctx, []workspace.File{file}, nil); err != nil {
		return err
	}
	if now, err := sp.anchorNamed(a.Name); err != nil || !slices.Contains(now.Constraints, file.Name) {
		return fmt.Errorf("a file named %s would not bind this anchor, so nothing was changed; give its TAL a name of its own", file.Name)
	}
	return nil
}

func (s *Session) downloadConstraints(_ context.Context, e Event) error {
	a, err := s.Space.anchorNamed(e.Arg)
	if err != nil {
		return err
	}
	content, _ := s.Space.ConstraintsText(a)
	return s.download(a.Name+".constraints", content)
}
