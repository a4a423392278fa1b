package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A bound keeps the cache within --max-cache, and the run within limits.Files.
type bound struct {
	ledger
	holdings []holding
	// arrived holds the claims of finished transfers whose files are not loaded yet.
	arrived []*claim
	// nobody stands in for the askers of the stores that were not asked.
	nobody *askers
}

// A holding is some files of a store, and their claim.
type holding struct {
	store cache.Store
	names []string
	claim *claim
}

func newBound(maxCache int64) *bound {
	const reserve = 10_000 // for TALs and certificates
	limit := amount{inBytes: cmp.Or(maxCache, math.MaxInt64), inFiles: limits.Files - reserve}
	return &bound{ledger: ledger{limit: limit}, nobody: askedBy(newAccount(nil))}
}

func (b *bound) addFile(c *claim, size int64) {
	const block = 4096 // a small file takes this much too
	b.add(c, inBytes, max(size, block))
}

func (b *bound) describe(measure int) string {
	if measure == inFiles {
		return "its CA had the most files when the run passed " + text.Count(limits.Files, "file")
	}
	return "its CA took the most space when the cache passed " + text.Size(b.limit[inBytes]) + " (--max-cache)"
}

// withClaim has a transfer's files counted as they arrive, and ends it if there is no room for them.
func (r *run) withClaim(ctx context.Context, repository *Repository, transfer func(context.Context, func(size int64)) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	c := r.bound.open(repository.askers, func() { cancel(errors.New("it was stopped, as " + r.bound.describe(inBytes))) })
	repository.claim = c
	err := transfer(ctx, func(size int64) { r.bound.addFile(c, size) })
	if err != nil && repository.Kind == KindRRDP {
		r.bound.release(c) // it has left nothing
	}
	return err
}

// queue adds a store's files to those that are to be loaded. Their sizes are counted as they are read, which spares a call for each.
func (r *run) queue(store cache.Store, by *askers) {
	sources := r.bound.unheldIn(store)
	h := holding{store: store, names: make([]string, len(sources)), claim: r.bound.open(by, nil)}
	c := h.claim
	for i := range sources {
		s, open := &sources[i], sources[i].Open
		h.names[i], s.Argument = s.Name, r.argument
		s.Open = func() (io.ReadCloser, int64, error) {
			file, size, err := open()
			r.bound.addFile(c, size)
			return file, size, err
		}
	}
	r.toLoad = append(r.toLoad, sources...)
	r.bound.holdings = append(r.bound.holdings, h)
	r.bound.add(h.claim, inFiles, int64(len(h.names)))
}

// unheldIn returns the files of a store that no holding has yet.
func (b *bound) unheldIn(store cache.Store) []input.Source {
	isHeld := map[string]bool{}
	for _, h := range b.holdings {
		if !h.store.Overlaps(store) {
			continue
		}
		for _, name := range h.names {
			isHeld[name] = true
		}
	}
	return slices.DeleteFunc(store.Sources(), func(s input.Source) bool { return isHeld[s.Name] })
}

// countUnread counts the files that a narrow run has not loaded.
func (r *run) countUnread() {
	for _, store := range r.unaskedStores() {
		h := holding{store: store, claim: r.bound.open(r.bound.nobody, nil)}
		for _, s := range r.bound.unheldIn(store) {
			if info, err := os.Lstat(r.config.Cache.Path(s.Name)); err == nil {
				h.names = append(h.names, s.Name)
				r.bound.addFile(h.claim, info.Size())
			}
		}
		r.bound.holdings = append(r.bound.holdings, h)
	}
}

func (b *bound) hasLost(h holding) bool {
	_, isLost := b.lost(h.claim)
	return isLost
}

// evaluateWithinBounds is evaluate, without the files that have lost their room before they are loaded or while they are.
func (r *run) evaluateWithinBounds(ctx context.Context) error {
	for _, c := range r.bound.arrived {
		r.bound.release(c)
	}
	r.bound.arrived = nil
	for {
		drop, err := r.evictLosers()
		if err != nil {
			return fmt.Errorf("cannot make the cache smaller: %w", err)
		}
		if err := r.evaluate(ctx, drop); err != nil || !slices.ContainsFunc(r.bound.holdings, r.bound.hasLost) {
			return err
		}
	}
}

// evictLosers returns what the next evaluation must drop, or nil.
func (r *run) evictLosers() (drop func(path string) bool, err error) {
	var staying []holding
	dropped := map[string]bool{}
	for _, h := range r.bound.holdings {
		measure, isLost := r.bound.lost(h.claim)
		if !isLost {
			staying = append(staying, h)
			continue
		}
		for _, name := range h.names {
			dropped[name] = true
		}
		if err := r.evict(h, r.bound.describe(measure)); err != nil {
			return nil, err
		}
	}
	r.bound.holdings = staying
	if len(dropped) == 0 {
		return nil, nil
	}
	r.toLoad = slices.DeleteFunc(r.toLoad, func(s input.Source) bool { return dropped[s.Name] })
	return func(path string) bool { return dropped[path] }, nil
}

func (r *run) evict(h holding, why string) error {
	for _, repository := range r.repositories {
		if repository.store == nil || *repository.store != h.store {
			continue
		}
		if !repository.isFinished {
			return nil // it is being written, and will be counted again
		}
		repository.Status, repository.Detail, repository.isEvicted = StatusFailed, "its files were deleted, as "+why, true
	}
	if h.store.IsRRDP() {
		return h.store.Remove()
	}
	return r.config.Cache.Remove(h.names) // its folder may hold another store's
}
