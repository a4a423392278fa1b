package anchors

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/constraints"
	"github.com/rpki-kedge/kedge/core/finding"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// constraints leads with the map if there are anchors to compare.
func (p page) constraints() g.Node {
	m, unpaired := p.sharesMap(), p.unpaired()
	editor := g.If(len(p.Report.Anchors) > 0 || len(unpaired) == 0, p.WithAnchor(p.anchorConstraints))
	if len(m.Anchors) <= 1 {
		return g.Group{unpaired, editor, p.whoMaySign(m)}
	}
	return g.Group{p.whoMaySign(m), g.If(len(unpaired) > 0, ui.Panel("unpaired", "Each file that has no TAL", false, unpaired)), editor}
}

func (p page) anchorConstraints(a *validate.Anchor) g.Node {
	const mostFiles = 8
	files := a.Constraints[:min(len(a.Constraints), mostFiles)]
	return g.Group{
		g.If(len(files) == 0, unconstrained(a)),
		g.Map(files, func(file string) g.Node { return p.rejections(a, file) }),
		p.editor(a),
	}
}

func unconstrained(a *validate.Anchor) g.Node {
	return ui.Card(ui.AnchorTitle(a),
		ui.Answer(ui.Text("No constraints bind this anchor, so it may sign for all the resources in its certificate.")),
		P(ui.Text("Drop a file named "), ui.Code(a.Name+".constraints"), ui.Text(", or write one below.")))
}

// unpaired shows the files that bind no anchor, since one is often dropped alone to be checked.
func (p page) unpaired() g.Group {
	const most = 8
	return result.Memo(p.Result, "unpaired constraints", func() g.Group {
		cards := g.Group{}
		for o := range p.Report.Objects() {
			if o.Type() == object.TypeConstraints && len(cards) < most && o.Findings().Has("constraints.unpaired") {
				allowed := allowedSet(fmt.Sprint("unpaired-", len(cards)), p.ConstraintsAt(o.Path()))
				cards = append(cards, p.ObjectCard(o, allowed, p.Findings(o.Findings())))
			}
		}
		return cards
	})
}

// rejected holds the objects that each line rejects. Line 0 is for what no line allows.
type rejected struct {
	byLine  map[int][]string
	entries map[int]string
	total   int
}

func (p page) rejectedBy(a *validate.Anchor, file *constraints.File) *rejected {
	r := &rejected{byLine: map[int][]string{}, entries: map[int]string{0: "No line allows it"}}
	for o := range p.Report.Objects() {
		if o.Status() != validate.Invalid || o.Anchor() != a.Name || o.Type().IsCA() || o.Type() == object.TypeCRL || o.IsCopy() {
			continue
		}
		chain := o.Chain()
		denied, notAllowed := file.Rejects(chain[len(chain)-1].Listed)
		for _, entry := range denied {
			r.byLine[entry.Line] = append(r.byLine[entry.Line], o.Path())
			r.entries[entry.Line] = fmt.Sprintf("Line %d: deny %v", entry.Line, entry.Range)
		}
		if !notAllowed.IsEmpty() {
			r.byLine[0] = append(r.byLine[0], o.Path())
		}
		if denied != nil || !notAllowed.IsEmpty() {
			r.total++
		}
	}
	return r
}

func (p page) rejections(a *validate.Anchor, path string) g.Node {
	o, _ := p.Report.Object(path)
	if o.Status() == validate.Invalid {
		return ui.Card(ui.AnchorTitle(a), ui.Answer(p.ObjectLink(path), ui.Text(" has errors, so this anchor yields nothing.")),
			p.Findings(o.Findings()))
	}
	r := result.Memo(p.Result, "rejected by "+path+" for "+a.Name, func() *rejected { return p.rejectedBy(a, p.ConstraintsAt(path)) })
	var rows [][]g.Node
	for _, line := range slices.Sorted(maps.Keys(r.byLine)) {
		rows = append(rows, []g.Node{ui.Worded(r.entries[line]), p.firstObjectLinks(r.byLine[line])})
	}
	return ui.Card(ui.AnchorTitle(a),
		ui.Answer(ID("rejections"), p.ObjectLink(path), ui.Text(" rejects "+text.Count(r.total, "object")+".")),
		g.If(rows != nil, ui.Table([]string{"Rule", "Rejects"}, rows[:min(len(rows), 4*ui.PageSize)])))
}

func (p page) firstObjectLinks(paths []string) g.Node {
	const mostNamed = 5
	return g.Group{
		p.ObjectLinks(paths[:min(len(paths), mostNamed)]),
		g.If(len(paths) > mostNamed, ui.Text(" and "+text.Number(len(paths)-mostNamed)+" more")),
	}
}

func (p page) editor(a *validate.Anchor) g.Node {
	const longest = 1 << 20
	data, edited := p.ConstraintsText(a)
	if len(data) > longest {
		return ui.Card("Editor", ui.Muted("This file is too large to edit here."))
	}
	content, _ := text.Decode(data)
	file := constraints.Parse(data)
	effect := ui.Muted("Change the text to see what it would do. Nothing is applied until you say so.")
	if edited {
		useDraft := func(o *validate.Options) { o.Suppose.Constraints = map[string][]byte{a.Name: data} }
		effect = p.Effect(p.WhatIf(a.Name+"\n"+content, useDraft), "With this text")
	}
	download := ui.Button("Download", ID("download-constraints"), ui.Does("download-constraints", a.Name))
	derive := ui.Button("Write a file from what its CAs hold", ID("derive"), ui.Does("derive-from-repository", a.Name))
	return Div(Class("columns"),
		ui.Card("Editor",
			editorField(a, content, file.Findings),
			severalFilesNote(a),
			g.If(data != nil, Div(ID("editor-findings"), p.Findings(file.Findings))),
			ui.Row(g.If(edited, draftButtons(a)), g.If(data != nil, download), g.If(!a.Assumed, derive))),
		ui.Card("Effect", effect,
			g.If(data != nil, Div(ID("allowed"), allowedSet("allowed-more", file)))))
}

func editorField(a *validate.Anchor, content string, findings finding.List) g.Node {
	rows := editorRows(content)
	return g.Group{
		Label(For("editor"), ui.Text("One entry to a line: allow or deny, then a prefix, a range or AS numbers")),
		Div(Class("numbered"), Div(gutter(rows, findings), Textarea(ID("editor"), Rows(strconv.Itoa(rows)),
			g.Attr("spellcheck", "false"), g.Attr("wrap", "off"),
			Placeholder("allow 192.0.2.0/24\nallow 64496 - 64511\ndeny 192.0.2.128/25"),
			ui.Does("draft", a.Name), Data("live", ""),
			g.Text("\n"+content)))), // the parser drops one line feed after the opening tag
	}
}

func severalFilesNote(a *validate.Anchor) g.Node {
	if len(a.Constraints) <= 1 {
		return nil
	}
	return ui.Muted("This is the first of " + text.Count(len(a.Constraints), "file") + " that bind the anchor. " +
		"An edited text takes the place of them all.")
}

func draftButtons(a *validate.Anchor) g.Node {
	return g.Group{
		ui.Button("Use these constraints", ui.Primary(), ID("apply-draft"), ui.Does("apply-draft", a.Name)),
		ui.Button("Discard the changes", ui.Does("discard-draft", a.Name)),
	}
}

// allowedSet is what the allow lines cover, without the deny lines.
func allowedSet(id string, file *constraints.File) g.Node {
	if _, faulty := file.Findings.FirstError(); faulty {
		return ui.Answer(ui.Text("It has errors, so it allows nothing."))
	}
	names := map[resources.Family]string{resources.IPv4: "IPv4", resources.IPv6: "IPv6", resources.AS: "AS"}
	var counts []string
	var lists g.Group
	for _, family := range [...]resources.Family{resources.IPv4, resources.IPv6, resources.AS} {
		allowed := file.Allowed.Only(family)
		counts = append(counts, text.Count(allowed.Len(), names[family]+" range"))
		if !allowed.IsEmpty() {
			lists = append(lists, Div(H3(ui.Text(names[family])), ui.Values(id+names[family], allowed.Strings(allowed.Len()))))
		}
	}
	return g.Group{ui.Answer(ui.Textf("It allows %s, %s and %s.", counts[0], counts[1], counts[2])), Div(Class("families"), lists)}
}
