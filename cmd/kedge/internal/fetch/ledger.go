package fetch

import (
	"slices"
	"sync"
)

// What a ledger counts.
const (
	inBytes = iota
	inFiles
	measures
)

type amount [measures]int64

// A claim is the room that one transfer, or one store's files, take.
type claim struct {
	askers *askers
	// stop, if set, ends the transfer when the claim is lost.
	stop func()

	// The ledger's mutex guards the rest.
	amount amount
	isLost bool
	// lostIn is the measure whose limit it was lost to.
	lostIn int
}

// A ledger keeps all claims together within a limit. Nobody is refused until that is passed.
// Then the CA that takes the most loses its largest claim, whoever came first.
type ledger struct {
	limit amount

	mutex  sync.Mutex
	total  amount
	claims []*claim
}

func (l *ledger) open(by *askers, stop func()) *claim {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	c := &claim{askers: by, stop: stop}
	l.claims = append(l.claims, c)
	return c
}

func (l *ledger) add(c *claim, measure int, more int64) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if c.isLost {
		return
	}
	c.amount[measure] += more
	l.total[measure] += more
	for l.total[measure] > l.limit[measure] {
		loser := l.greediest(measure)
		l.empty(loser)
		loser.isLost, loser.lostIn = true, measure
		if loser.stop != nil {
			loser.stop()
		}
	}
}

func (l *ledger) greediest(measure int) (greediest *claim) {
	spent := shares{}
	for _, c := range l.claims {
		charged := map[*account]bool{} // once, however many below a CA have asked
		for a := range c.askers.all() {
			for _, above := range a.lineage {
				charged[above] = true
			}
		}
		for a := range charged {
			spent[a] += c.amount[measure]
		}
	}
	var highest rank
	for _, c := range l.claims {
		if own := spent.rankOf(c.askers, c.amount[measure]); c.amount[measure] > 0 && slices.Compare(own, highest) >= 0 {
			greediest, highest = c, own
		}
	}
	return greediest
}

func (l *ledger) release(c *claim) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.empty(c)
}

func (l *ledger) empty(c *claim) {
	for measure := range measures {
		l.total[measure] -= c.amount[measure]
	}
	c.amount = amount{}
}

func (l *ledger) lost(c *claim) (measure int, isLost bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return c.lostIn, c.isLost
}
