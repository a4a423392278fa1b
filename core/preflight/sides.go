package preflight

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A survey is a side as it was given.
type survey struct {
	Side
	report *validate.Report
}

func (s survey) owns(path string) bool { return s.Path == "" || text.IsWithin(path, s.Path) }

// issuanceOf is nil unless the object is a CA certificate that can be read.
func issuanceOf(o validate.Object) *Issuance {
	if !o.Type().IsCA() {
		return nil
	}
	certificate := object.Decode(o.Path(), o.Data()).Certificate
	if certificate == nil {
		return nil
	}
	fault, _ := o.OwnFindings().FirstError()
	if fault.Message == "" && o.Type() != object.TypeTA {
		fault.Message = "It is not self-signed."
	}
	return &Issuance{Path: o.Path(), SHA256: o.SHA256(), Data: o.Data(), Certificate: certificate, fault: fault.Message}
}

// distinct adds an issuance to a list, unless it is there or is nil.
func distinct(list []*Issuance, i *Issuance) []*Issuance {
	if i == nil || slices.ContainsFunc(list, func(other *Issuance) bool { return other.SHA256 == i.SHA256 }) {
		return list
	}
	return append(list, i)
}

// certificate finds the TA certificate that the side publishes. A folder without one leaves it to the files of both sides.
func (s survey) certificate() (*Issuance, error) {
	var own, shared []*Issuance
	hasObjects := false
	if o, found := s.report.Object(s.Path); found && issuanceOf(o) != nil { // it may come from the state
		return issuanceOf(o), nil
	}
	for o := range s.report.Objects() {
		isOwn, isContainer := s.owns(o.Path()), o.Type() == object.TypeArchive
		fault, isFaulty := o.OwnFindings().FirstError()
		switch {
		case o.Path() == s.Path && isContainer && isFaulty:
			return nil, fmt.Errorf("%s cannot be read whole. %s", s.Path, fault.Message)
		case o.Path() == s.Path && !isContainer:
			return nil, errors.New(strings.TrimSpace(fmt.Sprintf("%s is not a TA certificate that can be read (it was read as: %s). %s",
				s.Path, o.Type().Noun(), fault.Message)))
		case o.Type() == object.TypeTA && isOwn:
			own = distinct(own, issuanceOf(o))
		case o.Type() == object.TypeTA:
			shared = distinct(shared, issuanceOf(o))
		}
		hasObjects = hasObjects || isOwn && !o.Expires().IsZero()
	}
	if own == nil && hasObjects {
		own = shared
	}
	if own == nil {
		return nil, fmt.Errorf("%s has no TA certificate that can be read", s.Path)
	}
	return s.theOnlyOne(own)
}

// theOnlyOne passes over the certificates that no TAL names, successors' certificates, and those that are not at a TAL's URI.
func (s survey) theOnlyOne(found []*Issuance) (*Issuance, error) {
	prefer := func(isWanted func(*Issuance, *validate.Anchor) bool) {
		isUnwanted := func(i *Issuance) bool {
			return !slices.ContainsFunc(s.report.Anchors, func(a *validate.Anchor) bool { return isWanted(i, a) })
		}
		if wanted := slices.DeleteFunc(slices.Clone(found), isUnwanted); len(wanted) > 0 {
			found = wanted
		}
	}
	prefer(func(i *Issuance, a *validate.Anchor) bool {
		return a.Key.Equal(i.Certificate.Key) && !s.isSuccessor(a.Key)
	})
	for _, i := range found {
		if !i.Certificate.Key.Equal(found[0].Certificate.Key) {
			return nil, fmt.Errorf("%s has the certificates of two trust anchors, %s and %s; give one anchor's files, or only its TAL",
				s.Path, found[0].Path, i.Path)
		}
	}
	prefer(func(i *Issuance, a *validate.Anchor) bool {
		o, _ := s.report.Object(i.Path)
		isThere := func(uri string) bool { return object.Location(uri) == object.Location(o.URI()) }
		return o.URI() != "" && slices.ContainsFunc(a.URIs, isThere)
	})
	if len(found) > 1 {
		return nil, fmt.Errorf("%s has %s for one key, such as %s and %s; keep only the one that is published, and give the others apart",
			s.Path, text.Count(len(found), "certificate"), found[0].Path, found[1].Path)
	}
	return found[0], nil
}

func (s survey) isSuccessor(key object.Key) bool {
	return slices.ContainsFunc(s.report.Anchors, func(a *validate.Anchor) bool {
		tak := a.Rollover.TAK
		return !a.Key.Equal(key) && tak != nil && tak.Successor != nil && tak.Successor.Key.Equal(key)
	})
}

// anchorFor returns the anchor that a certificate is meant for. Without a TAL, each key is an anchor.
func (s survey) anchorFor(current *Issuance) (*validate.Anchor, error) {
	anchors := s.report.Anchors
	for o := range s.report.Objects() {
		if fault, isFaulty := o.OwnFindings().FirstError(); o.Type() == object.TypeTAL && o.Status() != validate.Ignored && isFaulty {
			return nil, fmt.Errorf("the TAL %s cannot be read. %s", o.Path(), fault.Message)
		}
	}
	if i := slices.IndexFunc(anchors, func(a *validate.Anchor) bool { return a.Key.Equal(current.Certificate.Key) }); i >= 0 {
		return anchors[i], nil
	}
	if len(anchors) == 1 && !anchors[0].Assumed {
		return anchors[0], nil
	}
	return nil, fmt.Errorf("%s is not the certificate of any trust anchor here", current.Path)
}

// issuances adds to a list all that validators may have cached: the anchor's sound certificates, wherever they lie.
func (s survey) issuances(list []*Issuance, anchor *validate.Anchor) []*Issuance {
	add := func(o validate.Object) {
		if i := issuanceOf(o); i != nil && i.fault == "" && i.Certificate.Key.Equal(anchor.Key) {
			list = distinct(list, i)
		}
	}
	for o := range s.report.Objects() {
		if o.Type() == object.TypeTA {
			add(o)
		}
	}
	if cached := anchor.Tiebreak.Rounds[0].Cached; cached != nil { // it may come from the state
		if o, found := s.report.Object(cached.Path); found {
			add(o)
		}
	}
	return list
}
