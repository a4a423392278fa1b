// Package sidebyside draws what changes from one object to another.
package sidebyside

import (
	"cmp"
	"fmt"
	"slices"
	"unicode"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/describe"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// A Column is an object and what heads it.
type Column struct {
	Object validate.Object
	Name   string
	Head   g.Node
}

// A row is one field in both columns.
type row struct{ describe.Pair }

func (r row) isURIs() bool {
	return slices.Contains([]string{"repository", "manifest", "notify", "uris"}, cmp.Or(r.Fields[0].ID, r.Fields[1].ID))
}

type comparison struct {
	ui.Page
	columns [2]Column
	rows    []row
}

func compare(p ui.Page, from, to Column) comparison {
	columns, key := [2]Column{from, to}, "side by side "+from.Object.Path()+"\x00"+to.Object.Path()
	return comparison{p, columns, result.Memo(p.Result, key, func() []row { return rowsOf(columns) })}
}

func rowsOf(columns [2]Column) (rows []row) {
	for _, pair := range describe.Pairs(describe.Object(columns[0].Object), describe.Object(columns[1].Object)) {
		rows = append(rows, row{pair})
	}
	return rows
}

// damageNote keeps a field that could not be read from passing for one that is not there.
func (c comparison) damageNote(column Column) g.Node {
	o := column.Object
	if o.Status() != validate.Invalid || o.Type() == object.TypeConstraints {
		return nil
	}
	if _, isFaulty := object.Decode(o.Path(), o.Data()).Findings.FirstError(); !isFaulty {
		return nil
	}
	return P(Class("banner warning"), c.NameLink(o.Path()),
		ui.Text(" has errors, so a field that seems to be missing may only be unreadable."))
}

// Differences leads with what can break things: lists, such as resources, and then URIs. It folds away the fields that are the same.
func Differences(p ui.Page, from, to Column) g.Node {
	c := compare(p, from, to)
	var lists, uris, others g.Group
	var same []describe.Field
	for _, r := range c.rows {
		switch {
		case !r.Differs():
			same = append(same, describe.Field{ID: r.ID, Label: r.Label, Values: r.Fields[0].Values})
		case r.IsList():
			lists = append(lists, c.firstEntries(r))
		case r.isURIs():
			uris = append(uris, Div(Class("banner changed"), Strong(ui.Text(r.Label+" changes")),
				Dl(Dt(ui.Text("from")), Dd(r.cell(0)), Dt(ui.Text("to")), Dd(r.cell(1)))))
		default:
			others = append(others, Tr(ID("row-"+r.ID), Th(g.Attr("scope", "row"), ui.Text(r.Label)), Td(r.cell(0)), Td(r.cell(1))))
		}
	}
	heads := g.Map(c.columns[:], func(column Column) g.Node { return Th(g.Attr("scope", "col"), column.Head) })
	hasSameResources := slices.ContainsFunc(same, func(f describe.Field) bool { return f.ID == "certificate-resources" })
	return g.Group{
		c.title(), g.Map(c.columns[:], c.damageNote), lists, uris,
		g.If(hasSameResources && lists == nil && uris == nil, P(Class("banner"), ui.Text("The resources and the SIA URIs stay the same."))),
		Table(Class("comparison"), THead(Tr(Td(), heads)), TBody(others)),
		g.If(len(same) == len(c.rows), P(ui.Text(likeness(from, to)))),
		g.If(same != nil, ui.Panel("same-fields", "The same in both: "+text.Count(len(same), "field"), false, ui.FieldList("same-", same))),
	}
}

// likeness is for columns with no field that differs.
func likeness(from, to Column) string {
	if from.Object.SHA256() != to.Object.SHA256() {
		return "The files differ, but in no field that can be shown."
	}
	return "Nothing differs: they are the same, byte for byte."
}

func (r row) cell(i int) g.Node {
	id, own, other := fmt.Sprint("differs-", r.ID, i), r.Fields[i], r.Fields[1-i]
	switch {
	case own.Values == nil:
		return Span(Class("muted"), ui.Text("none"))
	case IsKeyHash(own):
		return ShortHash(id, own.Values[0])
	case len(own.Values) == 1 && len(other.Values) == 1 && own.ID != "validity":
		return contrasted(own.Values[0], other.Values[0])
	}
	return ui.FieldValues(id, own)
}

// IsKeyHash reports whether the field is the hash of a key.
func IsKeyHash(f describe.Field) bool {
	return f.ID == "key_id" || f.ID == "key_sha256" || f.ID == "authority_key_id"
}

// ShortHash shows the start of a hash, and all of it after a click.
func ShortHash(id, hash string) g.Node {
	return Details(ID(id), Class("hash"), Summary(ui.Code(hash[:min(len(hash), 8)]+"…")), ui.Code(hash))
}

func isInWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// contrasted underlines the words in which a value departs from a like one.
func contrasted(value, other string) g.Node {
	a, b := []rune(value), []rune(other)
	start, tail, shorter := 0, 0, min(len(a), len(b))
	for start < shorter && a[start] == b[start] {
		start++
	}
	for start+tail < shorter && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	end := len(a) - tail
	if start == end {
		return ui.Code(value)
	}
	for start > 0 && isInWord(a[start-1]) {
		start--
	}
	for end < len(a) && isInWord(a[end]) {
		end++
	}
	if end-start > len(a)*2/3 {
		return ui.Code(value)
	}
	return Code(ui.Text(string(a[:start])), Mark(ui.Text(string(a[start:end]))), ui.Text(string(a[end:])))
}
