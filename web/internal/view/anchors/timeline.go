package anchors

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/web/internal/picture"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// scrubSteps is the resolution of the timeline's cursor.
const scrubSteps = 400

// lastStop is the most Unix seconds that text.ParseTime reads. A certificate may last longer.
const lastStop = 1<<37 - 1

// Periods returns when each of an anchor's certificates is in force.
func Periods(a *validate.Anchor) (periods []picture.Period) {
	candidates, _ := result.LineUp(a)
	for _, c := range candidates[:min(len(candidates), ui.MostCandidates)] {
		if c.Key != "" {
			periods = append(periods, picture.Period{
				Name: ui.NamerOf(a)(c), From: c.NotBefore, Until: c.NotAfter, Selected: c == a.Tiebreak.Selected, Untrusted: a.Assumed,
			})
		}
	}
	return periods
}

func (p page) timeline(periods []picture.Period) g.Node {
	if periods == nil {
		return nil
	}
	return Figure(
		Scrubber("scrub", periods, p.Report.At),
		FigCaption(ui.Text("Drag the cursor to move the clock. Long stretches are compressed.")))
}

// Scrubber lays a slider over a timeline, so that the cursor moves by pointer and by keyboard alike.
func Scrubber(id string, periods []picture.Period, at time.Time) g.Node {
	return Div(Class("scrubber"), picture.Timeline(periods, at), timeSlider(id, picture.NewAxis(periods), at))
}

func timeSlider(id string, axis picture.Axis, at time.Time) g.Node {
	stops := make([]string, scrubSteps+1)
	for i := range stops {
		stops[i] = strconv.FormatInt(min(max(axis.Time(float64(i)/scrubSteps).Unix(), 0), lastStop), 10)
	}
	return Input(ID(id), Type("range"),
		Min("0"), Max(strconv.Itoa(scrubSteps)), Value(fmt.Sprintf("%.0f", scrubSteps*axis.Position(at))),
		Aria("label", "Evaluation time"), Aria("valuetext", at.Format(time.RFC3339)),
		ui.Does("time"), Data("stops", "@"+strings.Join(stops, " @")))
}
