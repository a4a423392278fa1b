package fetch

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/core/validate"
)

// A CachedPayload is one that lasts only as long as files in the cache do.
type CachedPayload struct {
	Payload string `json:"payload"`
	// Expires is in Unix seconds.
	Expires int64 `json:"expires"`
}

// listRepositories returns every transfer, each with the payloads that come from cached files because it failed or was incomplete.
func (r *run) listRepositories() []*Repository {
	r.findCachedPayloads()
	var all []*Repository
	for _, group := range []map[string]*Repository{r.retrievals, r.repositories, r.overShare} {
		all = slices.AppendSeq(all, maps.Values(group))
	}
	for _, repository := range all {
		slices.SortStableFunc(repository.Cached, func(a, b CachedPayload) int { return cmp.Compare(a.Expires, b.Expires) })
	}
	slices.SortFunc(all, func(a, b *Repository) int { return cmp.Or(cmp.Compare(a.URI, b.URI), cmp.Compare(a.Detail, b.Detail)) })
	return all
}

func (r *run) findCachedPayloads() {
	// causes holds, by the path of a CA, the nearest transfer on its path that left cached files in use. It may be nil.
	causes := r.fallbacks()
	if len(causes) == 0 && r.allAnswered() {
		return
	}
	var causeOf func(caPath string) *Repository
	causeOf = func(caPath string) *Repository {
		repository, known := causes[caPath]
		if known || caPath == "" {
			return repository
		}
		causes[caPath] = nil // best paths can form a loop
		repository = r.sourceOf(caPath)
		if ca, found := r.report.Object(caPath); found && (repository == nil || repository.Status != StatusFailed) {
			repository = causeOf(ca.Issuer())
		}
		causes[caPath] = repository
		return repository
	}
	add := func(payload fmt.Stringer, origin validate.Origin) {
		if origin.IsAsserted() {
			return
		}
		o, _ := r.report.Object(origin.Path)
		if repository := causeOf(o.Issuer()); repository != nil {
			repository.Cached = append(repository.Cached, CachedPayload{payload.String(), origin.Expires})
		}
	}
	for v := range r.report.VRPs() {
		add(v, v.Origin)
	}
	for _, a := range r.report.ASPAs() {
		add(a, a.Origin)
	}
	for _, k := range r.report.RouterKeys() {
		add(k, k.Origin)
	}
}

// fallbacks returns, by the path of a CA, each transfer whose newest state is not the one in use.
func (r *run) fallbacks() map[string]*Repository {
	found := map[string]*Repository{}
	for o := range r.report.Objects() {
		if !cache.IsKept(o.Path()) || o.Status() != validate.Valid {
			continue
		}
		if repository := r.sourceOf(o.Issuer()); repository != nil {
			found[o.Issuer()] = repository
		}
	}
	return found
}
