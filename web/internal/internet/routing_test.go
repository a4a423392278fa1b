package internet

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/core/validate"
)

var (
	block   = netip.MustParsePrefix("192.0.2.0/24")
	half    = netip.MustParsePrefix("192.0.2.0/25")
	address = netip.MustParseAddr("192.0.2.1")
)

// signed has a ROA that lets AS1 announce the block, and an ASPA that names AS2 as the provider of AS1.
func signed(t *testing.T) *routes.Checker {
	start := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	repository := mint.New(mint.FixedKeys(), start, start.AddDate(1, 0, 0))
	ta := repository.TA("demo", "192.0.2.0/24, AS1")
	ta.ROA("a.roa", 1, block.String())
	ta.ASPA("a.asa", 1, []uint32{2})
	sources := []input.Source{input.Bytes("demo.tal", ta.TAL().Encode())}
	for name, data := range repository.Publish() {
		sources = append(sources, input.Bytes(name, data))
	}
	loaded, err := (&validate.Loader{}).Load(t.Context(), sources)
	if err != nil {
		t.Fatal(err)
	}
	return routes.FromReport(loaded.Evaluate(validate.Options{At: start.Add(time.Hour)}))
}

// networkOf reads links such as "2>1", where AS2 is the provider, and "2=3" for peers.
func networkOf(t *testing.T, links string, special ...AS) (n Network) {
	t.Helper()
	for written := range strings.FieldsSeq(links) {
		l := Link{A: uint32(written[0] - '0'), B: uint32(written[2] - '0'), ArePeers: written[1] == '='}
		for _, err := range []error{n.Set(AS{Number: l.A}), n.Set(AS{Number: l.B}), n.Connect(l)} {
			if err != nil {
				t.Fatal(err)
			}
		}
	}
	for _, as := range special {
		if err := n.Set(as); err != nil {
			t.Fatal(err)
		}
	}
	return n
}

func TestEachRouteGetsItsFate(t *testing.T) {
	checker := signed(t)
	right, hijack, forged := Announcement{block, 1, 1}, Announcement{block, 9, 9}, Announcement{block, 1, 9}
	leaker, origins, paths := AS{Number: 3, Leaks: true}, AS{Number: 5, DropsOrigins: true}, AS{Number: 5, DropsPaths: true}
	for _, c := range []struct {
		name, links string
		special     []AS
		announced   []Announcement
		atAS5       map[string]Fate
	}{
		{"own route", "5>1", nil, []Announcement{right, {block, 5, 5}}, map[string]Fate{"[]": BestAsOwn, "[1]": LostToOwn}},
		{"customer, then peer", "5>2 2>1 5=1", nil, []Announcement{right}, map[string]Fate{"[2 1]": BestByRelation, "[1]": LostByRelation}},
		{"peer, then provider", "5=2 2>1 1>5", nil, []Announcement{right}, map[string]Fate{"[2 1]": BestByRelation, "[1]": LostByRelation}},
		{"shorter", "5>2 2>1 5>9", nil, []Announcement{right, hijack}, map[string]Fate{"[9]": BestByLength, "[2 1]": LostByLength}},
		{"tie", "5>3 5>2 3>1 2>1", nil, []Announcement{right}, map[string]Fate{"[2 1]": BestByNumber, "[3 1]": LostByNumber}},
		{"a peer's route stays below", "1=3 5>3", nil, []Announcement{right}, nil},
		{"a provider's route stays below", "1>3 5=3", nil, []Announcement{right}, nil},
		{"a leak", "1=3 5>3", []AS{leaker, origins}, []Announcement{right}, map[string]Fate{"[3 1]": BestAsOnly}},
		{"a leak and an ASPA", "1=3 5>3", []AS{leaker, paths}, []Announcement{right}, map[string]Fate{"[3 1]": DroppedForPath}},
		{"from a provider, a peer's route is no leak", "1=3 3>5", []AS{paths}, []Announcement{right}, map[string]Fate{"[3 1]": BestAsOnly}},
		{"a hijack and a ROA", "5>9", []AS{origins}, []Announcement{hijack}, map[string]Fate{"[9]": DroppedForOrigin}},
		{"a forged origin and a ROA", "5>9", []AS{origins}, []Announcement{forged}, map[string]Fate{"[9 1]": BestAsOnly}},
		{"a forged origin and an ASPA", "5>9", []AS{paths}, []Announcement{forged}, map[string]Fate{"[9 1]": DroppedForPath}},
		{"its own number forged", "5>9", nil, []Announcement{{block, 5, 9}}, map[string]Fate{"[9 5]": DroppedAsLoop}},
		{"a sender that is not there", "5>2", nil, []Announcement{right}, nil},
	} {
		var got map[string]Fate
		for _, route := range Spread(networkOf(t, c.links, c.special...), c.announced, checker).Routes(5) {
			if got == nil {
				got = map[string]Fate{}
			}
			got[fmt.Sprint(route.Path)] = route.Fate
		}
		if difference := cmp.Diff(c.atAS5, got); difference != "" {
			t.Errorf("%s: %s", c.name, difference)
		}
	}
}

func TestEachHopUsesItsOwnLongestMatch(t *testing.T) {
	n := networkOf(t, "2>1 2>5 2>9", AS{Number: 5, DropsOrigins: true}, AS{Number: 7})
	r := Spread(n, []Announcement{{block, 1, 1}, {half, 9, 9}}, signed(t))
	if route, _ := r.Lookup(5, address); !slices.Equal(route.Path, []uint32{2, 1}) {
		t.Errorf("AS5 chose %v", route)
	}
	for packet, want := range map[Packet]Trip{
		{5, address}:                            {[]uint32{5, 2, 9}, Delivered},
		{5, netip.MustParseAddr("192.0.2.200")}: {[]uint32{5, 2, 1}, Delivered},
		{5, netip.MustParseAddr("2001:db8::1")}: {[]uint32{5}, NoRoute},
		{7, address}:                            {[]uint32{7}, NoRoute},
	} {
		if difference := cmp.Diff(want, r.Send(packet)); difference != "" {
			t.Errorf("%v: %s", packet, difference)
		}
	}
}

func TestImpossibleChangesAreRefused(t *testing.T) {
	n := networkOf(t, "1>2 2>3 4>5 6>7 8>9", AS{Number: 10})
	before := n
	for name, err := range map[string]error{
		"an eleventh AS":        n.Set(AS{Number: 11}),
		"AS0":                   new(Network).Set(AS{}),
		"a circle of providers": n.Connect(Link{A: 3, B: 1}),
		"a link to itself":      n.Connect(Link{A: 1, B: 1, ArePeers: true}),
		"a link to nobody":      n.Connect(Link{A: 1, B: 11}),
	} {
		if err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	if err := n.Connect(Link{A: 2, B: 1}); err != nil {
		t.Errorf("a link cannot be turned round: %v", err)
	}
	if now, was := n.Neighbours(1), before.Neighbours(1); len(now) != 1 || now[0].Relation != Provider || was[0].Relation != Customer {
		t.Errorf("AS1 has the neighbours %v, and in the earlier copy %v", now, was)
	}
}

func repeatable() *rand.Rand {
	return rand.New(rand.NewPCG(1, 2)) //nolint:gosec // a failure must be repeatable
}

func randomNetwork(random *rand.Rand, mayLeak bool) (n Network) {
	for number := range uint32(MostASes) {
		leaks := mayLeak && random.IntN(2) == 0
		_ = n.Set(AS{Number: number + 1, DropsOrigins: random.IntN(4) == 0, DropsPaths: random.IntN(4) == 0, Leaks: leaks})
	}
	for range random.IntN(40) {
		_ = n.Connect(Link{random.Uint32N(MostASes) + 1, random.Uint32N(MostASes) + 1, random.IntN(4) == 0}) // some are refused
	}
	return n
}

func TestAnyNetworkEnds(t *testing.T) {
	checker, random, unsettled := signed(t), repeatable(), 0
	for i := range 2000 {
		mayLeak := i%2 == 0
		n := randomNetwork(random, mayLeak)
		r := Spread(n, []Announcement{{block, 1, 1}, {block, 1, 8}, {half, 9, 9}}, checker)
		if r.Unsettled != nil {
			unsettled++
		}
		if r.Unsettled != nil && !mayLeak {
			t.Fatalf("%+v does not settle, although nobody leaks", n)
		}
		for _, as := range n.ASes() {
			trip := r.Send(Packet{as.Number, address})
			if r.Unsettled == nil && (trip.End == Loops || trip.End == NoRoute && len(trip.ASes) > 1) {
				t.Fatalf("%+v has settled, but loses a packet on its way: %v", n, trip)
			}
		}
	}
	if unsettled == 0 {
		t.Error("no network failed to settle, so the bound was not tested")
	}
}

func TestProvidersAreDrawnAboveTheirCustomers(t *testing.T) {
	random := repeatable()
	for range 200 {
		n := randomNetwork(random, false)
		rows := n.Rows()
		rowOf := func(number uint32) int {
			return slices.IndexFunc(rows, func(row []uint32) bool { return slices.Contains(row, number) })
		}
		isUpsideDown := func(l Link) bool { return !l.ArePeers && rowOf(l.A) >= rowOf(l.B) }
		if len(slices.Concat(rows...)) != MostASes || slices.ContainsFunc(n.Links(), isUpsideDown) {
			t.Fatalf("%+v is drawn as %v", n, rows)
		}
	}
	if got := fmt.Sprint(networkOf(t, "1=2 2>3 1>4").Rows()); got != "[[2 1] [3 4]]" {
		t.Errorf("the links cross: %s", got)
	}
}
