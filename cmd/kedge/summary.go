package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/rollover"
	"github.com/rpki-kedge/kedge/core/tiebreak"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/insight"
	"github.com/rpki-kedge/kedge/internal/registry"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A printer writes lines in which text from files stays text.
type printer struct{ *bufio.Writer }

func (p printer) linef(indent int, format string, args ...any) {
	fmt.Fprintln(p, strings.Repeat("  ", indent)+text.Printable(fmt.Sprintf(format, args...)))
}

func (p printer) headingf(format string, args ...any) {
	fmt.Fprintln(p)
	p.linef(0, format, args...)
}

func (p printer) findings(indent int, list finding.List) {
	for _, f := range list {
		p.linef(indent, "%s: %s", f.Severity, f.Message)
		p.linef(indent+1, "[%s, %s]", f.Rule, f.Reference)
	}
}

// A summary is the text form of a report.
type summary struct {
	printer
	report *validate.Report
	// all adds notices, and lifts most, which bounds each list.
	all  bool
	most int
}

func writeSummary(w io.Writer, report *validate.Report, all bool) error {
	s := summary{printer{bufio.NewWriter(w)}, report, all, 20}
	if all {
		s.most = math.MaxInt
	}
	counts := report.Counts()
	s.linef(0, "Files at %s: %s valid, %s invalid, %s incomplete, %s ignored.", text.Time(report.At), text.Number(counts[validate.Valid]),
		text.Number(counts[validate.Invalid]), text.Number(counts[validate.Incomplete]), text.Number(counts[validate.Ignored]))
	if len(report.Anchors) == 0 {
		s.headingf("There is no trust anchor. Add a TAL, or nothing can be valid.")
	}
	for _, a := range report.Anchors {
		s.anchor(a)
	}
	s.problems()
	s.warnings()
	s.files()
	s.payloads()
	return s.Flush()
}

func (s summary) more(count int, noun string) {
	if count > s.most {
		s.linef(1, "... and %s (--all lists them)", text.Count(count-s.most, "more "+noun))
	}
}

func (s summary) anchor(a *validate.Anchor) {
	title := "Anchor " + a.Name
	if known, ok := registry.ByFingerprint(a.Key.Fingerprint()); ok {
		title += " (" + known.Name + "'s key)"
	}
	if a.Assumed {
		title += ", assumed: no TAL names its key"
	}
	s.headingf("%s", title)
	s.linef(1, "%s [%s]", a.Tiebreak.Verdict(func(c *tiebreak.Candidate) string { return c.Path }), a.Tiebreak.DecidedBy)
	for _, round := range a.Tiebreak.Rounds {
		if round.Retrieved != nil && round.Step > 1 && round.DecidedBy != tiebreak.NothingCached {
			step := round.Steps()[round.Step-1]
			s.linef(2, "%s, step %d: %s %s", round.Retrieved.Path, step.Number, step.Question, step.Answer)
		}
	}
	for _, file := range a.Constraints {
		s.linef(1, "Constrained by %s.", file)
	}
	s.rollover(a.Rollover)
	s.findings(1, a.Findings)
	for _, demand := range s.report.Equivalence(a) {
		s.linef(1, "%s under both keys: %s.", demand.Name, map[bool]string{true: "yes", false: "no"}[len(demand.Differences) == 0])
		for _, difference := range demand.Differences[:min(len(demand.Differences), s.most)] {
			s.linef(2, "%s", difference)
		}
		s.more(len(demand.Differences), "difference")
	}
}

func (s summary) rollover(r validate.Rollover) {
	if r.Status == rollover.None {
		return
	}
	s.linef(1, "Key rollover: %s.", r.Status)
	if s.all { // otherwise the anchor's findings say enough
		for _, check := range r.Checks {
			s.linef(2, "%s %s", check.Question, check.Answer)
		}
	}
}

func (s summary) problems() {
	problems := insight.Problems(s.report)
	if problems != nil {
		s.headingf("Problems, by root cause")
	}
	for _, p := range problems[:min(len(problems), s.most)] {
		s.linef(1, "%s: %s %s, %s lost", p.Cause, text.Count(p.Objects, "object"), p.Status, text.Count(p.Payloads, "payload"))
		s.findings(2, p.Reasons(s.report))
		if p.Examples != nil {
			others := p.Objects
			if cause, found := s.report.Object(p.Cause); found && cause.Status() == p.Status && cause.Cause() == p.Cause {
				others--
			}
			s.linef(2, "affects %s", text.Some(p.Examples, others))
		}
	}
	s.more(len(problems), "cause")
}

// remarks returns what is worth saying of an object and is not among the problems.
func (s summary) remarks(o validate.Object) finding.List {
	disregarded := o.Status() == validate.Ignored && (o.Type() == object.TypeTAL || o.Type() == object.TypeConstraints)
	if !s.all && !disregarded && !o.HasWarnings() {
		return nil
	}
	return slices.DeleteFunc(o.Findings(), func(f finding.Finding) bool {
		rule, _ := finding.Lookup(f.Rule)
		return f.Severity == finding.Error || rule.Incomplete() || f.Severity == finding.Notice && !s.all
	})
}

func (s summary) warnings() {
	count := 0
	for o := range s.report.Objects() {
		remarks := s.remarks(o)
		if len(remarks) == 0 {
			continue
		}
		if count++; count == 1 {
			s.headingf("%s", map[bool]string{false: "Warnings", true: "Warnings and notices"}[s.all])
		}
		if count <= s.most {
			s.linef(1, "%s", o.Path())
			s.findings(2, remarks)
		}
	}
	s.more(count, "file")
}

func (s summary) files() {
	s.headingf("Files")
	count := 0
	for o := range s.report.Objects() {
		if count++; count <= s.most {
			s.linef(1, "%-10s  %-19s  %s", o.Status(), o.Type().Noun(), o.Path())
		}
	}
	s.more(count, "file")
}

func (s summary) payloads() {
	vrps, aspas, keys := 0, s.report.ASPAs(), s.report.RouterKeys()
	for range s.report.VRPs() {
		vrps++
	}
	s.headingf("Payloads: %s, %s, %s", text.Count(vrps, "VRP"), text.Count(len(aspas), "ASPA"), text.Count(len(keys), "router key"))
	count := 0
	show := func(payload fmt.Stringer, origin validate.Origin) {
		if count++; count <= s.most {
			s.linef(1, "%v (anchor %s, expires %s)", payload, origin.Anchor, text.Unix(origin.Expires))
		}
	}
	for v := range s.report.VRPs() {
		show(v, v.Origin)
	}
	for _, a := range aspas {
		show(a, a.Origin)
	}
	for _, k := range keys {
		show(k, k.Origin)
	}
	s.more(count, "payload")
}
