package result

import (
	"time"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/insight"
)

// A Tally counts payloads.
type Tally struct{ Gained, Lost int }

// With counts one more.
func (t Tally) With(change validate.Change) Tally {
	if change.Gained {
		return Tally{t.Gained + 1, t.Lost}
	}
	return Tally{t.Gained, t.Lost + 1}
}

// An Effect is the payloads gained and lost between two reports.
type Effect struct {
	Tally
	ByAnchor map[string]Tally
	// Changes has the first of them.
	Changes []Change
}

// A Change is one payload gained or lost, and why the other report does not have it.
type Change struct {
	validate.Change
	// Responsible is the path of the object at the root of that.
	Responsible string
	Reason      string
}

const mostChanges = 100

// EffectOf compares two reports.
func EffectOf(before, after *validate.Report) *Effect {
	e := &Effect{ByAnchor: map[string]Tally{}}
	for change := range before.Changes(after) {
		anchor, otherSide := insight.AnchorOf(change.Payload), after
		e.Tally, e.ByAnchor[anchor] = e.With(change), e.ByAnchor[anchor].With(change)
		if change.Gained {
			otherSide = before
		}
		if len(e.Changes) < mostChanges {
			e.Changes = append(e.Changes, explain(change, otherSide))
		}
	}
	return e
}

func explain(change validate.Change, otherSide *validate.Report) Change {
	o, found := otherSide.Object(change.Path)
	if !found || o.Cause() == "" {
		return Change{change, change.Path, ""}
	}
	reasons := insight.Problem{Cause: o.Cause(), Status: o.Status(), Examples: []string{o.Path()}}.Reasons(otherSide)
	return Change{change, o.Cause(), append(reasons, finding.Finding{})[0].Message}
}

// WhatIf evaluates again with some options changed. key must stand for the change.
func (r *Result) WhatIf(key string, change func(*validate.Options)) *Effect {
	return Memo(r, "what if "+key, func() *Effect {
		options := r.Options
		change(&options)
		return EffectOf(r.Report, r.repository.Evaluate(options))
	})
}

// AnchorAt evaluates again at another time. It returns nil if the anchor had another key then.
func (r *Result) AnchorAt(a *validate.Anchor, at time.Time) *validate.Anchor {
	return Memo(r, a.Name+" at "+at.String(), func() *validate.Anchor {
		options := r.Options
		options.At = at
		for _, then := range r.repository.Evaluate(options).Anchors {
			if then.Name == a.Name && then.Key.Equal(a.Key) {
				return then
			}
		}
		return nil
	})
}
