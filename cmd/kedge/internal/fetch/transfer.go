package fetch

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/cmd/kedge/internal/network"
	"github.com/rpki-kedge/kedge/cmd/kedge/internal/rrdp"
	"github.com/rpki-kedge/kedge/cmd/kedge/internal/rsync"
	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/retrieve"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// The kinds of Repository.
const (
	KindRRDP        = "rrdp"
	KindRsync       = "rsync"
	KindCertificate = "certificate"
)

// The statuses of a Repository, beside those of package rrdp.
const (
	StatusFetched = "fetched"
	StatusFailed  = "failed"
)

// A Repository is one RRDP server, one rsync module or directory, or one TA certificate, and how it was fetched.
type Repository struct {
	URI    string `json:"uri"`
	Kind   string `json:"kind"`
	Status string `json:"status"`
	Detail string `json:"detail,omitempty"`
	// Cached holds the payloads that depend on files that it did not send in this run, in order of expiry.
	Cached []CachedPayload `json:"cached,omitempty"`

	// key is how the run finds it, if not by URI.
	key    string
	store  *cache.Store
	askers *askers
	// claim is the room for what its transfer brought. isEvicted is set once its files have been deleted to make room.
	claim     *claim
	isEvicted bool
	// isExcused is set if an RRDP server that answered recently has failed for the first time.
	isExcused bool
	// anchor and retrieved are for a certificate.
	anchor    string
	retrieved []input.Source
	// isFinished belongs to the run's goroutine. Until it is set, the other fields but askers belong to the transfer's.
	isFinished bool
}

func (r *Repository) refuse(why string) *Repository {
	r.Status, r.Detail, r.isFinished = StatusFailed, "not contacted: "+why, true
	return r
}

// A transfer fills in a repository's status, or returns why it failed.
type transfer func(context.Context, *Repository) error

func (r *run) start(ctx context.Context, repository *Repository, transfer transfer) {
	r.running++
	turn := r.turns.join(repository.URI, repository.askers)
	go func() {
		err := <-turn.ready
		if err == nil {
			started := time.Now()
			err = attempt(ctx, repository, transfer)
			r.turns.leave(turn, err != nil && ctx.Err() == nil && time.Since(started) >= min(r.config.Timeout, limits.ConnectTime))
		}
		if err != nil {
			repository.Status, repository.Detail = StatusFailed, text.Printable(err.Error())
		}
		r.finished <- repository
	}()
}

// attempt leaves a repair or an excuse unused if fetching has ended while the transfer waited.
func attempt(ctx context.Context, repository *Repository, transfer transfer) error {
	if ctx.Err() != nil {
		return fmt.Errorf("not contacted: %w", context.Cause(ctx))
	}
	return transfer(ctx, repository)
}

func (r *run) syncRRDP(ctx context.Context, repository *Repository) error {
	ctx, cancel := network.WithTimeout(ctx, r.config.Timeout)
	defer cancel()
	var outcome rrdp.Outcome
	err := r.withClaim(ctx, repository, func(ctx context.Context, count func(int64)) (err error) {
		outcome, err = rrdp.Sync(ctx, r.client, repository.URI, *repository.store, takeRepair(*repository.store), count)
		return err
	})
	repository.isExcused = err != nil && rrdp.Excuse(*repository.store)
	repository.Status, repository.Detail = outcome.How, text.Printable(outcome.Detail)
	return err
}

// cacheWillDo reports whether a CA can wait for its failed RRDP server. If every validator turned to rsync at once, it would fail too.
func (r *run) cacheWillDo(failed *Repository, ca validate.Object) bool {
	directory, _ := ca.PublishesAt()
	return failed.isExcused && slices.ContainsFunc(r.report.ObjectsAt(directory), func(o validate.Object) bool {
		return o.Type() == object.TypeManifest && o.Status() == validate.Valid && o.Issuer() == ca.Path()
	})
}

func (r *run) syncRsync(ctx context.Context, repository *Repository, location string, shallow bool) error {
	ctx, cancel := network.WithTimeout(ctx, r.config.Timeout)
	defer cancel()
	repository.Status = StatusFetched
	return r.withClaim(ctx, repository, func(ctx context.Context, count func(int64)) error {
		return rsync.Sync(ctx, r.config.Network, location, shallow, *repository.store, takeRepair(*repository.store), count)
	})
}

func (r *run) retrieveCertificate(ctx context.Context, to *Repository, uris []string, key object.Key, anchors []*validate.Anchor) error {
	files, failure := retrieve.From(uris, key, anchors, func(uri string) ([]byte, error) {
		data, err := r.get(ctx, uri)
		if err == nil {
			to.URI = uri
		}
		return data, err
	})
	if failure != "" {
		return errors.New(failure)
	}
	to.Status = StatusFetched
	for _, file := range files {
		source := input.Bytes(file.Path, file.Data)
		source.Argument = &input.Argument{} // each by itself, so that no server's answer changes how another's is read
		to.retrieved = append(to.retrieved, source)
	}
	return nil
}

func (r *run) get(ctx context.Context, uri string) ([]byte, error) {
	ctx, cancel := network.WithTimeout(ctx, min(r.config.Timeout, limits.SilenceTime))
	defer cancel()
	if object.IsRsync(uri) {
		return rsync.Get(ctx, r.config.Network, uri, r.config.Cache.Scratch())
	}
	return r.client.GetCertificate(ctx, uri)
}
