package fetch

import (
	"errors"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/rpki-kedge/kedge/internal/limits"
)

var errSlowHost = errors.New("not contacted: too many attempts on its host have run out of time")

// turns limits the transfers that run at once: in all, for each CA, and for each host.
type turns struct {
	mutex   sync.Mutex
	waiting []*turn
	hosts   map[string]*host
	// running counts the turns that each CA has now, and granted all that it has had.
	running, granted shares
}

// A host is one transport of one server.
type host struct{ running int }

// A turn is one transfer's place.
type turn struct {
	host   *host
	askers *askers
	// ready gives nil when the transfer may start, or else why it never will.
	ready chan error
	payer *account
	// timeouts counts the attempts in a row that have run out of time on its host while it waited.
	timeouts int
}

func newTurns() *turns {
	return &turns{hosts: map[string]*host{}, running: shares{}, granted: shares{}}
}

// hostKey tells a host's transports apart, so that if its HTTPS hangs, it is still reachable by rsync. All its unusual ports
// share one more key: they must not multiply its turns, and a stranger who names dead ones must not hold up its real service.
func hostKey(uri string) string {
	parsed, err := url.Parse(strings.ToLower(uri))
	if err != nil {
		return ""
	}
	key := parsed.Scheme + " " + canonicalHost(parsed.Hostname())
	if port := parsed.Port(); port != "" && port != map[string]string{"https": "443", "rsync": "873"}[parsed.Scheme] {
		key += " other ports"
	}
	return key
}

// join queues a transfer. The caller must call grant once all have joined, so that the first do not take every turn.
func (t *turns) join(uri string, by *askers) *turn {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	key := hostKey(uri)
	if t.hosts[key] == nil {
		t.hosts[key] = &host{}
	}
	joined := &turn{host: t.hosts[key], askers: by, ready: make(chan error, 1)}
	t.waiting = append(t.waiting, joined)
	return joined
}

// leave ends a turn that was granted.
func (t *turns) leave(ended *turn, hasTimedOut bool) {
	defer t.grant()
	t.mutex.Lock()
	defer t.mutex.Unlock()
	ended.host.running--
	t.running.add(ended.payer, -1)
	t.waiting = slices.DeleteFunc(t.waiting, func(w *turn) bool {
		switch {
		case w.host != ended.host:
			return false
		case hasTimedOut:
			w.timeouts++
		default:
			w.timeouts = 0
		}
		if w.timeouts < limits.TimeoutsPerHost {
			return false
		}
		w.ready <- errSlowHost
		return true
	})
}

// grant starts every transfer that has room. The CA that has had the fewest turns goes first.
func (t *turns) grant() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for {
		var next *turn
		var lowest rank
		for _, w := range t.waiting {
			if w.host.running >= limits.TransfersPerHost {
				continue
			}
			if w.payer = t.askerWithRoom(w.askers); w.payer == nil {
				continue
			}
			if had := t.granted.rankOf(w.askers, 0); next == nil || slices.Compare(had, lowest) < 0 {
				next, lowest = w, had
			}
		}
		if next == nil {
			return
		}
		t.waiting = slices.DeleteFunc(t.waiting, func(w *turn) bool { return w == next })
		next.host.running++
		t.running.add(next.payer, 1)
		t.granted.add(next.payer, 1)
		next.ready <- nil
	}
}

func (t *turns) askerWithRoom(by *askers) *account {
	for a := range by.all() {
		if t.running.hasRoom(append([]*account{nil}, a.lineage...), limits.Transfers) {
			return a
		}
	}
	return nil
}
