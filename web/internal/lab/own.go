package lab

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/core/tiebreak"
	"github.com/rpki-kedge/kedge/core/validate"
)

// OwnCA is the CA that the action own gives the resources to.
const OwnCA = "mine"

// doOwn brings a prefix and an AS into the lab, so that only their ROA is missing. What is there already is kept.
func (l *Lab) doOwn(a Action) (string, error) {
	r, err := a.announced()
	if err != nil {
		return "", err
	}
	if r.Origin == 0 {
		return "", a.mistake("origin", errors.New("AS0 cannot announce a route"))
	}
	c := l.childNamed(OwnCA)
	if c == nil && l.isTaken(OwnCA) {
		return "", fmt.Errorf("there is a CA named %s already", OwnCA)
	}
	report, err := l.evaluate()
	if err != nil {
		return "", err
	}
	wanted := resources.Of(resources.Prefix(r.Prefix), resources.ASNumbers(r.Origin, r.Origin))
	l.widenAnchor(wanted, report)
	if c == nil {
		l.addChild(Child{Name: OwnCA, Resources: listOf(wanted)})
	} else {
		c.Resources, c.Revoked = listOf(setOf(c.Resources).Union(wanted)), false
		l.certify(l.issuerOf(*c), *c)
	}
	if !slices.ContainsFunc(l.announced, r.isSameAs) {
		l.announced = append(l.announced, r)
	}
	l.join(r.Route)
	return fmt.Sprintf("Your CA holds %v, and AS%d announces it", r.Prefix, r.Origin), nil
}

// widenAnchor reissues the TA certificate that is in use, unless that holds what is wanted.
func (l *Lab) widenAnchor(wanted resources.Set, report *validate.Report) {
	held, from := setOf(l.Resources), l.settings.At.Truncate(day)
	until := from.AddDate(2, 0, 0)
	if inUse, listed := certificateInUse(report); inUse != nil {
		if listed.Contains(wanted) {
			return
		}
		// With the same start, the shorter one wins the tiebreak, in whichever order a validator gets them.
		held, from, until = listed, inUse.NotBefore, inUse.NotAfter.Add(-time.Second)
	}
	l.reissue(listOf(held.Union(wanted)), from, until)
}

// certificateInUse returns the winner of the tiebreak with its resources, or nil.
func certificateInUse(report *validate.Report) (*tiebreak.Candidate, resources.Set) {
	for _, anchor := range report.Anchors {
		if selected := anchor.Tiebreak.Selected; selected != nil {
			if o, found := report.Object(selected.Path); found && len(o.Chain()) > 0 {
				return selected, o.Chain()[0].Listed
			}
		}
	}
	return nil, resources.Set{}
}

// setOf undoes listOf.
func setOf(list string) resources.Set {
	set, _ := resources.Parse(list)
	return set
}
