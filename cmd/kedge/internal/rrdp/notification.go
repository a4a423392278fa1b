package rrdp

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/network"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A notification says what a server has now.
type notification struct {
	session  string
	serial   uint64
	snapshot reference
	// deltas are the latest, in ascending order.
	deltas []reference
}

// A reference is to a snapshot or a delta.
type reference struct {
	kind      string
	uri, hash string
	serial    uint64
}

func readNotification(in io.Reader, uri string) (*notification, error) {
	d, session, serial, err := openDocument(in, "notification")
	if err != nil {
		return nil, err
	}
	n, snapshots := &notification{session: session, serial: serial}, 0
	deltas := map[uint64]reference{} // one for each serial, so that repeating them fills no memory
	for {
		e, more, err := d.next()
		if err != nil {
			return nil, err
		}
		if !more {
			break
		}
		r, err := readReference(e, uri)
		if err := cmp.Or(err, d.skip(e)); err != nil {
			return nil, err
		}
		if r.kind == "snapshot" {
			r.serial = serial
			n.snapshot = r
			snapshots++
		} else if r.serial <= serial && serial-r.serial < limits.Deltas {
			deltas[r.serial] = r
		}
	}
	if snapshots != 1 {
		return nil, fmt.Errorf("it names %s, not one", text.Count(snapshots, "snapshot"))
	}
	n.deltas = slices.SortedFunc(maps.Values(deltas), func(a, b reference) int { return cmp.Compare(a.serial, b.serial) })
	return n, nil
}

func readReference(e element, notificationURI string) (r reference, err error) {
	const hashDigits = 64
	r = reference{kind: e.Name.Local, uri: e.get("uri"), hash: strings.ToLower(e.get("hash"))}
	switch {
	case r.kind != "snapshot" && r.kind != "delta":
		return r, fmt.Errorf("it has the element %s", text.Excerpt(r.kind))
	case len(r.uri) > limits.NameLength:
		return r, fmt.Errorf("its %s has a URI of more than %s", r.kind, text.Size(limits.NameLength))
	case !network.SameOrigin(notificationURI, r.uri):
		return r, fmt.Errorf("its %s is at %s, on another origin, which RFC 9674 forbids", r.kind, text.Excerpt(r.uri))
	case len(r.hash) != hashDigits:
		return r, fmt.Errorf("its %s has the hash %s, which is not SHA-256", r.kind, text.Excerpt(r.hash))
	case r.kind == "delta":
		r.serial, err = e.serial()
	}
	return r, err
}

// isOlderCopyOf reports whether the notification is an earlier one of the same history, as a CDN may still serve.
func (n *notification) isOlderCopyOf(s session) bool {
	return s.ID == n.session && n.serial < s.Serial && !slices.ContainsFunc(n.deltas, s.contradicts)
}

// contradicts reports whether the delta had another hash when it was last seen.
func (s session) contradicts(delta reference) bool {
	known := s.Deltas[delta.serial]
	return known != "" && known != delta.hash
}

// deltasSince returns the deltas that lead from a session's serial to the present, or else why the snapshot is needed.
func (n *notification) deltasSince(s session) (deltas []reference, whyNot string) {
	switch {
	case s.ID == "":
		return nil, "no complete copy was cached"
	case s.ID != n.session:
		return nil, "the server has a new session"
	case s.Serial > n.serial:
		return nil, fmt.Sprintf("the serial has gone back from %d to %d", s.Serial, n.serial)
	}
	for _, delta := range n.deltas {
		if s.contradicts(delta) {
			return nil, fmt.Sprintf("delta %d has changed since it was applied (RFC 9697)", delta.serial)
		}
		if delta.serial == s.Serial+uint64(len(deltas))+1 {
			deltas = append(deltas, delta)
		}
	}
	switch needed := n.serial - s.Serial; {
	case needed > limits.Deltas:
		return nil, fmt.Sprintf("it would take more than %d deltas", limits.Deltas)
	case needed != uint64(len(deltas)):
		return nil, fmt.Sprintf("the server no longer offers delta %d", s.Serial+uint64(len(deltas))+1)
	}
	return deltas, ""
}
