package teaching

import (
	"net/netip"
	"net/url"
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/web/internal/lesson"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// handout is below the slide, where a room does not see it.
func (s slide) handout() g.Node {
	first := stepRoute(s.step.ID, 1)
	if s.step.ID == lesson.Own {
		first = first.With(route.LabParameter, s.step.Link())
	}
	return ui.Panel("handout", "Edit or hand out this lesson", false,
		P(ui.Text("Download the lesson, edit it in any text editor, and drop it on this page. Then give your class the file or the link.")),
		s.classLink("lesson-link", first.String(), ui.Button("Download this lesson", ID("download-lesson"), ui.Does("download-lesson"))))
}

// classLink offers an address within the page, to be copied.
func (p page) classLink(id, fragment string, more ...g.Node) g.Node {
	return g.Group{
		ui.Row(ui.Field(id, "Link for the class", "link", p.Address+fragment, ReadOnly()),
			ui.Button("Copy", Data("copy", id)), g.Group(more)),
		g.If(isOnlyHere(p.Address), Div(ID(id+"-warning"), Class("banner warning"), P(ui.Text(
			"This link works only on this computer. Give your class the file, or open Kedge at an address that they can reach.")))),
	}
}

// isOnlyHere reports whether an address means something else on every computer.
func isOnlyHere(address string) bool {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" {
		return true
	}
	ip, err := netip.ParseAddr(u.Hostname())
	return err == nil && (ip.IsLoopback() || ip.IsUnspecified()) || strings.HasSuffix("."+u.Hostname(), ".localhost")
}
