package session

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/insight"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// An Effect is the payloads gained and lost between two reports.
type Effect struct {
	Gained, Lost int
	// Changes has the first of them.
	Changes []Change
}

// A Change is one payload gained or lost, and why the other report lacks it.
type Change struct {
	validate.Change
	// Responsible is the path of the object at the root of that.
	Responsible string
	Reason      string
}

const mostChanges = 100

func effectOf(before, after *validate.Report) *Effect {
	e := &Effect{}
	for change := range before.Changes(after) {
		lacking := after
		if change.Gained {
			e.Gained, lacking = e.Gained+1, before
		} else {
			e.Lost++
		}
		if len(e.Changes) < mostChanges {
			e.Changes = append(e.Changes, explain(change, lacking))
		}
	}
	return e
}

func explain(change validate.Change, lacking *validate.Report) Change {
	o, found := lacking.Object(change.Path)
	if !found || o.Cause() == "" {
		return Change{change, change.Path, ""}
	}
	reasons := insight.Problem{Cause: o.Cause(), Status: o.Status(), Examples: []string{o.Path()}}.Reasons(lacking)
	return Change{change, o.Cause(), append(reasons, finding.Finding{})[0].Message}
}

// WhatIf evaluates again with some options changed. key must stand for the change.
func (r *Result) WhatIf(key string, change func(*validate.Options)) *Effect {
	return Memo(r, "what if "+key, func() *Effect {
		options := r.options
		change(&options)
		return effectOf(r.Report, r.repository.Evaluate(options))
	})
}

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

var errNoAnchor = errors.New("there is no trust anchor")

func (s *Session) applyDraft(ctx context.Context, e Event) error {
	sp := s.Space
	a := sp.Anchor(e.Arg)
	if a == nil {
		return errNoAnchor
	}
	content, _ := sp.ConstraintsText(a)
	name := a.Name + ".constraints"
	for _, old := range slices.Backward(a.Constraints) {
		if old == name {
			continue // the new file replaces it
		}
		if err := sp.remove(ctx, old); err != nil {
			return err
		}
	}
	delete(sp.Drafts, a.Name)
	s.sayf("The edited constraints are in use, as %s.", name)
	return sp.add(ctx, []workspace.File{{Name: name, Data: content}}, nil)
}

func (s *Session) downloadConstraints(_ context.Context, e Event) error {
	a := s.Space.Anchor(e.Arg)
	if a == nil {
		return errNoAnchor
	}
	content, _ := s.Space.ConstraintsText(a)
	return s.download(a.Name+".constraints", content)
}

func (s *Session) download(name string, data []byte) error {
	return s.host.Download(name, func(w io.Writer) error {
		_, err := bytes.NewReader(data).WriteTo(w)
		return err
	})
}
