package insight

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"time"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
)

// An Expiry is a valid object running out, if nothing is reissued.
type Expiry struct {
	At     time.Time
	Object validate.Object
	// Payloads counts those that depend on it alone, and Examples has the first few.
	Payloads int
	Examples []fmt.Stringer
}

// mostExpiries lets a set of them be the bits of one word.
const mostExpiries = 24

// Expiries returns the next objects to run out, soonest first, and how many there are in all.
func Expiries(report *validate.Report) (next []Expiry, total int) {
	losers := map[string]bool{}
	for _, a := range report.Anchors {
		for _, round := range a.Tiebreak.Rounds {
			if loser := round.Loser(); loser != nil && round.Winner != nil && loser.SHA256 != round.Winner.SHA256 {
				losers[loser.Path] = true
			}
		}
	}
	sooner := func(a, b Expiry) int {
		return cmp.Or(a.At.Compare(b.At), reach(a.Object)-reach(b.Object), strings.Compare(a.Object.Path(), b.Object.Path()))
	}
	for o := range report.Objects() {
		if e := (Expiry{At: o.Expires(), Object: o}); !e.At.IsZero() && o.Status() == validate.Valid && !o.IsCopy() && !losers[o.Path()] {
			if total++; len(next) < mostExpiries || sooner(e, next[len(next)-1]) < 0 {
				i, _ := slices.BinarySearchFunc(next, e, sooner)
				next = slices.Insert(next, i, e)
				next = next[:min(len(next), mostExpiries)]
			}
		}
	}
	countDependants(report, next)
	return next, total
}

// reach puts first, among objects that end together, those that take the most with them.
func reach(o validate.Object) int {
	return int(uint8(slices.Index([]object.Type{object.TypeTA, object.TypeCA, object.TypeManifest, object.TypeCRL}, o.Type())))
}

func countDependants(report *validate.Report, expiries []Expiry) {
	own, ofCA := map[string]uint32{}, map[string]uint32{}
	for i, e := range expiries {
		if kind := e.Object.Type(); kind == object.TypeManifest || kind == object.TypeCRL {
			own[e.Object.Issuer()] |= 1 << i // it takes the whole publication point
		} else {
			own[e.Object.Path()] |= 1 << i
		}
	}
	dependsOn := func(path string) uint32 {
		o, _ := report.Object(path)
		above, known := ofCA[o.Issuer()]
		if !known {
			chain := o.Chain()
			for _, hop := range chain[:len(chain)-1] {
				above |= own[hop.Path]
			}
			ofCA[o.Issuer()] = above
		}
		return above | own[path]
	}
	count := func(payload fmt.Stringer, set uint32) {
		for ; set != 0; set &= set - 1 {
			e := &expiries[bits.TrailingZeros32(set)]
			if e.Payloads++; len(e.Examples) < mostExamples {
				e.Examples = append(e.Examples, payload)
			}
		}
	}
	eachPayload(report, func(claims []claim) {
		set, supplied := ^uint32(0), false
		for _, c := range claims {
			if c.status == validate.Valid {
				set, supplied = set&dependsOn(c.Path), true
			}
		}
		if supplied {
			count(claims[0].VRP, set)
		}
	})
	for _, a := range report.ASPAs() {
		count(a, dependsOn(a.Path))
	}
	for _, k := range report.RouterKeys() {
		count(k, dependsOn(k.Path))
	}
}
