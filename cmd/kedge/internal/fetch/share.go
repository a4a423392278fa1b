package fetch

import (
	"iter"
	"slices"
	"sync"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
)

// An account stands for a CA or an anchor in every budget. What a CA spends counts for each CA above it too.
type account struct {
	// lineage runs from the anchor's account down to this one.
	lineage []*account
}

func newAccount(issuer *account) *account {
	a := &account{}
	if issuer != nil {
		a.lineage = slices.Clone(issuer.lineage)
	}
	a.lineage = append(a.lineage, a)
	return a
}

func (r *run) anchorAccount(name string) *account {
	key := "anchor " + name
	if r.accounts[key] == nil {
		r.accounts[key] = newAccount(nil)
	}
	return r.accounts[key]
}

// accountOf is for a CA whose issuers have been followed, so they lead to the anchor.
func (r *run) accountOf(ca validate.Object, anchor string) *account {
	if ca.Type() == object.TypeTA {
		return r.anchorAccount(anchor)
	}
	key := ca.SHA256()
	if r.accounts[key] == nil {
		issuer, _ := r.report.Object(ca.Issuer())
		r.accounts[key] = newAccount(r.accountOf(issuer, anchor))
	}
	return r.accounts[key]
}

// askers are the CAs that want one repository. Any CA can name another's repository,
// so a repository is always judged by the asker that has spent least.
type askers struct{ accounts sync.Map }

func askedBy(a *account) *askers {
	s := &askers{}
	s.add(a)
	return s
}

// add reports whether the CA is new, and not below one that has asked.
func (s *askers) add(a *account) bool {
	for _, above := range a.lineage {
		if _, hasAsked := s.accounts.Load(above); hasAsked {
			return false
		}
	}
	s.accounts.Store(a, true)
	return true
}

func (s *askers) all() iter.Seq[*account] {
	return func(yield func(*account) bool) {
		s.accounts.Range(func(a, _ any) bool { return yield(a.(*account)) })
	}
}

// shares holds what each CA has spent of one budget, with those below it. The key nil stands for all anchors together.
type shares map[*account]int64

func (s shares) add(a *account, amount int64) {
	s[nil] += amount
	for _, above := range a.lineage {
		s[above] += amount
	}
}

// hasRoom reports whether the last of a lineage may spend one more, if the first may spend total.
//
// Each CA may use three quarters of what the others below its issuer have left. One limit for every CA would not do:
// a registry's own CA needs most of the total, and any member can make more CAs.
func (s shares) hasRoom(lineage []*account, total int64) bool {
	allowed := total
	for i, ca := range lineage {
		if i > 0 {
			left := allowed - (s[lineage[i-1]] - s[ca])
			allowed = left - left/4
		}
		if s[ca] >= allowed {
			return false
		}
	}
	return true
}

// A rank is what each of a lineage has spent, and then a repository's own amount. So two ranks
// compare the CAs at which their lineages part, and a CA gains nothing by making more CAs.
type rank []int64

// rankOf returns the lowest rank among the askers.
func (s shares) rankOf(by *askers, own int64) (lowest rank) {
	for a := range by.all() {
		spent := make(rank, 0, len(a.lineage)+1)
		for _, above := range a.lineage {
			spent = append(spent, s[above])
		}
		spent = append(spent, own)
		if lowest == nil || slices.Compare(spent, lowest) < 0 {
			lowest = spent
		}
	}
	return lowest
}
