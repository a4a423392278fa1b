package lab

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"

	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/core/validate"
)

// Outcome returns the first of the step's choices that the report bears out, or -1.
func (l *Lab) Outcome(report *validate.Report) int {
	return slices.IndexFunc(l.Step().Choices, func(c Choice) bool { return l.Holds(c.Condition, report) })
}

// Failing returns the conditions that the report does not show.
func (l *Lab) Failing(all []Condition, report *validate.Report) []Condition {
	return slices.DeleteFunc(slices.Clone(all), func(c Condition) bool { return l.Holds(c, report) })
}

// MeetsGoals reports whether the step is an exercise whose goals are all met.
func (l *Lab) MeetsGoals(report *validate.Report) bool {
	goals := l.Step().Goals
	return goals != nil && len(l.Failing(goals, report)) == 0
}

// IsSolved reports whether they are met without harm.
func (l *Lab) IsSolved(report *validate.Report) bool {
	return l.MeetsGoals(report) && l.Harm(report) == ""
}

// Wanted returns the state that a goal asks of a route, or "".
func (l *Lab) Wanted(r routes.Route) routes.State {
	for _, goal := range l.Step().Goals {
		if sameAs(r)(goal.Route) {
			return goal.State
		}
	}
	return ""
}

// Harm says what damage the solver of an exercise has done that no goal asks for, or is empty.
// Goals name only a few routes, so a ROA that allows far too much could meet them all.
func (l *Lab) Harm(report *validate.Report) string {
	if l.Step().Goals == nil {
		return ""
	}
	before, now := routes.FromReport(l.atStart), routes.FromReport(report)
	for _, a := range l.announced {
		if l.Wanted(a.Route) == "" && !a.IsForged() && l.wasMadeInvalid(a.Route, before, now) {
			return fmt.Sprintf("The route %v from AS%d has become invalid.", a.Prefix, a.Origin)
		}
	}
	for _, roa := range l.ROAs {
		o, isThere := report.Object(roa.Path)
		if !isThere || o.Status() != validate.Valid || slices.Contains(l.givenROAs, roa) || roa.Origin == 0 {
			continue
		}
		if extra, found := l.unneededIn(roa.Prefix, roa, before); found {
			return fmt.Sprintf("Your ROA also allows %v from AS%d, which nobody needs. A hijacker could use that.", extra, roa.Origin)
		}
	}
	return ""
}

// wasMadeInvalid does not blame the solver for a route that was only not found while the exercise's own ROAs were broken.
func (l *Lab) wasMadeInvalid(r routes.Route, before, now *routes.Checker) bool {
	was := l.StateOf(r, before)
	if was == routes.Invalid || l.StateOf(r, now) != routes.Invalid {
		return false
	}
	isSolvers := func(roa routes.ROA) bool {
		return roa.Counts() && !slices.ContainsFunc(l.givenROAs, func(given ROA) bool {
			return given.Prefix == roa.Prefix && given.Origin == roa.ASN && given.MaxLength == roa.MaxLength
		})
	}
	return was == routes.Valid || slices.ContainsFunc(now.Check(r).ROAs, isSolvers)
}

// unneededIn finds a prefix, p or a part of it, that the ROA newly allows for nothing.
// It ends soon, because it stops at the first prefix that was neither announced nor allowed.
func (l *Lab) unneededIn(p netip.Prefix, roa ROA, before *routes.Checker) (netip.Prefix, bool) {
	r := routes.Route{Prefix: p, Origin: roa.Origin, HasOrigin: true}
	if allowedBefore(r, roa.MaxLength, before) {
		return p, false
	}
	isAnnounced := slices.ContainsFunc(l.announced, func(a Announced) bool { return !a.IsForged() && sameAs(r)(a.Route) })
	if wanted := l.Wanted(r); wanted != routes.Valid && (wanted != "" || !isAnnounced) {
		return p, true
	}
	if p.Bits() == roa.MaxLength {
		return p, false
	}
	for _, half := range halvesOf(p) {
		if extra, found := l.unneededIn(half, roa, before); found {
			return extra, true
		}
	}
	return p, false
}

// allowedBefore reports whether one VRP already allowed the route, and its parts up to maxLength.
func allowedBefore(r routes.Route, maxLength int, before *routes.Checker) bool {
	return slices.ContainsFunc(before.Check(r).ROAs, func(old routes.ROA) bool {
		return old.Counts() && old.ASN == r.Origin && old.MaxLength >= maxLength
	})
}

func halvesOf(p netip.Prefix) [2]netip.Prefix {
	octets := p.Addr().AsSlice()
	octets[p.Bits()/8] |= 0x80 >> (p.Bits() % 8)
	upper, _ := netip.AddrFromSlice(octets)
	return [2]netip.Prefix{netip.PrefixFrom(p.Addr(), p.Bits()+1), netip.PrefixFrom(upper, p.Bits()+1)}
}

// IsShowingSolution reports whether all that has been done is the step's own solution.
func (l *Lab) IsShowingSolution() bool {
	isSame := func(own Action, given WrittenAction) bool { return maps.Equal(own, given.Action) }
	return slices.EqualFunc(l.Script.Own, l.Step().Solution, isSame)
}
