package fetch

import (
	"errors"
	"fmt"
	"testing"

	"github.com/rpki-kedge/kedge/internal/limits"
)

func TestAHostsUnusualPortsShareTheirTurns(t *testing.T) {
	usual, other := hostKey("https://a.example/n.xml"), hostKey("https://a.example:4000/n.xml")
	if usual == other || usual == hostKey("rsync://a.example/repo/") || other == hostKey("https://b.example:4000/n.xml") {
		t.Error("a host's usual port, its rsync and another host each need their own turns")
	}
	for uri, want := range map[string]string{
		"HTTPS://A.example.:443/x": usual, "https://a.example?x": usual, "https://a.example:4001/": other, "https://a.example:0443/": other,
	} {
		if hostKey(uri) != want {
			t.Errorf("%s has the key %q", uri, hostKey(uri))
		}
	}
}

// joinMany queues a transfer for each of a CA's many children. The URI takes the child's number.
func joinMany(t *turns, ca *account, uri string) (joined []*turn) {
	for i := range 2 * limits.Transfers {
		joined = append(joined, t.join(fmt.Sprintf(uri, i), askedBy(newAccount(ca))))
	}
	t.grant()
	return joined
}

func isReady(w *turn) bool { return len(w.ready) > 0 }

func TestOneCAWithManyHostsLeavesTurnsToOthers(t *testing.T) {
	turns, anchor := newTurns(), newAccount(nil)
	greedy := joinMany(turns, newAccount(anchor), "https://h%d.example/")
	named := greedy[len(greedy)-1]
	if turns.running[nil] != 72 || isReady(named) {
		t.Errorf("the CA has %d turns, want three quarters of three quarters", turns.running[nil])
	}
	sibling := turns.join("https://a.example/", askedBy(newAccount(anchor)))
	named.askers.add(newAccount(nil))
	turns.grant()
	if !isReady(sibling) || !isReady(named) {
		t.Errorf("a sibling has a turn: %t; another anchor, for a repository that the CA named first: %t", isReady(sibling), isReady(named))
	}
}

func TestASlowHostIsGivenUpButNotForANewCA(t *testing.T) {
	turns, anchor := newTurns(), newAccount(nil)
	slow := joinMany(turns, newAccount(anchor), "https://a.example/%d")
	last := slow[len(slow)-1]
	for _, w := range slow[:limits.TimeoutsPerHost-1] {
		turns.leave(w, true)
	}
	turns.leave(slow[limits.TimeoutsPerHost-1], false) // the count starts again
	slow = slow[limits.TimeoutsPerHost:]
	other := turns.join("https://a.example/other", askedBy(newAccount(anchor)))
	for _, w := range slow[:limits.TimeoutsPerHost] {
		if isReady(last) {
			t.Fatal("the host was given up too soon")
		}
		turns.leave(w, true)
		if !isReady(other) {
			t.Fatal("the other CA did not get the first free turn")
		}
	}
	if !isReady(last) || !errors.Is(<-last.ready, errSlowHost) || <-other.ready != nil {
		t.Error("the host must be given up for the slow CA alone")
	}
}
