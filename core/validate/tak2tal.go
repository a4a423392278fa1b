package validate

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/object"
)

// ErrUntrusted means that a TAK passes every check, but no TAL names its key.
var ErrUntrusted = errors.New("no TAL names its trust anchor")

// TAK returns the keys of the TAK at path, if RFC 9691 section 7 lets them
// become TALs. It returns them with ErrUntrusted too, for a caller that tells
// the user so. With any other error they are nil.
func (r *Report) TAK(path string) (*object.TAK, error) {
	o, found := r.Object(path)
	switch {
	case !found:
		return nil, errors.New("there is no such file")
	case o.Type() != object.TypeTAK:
		return nil, fmt.Errorf("it is not a TAK but of type %s", o.Type())
	case o.Status() == Valid:
		return o.entry.tak, nil
	}
	findings := o.Findings()
	if fault, ok := findings.FirstError(); ok {
		return nil, fmt.Errorf("it is invalid. %s", fault.Message)
	}
	if under := o.verdict().under; under.certificate != nil {
		p := r.evaluation.probe(under.tree, under.certificate)
		if p.tak == o.entry.node && p.takGrade == sound {
			return o.entry.tak, ErrUntrusted
		}
	}
	findings = slices.DeleteFunc(findings, func(f finding.Finding) bool { return !isAboutAbsence(f) || f.Rule == "missing.tal" })
	messages := make([]string, len(findings))
	for i, f := range findings {
		messages[i] = f.Message
	}
	return nil, fmt.Errorf("it needs its TA certificate, manifest and CRL. %s", strings.Join(messages, " "))
}
