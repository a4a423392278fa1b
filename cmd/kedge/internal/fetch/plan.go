package fetch

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/cmd/kedge/internal/rrdp"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A followedCA is one whose publication point has been asked for.
type followedCA struct {
	// directory is its repository's URI.
	directory string
	// from is the transfer that answered or, if none did, the last that failed.
	from *Repository
}

// plan starts every transfer that the latest report needs.
func (r *run) plan(ctx context.Context) {
	defer r.turns.grant()
	r.followed = map[string]followedCA{}
	// done holds the CAs for whose publication points this run has nothing more to fetch.
	done, anchorDone := map[string]bool{}, map[string]bool{}
	for _, a := range r.report.Anchors {
		anchorDone[a.Name] = r.planAnchor(ctx, a)
	}
	var isDone func(ca validate.Object) bool
	isDone = func(ca validate.Object) bool {
		if ca.Type() == object.TypeTA {
			return anchorDone[ca.Anchor()]
		}
		is, known := done[ca.Path()]
		if !known {
			done[ca.Path()] = false // best paths can form a loop
			issuer, found := r.report.Object(ca.Issuer())
			is = found && isDone(issuer) && r.config.Focus.wants(ca) && r.follow(ctx, ca, ca.Anchor())
			done[ca.Path()] = is
		}
		return is
	}
	for o := range r.report.Objects() {
		if o.Type() == object.TypeCA && !o.IsCopy() && o.Status() == validate.Valid {
			isDone(o)
		}
	}
}

// planAnchor reports whether the anchor's certificate and its own publication point are done.
func (r *run) planAnchor(ctx context.Context, a *validate.Anchor) bool {
	if !r.retrieve(ctx, &object.TAL{Key: a.Key, URIs: a.URIs}, a.Name).isFinished || a.Tiebreak.Selected == nil {
		return false
	}
	certificate, _ := r.report.Object(a.Tiebreak.Selected.Path)
	if !r.follow(ctx, certificate, a.Name) {
		return false
	}
	tak, hasTAK := r.report.Object(a.Rollover.TAKPath)
	if !hasTAK || tak.Status() != validate.Valid || a.Rollover.TAK.Successor == nil {
		return true
	}
	// RFC 9691 section 4: verifying a successor takes its certificate and its own publication point, and no more.
	if !r.retrieve(ctx, a.Rollover.TAK.Successor, "").isFinished {
		return false
	}
	successor, found := r.successorCertificate(a)
	return !found || r.follow(ctx, successor, a.Name)
}

func (r *run) successorCertificate(a *validate.Anchor) (validate.Object, bool) {
	for _, check := range a.Rollover.Checks {
		if o, found := r.report.Object(check.Path); found && check.Status == validate.Valid && o.Type() == object.TypeTA {
			return o, true
		}
	}
	return validate.Object{}, false
}

// follow asks for a CA's publication point by one transport and, if that fails, by the other. It reports whether that has finished.
func (r *run) follow(ctx context.Context, ca validate.Object, anchor string) bool {
	directory, notify := ca.PublishesAt()
	var last *Repository
	for _, ask := range r.transports(ctx, directory, notify, r.accountOf(ca, anchor)) {
		last = ask()
		if !last.isFinished {
			return false
		}
		if last.Status != StatusFailed || r.cacheWillDo(last, ca) {
			break
		}
	}
	r.followed[ca.SHA256()] = followedCA{directory: directory, from: last}
	return true
}

// sourceOf returns the transfer that was asked for the publication point of the CA at a path, or nil.
func (r *run) sourceOf(caPath string) *Repository {
	ca, found := r.report.Object(caPath)
	if !found {
		return nil
	}
	return r.followed[ca.SHA256()].from
}

// transports puts RRDP first. For a few CAs, their directories by rsync are cheaper than a server's whole snapshot.
func (r *run) transports(ctx context.Context, directory string, notify []string, by *account) []func() *Repository {
	byRsync := func() *Repository { return r.askRsync(ctx, directory, by) }
	if len(notify) == 0 {
		return []func() *Repository{byRsync}
	}
	byRRDP := func() *Repository { return r.askRRDP(ctx, notify[0], by) }
	if !r.isNarrow() {
		return []func() *Repository{byRRDP, byRsync}
	}
	location, _ := cache.Directory(directory)
	isRRDPCheap := func() bool { return r.repositories[notify[0]] != nil || r.hadSession(notify[0]) }
	if r.repositories[aloneKey(location)] != nil || r.takesAlone(location) && !isRRDPCheap() {
		return []func() *Repository{byRsync, byRRDP}
	}
	return []func() *Repository{byRRDP, byRsync}
}

// aloneKey differs from the URI, because a directory may be a whole module too.
func aloneKey(location string) string { return "rsync://" + location + " alone" }

func hostOf(location string) string {
	host, _, _ := strings.Cut(location, "/")
	return host
}

// takesAlone reports whether a directory is fetched by itself. That ends for a host once it has failed, or has been asked for many.
func (r *run) takesAlone(location string) bool {
	asked := r.alone[hostOf(location)]
	hasFailed := func(repository *Repository) bool { return repository.isFinished && repository.Status == StatusFailed }
	return r.isNarrow() && (r.repositories[aloneKey(location)] != nil ||
		len(asked) < limits.DirectoriesPerHost && !slices.ContainsFunc(asked, hasFailed))
}

func (r *run) isNarrow() bool { return r.config.Focus != nil && !r.config.Focus.isWidened }

// hadSession gives the same answer throughout a run.
func (r *run) hadSession(uri string) bool {
	had, known := r.sessions[uri]
	if !known {
		had = rrdp.HasSession(r.config.Cache.RRDP(uri))
		r.sessions[uri] = had
	}
	return had
}

// askAgain adds a CA to the askers of a repository, and returns that, unless it is still to be fetched.
// One that has lost its room because of other CAs is fetched again for this one.
func (r *run) askAgain(key string, by *account) *Repository {
	known := r.repositories[key]
	if known != nil && known.askers.add(by) && known.isEvicted {
		return nil
	}
	return known
}

func (r *run) askRRDP(ctx context.Context, uri string, by *account) *Repository {
	if known := r.askAgain(uri, by); known != nil {
		return known
	}
	repository := &Repository{URI: uri, Kind: KindRRDP, store: new(r.config.Cache.RRDP(uri))}
	return r.ask(ctx, repository, by, r.syncRRDP)
}

// askRsync mostly takes a whole module, as its CAs would otherwise need a connection each.
func (r *run) askRsync(ctx context.Context, directory string, by *account) *Repository {
	location, isPlain := cache.Directory(directory)
	if !isPlain {
		r.repositories[directory] = (&Repository{URI: directory, Kind: KindRsync, askers: askedBy(by)}).refuse(cache.ErrUnsafeURI.Error())
		return r.repositories[directory]
	}
	host, shallow, key := hostOf(location), r.takesAlone(location), aloneKey(location)
	if !shallow {
		segments := strings.SplitAfterN(location, "/", 3)
		location = segments[0] + segments[1]
		key = "rsync://" + location
	}
	if known := r.askAgain(key, by); known != nil {
		return known
	}
	for _, other := range r.alone[host] {
		if !shallow && !other.isFinished {
			return other // the module must wait, as it writes to the same folders
		}
	}
	repository := &Repository{URI: "rsync://" + location, Kind: KindRsync, key: key, store: new(r.config.Cache.Rsync(location, shallow))}
	if other := r.runningClashWith(*repository.store); other != nil {
		return other // the first spelling keeps the folder only if its server has files there
	}
	repository = r.ask(ctx, repository, by, func(ctx context.Context, repository *Repository) error {
		return r.syncRsync(ctx, repository, location, shallow)
	})
	if shallow && r.repositories[key] != nil {
		r.alone[host] = append(r.alone[host], repository)
	}
	return repository
}

func (r *run) runningClashWith(store cache.Store) *Repository {
	for _, other := range r.repositories {
		if !other.isFinished && store.MayClashWith(*other.store) {
			return other
		}
	}
	return nil
}

func (r *run) ask(ctx context.Context, repository *Repository, by *account, transfer transfer) *Repository {
	key := cmp.Or(repository.key, repository.URI)
	repository.askers = askedBy(by)
	if evicted := r.repositories[key]; evicted != nil {
		repository.askers = evicted.askers
	}
	switch skipped := r.config.Skip.checkURI(repository.URI); {
	case ctx.Err() != nil:
		r.queueResult(repository.refuse(context.Cause(ctx).Error()))
	case skipped != nil:
		r.queueResult(repository.refuse(skipped.Error()))
	case r.shares.hasRoom(by.lineage, limits.RepositoriesPerAnchor):
		r.shares.add(by, 1)
		r.start(ctx, repository, transfer)
	default:
		if r.overShare[key] == nil {
			r.overShare[key] = repository.refuse(fmt.Sprintf("its CA has used its share of the anchor's %s repositories",
				text.Number(limits.RepositoriesPerAnchor)))
		}
		return r.overShare[key]
	}
	delete(r.overShare, key)
	r.repositories[key] = repository
	return repository
}

// retrieve asks for a key's certificate, by HTTPS first. anchor is empty for a successor.
func (r *run) retrieve(ctx context.Context, key *object.TAL, anchor string) *Repository {
	id := fmt.Sprint(key.Key.ID, slices.Sorted(slices.Values(key.URIs)))
	if known := r.retrievals[id]; known != nil {
		return known
	}
	byHTTPS := slices.DeleteFunc(slices.Clone(key.URIs), object.IsRsync)
	byRsync := slices.DeleteFunc(slices.Clone(key.URIs), func(uri string) bool { return !object.IsRsync(uri) })
	uris := slices.Concat(byHTTPS, byRsync)
	repository := &Repository{URI: uris[0], Kind: KindCertificate, anchor: anchor, askers: askedBy(r.anchorAccount(anchor))}
	r.retrievals[id] = repository
	anchors := r.report.Anchors
	r.start(ctx, repository, func(ctx context.Context, repository *Repository) error {
		return r.retrieveCertificate(ctx, repository, uris, key.Key, anchors)
	})
	return repository
}
