package teaching

// This file has the lab's forms for the CAs, and for what they sign.

import (
	"fmt"
	"path"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// childOptions are the values and labels of a menu of the CAs.
func (p page) childOptions() (options []string) {
	for _, c := range p.Lab.Children {
		options = append(options, c.Name, c.Name)
	}
	return options
}

func (p page) childForm(c lab.Child) g.Node {
	label := "Resources of " + c.Name
	if c.Revoked {
		label += " (revoked)"
	}
	f := p.labForm("lab-ca-"+c.Name, "resize", c.Name)
	revoke := ui.Button("Revoke "+c.Name, ID("lab-revoke-"+c.Name), ui.Does("lab", "revoke", c.Name))
	return Form(ID(f.id), ui.Does("lab", "resize"), hiddenField("ca", c.Name),
		f.field("lab-resources-"+c.Name, label, "resources", c.Resources),
		f.message("resources"),
		ui.Row(ui.Submit("Reissue "+c.Name), g.If(!c.Revoked, revoke),
			g.If(c.Parent != "", Span(Class("muted"), ui.Textf("Its parent is %s.", c.Parent)))))
}

func (p page) newChildForm() g.Node {
	f := p.labForm("lab-new-ca", "ca", "")
	return ui.Panel("new-ca", "Make another CA", false, Class("lab-fold"), Form(ID(f.id), ui.Does("lab", "ca"),
		ui.Row(
			f.field("lab-new-name", "Name", "name", "customer"),
			f.field("lab-new-resources", "Resources", "resources", "192.0.2.128/25")),
		f.message("name", "resources"),
		ui.Row(
			ui.Menu("lab-parent", "Issued by", "isp", Name("under"), append([]string{"", "the trust anchor"}, p.childOptions()...)...),
			ui.Submit("Make the CA"))))
}

func (f labForm) roaFields(id, prefix, origin, maxLength string) g.Node {
	return g.Group{
		ui.Row(
			f.field(id+"-prefix", "Prefix", "prefix", prefix),
			f.field(id+"-origin", "Origin", "origin", origin),
			f.field(id+"-max-length", "Max length", "max-length", maxLength, Placeholder("none"))),
		f.message("prefix", "origin", "max-length"),
	}
}

func (p page) roaForm(e example) g.Node {
	f := p.labForm("lab-roa", "roa", "").named("")
	return Form(ID(f.id), ui.Does("lab", "roa"), f.roaFields("lab", e.prefix, e.origin, ""),
		ui.Row(ui.Menu("lab-issuer", "Issued by", e.ca, Name("ca"), p.childOptions()...), ui.Submit("Add the ROA")))
}

func (p page) publishedROAs() g.Node {
	return g.Map(p.Lab.ROAs, func(roa lab.ROA) g.Node {
		origin, maxLength := fmt.Sprint("AS", roa.Origin), ""
		allowed := roa.Prefix.String()
		if roa.MaxLength > roa.Prefix.Bits() {
			maxLength = strconv.Itoa(roa.MaxLength)
			allowed += "-" + maxLength
		}
		f := p.formOf(roa.Published, "roa")
		return p.published(roa.Published, allowed+" "+origin, f, "roa", f.roaFields(f.id, roa.Prefix.String(), origin, maxLength))
	})
}

func (p page) aspaForm(e example) g.Node {
	f := p.labForm("lab-aspa", "aspa", "").named("")
	return Form(ID(f.id), ui.Does("lab", "aspa"),
		ui.Row(
			f.field("lab-customer", "Customer AS", "customer", e.customer),
			f.field("lab-providers", "All its providers", "providers", "AS64500")),
		f.message("customer", "providers"),
		ui.Row(ui.Menu("lab-aspa-issuer", "Issued by", e.ca, Name("ca"), p.childOptions()...), ui.Submit("Issue the ASPA")))
}

func (p page) publishedASPAs() g.Node {
	return g.Map(p.Lab.ASPAs, func(aspa lab.ASPA) g.Node {
		customer, providers := fmt.Sprint("AS", aspa.Customer), text.AllASes(aspa.Providers)
		f := p.formOf(aspa.Published, "aspa")
		return p.published(aspa.Published, customer+" → "+providers, f, "aspa", hiddenField("customer", customer),
			f.field(f.id+"-providers", "All its providers", "providers", providers), f.message("providers"))
	})
}

// nameField is what an action calls the object.
func nameField(o lab.Published) string { return strings.TrimSuffix(o.File, path.Ext(o.File)) }

// formOf is the form that changes an object. No name has an underscore, so no two ids are the same.
func (p page) formOf(o lab.Published, action string) labForm {
	return p.labForm(action+"_"+o.CA+"_"+nameField(o), action, o.CA).named(nameField(o))
}

// published is one line for a ROA or an ASPA, which unfolds to change or withdraw it.
func (p page) published(o lab.Published, content string, f labForm, action string, fields ...g.Node) g.Node {
	var verdict g.Node
	if judged, found := lab.ObjectAt(p.Report, o.Path); found && judged.Status() != validate.Valid {
		verdict = ui.Status(judged.Status())
	}
	return Details(ID("edit_"+f.id), Class("lab-fold"),
		Summary(ui.Code(content), ui.Text(" "), Code(Class("muted"), ui.Text(o.CA)), ui.Text(" "), verdict),
		Form(ID(f.id), ui.Does("lab", action), hiddenField("ca", o.CA), hiddenField("name", nameField(o)), g.Group(fields),
			ui.Row(ui.Submit("Change it"), ui.Button("Withdraw it", ID(f.id+"-withdraw"), ui.Does("lab", "unpublish", o.CA+" "+o.File)))))
}
