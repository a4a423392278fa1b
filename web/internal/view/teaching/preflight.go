package teaching

import (
	"path"
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/preflight"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/verdict"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// preflight draws the two certificates, and once revealed the verdict with its first reason.
func (p page) preflight(revealed bool) g.Node {
	result := p.Lab.Preflight()
	if result == nil {
		return ui.Muted("A preflight needs a current certificate and a new one.")
	}
	tile := func(role string, i *preflight.Issuance) g.Node {
		return Li(Class("routing-tile"), P(Strong(ui.Text(role)), ui.Text(" "), ui.Code(path.Base(i.Path))),
			P(ui.Textf("From %s", text.Time(i.Certificate.NotBefore))))
	}
	certificates := Ul(tile("Current", result.Current), tile("New", result.Candidate))
	outcome := Li(Class("routing-tile"), ui.Muted("?"))
	if revealed {
		outcome = preflightVerdict(result)
	}
	return Figure(Div(Class("routing"), Div(Class("routing-sides"),
		routingSide("routing-published", "TA certificates", certificates),
		routingSide("routing-announced", "Preflight at "+text.Time(p.Report.At), Ul(outcome)))))
}

func preflightVerdict(result *preflight.Result) g.Node {
	tone, reason := validate.Valid, "No check fails."
	if failed := verdict.With(result, preflight.Fail); len(failed) > 0 {
		firstSentence, _, _ := strings.Cut(failed[0].Message, ". ")
		tone, reason = validate.Invalid, strings.TrimSuffix(firstSentence, ".")+"."
	}
	return Li(Class("routing-tile "+string(tone)), P(ui.Badge(tone, verdict.Word(result))), P(ui.Text(reason)))
}
