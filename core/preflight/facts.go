package preflight

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/registry"
)

// facts are what the checks look at.
type facts struct {
	at          time.Time
	minValidity time.Duration
	anchor      *validate.Anchor

	current, candidate *Issuance
	// others are the current and the earlier issuances, without the candidate.
	others     []*Issuance
	validators []Validator

	// before and after are the repository under each side's certificate. They are nil if unvalidated says why.
	before, after *validate.Report
	unvalidated   string
	rollover      *Rollover
}

func (p Plan) gatherFacts(ctx context.Context) (_ *facts, err error) {
	p.Options.At, p.Options.Manual = p.Options.At.UTC().Truncate(time.Second), true // so that no key is switched
	now := survey{p.Current, p.Current.Repository.Evaluate(p.Options)}
	next := survey{p.Candidate, now.report}
	if p.Candidate.Repository != p.Current.Repository {
		next.report = p.Candidate.Repository.Evaluate(p.Options)
	}
	f := &facts{at: p.Options.At, minValidity: p.MinValidity}
	if f.current, err = now.certificate(); err != nil {
		return nil, err
	}
	if f.candidate, err = next.certificate(); err != nil {
		return nil, err
	}
	if f.anchor, err = now.anchorFor(f.current); err != nil {
		return nil, err
	}
	if o, _ := next.report.Object(f.candidate.Path); o.Type() != object.TypeTA && !f.isAnchors(f.candidate) {
		return nil, fmt.Errorf("%s is not a TA certificate: another CA has issued it", o.Path())
	}
	cacheable := now.issuances([]*Issuance{f.current}, f.anchor)
	f.validators = []Validator{f.follow(nil)}
	for _, i := range cacheable {
		if i.SHA256 != f.candidate.SHA256 {
			f.others = append(f.others, i)
		}
		if i.SHA256 != f.candidate.SHA256 || i == f.current {
			f.validators = append(f.validators, f.follow(i))
		}
	}
	return f, p.validateRepository(ctx, f, now, next)
}

func (f *facts) isAnchors(i *Issuance) bool { return i.Certificate.Key.Equal(f.anchor.Key) }

// validateRepository does so at the first moment when validators can use the candidate.
func (p Plan) validateRepository(ctx context.Context, f *facts, now, next survey) (err error) {
	if start := f.candidate.Certificate.NotBefore; start.After(p.Options.At) {
		p.Options.At = start
	}
	switch {
	case !now.hasRepository() && !next.hasRepository():
		f.unvalidated = "No repository was given."
	case f.selects(p.Options.At, nil, f.candidate) == nil:
		f.unvalidated = "Validators cannot use the candidate."
	default:
		if f.before, err = p.validateUnder(ctx, now, f.current, f.anchor); err != nil {
			return err
		}
		f.after = f.before // as it is when only a TAK is checked
		if next.Repository != now.Repository || f.candidate.SHA256 != f.current.SHA256 {
			if f.after, err = p.validateUnder(ctx, next, f.candidate, f.anchor); err != nil {
				return err
			}
		}
		f.rollover = f.followTAK()
	}
	return nil
}

func (s survey) hasRepository() bool {
	for o := range s.report.Objects() {
		if o.Type() != object.TypeTA && !o.Expires().IsZero() {
			return true
		}
	}
	return false
}

// validateUnder makes the anchor the only one, and puts the certificate in the place of any other for its key.
func (p Plan) validateUnder(ctx context.Context, s survey, certificate *Issuance, anchor *validate.Anchor) (*validate.Report, error) {
	replaced := map[string]bool{}
	for o := range s.report.Objects() {
		switch o.Type() {
		case object.TypeTA:
			i := issuanceOf(o)
			replaced[o.Path()] = i != nil && i.Certificate.Key.Equal(anchor.Key)
		case object.TypeTAL:
			replaced[o.Path()] = o.Status() != validate.Ignored
		case object.TypeConstraints:
			replaced[o.Path()] = o.Status() != validate.Ignored && !slices.Contains(anchor.Constraints, o.Path())
		default:
		}
	}
	locator := object.TAL{Key: anchor.Key, URIs: anchor.URIs}
	if anchor.Assumed {
		locator.URIs = []string{registry.UnknownURI}
	}
	tal, loose := input.Bytes(anchor.Name+".tal", locator.Encode()), input.Bytes("the TA certificate", certificate.Data)
	tal.Explicit = true
	repository, err := p.Loader.Update(ctx, s.Repository, func(path string) bool { return replaced[path] }, []input.Source{tal, loose})
	if err != nil {
		return nil, err
	}
	options := p.Options
	options.Cached, options.Order, options.Suppose = nil, nil, validate.Supposition{Winner: loose.Name}
	return repository.Evaluate(options), nil
}
