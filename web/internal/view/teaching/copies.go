package teaching

import (
	"time"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// copies draws the states of a publication point.
func (p page) copies(revealed bool) g.Node {
	tile := func(c lab.Copy) g.Node {
		where, contents := "On the server", "The files are as listed."
		if c.IsCached {
			where = "In the cache"
		}
		if c.IsPartlyUpdated {
			contents = "A file is not as listed."
		}
		return Li(Class("routing-tile"),
			P(Strong(ui.Text(where)), ui.Text(" "), g.If(revealed, p.manifestBadge(c))), p.manifestDates(c), ui.Muted(contents))
	}
	title := "The CA's files on " + p.Report.At.Format(time.DateOnly)
	return routingSide("routing-published", title, Ul(ID("copies"), g.Map(p.Lab.Copies(), tile)))
}

func (p page) manifestDates(c lab.Copy) g.Node {
	o, found := p.Report.Object(c.Manifest)
	if !found {
		return nil
	}
	m := object.Decode(o.Path(), o.Data()).Manifest
	return P(ui.Textf("Manifest %v: %s to %s", m.Number, m.ThisUpdate.Format(time.DateOnly), m.NextUpdate.Format(time.DateOnly)))
}

func (p page) manifestBadge(c lab.Copy) g.Node {
	manifest, found := p.Report.Object(c.Manifest)
	switch {
	case !found:
		return ui.Badge(validate.Ignored, "removed")
	case manifest.Status() == validate.Valid:
		return ui.Badge(validate.Valid, "in use")
	case manifest.Findings().Has("manifest.stale"):
		return ui.Badge(validate.Invalid, "stale")
	case manifest.Findings().Has("manifest.hash-mismatch"):
		return ui.Badge(validate.Invalid, "partly updated")
	}
	return ui.Badge(manifest.Status(), "not used")
}
