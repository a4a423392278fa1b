package fetch

import (
	"context"
	"slices"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/rollover"
	"github.com/rpki-kedge/kedge/core/validate"
)

// clean removes the files that no server has sent in this run and that nothing needs, and evaluates without them.
func (r *run) clean(ctx context.Context) error {
	if r.config.Focus != nil {
		r.countUnread()
	}
	if slices.ContainsFunc(r.bound.holdings, r.bound.hasLost) {
		if err := r.evaluateWithinBounds(ctx); err != nil {
			return err
		}
	}
	hasSwitched := func(a *validate.Anchor) bool { return a.Rollover.Status == rollover.Switched }
	if slices.ContainsFunc(r.report.Anchors, hasSwitched) {
		return nil // the switch depends on the old key's files, which the next run removes
	}
	unneeded, stores := r.unneeded()
	if len(unneeded)+len(stores) == 0 {
		r.config.Cache.RemoveEmptyFolders()
		return nil
	}
	r.keepRenameWarnings()
	dropped := map[string]bool{}
	for _, name := range unneeded {
		dropped[name] = true
	}
	for _, store := range stores {
		for _, s := range store.Sources() {
			dropped[s.Name] = true
		}
		if err := store.Remove(); err != nil {
			return err
		}
	}
	if err := r.config.Cache.Remove(unneeded); err != nil {
		return err
	}
	r.config.Cache.RemoveEmptyFolders()
	return r.evaluate(ctx, func(path string) bool { return dropped[path] })
}

// unneeded returns single files, and whole stores. An RRDP store is removed only as a whole, because deltas need all of its files.
func (r *run) unneeded() (files []string, stores []cache.Store) {
	// unasked holds the files of rsync modules that were not asked.
	unasked := map[string]bool{}
	if r.config.Focus == nil { // a narrow run does not know what the rest is for
		for _, store := range r.unaskedStores() {
			sources := store.Sources()
			isNeeded := false
			for _, s := range sources {
				o, isLoaded := r.report.Object(s.Name)
				isNeeded = isNeeded || !isLoaded || r.mayBeNeeded(o)
				unasked[s.Name] = !store.IsRRDP()
			}
			if !isNeeded {
				stores = append(stores, store)
			}
		}
	}
	var leftOver []validate.Object
	for o := range r.report.Objects() {
		if cache.IsKept(o.Path()) || unasked[o.Path()] {
			leftOver = append(leftOver, o)
		}
	}
	offered := r.offeredCopies(leftOver, unasked)
	for _, o := range leftOver {
		if !r.mayBeNeeded(o) || offered[copyOf(o)] {
			files = append(files, o.Path())
		}
	}
	return files, stores
}

// A fileCopy is one content at one URI, from one server.
type fileCopy struct{ server, uri, hash string }

func copyOf(o validate.Object) fileCopy {
	return fileCopy{cache.ServerOf(o.Path()), o.URI(), o.SHA256()}
}

// offeredCopies says which of the files a server still offers, unchanged. What came
// by rsync is not needed either, once the CA's RRDP server has sent its manifest in use.
func (r *run) offeredCopies(leftOver []validate.Object, unasked map[string]bool) map[fileCopy]bool {
	uris, offered, upToDate := map[string]bool{}, map[fileCopy]bool{}, map[string]bool{}
	for _, o := range leftOver {
		uris[o.URI()] = true
	}
	var fromOwnServer []validate.Object
	for o := range r.report.Objects() {
		if len(uris) == 0 || !cache.IsLatest(o.Path()) || unasked[o.Path()] || !uris[o.URI()] {
			continue
		}
		offered[copyOf(o)] = true
		if from := r.sourceOf(o.Issuer()); from != nil && from.Kind == KindRRDP && from.store.Holds(o.Path()) {
			fromOwnServer = append(fromOwnServer, o)
			upToDate[o.Issuer()] = upToDate[o.Issuer()] || o.Type() == object.TypeManifest && o.Status() == validate.Valid
		}
	}
	for _, o := range fromOwnServer {
		if upToDate[o.Issuer()] {
			offered[fileCopy{uri: o.URI(), hash: o.SHA256()}] = true
		}
	}
	return offered
}

// mayBeNeeded reports whether a file is in use, or is unused only because of a problem above it that may be temporary.
func (r *run) mayBeNeeded(o validate.Object) bool {
	if o.Status() == validate.Valid {
		return true
	}
	cause, hasCause := r.report.Object(o.Cause())
	switch {
	case !hasCause || o.IsSuperseded() || cause.IsSuperseded():
		return false
	case o.Anchor() != "" && cause.Type() == object.TypeTA:
		return true // nothing is known while the anchor is down, as it is under a wrong clock
	case o.Expires().Before(r.report.At):
		return false
	case o.Anchor() == "":
		return !r.hasEveryAnchor() // without its anchor's own files, nothing shows whose it is
	case o.Status() == validate.Incomplete:
		return true
	case cause.Type() == object.TypeCA:
		return false // its CA is revoked, or gone
	}
	isOwnPoint := cause.Issuer() == o.Issuer()
	return !isOwnPoint || isPremature(cause)
}

// isPremature reports whether a file is not valid yet, which a wrong clock can cause.
func isPremature(o validate.Object) bool {
	findings := o.Findings()
	return findings.Has("manifest.premature") || findings.Has("crl.premature") || findings.Has("cert.not-yet-valid")
}

func (r *run) hasEveryAnchor() bool {
	return r.allAnswered() && !slices.ContainsFunc(r.report.Anchors, func(a *validate.Anchor) bool { return a.Tiebreak.Selected == nil })
}

// keepRenameWarnings keeps the warning that RFC 9981 asks for, because the manifest with the old name is about to be deleted.
func (r *run) keepRenameWarnings() {
	for o := range r.report.Objects() {
		if o.Type() != object.TypeManifest || o.IsCopy() || !o.HasWarnings() {
			continue
		}
		for _, f := range o.Findings() {
			if f.Rule == "manifest.renamed" {
				r.warnings = append(r.warnings, o.URI()+": "+f.Message)
			}
		}
	}
}
