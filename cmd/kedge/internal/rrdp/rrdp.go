// Package rrdp brings one server's store up to date, by RFC 8182, with the
// same-origin rule of RFC 9674 and the check on changed deltas of RFC 9697.
//
// All that arrives is staged, and reaches the store only once its hash is known
// to be right. While files are being moved the store has no session, so that
// after a kill the next run takes the snapshot.
package rrdp

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"maps"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/cmd/kedge/internal/network"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// How a store was brought up to date.
const (
	Unchanged = "unchanged"
	Deltas    = "deltas"
	Snapshot  = "snapshot"
)

// An Outcome says how a store was brought up to date, in a word and in a phrase.
type Outcome struct{ How, Detail string }

// A transfer is one call of Sync.
type transfer struct {
	client *network.Client
	store  cache.Store
	// left is the bytes that may still arrive.
	left   int64
	repair bool
	count  func(size int64)
	// leftOut becomes the next session's LeftOut.
	leftOut map[string]bool
}

// Sync leaves the store as it was, or else complete and up to date, unless the disk fails while files are moved.
// With repair, it takes the snapshot even if deltas would do. count is told the size of each file that it writes.
func Sync(ctx context.Context, client *network.Client, uri string, store cache.Store, repair bool, count func(int64)) (Outcome, error) {
	known := readSession(store)
	if repair {
		known.Version = network.Version{}
	}
	t := &transfer{client: client, store: store, left: limits.RepositorySize, repair: repair, count: count, leftOut: known.LeftOut}
	n, version, err := t.notification(ctx, uri, known.Version)
	if errors.Is(err, network.ErrNotModified) {
		return Outcome{Unchanged, fmt.Sprintf("serial %d", known.Serial)}, known.save(store)
	} else if err != nil {
		return Outcome{}, fmt.Errorf("the notification: %w", err)
	}
	// RFC 8182 section 3.4.3 rejects an older snapshot. But a server that stays behind was restored from a backup, and must be followed.
	if n.isOlderCopyOf(known) && known.RunsBehind < limits.RunsBehind {
		known.RunsBehind, known.Version = known.RunsBehind+1, network.Version{}
		detail := fmt.Sprintf("serial %d; the notification is behind, at serial %d", known.Serial, n.serial)
		return Outcome{Unchanged, detail}, known.save(store)
	}
	outcome, err := t.update(ctx, n, known)
	if err != nil {
		return Outcome{}, err
	}
	next := session{URI: uri, ID: n.session, Serial: n.serial, Version: version, Deltas: map[uint64]string{}, LeftOut: t.leftOut}
	for _, delta := range n.deltas {
		next.Deltas[delta.serial] = delta.hash
	}
	return outcome, next.save(store)
}

func (t *transfer) notification(ctx context.Context, uri string, known network.Version) (*notification, network.Version, error) {
	body, version, err := t.client.Get(ctx, network.Request{URI: uri, Known: known})
	if err != nil {
		return nil, version, err
	}
	defer body.Close()
	n, err := readNotification(&bounded{body, new(int64(limits.NotificationSize)), limits.NotificationSize}, uri)
	return n, version, err
}

func (t *transfer) update(ctx context.Context, n *notification, known session) (Outcome, error) {
	deltas, whyNot := n.deltasSince(known)
	if whyNot == "" && t.repair {
		whyNot = "cached files were damaged or missing"
	}
	if whyNot == "" && len(deltas) == 0 {
		return Outcome{Unchanged, fmt.Sprintf("serial %d", n.serial)}, nil
	}
	if whyNot == "" {
		ignored, err := t.apply(ctx, n.session, deltas)
		if err == nil {
			return Outcome{Deltas, fmt.Sprintf("%s, to serial %d%s", text.Count(len(deltas), "delta"), n.serial, ignored)}, nil
		}
		if ctx.Err() != nil {
			return Outcome{}, err
		}
		whyNot = "the deltas failed (" + err.Error() + ")"
	}
	ignored, err := t.apply(ctx, n.session, []reference{n.snapshot})
	return Outcome{Snapshot, fmt.Sprintf("serial %d, because %s%s", n.serial, whyNot, ignored)}, err
}

// apply applies one snapshot or some deltas, all or nothing. ignored is a phrase, or empty.
func (t *transfer) apply(ctx context.Context, sessionID string, references []reference) (ignored string, err error) {
	stage, err := newStage(t.store, references[0].kind == "snapshot", t.count)
	if err != nil {
		return "", err
	}
	defer stage.discard()
	if !stage.isSnapshot {
		maps.Copy(stage.leftOut, t.leftOut)
	}
	for _, r := range references {
		if err := t.download(ctx, sessionID, r, stage); err != nil {
			return "", fmt.Errorf("%s %d: %w", r.kind, r.serial, err)
		}
	}
	if stage.ignored > 0 {
		ignored = "; ignored because of their names or sizes: " + text.Count(stage.ignored, "file")
	}
	t.leftOut = stage.leftOut
	return ignored, stage.commit()
}

func (t *transfer) download(ctx context.Context, sessionID string, r reference, stage *stage) error {
	body, _, err := t.client.Get(ctx, network.Request{URI: r.uri})
	if err != nil {
		return err
	}
	defer body.Close()
	hash := sha256.New()
	in := io.TeeReader(&bounded{body, &t.left, limits.RepositorySize}, hash)
	d, session, serial, err := openDocument(in, r.kind)
	if err != nil {
		return err
	}
	if session != sessionID || serial != r.serial {
		return fmt.Errorf("it is serial %d of the session %s, not what the notification says", serial, text.Excerpt(session))
	}
	if err := stage.read(d); err != nil {
		return err
	}
	if _, err := io.Copy(io.Discard, in); err != nil {
		return err
	}
	if got := hex.EncodeToString(hash.Sum(nil)); got != r.hash {
		return fmt.Errorf("its hash is %s, and the notification says %s", got, text.Printable(r.hash))
	}
	return nil
}

// bounded fails once more has been read than is left.
type bounded struct {
	in    io.Reader
	left  *int64
	limit int64
}

func (b *bounded) Read(buffer []byte) (int, error) {
	n, err := b.in.Read(buffer)
	*b.left -= int64(n)
	if *b.left < 0 {
		return 0, fmt.Errorf("it is larger than %s, which is past the limit", text.Size(b.limit))
	}
	return n, err
}
