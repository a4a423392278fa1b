package lab

import (
	"context"
	"errors"
	"slices"

	"github.com/rpki-kedge/kedge/core/preflight"
	"github.com/rpki-kedge/kedge/core/validate"
)

// Preflight checks the publication of the last TA certificate on offer, in place of the one before it.
// It is nil unless there are two that can be checked.
func (l *Lab) Preflight() *preflight.Result {
	if l.preflightOf == l.report {
		return l.preflight
	}
	l.preflight, l.preflightOf = nil, l.report
	options, err := l.Workspace().ParseOptions()
	if last := len(l.offered) - 1; err == nil && last > 0 {
		plan := preflight.Plan{
			Current:   preflight.Side{Repository: l.loaded, Path: l.offered[last-1].Name},
			Candidate: preflight.Side{Repository: l.loaded, Path: l.offered[last].Name},
			Options:   options, Loader: validate.Loader{KeepData: true}, MinValidity: preflight.DefaultMinValidity,
		}
		l.preflight, _ = plan.Run(context.Background()) // it fails if one of them has been removed
	}
	return l.preflight
}

func preflightSays(a Action) (Condition, error) {
	if a["verdict"] != "go" && a["verdict"] != "no-go" {
		return Condition{}, a.mistake("verdict", errors.New("it must be go or no-go"))
	}
	holds := func(l *Lab, _ *validate.Report) bool {
		result := l.Preflight()
		if result == nil || result.IsGo() != (a["verdict"] == "go") {
			return false
		}
		isNamedFailure := func(c preflight.Check) bool { return c.ID == a["check"] && c.Outcome == preflight.Fail }
		return a["check"] == "" || slices.ContainsFunc(result.Checks, isNamedFailure)
	}
	return Condition{Sentence: "The preflight says " + a["verdict"] + ".", holds: holds}, nil
}
