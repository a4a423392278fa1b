// Package fetch is one relying party run: it synchronises a cache from the top
// down, and validates it.
//
// The engine decides what is fetched. After each transfer its files are loaded
// and all is evaluated again, and a repository is asked only once a valid
// certificate names it and every repository above that has been asked in this
// run. Transfers run side by side, so a slow one delays only the CAs below it.
package fetch

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/cmd/kedge/internal/network"
	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/signature"
	"github.com/rpki-kedge/kedge/internal/text"
)

// Config says what to fetch, and how.
type Config struct {
	Cache   *cache.Cache
	Network network.Network
	// TALs are the user's, with their constraints.
	TALs    []input.Source
	Options validate.Options
	// Now, if set, gives each evaluation its time in place of Options.At. Objects
	// are published while a run lasts, and would be premature at its start.
	Now func() time.Time
	// Timeout bounds one attempt on one repository.
	Timeout time.Duration
	// Until, if set, ends the fetching when it is done. The run then validates what the cache has.
	Until context.Context
	// Skip holds the hosts that count as failed without being asked.
	Skip SkipList
	// MaxCache bounds the bytes of the repositories in the cache, unless it is 0.
	MaxCache int64
	// Focus, if set, narrows the run.
	Focus *Focus
	// Progress, if set, is told how far the run is.
	Progress func(string)
}

// A Result is a run's report, and how its files were fetched.
type Result struct {
	Report *validate.Report
	// Repositories are in the order of their URIs.
	Repositories []*Repository
	// Warnings are about the run as a whole.
	Warnings []string
	// HasUsableAnchor is false if a fault, and not the CAs' choice, has left every anchor without payloads.
	HasUsableAnchor bool

	run *run
}

// A run is one call of Run. Only transfers leave its goroutine, and they touch nothing but their own Repository.
type run struct {
	config Config
	client *network.Client
	turns  *turns

	signatures *signature.Record

	loaded *validate.Repository
	report *validate.Report
	// lastPass is how long the latest evaluation took, without loading new files.
	lastPass time.Duration
	// argument makes the cache's files one argument, as kedge validate would see them.
	argument *input.Argument
	toLoad   []input.Source
	bound    *bound

	repositories map[string]*Repository // by URI
	retrievals   map[string]*Repository // by key and URIs
	shares       shares
	accounts     map[string]*account
	sessions     map[string]bool // by notification URI
	finished     chan *Repository
	running      int
	// overShare holds the repositories that were refused to a CA. Another CA may still ask for them.
	overShare map[string]*Repository
	// alone holds, by host, the rsync directories that were asked for one by one.
	alone map[string][]*Repository
	// followed holds the CAs whose repositories were asked, by the hashes of their certificates.
	followed map[string]followedCA
	warnings []string
}

// Run synchronises, validates, removes what nothing refers to any more, and records the state.
func Run(ctx context.Context, config Config) (*Result, error) {
	fetching, cancel := context.WithCancelCause(ctx)
	if config.Until != nil {
		defer context.AfterFunc(config.Until, func() { cancel(context.Cause(config.Until)) })()
	}
	config.Network.Refuse = config.Skip.check
	r := &run{
		config: config, client: network.NewClient(config.Network), turns: newTurns(), signatures: config.Cache.ReadSignatures(),
		loaded: &validate.Repository{}, argument: &input.Argument{},
		repositories: map[string]*Repository{}, retrievals: map[string]*Repository{}, shares: shares{},
		overShare: map[string]*Repository{}, accounts: map[string]*account{}, bound: newBound(config.MaxCache),
		sessions: map[string]bool{}, finished: make(chan *Repository), alone: map[string][]*Repository{},
	}
	defer r.client.Close()
	defer r.stop(cancel)
	r.config.Options.RetrievalFailures = map[string]string{}
	maps.Copy(r.config.Options.RetrievalFailures, config.Options.RetrievalFailures)
	r.toLoad = append(r.toLoad, config.TALs...)
	r.toLoad = append(r.toLoad, config.Focus.sources()...)
	if err := r.synchronise(ctx, fetching); err != nil {
		return nil, err
	}
	if why := context.Cause(fetching); why != nil {
		r.warnings = append(r.warnings, "fetching stopped early ("+why.Error()+"), so payloads may be old or missing")
	}
	r.planRepairs()
	if err := r.clean(ctx); err != nil {
		return nil, fmt.Errorf("cannot remove old files from the cache: %w", err)
	}
	if err := errors.Join(config.Cache.WriteState(r.report.State), config.Cache.WriteAnchors(r.anchorFiles())); err != nil {
		return nil, fmt.Errorf("cannot record the run: %w", err)
	}
	r.saveSignatures()
	isUsable := r.judgeAnchors()
	return &Result{Report: r.report, Repositories: r.listRepositories(), Warnings: r.warnings, HasUsableAnchor: isUsable, run: r}, nil
}

// saveSignatures forgets those of files that are gone, unless the run was narrow and did not read every file.
func (r *run) saveSignatures() {
	const signaturesPerFile = 2
	mostUnused := 0
	if r.config.Focus != nil {
		mostUnused = signaturesPerFile * limits.Files
	}
	if !r.signatures.HasChanged(mostUnused) {
		return
	}
	if err := r.config.Cache.WriteSignatures(r.signatures.Encode(mostUnused)); err != nil {
		r.warnings = append(r.warnings, "cannot record the verified signatures, so the next run will be slower: "+err.Error())
	}
}

// stop ends the transfers that are left, so that none writes to the cache once it is unlocked.
func (r *run) stop(cancel context.CancelCauseFunc) {
	cancel(nil)
	for ; r.running > 0; r.running-- {
		<-r.finished
	}
}

// synchronise goes on after fetching has ended. Every repository then fails at once, and its cached files are loaded.
func (r *run) synchronise(ctx, fetching context.Context) error {
	for {
		if err := r.evaluateWithinBounds(ctx); err != nil {
			return err
		}
		r.plan(fetching)
		if r.running == 0 && r.toLoad == nil && r.config.Focus.widenIfIssuerMissing(r.report, r.allAnswered()) {
			r.warnings = append(r.warnings, "no CA with that file's resources leads to its issuer, so every CA was followed")
			continue
		}
		if r.running == 0 && r.toLoad == nil && r.config.Focus == nil {
			r.queueUnaskedStores()
		}
		if r.running == 0 && r.toLoad == nil {
			return nil
		}
		if err := r.await(ctx, r.lastPass); err != nil {
			return err
		}
	}
}

// evaluate loads what is queued, removes what is dropped, and validates everything.
func (r *run) evaluate(ctx context.Context, drop func(path string) bool) (err error) {
	r.report = nil // at full size, two reports or two sets of links would not fit in memory together
	if r.toLoad != nil || drop != nil {
		loader := validate.Loader{Verifier: r.signatures, Progress: func(p validate.Progress) { r.showProgress(p.String()) }}
		earlier, sources := r.loaded, r.toLoad
		r.loaded, r.toLoad = nil, nil
		r.loaded, err = loader.Update(ctx, earlier, drop, sources)
		if err != nil {
			return err
		}
	}
	if r.config.Now != nil {
		r.config.Options.At = r.config.Now()
	}
	started := time.Now()
	r.report = r.loaded.Evaluate(r.config.Options)
	r.lastPass = time.Since(started)
	return nil
}

// await handles finished transfers until none is running, or until it is worth evaluating again.
// An evaluation goes over every file, so it gathers results for a few times as long as the last one took.
func (r *run) await(ctx context.Context, lastPass time.Duration) error {
	const shortestBatch, passesPerBatch = 20 * time.Millisecond, 5
	var batchEnd <-chan time.Time
	for hasNews := r.toLoad != nil; r.running > 0; hasNews = true {
		r.showProgress("")
		if batchEnd == nil && hasNews {
			batchEnd = time.After(max(shortestBatch, passesPerBatch*lastPass))
		}
		select {
		case repository := <-r.finished:
			r.running--
			r.queueResult(repository)
		case <-batchEnd:
			r.takeFinished()
			return nil
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return context.Cause(ctx)
}

// takeFinished handles the transfers that have finished already.
func (r *run) takeFinished() {
	for {
		select {
		case repository := <-r.finished:
			r.running--
			r.queueResult(repository)
		default:
			return
		}
	}
}

// queueResult queues a repository's files. If it failed, those are what the cache had.
func (r *run) queueResult(repository *Repository) {
	repository.isFinished = true
	r.toLoad = append(r.toLoad, repository.retrieved...)
	if repository.Kind == KindCertificate && repository.Status == StatusFailed && repository.anchor != "" {
		r.config.Options.RetrievalFailures[repository.anchor] = repository.Detail
	}
	if repository.claim != nil {
		r.bound.arrived = append(r.bound.arrived, repository.claim)
	}
	if repository.store != nil {
		r.queue(*repository.store, repository.askers)
	}
}

// queueUnaskedStores loads the stores that were not asked. One may hold a later state than a server now sends.
func (r *run) queueUnaskedStores() {
	for _, store := range r.unaskedStores() {
		r.queue(store, r.bound.nobody)
	}
}

func (r *run) unaskedStores() (stores []cache.Store) {
	asked := map[cache.Store]bool{}
	for _, repository := range r.repositories {
		if repository.store != nil {
			asked[*repository.store] = true
		}
	}
	for _, store := range r.config.Cache.Stores() {
		if !asked[store] {
			stores = append(stores, store)
		}
	}
	return stores
}

func (r *run) allAnswered() bool {
	for _, ca := range r.followed {
		if ca.from.Status == StatusFailed {
			return false
		}
	}
	return true
}

func (r *run) showProgress(loading string) {
	if r.config.Progress == nil {
		return
	}
	total := len(r.repositories) + len(r.retrievals)
	line := fmt.Sprintf("Fetched %s of %s so far", text.Number(total-r.running), text.Number(total))
	if loading != "" {
		line += ". " + loading
	}
	r.config.Progress(line)
}
