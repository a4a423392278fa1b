package validate

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/rpki-kedge/kedge/internal/text"
)

// String writes "AS64496 192.0.2.0/24", with the maximum length if it is longer.
func (v VRP) String() string {
	s := "AS" + strconv.FormatUint(uint64(v.ASN), 10) + " " + v.Prefix.String()
	if v.MaxLength != v.Prefix.Bits() {
		s += " up to /" + strconv.Itoa(v.MaxLength)
	}
	return s
}

// String names the customer and its first providers.
func (a ASPA) String() string {
	providers := make([]string, min(len(a.Providers), 8))
	for i := range providers {
		providers[i] = fmt.Sprint("AS", a.Providers[i])
	}
	return fmt.Sprintf("ASPA for AS%d with providers %s", a.Customer, text.Some(providers, len(a.Providers)))
}

// String names the AS and the key's identifier.
func (k RouterKey) String() string { return fmt.Sprintf("router key %v for AS%d", k.Key.ID, k.ASN) }

// A Change is a payload that one of two reports has and the other lacks.
type Change struct {
	// Payload is a VRP, an ASPA or a RouterKey.
	Payload fmt.Stringer
	// Path is the object that yields it, in the report that has it.
	Path   string
	Gained bool
}

// Changes yields the payloads that after has gained or lost against r.
func (r *Report) Changes(after *Report) iter.Seq[Change] {
	return changes(r.evaluation, after.evaluation)
}

func changes(before, after *evaluation) iter.Seq[Change] {
	return func(yield func(Change) bool) {
		_ = differ(slices.Collect(before.vrps), after.vrps, yield, func(a, b VRP) int {
			return cmp.Or(a.Prefix.Addr().Compare(b.Prefix.Addr()), a.Prefix.Bits()-b.Prefix.Bits(), a.MaxLength-b.MaxLength, cmp.Compare(a.ASN, b.ASN))
		}) && differ(before.aspas(), slices.Values(after.aspas()), yield, func(a, b ASPA) int {
			return cmp.Or(cmp.Compare(a.Customer, b.Customer), slices.Compare(a.Providers, b.Providers))
		}) && differ(before.routerKeys(), slices.Values(after.routerKeys()), yield, func(a, b RouterKey) int {
			return cmp.Or(cmp.Compare(a.ASN, b.ASN), slices.Compare(a.Key.SPKI, b.Key.SPKI))
		})
	}
}

type payload interface {
	fmt.Stringer
	source() string
}

func (o Origin) source() string { return o.Path }

// differ merges two sorted lists, and reports whether yield wants more.
func differ[P payload](before []P, after iter.Seq[P], yield func(Change) bool, compare func(a, b P) int) bool {
	for p := range after {
		for ; len(before) > 0 && compare(before[0], p) < 0; before = before[1:] {
			if !yield(Change{before[0], before[0].source(), false}) {
				return false
			}
		}
		if len(before) > 0 && compare(before[0], p) == 0 {
			before = before[1:]
		} else if !yield(Change{p, p.source(), true}) {
			return false
		}
	}
	return !slices.ContainsFunc(before, func(p P) bool { return !yield(Change{p, p.source(), false}) })
}
