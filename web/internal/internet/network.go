// Package internet is a small Internet for lessons and the lab: a few ASes, the routes that spread among them, and where packets go.
//
// Build a Network, and call Spread with the announcements and a checker of the engine's report. The Routing says what each AS
// chose and why, follows packets, and writes the configuration that makes real routers do the same.
package internet

import (
	"cmp"
	"fmt"
	"slices"
)

// MostASes keeps the picture readable, and the work small whatever a script asks for.
const MostASes = 10

// An AS has one router.
type AS struct {
	Number uint32
	Label  string
	// DropsOrigins is origin validation, and DropsPaths is ASPA verification. Each drops only what is invalid.
	DropsOrigins, DropsPaths bool
	// Leaks sends every best route to every neighbour.
	Leaks bool
}

// A Relation is what a neighbour is to an AS. A route from a lower one is preferred.
type Relation int

// Self is the source of an AS's own announcements.
const (
	Self Relation = iota
	Customer
	Peer
	Provider
)

func (r Relation) String() string { return [...]string{"self", "customer", "peer", "provider"}[r] }

// A Link joins two ASes. Unless they are peers, A is the provider of B.
type Link struct {
	A, B     uint32
	ArePeers bool
}

func (l Link) joins(a, b uint32) bool { return l.A == a && l.B == b || l.A == b && l.B == a }

// A Neighbour is the AS at the other end of a link.
type Neighbour struct {
	Number   uint32
	Relation Relation
}

// A Network is ASes and their links. The zero value is empty. A copy is not affected by later changes, and an error changes nothing.
type Network struct {
	ases  []AS
	links []Link
}

// ASes returns them in the order in which they were added. Do not change the result.
func (n Network) ASes() []AS { return n.ases }

// Links returns them in the order in which they were made. Do not change the result.
func (n Network) Links() []Link { return n.links }

// Find returns the AS with the number.
func (n Network) Find(number uint32) (AS, bool) {
	if i := n.indexOf(number); i >= 0 {
		return n.ases[i], true
	}
	return AS{}, false
}

func (n Network) indexOf(number uint32) int {
	return slices.IndexFunc(n.ases, func(as AS) bool { return as.Number == number })
}

// Set adds the AS, or replaces the one with its number.
func (n *Network) Set(as AS) error {
	const asTrans, last = 23456, 1<<32 - 1
	i := n.indexOf(as.Number)
	switch {
	case as.Number == 0 || as.Number == asTrans || as.Number == last:
		return fmt.Errorf("AS%d is reserved, so no router can use it", as.Number)
	case i >= 0:
		n.ases = slices.Clone(n.ases)
		n.ases[i] = as
	case len(n.ases) == MostASes:
		return fmt.Errorf("the network can have at most %d ASes", MostASes)
	default:
		n.ases = append(slices.Clip(n.ases), as)
	}
	return nil
}

// Connect makes the link, in place of any other between the two.
func (n *Network) Connect(link Link) error {
	for _, number := range []uint32{link.A, link.B} {
		if n.indexOf(number) < 0 {
			return fmt.Errorf("AS%d is not in the network", number)
		}
	}
	if link.A == link.B {
		return fmt.Errorf("AS%d cannot be its own neighbour", link.A)
	}
	changed := *n
	changed.Disconnect(link.A, link.B)
	if !link.ArePeers && changed.isAbove(link.B, link.A) {
		return fmt.Errorf("AS%d cannot be a provider of AS%d, because it is below that AS", link.A, link.B)
	}
	n.links = slices.Concat(changed.links, []Link{link})
	return nil
}

// Disconnect removes the link between the two, and reports whether there was one.
func (n *Network) Disconnect(a, b uint32) bool {
	before := len(n.links)
	n.links = slices.DeleteFunc(slices.Clone(n.links), func(l Link) bool { return l.joins(a, b) })
	return len(n.links) < before
}

// isAbove reports whether a chain of providers leads from lower up to upper.
func (n Network) isAbove(upper, lower uint32) bool {
	return slices.ContainsFunc(n.Neighbours(lower), func(next Neighbour) bool {
		return next.Relation == Provider && (next.Number == upper || n.isAbove(upper, next.Number))
	})
}

// Neighbours returns those of an AS, in rising order.
func (n Network) Neighbours(of uint32) (all []Neighbour) {
	for _, l := range n.links {
		switch {
		case l.A == of && l.ArePeers:
			all = append(all, Neighbour{l.B, Peer})
		case l.B == of && l.ArePeers:
			all = append(all, Neighbour{l.A, Peer})
		case l.A == of:
			all = append(all, Neighbour{l.B, Customer})
		case l.B == of:
			all = append(all, Neighbour{l.A, Provider})
		}
	}
	slices.SortFunc(all, func(a, b Neighbour) int { return cmp.Compare(a.Number, b.Number) })
	return all
}
