package lab

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rpki-kedge/kedge/core/rollover"
	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A Condition is something that the engine's report either shows or does not.
type Condition struct {
	// Written is as the script has it, on that Line. Sentence says it to a student.
	Written, Sentence string
	Line              int
	// Route and State are set for a condition about a route's state.
	Route routes.Route
	State routes.State

	holds func(*Lab, *validate.Report) bool
}

// A conditionKind reads the fields of its usage, as an action has them.
type conditionKind struct {
	read  func(Action) (Condition, error)
	usage usage
}

var conditions = map[string]conditionKind{
	"route":      {routeIs, "prefix origin state..."},
	"vrps":       {vrpsNumber, "count"},
	"vrps-until": {vrpsLastUntil, "date"},
	"providers":  {providersAre, "customer providers..."},
	"uses":       {usesCertificate, "certificate"},
	"preflight":  {preflightSays, "verdict [check]"},
	"rollover":   {rolloverIs, "status [until]"},
	"reaches":    {packetReaches, "from address as"},
	"passes":     {packetPasses, "from address as"},
	"path":       {bestPathIs, "as prefix path..."},
	"drops":      {dropsRoute, "as prefix neighbour"},
}

func parseCondition(written string, line int) (Condition, error) {
	written = strings.Join(strings.Fields(text.Plain(written)), " ")
	keyword, rest, _ := strings.Cut(written, " ")
	k, known := conditions[strings.ToLower(keyword)]
	if !known {
		return Condition{}, fmt.Errorf("%s is not one of the conditions: %s",
			text.Excerpt(keyword), strings.Join(slices.Sorted(maps.Keys(conditions)), ", "))
	}
	fields, err := k.usage.read(keyword, rest)
	if err != nil {
		return Condition{}, err
	}
	c, err := k.read(fields)
	c.Written, c.Line = written, line
	return c, err
}

// Holds reports whether the report on view shows the condition.
func (l *Lab) Holds(c Condition, report *validate.Report) bool { return c.holds(l, report) }

func routeIs(a Action) (Condition, error) {
	r, err := a.route()
	if err != nil {
		return Condition{}, err
	}
	state := routes.State(strings.ReplaceAll(a["state"], " ", "-"))
	wording, known := map[routes.State]string{
		routes.Valid:    "The route %v from AS%d is valid.",
		routes.Invalid:  "The route %v from AS%d is invalid.",
		routes.NotFound: "The route %v from AS%d is not found.",
	}[state]
	if !known {
		return Condition{}, a.mistake("state", errors.New("it must be valid, invalid or not-found"))
	}
	holds := func(l *Lab, report *validate.Report) bool { return l.StateOf(r, routes.FromReport(report)) == state }
	return Condition{Sentence: fmt.Sprintf(wording, r.Prefix, r.Origin), Route: r, State: state, holds: holds}, nil
}

func vrpsNumber(a Action) (Condition, error) {
	count, err := strconv.Atoi(a["count"])
	if err != nil || count < 0 {
		return Condition{}, a.mistake("count", errors.New("it must be a number"))
	}
	holds := func(_ *Lab, report *validate.Report) bool { return len(slices.Collect(report.VRPs())) == count }
	return Condition{Sentence: fmt.Sprintf("The number of VRPs is %d.", count), holds: holds}, nil
}

func vrpsLastUntil(a Action) (Condition, error) {
	end, err := a.time("date")
	holds := func(_ *Lab, report *validate.Report) bool {
		var latest int64
		for v := range report.VRPs() {
			latest = max(latest, v.Expires)
		}
		return latest == end.Unix()
	}
	return Condition{Sentence: fmt.Sprintf("The last VRP expires on %s.", end.Format(time.DateOnly)), holds: holds}, err
}

func providersAre(a Action) (Condition, error) {
	customer, err := a.asNumber("customer")
	if err != nil {
		return Condition{}, err
	}
	var wanted []uint32
	sentence := fmt.Sprintf("AS%d has no valid ASPA.", customer)
	if a["providers"] != "none" {
		wanted, err = a.asNumbers("providers")
		sentence = fmt.Sprintf("The providers of AS%d are %s.", customer, text.AllASes(wanted))
	}
	holds := func(_ *Lab, report *validate.Report) bool {
		for _, aspa := range report.ASPAs() {
			if aspa.Customer == customer {
				return slices.Equal(aspa.Providers, wanted)
			}
		}
		return wanted == nil
	}
	return Condition{Sentence: sentence, holds: holds}, err
}

func usesCertificate(a Action) (Condition, error) {
	name := strings.TrimSuffix(a["certificate"], ".cer")
	if name == "" {
		return Condition{}, errors.New("write uses NAME, or uses none")
	}
	sentence := fmt.Sprintf("The validator uses %s.cer.", name)
	if name == "none" {
		sentence = "The validator can use no TA certificate."
	}
	holds := func(_ *Lab, report *validate.Report) bool {
		if len(report.Anchors) == 0 || report.Anchors[0].Assumed || report.Anchors[0].Tiebreak.Selected == nil {
			return name == "none"
		}
		selected, _ := report.Object(report.Anchors[0].Tiebreak.Selected.Path) // it may be the copy in a recorded run
		for o := range report.Objects() {
			if path.Base(o.Path()) == name+".cer" && o.SHA256() == selected.SHA256() {
				return true
			}
		}
		return false
	}
	return Condition{Sentence: sentence, holds: holds}, nil
}

func rolloverIs(a Action) (Condition, error) {
	status := rollover.Status(a["status"])
	sentence, known := map[rollover.Status]string{
		rollover.None:     "No rollover is under way.",
		rollover.Pending:  "The rollover's timer is running.",
		rollover.Switched: "The validator switches to the successor key.",
	}[status]
	if !known {
		return Condition{}, a.mistake("status", errors.New("it must be none, pending or switched"))
	}
	end, err := a.timeOr("until", time.Time{})
	if !end.IsZero() {
		sentence = fmt.Sprintf("The timer ends on %s.", end.Format(time.DateOnly))
	}
	holds := func(_ *Lab, report *validate.Report) bool {
		if len(report.Anchors) == 0 {
			return false
		}
		actual := report.Anchors[0].Rollover
		endsThatDay := actual.Timer != nil && actual.Timer.Expires.Truncate(day).Equal(end.Truncate(day))
		return actual.Status == status && (end.IsZero() || endsThatDay)
	}
	return Condition{Sentence: sentence, holds: holds}, err
}
