package lab

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/web/internal/internet"
)

// inNetwork is a condition about one AS. It never holds if that AS is not in the network, or if routes keep changing.
func inNetwork(number uint32, sentence string, holds func(*internet.Routing) bool) Condition {
	return Condition{Sentence: sentence, holds: func(l *Lab, report *validate.Report) bool {
		routing := l.Routing(report)
		_, isThere := routing.Find(number)
		return isThere && routing.Unsettled == nil && holds(routing)
	}}
}

func packetReaches(a Action) (Condition, error) {
	from, errFrom := a.asNumber("from")
	address, errAddress := a.address()
	packet := internet.Packet{From: from, To: address}
	if strings.EqualFold(a["as"], "nobody") {
		isLost := func(r *internet.Routing) bool { return r.Send(packet).End != internet.Delivered }
		return inNetwork(from, fmt.Sprintf("A packet from AS%d to %v is lost.", from, address), isLost), cmp.Or(errFrom, errAddress)
	}
	last, errLast := a.asNumber("as")
	return inNetwork(from, fmt.Sprintf("A packet from AS%d to %v reaches AS%d.", from, address, last), func(r *internet.Routing) bool {
		trip := r.Send(packet)
		return trip.End == internet.Delivered && trip.Last() == last
	}), cmp.Or(errFrom, errAddress, errLast)
}

func packetPasses(a Action) (Condition, error) {
	from, errFrom := a.asNumber("from")
	address, errAddress := a.address()
	as, errAS := a.asNumber("as")
	return inNetwork(from, fmt.Sprintf("A packet from AS%d to %v passes AS%d.", from, address, as), func(r *internet.Routing) bool {
		return slices.Contains(r.Send(internet.Packet{From: from, To: address}).ASes, as)
	}), cmp.Or(errFrom, errAddress, errAS)
}

func bestPathIs(a Action) (Condition, error) {
	as, errAS := a.asNumber("as")
	prefix, errPrefix := a.prefix()
	if strings.EqualFold(a["path"], "none") {
		return inNetwork(as, fmt.Sprintf("AS%d has no route for %v.", as, prefix), func(r *internet.Routing) bool {
			_, found := r.Best(as, prefix)
			return !found
		}), cmp.Or(errAS, errPrefix)
	}
	path, errPath := a.asPath("path")
	sentence := fmt.Sprintf("The best path of AS%d for %v is %s.", as, prefix, internet.Numbers(path))
	return inNetwork(as, sentence, func(r *internet.Routing) bool {
		best, found := r.Best(as, prefix)
		return found && slices.Equal(best.Path, path)
	}), cmp.Or(errAS, errPrefix, errPath)
}

func dropsRoute(a Action) (Condition, error) {
	as, errAS := a.asNumber("as")
	prefix, errPrefix := a.prefix()
	neighbour, errNeighbour := a.asNumber("neighbour")
	isIt := func(r internet.Route) bool {
		return r.Prefix == prefix && r.From.Number == neighbour && r.Fate.IsFiltered()
	}
	sentence := fmt.Sprintf("AS%d drops the route for %v that AS%d sends.", as, prefix, neighbour)
	holds := func(r *internet.Routing) bool { return slices.ContainsFunc(r.Routes(as), isIt) }
	return inNetwork(as, sentence, holds), cmp.Or(errAS, errPrefix, errNeighbour)
}
