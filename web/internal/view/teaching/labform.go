package teaching

import (
	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// A labForm marks the field that the lab refused. The page itself keeps what was typed.
type labForm struct {
	id      string
	mistake *lab.Mistake
}

// labForm is the one that sends the action. ca tells the children's forms apart.
func (p page) labForm(id, action, ca string) labForm {
	m := p.Lab.Mistake
	if m == nil || m.Action["do"] != action || ca != "" && m.Action["ca"] != ca {
		m = nil
	}
	return labForm{id, m}
}

// named tells apart the forms of one CA's objects. A new object has no name.
func (f labForm) named(name string) labForm {
	if f.mistake != nil && f.mistake.Action["name"] != name {
		f.mistake = nil
	}
	return f
}

func (f labForm) isWrong(name string) bool { return f.mistake != nil && f.mistake.Field == name }

func (f labForm) marks(name string) g.Node {
	return g.If(f.isWrong(name), g.Group{Aria("invalid", "true"), Aria("describedby", f.id+"-mistake")})
}

func (f labForm) field(id, label, name, value string, attributes ...g.Node) g.Node {
	return ui.Field(id, label, name, value, f.marks(name), g.Group(attributes))
}

// message goes under the line that has the named fields.
func (f labForm) message(names ...string) g.Node {
	for _, name := range names {
		if f.isWrong(name) {
			return P(ID(f.id+"-mistake"), Class("mistake"), Role("alert"), ui.Text("Not done: "+f.mistake.Cause.Error()+"."))
		}
	}
	return nil
}

func hiddenField(name, value string) g.Node { return Input(Type("hidden"), Name(name), Value(value)) }
