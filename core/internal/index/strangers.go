package index

import (
	"slices"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/internal/provenance"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// releaseStrangersContent frees what is held of a TAL, constraints or a self-signed certificate from a repository.
// Those kinds stay whole in memory even without KeepData, so any CA could fill it with files that look like them.
func (l *loading) releaseStrangersContent(f *File, size int) {
	const largestUsualTAL = 4096 // one of that size takes no more memory than any object
	isIgnored := f.origin.place.Origin == provenance.InRepository && !slices.Contains(l.options.Trusted, f.Path)
	isRetrievedTA := f.Kind == object.TypeTA && f.origin.place.Root != nil
	switch {
	case isIgnored && (f.Kind == object.TypeConstraints || size > largestUsualTAL):
		f.release("it was in a repository when it was loaded")
	case isRetrievedTA && l.selfSignedBytes.Add(int64(size)) > limits.SelfSignedSize:
		f.Kind = object.TypeUnknown
		f.release("the repositories have more than " + text.Size(limits.SelfSignedSize) + " of self-signed certificates")
	}
}

// release makes the file faulty, so that it cannot pass for an empty one if a later update trusts it.
func (f *File) release(why string) {
	f.Data, f.Issued, f.TAL, f.Constraints, f.Faulty = nil, nil, nil, nil, true
	f.Findings = finding.List{finding.New("input.unreadable", "This file was not kept, because %s.", why)}
}
