package anchors

import (
	"slices"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// History draws the recorded runs.
func History(shown ui.Page) g.Node {
	p := page{shown}
	return g.Group{
		p.thisRun(),
		p.recordedRuns(),
		Div(Class("columns"), stateFile(), g.Iff(p.Route.Space == route.Mine, startOver)),
	}
}

func (p page) thisRun() g.Node {
	return ui.Card("This run",
		p.whatRecordingKeeps(),
		g.If(p.Route.Space != route.Mine, ui.Muted("Runs that you record here are temporary. They do not change your own workspace.")))
}

func (p page) whatRecordingKeeps() g.Node {
	pending, at := p.Pending(), text.Time(p.Report.At)
	switch {
	case pending == "":
		return P(ui.Text("There is nothing to record, as state is kept only for anchors that have a TAL."))
	case p.IsRecorded():
		return ui.Answer(ID("recorded"), ui.Textf("The state already holds all that the run of %s would keep.", at))
	}
	return g.Group{
		ui.Answer(ui.Textf("The run of %s is only a preview until you record it.", at)),
		P(Class("name"), ui.Text("Recording keeps, for "+pending)),
		ui.Row(recordButton()),
	}
}

func recordButton() g.Node {
	return ui.Button("Record this run", ui.Primary(), ID("record"), ui.Does("record"))
}

func (p page) recordedRuns() g.Node {
	latestFirst := slices.Clone(p.Runs)
	slices.Reverse(latestFirst)
	runs, pager := ui.Paged(p.Route, "run", slices.Values(latestFirst))
	rows := make([][]g.Node, len(runs))
	for i, run := range runs {
		rows[i] = []g.Node{ui.Text(text.Time(run.At)), Span(Class("name"), ui.Text(run.Summary))}
	}
	return ui.Card("Recorded runs",
		ui.ListOr("None yet.", []string{"Evaluated at", "What it left"}, rows),
		pager,
		ui.Row(g.If(len(runs) > 0, ui.Button("Remove the latest", ID("undo-run"), ui.Does("undo-run")))))
}

func stateFile() g.Node {
	return ui.Card("State file",
		P(ui.Text("The same file as "), ui.Code("kedge validate --state"), ui.Text(" reads and writes. Drop one here to import it."),
			g.Raw(ui.GetCommand)),
		ui.Row(ui.Button("Export the state", ID("export-state"), ui.Does("export-state"))))
}

func startOver() g.Node {
	return ui.Card("Start over",
		P(ui.Text("Clears the files, the settings and all recorded runs from this browser.")),
		ui.Panel("forgetting", "Forget everything…", false,
			P(ui.Text("This cannot be undone.")),
			ui.Row(ui.Button("Forget everything", Class("danger"), ID("forget"), ui.Does("forget")))))
}
