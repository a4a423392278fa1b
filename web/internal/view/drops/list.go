package drops

import (
	"slices"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/sides"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// Added shows each drop with its origin, the latest first.
func Added(p ui.Page) g.Node {
	const mostShown = 50
	var rows [][]g.Node
	for _, d := range slices.Backward(p.Drops[max(len(p.Drops)-mostShown, 0):]) {
		rows = append(rows, []g.Node{Span(Class("name"), ui.Verbatim(d.Path())), ui.Text(about(d)), removeButton(d.Path())})
	}
	return Section(ID("drops"), Class("card"),
		ui.Panel("drop-list", "What you added: "+text.Count(len(p.Drops), "item"), len(p.Drops) <= 5,
			ui.Table([]string{"File or folder", "About", "Action"}, rows),
			g.If(len(p.Drops) > mostShown, ui.Muted("These are the latest "+text.Number(mostShown)+"."))),
		ui.Row(ui.Pickers(), ui.Button("Remove all files", ID("clear"), ui.Does("clear"))),
		ui.PasteBox())
}

func about(d workspace.Drop) string {
	words := "It was " + string(d.Origin) + "."
	if d.IsFolder() {
		words += " It has " + text.Count(len(d.Files)+len(d.Streamed), "file") + "."
	}
	if d.Removed != nil {
		words += " It is used without " + sides.Listed(d.Removed) + "."
	}
	if d.NotStored != "" {
		words += " It is not stored."
	}
	if d.Trusted != nil && d.Origin == workspace.Dropped {
		words += " You chose to trust " + sides.Listed(d.Trusted) + "."
	}
	return words
}

func removeButton(path string) g.Node {
	return ui.Button("Remove", Aria("label", "Remove "+text.Printable(path)), ui.Does("remove", path))
}
