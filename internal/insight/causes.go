// Package insight answers the questions that people ask of a report: what to
// mend first, what runs out next, and how a route would fare.
package insight

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
)

// A Problem is the objects that are invalid, or incomplete, for one root cause.
type Problem struct {
	Cause  string
	Status validate.Status
	// Objects counts them, and Examples has the first few besides the cause.
	Objects  int
	Examples []string
	// Payloads counts what they would yield and no valid object does.
	Payloads int
}

const mostExamples = 5

// Problems groups what is not valid by root cause: the invalid first, and then
// by payloads lost.
func Problems(report *validate.Report) []Problem {
	type key struct {
		cause  string
		status validate.Status
	}
	var problems []Problem
	groups, groupOf := map[key]int{}, map[string]int{}
	for o := range report.Objects() {
		k := key{o.Cause(), o.Status()}
		if k.cause == "" || o.IsCopy() {
			continue
		}
		i, known := groups[k]
		if !known {
			i, groups[k], problems = len(problems), len(problems), append(problems, Problem{Cause: k.cause, Status: k.status})
		}
		p := &problems[i]
		if p.Objects++; o.Path() != k.cause && len(p.Examples) < mostExamples {
			p.Examples = append(p.Examples, o.Path())
		}
		if kind := o.Type(); kind == object.TypeROA {
			groupOf[o.Path()] = i
		} else if kind == object.TypeASPA || kind == object.TypeRouter {
			p.Payloads++
		}
	}
	if len(groupOf) > 0 {
		countLostVRPs(report, func(path string) *Problem {
			if i, ok := groupOf[path]; ok {
				return &problems[i]
			}
			return &Problem{}
		})
	}
	slices.SortFunc(problems, func(a, b Problem) int {
		return cmp.Or(strings.Compare(string(b.Status), string(a.Status)), b.Payloads-a.Payloads, b.Objects-a.Objects, strings.Compare(a.Cause, b.Cause))
	})
	return problems
}

type claim struct {
	validate.VRP
	status validate.Status
}

// eachPayload calls visit with all the claims to one payload at a time.
func eachPayload(report *validate.Report, visit func([]claim)) {
	var same []claim
	for v, status := range report.Claims() {
		if len(same) > 0 && (v.Prefix != same[0].Prefix || v.MaxLength != same[0].MaxLength || v.ASN != same[0].ASN) {
			visit(same)
			same = same[:0]
		}
		same = append(same, claim{v, status})
	}
	if len(same) > 0 {
		visit(same)
	}
}

func countLostVRPs(report *validate.Report, problemOf func(path string) *Problem) {
	eachPayload(report, func(claims []claim) {
		if !slices.ContainsFunc(claims, func(c claim) bool { return c.status == validate.Valid }) {
			problemOf(claims[0].Path).Payloads++
		}
	})
}

// Reasons returns the findings that say what the problem is: the cause's own,
// or else those by which another object blames it.
func (p Problem) Reasons(report *validate.Report) finding.List {
	cause, _ := report.Object(p.Cause)
	if cause.Status() == p.Status || len(p.Examples) == 0 {
		return decisive(cause, p.Status, "")
	}
	example, _ := report.Object(p.Examples[0])
	return decisive(example, p.Status, p.Cause)
}

func decisive(o validate.Object, status validate.Status, cause string) finding.List {
	all := Why(o)
	if direct := slices.DeleteFunc(slices.Clone(all), func(f finding.Finding) bool { return f.Cause != cause }); len(direct) > 0 && o.Status() == status {
		return direct
	}
	return all
}

// Why returns the findings that give an object its status.
func Why(o validate.Object) finding.List {
	status := o.Status()
	return slices.DeleteFunc(o.Findings(), func(f finding.Finding) bool {
		rule, _ := finding.Lookup(f.Rule)
		return status == validate.Invalid && f.Severity != finding.Error ||
			status == validate.Incomplete && !rule.Incomplete() && f.Rule != "constraints.unpaired"
	})
}
