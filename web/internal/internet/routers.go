package internet

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// The routers and the RPKI cache share one Ethernet, 10.0.0.0/24 and fd00::/64.
const (
	cacheAddress = "10.0.0.254"
	cachePort    = 8282
)

// preferences are the values of LOCAL_PREF. A router also reads from them whether a route came from a customer.
var preferences = map[Relation]int{Customer: 300, Peer: 200, Provider: 100}

// A router is what both programs' configurations are written from. It leaves out labels, which are a stranger's text.
type router struct {
	AS
	*strings.Builder
	network    Network
	neighbours []Neighbour
	// relations are those that the neighbours have, and own is what the AS announces.
	relations []Relation
	own       []Announcement
	// families has 4, and also 6 if any AS has an IPv6 route.
	families []int
}

func (r *Routing) routerOf(number uint32) router {
	as, _ := r.Find(number)
	made := router{AS: as, Builder: &strings.Builder{}, network: r.Network, neighbours: r.Neighbours(number), families: []int{4}}
	for _, neighbour := range made.neighbours {
		made.relations = append(made.relations, neighbour.Relation)
	}
	slices.Sort(made.relations)
	made.relations = slices.Compact(made.relations)
	for _, route := range r.tables[number] {
		if route.Fate == BestAsOwn {
			made.own = append(made.own, route.Announcement)
		}
	}
	for _, table := range r.tables {
		if slices.ContainsFunc(table, func(route Route) bool { return route.Prefix.Addr().Is6() }) {
			made.families = []int{4, 6}
		}
	}
	return made
}

func (r router) linef(format string, args ...any) { fmt.Fprintf(r, format+"\n", args...) }

// hostOf numbers the routers in the order of their ASes. So the lowest router ID, which wins a tie in BGP, is the lowest AS's.
func (r router) hostOf(number uint32) int {
	host := 1
	for _, as := range r.network.ases {
		if as.Number < number {
			host++
		}
	}
	return host
}

func (r router) addressOf(number uint32) string { return fmt.Sprint("10.0.0.", r.hostOf(number)) }

func (r router) heading(commentMark string) {
	r.linef("%s AS%d. Give this router the addresses %s/24 and fd00::%d/64.",
		commentMark, r.Number, r.addressOf(r.Number), r.hostOf(r.Number))
}

func (r router) ownIn(family int) []Announcement {
	return slices.DeleteFunc(slices.Clone(r.own), func(a Announcement) bool { return a.Prefix.Addr().Is6() != (family == 6) })
}

// sendsAllTo is false for the neighbours that get only the routes of the AS and of its customers.
func (r router) sendsAllTo(relation Relation) bool { return r.Leaks || relation == Customer }

// Files returns the configuration of every router, by file name, with a note on how to run them. An empty network has none.
// at is the time of the report that the routers were given.
func (r *Routing) Files(at time.Time) map[string][]byte {
	files := map[string][]byte{}
	for _, as := range r.ases {
		files[fmt.Sprintf("routers/AS%d.bird.conf", as.Number)] = []byte(r.BIRD(as.Number))
		files[fmt.Sprintf("routers/AS%d.frr.conf", as.Number)] = []byte(r.FRR(as.Number))
		files["routers/README.txt"] = fmt.Appendf(nil, howToRun, cacheAddress, cachePort, at.UTC().Format(time.RFC3339))
	}
	return files
}

const howToRun = `Each AS has one router. Use its file for BIRD 2 or its file for FRR.
These files are for a classroom. Never connect these routers to the Internet.

Put all the routers on one Ethernet. The first line of each file gives the router's addresses.
Give the address %[1]s/24 to one more machine, and run the RPKI cache there, before the routers:

    kedge validate --at %[3]s --format json THIS.zip > report.json
    stayrtr -cache report.json -checktime=false -bind %[1]s:%[2]d

THIS.zip is the file that you downloaded. If you changed the validator's settings, use the page's JSON report instead.
FRR's bgpd needs the option "-M rpki". When the VRPs change, BIRD 2.0 needs "birdc reload in all".
`
