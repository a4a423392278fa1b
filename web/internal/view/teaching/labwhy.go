package teaching

import (
	"slices"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// why gives the engine's verdict on the file that the last action was about, if the action had no effect or the file has a fault.
func (p page) why() g.Node {
	changes := p.LabEffect().Changes
	now, isThere := p.Lab.Subject(p.Report)
	fault := ""
	if isThere {
		fault = p.faultOf(now)
	}
	explainsLoss := func(c result.Change) bool { return !c.Gained && c.Responsible == now.Cause() }
	if !p.Lab.HasSubject() || changes != nil && (fault == "" || slices.ContainsFunc(changes, explainsLoss)) {
		return nil
	}
	var parts g.Group
	if isThere {
		parts = append(parts, p.ObjectLink(now.Path()), ui.Text(" "), p.verdictOn(now), ui.Text(" "), Span(ui.Text(fault)))
		if cause := now.Cause(); cause != "" && cause != now.Path() {
			parts = append(parts, p.SeeAlso(cause))
		}
	}
	if changes == nil {
		parts = append(parts, ui.Text(" "), Span(ui.Text(p.whyNoEffect(fault != ""))))
	}
	return P(ID("lab-why"), parts)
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
func (p page) whyNoEffect(hasFault bool) string {
	now, isThere := p.Lab.Subject(p.Report)
	before, wasThere := p.Lab.Subject(p.Lab.Before)
	isNew := isThere && (!wasThere || now.SHA256() != before.SHA256())
	switch {
	case !isThere && !wasThere:
		return "The validator does not get this file."
	case p.Lab.ValidObjectsChanged(p.Report) && isNew:
		return "What it allows was allowed already."
	case p.Lab.ValidObjectsChanged(p.Report):
		return "Another valid object still allows the same."
	case !isNew && before.Status() != validate.Valid:
		return "The file was not valid before, either."
	case isNew && hasFault:
		return ""
	case isThere && now.Type() == object.TypeTAK && p.Lab.Staged:
		return "A TAK changes nothing until its timer ends."
	}
	return "No ROA or ASPA has become valid or invalid."
}
