package teaching

import (
	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// why explains what the last action's numbers do not.
func (p page) why(announcements []lab.Announcement) g.Node {
	var said g.Node
	hasEffect := p.LabEffect().Changes != nil
	switch last := p.Lab.Script.Own[len(p.Lab.Script.Own)-1]["do"]; {
	case last == "announce":
		said = p.verdictOnRoute(announcements[len(announcements)-1])
	case p.faultOfNewFile() != "":
		said = p.verdictOnFile()
	case hasEffect || !p.Lab.HasSubject():
		return nil
	case last == "own":
		said = ui.Text("Next, add a ROA for this route.")
	default:
		said = g.Group{p.verdictOnFile(), ui.Text(" "), Span(ui.Text(p.whyNoEffect()))}
	}
	return P(ID("lab-why"), said)
}

func (p page) verdictOnRoute(a lab.Announcement) g.Node {
	reason := shortReason(routes.FromReport(p.Report).Check(a.Route))
	if a.IsForged() && a.State == routes.Valid {
		reason = "Origin validation cannot see the forgery."
	}
	return g.Group{ui.Badge(toneOf(a.State), wordsFor(a.State)), ui.Text(" "), g.If(a.State != lab.CannotTell, Span(ui.Text(reason)))}
}

// verdictOnFile is the engine's, on the file that the last action was about.
func (p page) verdictOnFile() g.Node {
	o, isThere := p.Lab.Subject(p.Report)
	if !isThere {
		return nil
	}
	return g.Group{
		p.NameLink(o.Path()), ui.Text(" "), p.verdictOn(o), ui.Text(" "), Span(ui.Text(p.faultOf(o))),
		g.If(o.Cause() != "" && o.Cause() != o.Path(), g.Group{ui.Text(" → "), p.NameLink(o.Cause())}),
	}
}

// newFile is what the last action signed, if the validator gets it.
func (p page) newFile() (validate.Object, bool) {
	now, isThere := p.Lab.Subject(p.Report)
	before, wasThere := p.Lab.Subject(p.Lab.Before)
	return now, isThere && (!wasThere || now.SHA256() != before.SHA256())
}

func (p page) faultOfNewFile() string {
	if o, isNew := p.newFile(); isNew {
		return p.faultOf(o)
	}
	return ""
}

func (p page) verdictOn(o validate.Object) g.Node {
	if o.Status() == validate.Valid && p.winnerOver(o) != nil {
		return ui.Badge(validate.Ignored, "not used")
	}
	return ui.Status(o.Status())
}

// faultOf is the first thing that the engine holds against an object, or "".
func (p page) faultOf(o validate.Object) string {
	findings := o.Findings()
	if cause := o.RootCause(); cause != nil {
		findings = cause.Findings
	} else if a := p.winnerOver(o); a != nil {
		return a.Tiebreak.Verdict(ui.NamerOf(a))
	}
	if len(findings) == 0 || o.Status() == validate.Valid && findings[0].Severity == finding.Notice {
		return ""
	}
	return findings[0].Message
}

// winnerOver returns the anchor of a TA certificate that has lost the tiebreak, or nil.
func (p page) winnerOver(o validate.Object) *validate.Anchor {
	for _, a := range p.Report.Anchors {
		if selected := a.Tiebreak.Selected; o.Type() == object.TypeTA && selected != nil && selected.SHA256 != o.SHA256() {
			return a
		}
	}
	return nil
}

// whyNoEffect says what the file's own verdict leaves open.
func (p page) whyNoEffect() string {
	now, isNew := p.newFile()
	before, wasThere := p.Lab.Subject(p.Lab.Before)
	switch {
	case !isNew && !wasThere:
		return "The validator does not get this file."
	case p.Lab.ValidObjectsChanged(p.Report) && isNew:
		return "What it allows was allowed already."
	case p.Lab.ValidObjectsChanged(p.Report):
		return "Another valid object still allows the same."
	case !isNew && before.Status() != validate.Valid:
		return "The file was not valid before, either."
	case isNew && now.Type() == object.TypeTAK && p.Lab.Staged:
		return "A TAK changes nothing until its timer ends."
	}
	return "No ROA or ASPA has become valid or invalid."
}
