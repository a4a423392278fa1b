package teaching

import (
	"path"
	"slices"
	"strings"
	"time"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/core/rollover"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/web/internal/picture"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/view/anchors"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// isRevealed reports whether a picture may show results. An exercise is revealed by trying something, right or wrong.
func (s slide) isRevealed() bool {
	return !s.isAsking() && (s.step.Goals == nil || s.isChanged() || s.step.SignsFor == "")
}

// picture shows what the validator is given, and after the answer is revealed, its result.
func (s slide) picture() g.Node {
	revealed := s.isRevealed()
	a := s.Anchor("")
	switch {
	case s.step.Picture == "routes":
		return s.routing(s.roaPayloads(revealed), revealed)
	case s.step.Picture == "network":
		return s.networkOf(revealed).picture()
	case s.step.Picture == "copies":
		return s.routing(s.copies(revealed), revealed)
	case s.step.Picture == "preflight":
		return s.preflight(revealed)
	case a == nil:
		return ui.Muted("The lesson's TAL has been removed, so there is nothing to draw.")
	case s.step.Picture == "certificates":
		return s.candidates(a)
	case s.step.Picture == "keys":
		return s.rollover(a)
	}
	return s.resourceLevels(a)
}

func (s slide) candidates(a *validate.Anchor) g.Node {
	periods := anchors.Periods(a)
	if periods == nil {
		return nil
	}
	_, hasCached := result.LineUp(a)
	for i := range periods {
		periods[i].Selected = periods[i].Selected && !s.isAsking()
		periods[i].Role = "retrieved"
	}
	if hasCached {
		periods[0].Role = "cached"
	}
	caption := "When each certificate is valid. Drag the cursor to move the clock."
	if !s.isAsking() {
		caption = a.Tiebreak.Verdict(ui.NamerOf(a))
	}
	return Figure(anchors.Scrubber("slide-scrub", periods, s.Report.At), FigCaption(ui.Text(caption)))
}

// resourceLevels follows the ROAs' IPv4 prefixes down from the anchor.
func (s slide) resourceLevels(a *validate.Anchor) g.Node {
	cas, roas := s.pathsToROAs()
	var prefixes resources.Set
	for _, roa := range roas {
		prefixes = prefixes.Union(roa.Listed)
	}
	var levels []picture.Level
	for _, file := range a.Constraints {
		levels = append(levels, picture.Level{Name: path.Base(file) + " allows", Listed: s.ConstraintsAt(file).Allowed.Intersect(prefixes)})
	}
	for _, certificate := range cas {
		levels = append(levels, s.level(certificate, prefixes, nil))
	}
	for _, certificate := range roas {
		levels = append(levels, s.level(certificate, prefixes, a.Constraints))
	}
	caption := picture.Legend(levels)
	if s.isAsking() {
		caption = ui.Text("What each file lists of the ROAs' prefixes, from the top down.")
	}
	return Figure(picture.Narrowing(levels, resources.IPv4), FigCaption(caption))
}

// pathsToROAs returns the CA certificates above the ROAs, from the top down, and the ROAs' own.
func (s slide) pathsToROAs() (cas, roas []validate.Hop) {
	for o := range s.Report.Objects() {
		if o.Type() != object.TypeROA {
			continue
		}
		for _, certificate := range o.Chain() {
			if certificate.Path == o.Path() {
				roas = append(roas, certificate)
			} else if !slices.ContainsFunc(cas, func(seen validate.Hop) bool { return seen.Path == certificate.Path }) {
				cas = append(cas, certificate)
			}
		}
	}
	return cas, roas
}

// level draws as much of a certificate's resources as is among the prefixes. The constraints files apply to it.
func (s slide) level(certificate validate.Hop, prefixes resources.Set, constraints []string) picture.Level {
	level := picture.Level{Name: path.Base(certificate.Path), Listed: certificate.Listed.Intersect(prefixes)}
	o, found := s.Report.Object(certificate.Path)
	if s.isAsking() || !found {
		return level
	}
	level.Badge, level.Overclaimed = ui.Status(o.Status()), certificate.Overclaimed.Intersect(prefixes)
	if o.Status() == validate.Valid {
		level.Verified = certificate.Verified.Intersect(prefixes)
	}
	for _, file := range constraints {
		level.Denied = level.Denied.Union(level.Listed.Subtract(s.ConstraintsAt(file).Allowed))
	}
	return level
}

// rollover draws the keys from their TAKs, which say the same whichever key is in use.
func (s slide) rollover(a *validate.Anchor) g.Node {
	var keys g.Group
	for o := range s.Report.Objects() {
		if o.Type() != object.TypeTAK {
			continue
		}
		if tak := object.Decode(o.Path(), o.Data()).TAK; tak != nil && tak.Current != nil {
			keys = append(keys, s.key(tak, o.Path() == a.Rollover.TAKPath), g.If(tak.Successor != nil, picture.Arrow()))
		}
	}
	return Figure(Div(Class("succession"), keys), s.timer(a.Rollover))
}

func (s slide) key(tak *object.TAK, isInUse bool) g.Node {
	names := "no other key"
	if tak.Successor != nil {
		names = keyName(tak.Successor) + " as successor"
	} else if tak.Predecessor != nil {
		names = keyName(tak.Predecessor) + " as predecessor"
	}
	class, badge := "keybox", g.Node(nil)
	if isInUse && !s.isAsking() {
		class, badge = "keybox current", ui.Badge(validate.Valid, "in use")
	}
	return Div(Class(class), P(Strong(ui.Text(keyName(tak.Current)+" ")), badge), P(ui.Text("Its TAK names "+names+".")))
}

// keyName makes "Key A" of the lessons' key-a.cer.
func keyName(key *object.TAL) string {
	if len(key.URIs) == 0 {
		return "A key"
	}
	name := path.Base(key.URIs[0])
	if letter, isLettered := strings.CutPrefix(strings.TrimSuffix(name, ".cer"), "key-"); isLettered {
		return "Key\u00a0" + strings.ToUpper(letter)
	}
	return name
}

// timer stays where the last run left it until the answer is revealed.
func (s slide) timer(now validate.Rollover) g.Node {
	var last *rollover.Timer
	before := s.Lab.Recorded
	if before != nil && len(before.Anchors) > 0 {
		last = before.Anchors[0].Rollover.Timer
	}
	timer, at, caption := now.Timer, s.Report.At, "The timer after this run, on "
	if s.isAsking() && before != nil {
		timer, at, caption = last, before.At, "The timer after the last run, on "
	} else if now.Status == rollover.Switched {
		timer = last
	}
	drawn := picture.NoTimer()
	if timer != nil {
		drawn = picture.Timer(timer.Started, timer.Expires, at)
	}
	return g.Group{drawn, FigCaption(ui.Text(caption + at.Format(time.DateOnly) + "."))}
}
