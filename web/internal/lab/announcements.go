package lab

import (
	"fmt"
	"net/netip"
	"slices"

	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/core/validate"
)

// CannotTell is the state of a route that is not known, because files have been removed.
const CannotTell routes.State = "cannot tell"

// An Announced is a route that some AS sends.
type Announced struct {
	routes.Route
	// From is the AS that sends it. It differs from the origin if that is forged.
	From uint32
	// Label says in a word or two whose it is.
	Label string
}

// IsForged reports whether the sender claims to have the route from an AS that never sent it.
func (a Announced) IsForged() bool { return a.From != a.Origin }

func (a Announced) isSameAs(other Announced) bool {
	return sameAs(a.Route)(other.Route) && a.From == other.From
}

// An Announcement is a route with its state now, and before the last action.
type Announcement struct {
	Announced
	State, Was routes.State
}

func firstAnnouncements() []Announced {
	honest := func(prefix string, origin uint32) Announced {
		return Announced{Route: routes.Route{Prefix: netip.MustParsePrefix(prefix), Origin: origin, HasOrigin: true}, From: origin}
	}
	return []Announced{
		honest("192.0.2.0/24", 64496), honest("192.0.2.128/25", 64497), honest("198.51.100.0/24", 64496),
		honest("203.0.113.0/24", 64510), honest("2001:db8::/32", 64510),
	}
}

// Announcements validates the routes against the report on view.
func (l *Lab) Announcements(report *validate.Report) (list []Announcement) {
	now := routes.FromReport(report)
	before := now
	if l.Before != nil {
		before = routes.FromReport(l.Before)
	}
	for _, a := range l.announced {
		list = append(list, Announcement{a, l.StateOf(a.Route, now), l.StateOf(a.Route, before)})
	}
	return list
}

// StateOf is what routers get. The validator has all that is published, so there is doubt only if files have been removed.
func (l *Lab) StateOf(r routes.Route, index *routes.Checker) routes.State {
	verdict := index.Check(r)
	if l.removed != nil && verdict.MayChange() && !verdict.Doubt.Stale {
		return CannotTell
	}
	return verdict.State
}

func sameAs(r routes.Route) func(routes.Route) bool {
	return func(other routes.Route) bool { return other.Prefix == r.Prefix && other.Origin == r.Origin }
}

func (a Action) announced() (Announced, error) {
	r, err := a.route()
	announced := Announced{Route: r, From: r.Origin, Label: a["label"]}
	if err == nil && a["from"] != "" {
		announced.From, err = a.asNumber("from")
	}
	return announced, err
}

func (l *Lab) doAnnounce(a Action) (string, error) {
	r, err := a.announced()
	if err != nil {
		return "", err
	}
	if slices.ContainsFunc(l.announced, r.isSameAs) {
		return "", a.mistake("prefix", fmt.Errorf("AS%d announces that already", r.From))
	}
	l.announced = append(l.announced, r)
	return fmt.Sprintf("Announced %v from AS%d", r.Prefix, r.From), nil
}

func (l *Lab) doRetract(a Action) (string, error) {
	r, err := a.announced()
	if err != nil {
		return "", err
	}
	if !slices.ContainsFunc(l.announced, r.isSameAs) {
		return "", fmt.Errorf("AS%d does not announce %v", r.From, r.Prefix)
	}
	l.announced = slices.DeleteFunc(l.announced, r.isSameAs)
	return fmt.Sprintf("Withdrew %v from AS%d", r.Prefix, r.From), nil
}
