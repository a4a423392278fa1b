package internet

import (
	"net/netip"
	"slices"
)

// A Packet is sent from an AS to an address.
type Packet struct {
	From uint32
	To   netip.Addr
}

// An End is how a packet's trip ends.
type End int

// Delivered means that the last AS announces the address, rightly or not. A packet can loop only while routes are unsettled.
const (
	Delivered End = iota
	NoRoute
	Loops
)

// A Trip is where a packet goes.
type Trip struct {
	// ASes starts with the sender. After a loop, the last is there twice.
	ASes []uint32
	End  End
}

// Last is the AS in which the trip ends.
func (t Trip) Last() uint32 { return t.ASes[len(t.ASes)-1] }

// Lookup returns the best route with the longest prefix that holds the address.
func (r *Routing) Lookup(at uint32, address netip.Addr) (longest Route, found bool) {
	for _, route := range r.tables[at] {
		if route.Fate.IsBest() && route.Prefix.Contains(address) && (!found || route.Prefix.Bits() > longest.Prefix.Bits()) {
			longest, found = route, true
		}
	}
	return longest, found
}

// Send follows a packet. Each AS on the way looks in its own table, so the trip may leave the path that the sender chose.
func (r *Routing) Send(p Packet) Trip {
	visited := []uint32{p.From}
	for at := p.From; ; {
		route, found := r.Lookup(at, p.To)
		at = route.From.Number
		switch {
		case !found:
			return Trip{visited, NoRoute}
		case route.From.Relation == Self:
			return Trip{visited, Delivered}
		case slices.Contains(visited, at):
			return Trip{append(visited, at), Loops}
		}
		visited = append(visited, at)
	}
}
