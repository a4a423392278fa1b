package internet

import (
	"cmp"
	"net/netip"
	"slices"

	"github.com/rpki-kedge/kedge/core/aspa"
	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/internal/explain/aspath"
)

// mostRounds ends a spread that would not end: with leaks, BGP may have no stable state.
const mostRounds = 5 * MostASes

// An Announcement is a prefix that the AS Sender puts into BGP. If Origin is another AS, the sender has forged it.
type Announcement struct {
	Prefix         netip.Prefix
	Origin, Sender uint32
}

// IsForged reports whether the sender pretends to be a neighbour of the origin.
func (a Announcement) IsForged() bool { return a.Sender != a.Origin }

// A Fate is what an AS did with a route, and why.
type Fate int

// A best route has one of the first five. The reason for a win is what decided against the second best.
const (
	BestAsOwn Fate = iota
	BestAsOnly
	BestByRelation
	BestByLength
	BestByNumber
	LostToOwn
	LostByRelation
	LostByLength
	LostByNumber
	DroppedAsLoop
	DroppedForOrigin
	DroppedForPath
)

// IsBest reports whether the AS uses the route.
func (f Fate) IsBest() bool { return f <= BestByNumber }

// IsFiltered reports whether the AS dropped the route because of the RPKI.
func (f Fate) IsFiltered() bool { return f == DroppedForOrigin || f == DroppedForPath }

// A Route is an announcement as one AS has it.
type Route struct {
	Announcement
	// From is the neighbour that sent it, or the AS itself.
	From Neighbour
	// Path starts with the neighbour. That of an AS's own route is empty, or has only the forged origin.
	Path []uint32
	// OriginState and PathState are the engine's, whether or not the AS looks at them. An own route has no PathState.
	OriginState routes.State
	PathState   aspa.State
	Fate        Fate
}

// Numbers writes a path as routers do.
func Numbers(path []uint32) string { return aspath.Numbers(aspa.Path{ASes: path}) }

// A Routing is a network in which the announcements have spread.
type Routing struct {
	Network
	// Unsettled holds the prefixes whose routes keep changing. For those, the tables show one moment.
	Unsettled []netip.Prefix
	// tables holds each AS's routes by prefix, the best first and the dropped last.
	tables map[uint32][]Route
}

// Spread runs BGP. An announcement whose sender is not in the network reaches nobody.
func Spread(n Network, announced []Announcement, checker *routes.Checker) *Routing {
	own := map[netip.Prefix][]Route{}
	var prefixes []netip.Prefix
	for _, a := range announced {
		route := Route{Announcement: a, From: Neighbour{a.Sender, Self}}
		route.OriginState = checker.Check(routes.Route{Prefix: a.Prefix, Origin: a.Origin, HasOrigin: true}).State
		if a.IsForged() {
			route.Path = []uint32{a.Origin}
		}
		own[a.Prefix] = append(own[a.Prefix], route)
		prefixes = append(prefixes, a.Prefix)
	}
	slices.SortFunc(prefixes, netip.Prefix.Compare)
	r := &Routing{Network: n, tables: map[uint32][]Route{}}
	for _, prefix := range slices.Compact(prefixes) {
		s := spread{Network: n, own: own[prefix], providers: checker.Providers(), heard: map[uint32][]Route{}}
		if !s.settle() {
			r.Unsettled = append(r.Unsettled, prefix)
		}
		for number, heard := range s.heard {
			r.tables[number] = append(r.tables[number], heard...)
		}
	}
	return r
}

// Routes returns all that the AS has heard or announces. They are sorted by prefix, with the best first and the dropped last.
func (r *Routing) Routes(at uint32) []Route { return r.tables[at] }

// Best returns the route that the AS uses for exactly that prefix.
func (r *Routing) Best(at uint32, prefix netip.Prefix) (Route, bool) {
	for _, route := range r.tables[at] {
		if route.Prefix == prefix && route.Fate.IsBest() {
			return route, true
		}
	}
	return Route{}, false
}

// A spread is the state of BGP for one prefix.
type spread struct {
	Network
	own       []Route
	providers aspa.Providers
	heard     map[uint32][]Route
}

// settle lets the ASes choose in turn, and reports whether a round came in which none changed its choice.
func (s spread) settle() bool {
	for range mostRounds {
		changed := false
		for _, as := range s.ases {
			before, had := s.best(as.Number)
			s.heard[as.Number] = s.choose(as)
			after, has := s.best(as.Number)
			changed = changed || had != has || before.Announcement != after.Announcement || !slices.Equal(before.Path, after.Path)
		}
		if !changed {
			return true
		}
	}
	return false
}

func (s spread) best(at uint32) (Route, bool) {
	if heard := s.heard[at]; len(heard) > 0 && heard[0].Fate.IsBest() {
		return heard[0], true
	}
	return Route{}, false
}

// choose gives a fate to each route that the AS has now.
func (s spread) choose(as AS) []Route {
	var usable, dropped []Route
	for _, route := range s.own {
		if route.Sender == as.Number {
			usable = append(usable, route)
		}
	}
	for _, neighbour := range s.Neighbours(as.Number) {
		route, isSent := s.sentBy(neighbour, as.Number)
		switch {
		case !isSent:
			continue
		case slices.Contains(route.Path, as.Number):
			route.Fate = DroppedAsLoop
		case as.DropsOrigins && route.OriginState == routes.Invalid:
			route.Fate = DroppedForOrigin
		case as.DropsPaths && route.PathState == aspa.Invalid:
			route.Fate = DroppedForPath
		default:
			usable = append(usable, route)
			continue
		}
		dropped = append(dropped, route)
	}
	return append(rank(usable), dropped...)
}

// sentBy returns the neighbour's best route as it arrives, if the neighbour's policy sends it.
func (s spread) sentBy(neighbour Neighbour, to uint32) (Route, bool) {
	route, exists := s.best(neighbour.Number)
	sender, _ := s.Find(neighbour.Number)
	// An AS carries traffic only if a customer is at one end of it.
	isPaidFor := route.From.Relation <= Customer || neighbour.Relation == Provider
	if !exists || route.From.Number == to || !isPaidFor && !sender.Leaks {
		return Route{}, false
	}
	route.From, route.Path = neighbour, slices.Concat([]uint32{neighbour.Number}, route.Path)
	upstream, downstream := s.providers.Verify(aspa.Path{ASes: route.Path})
	route.PathState = upstream
	if neighbour.Relation == Provider {
		route.PathState = downstream
	}
	return route, true
}

// rank sorts the routes by relation, then by the length of the path, then by the neighbour's number.
func rank(usable []Route) []Route {
	slices.SortStableFunc(usable, func(a, b Route) int {
		return cmp.Or(cmp.Compare(a.From.Relation, b.From.Relation), cmp.Compare(len(a.Path), len(b.Path)),
			cmp.Compare(a.From.Number, b.From.Number))
	})
	for i := len(usable) - 1; i > 0; i-- {
		usable[0].Fate, usable[i].Fate = contest(usable[0], usable[i])
	}
	if len(usable) == 1 {
		usable[0].Fate = BestAsOnly
		if usable[0].From.Relation == Self {
			usable[0].Fate = BestAsOwn
		}
	}
	return usable
}

// contest names the first rule that tells the two apart.
func contest(winner, loser Route) (won, lost Fate) {
	switch {
	case winner.From.Relation == Self:
		return BestAsOwn, LostToOwn
	case winner.From.Relation != loser.From.Relation:
		return BestByRelation, LostByRelation
	case len(winner.Path) != len(loser.Path):
		return BestByLength, LostByLength
	}
	return BestByNumber, LostByNumber
}
