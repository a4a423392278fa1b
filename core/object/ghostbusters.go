package object

import (
	"strings"
	"unicode/utf8"

	"github.com/rpki-kedge/kedge/internal/text"
)

var unfold = strings.NewReplacer("\r\n ", "", "\r\n\t", "", "\n ", "", "\n\t", "")

func (o *Object) readGhostbusters(content cursor) bool {
	lines := strings.FieldsFunc(unfold.Replace(string(content)), func(r rune) bool { return r == '\r' || r == '\n' })
	last := len(lines) - 1
	if last < 2 || !utf8.Valid(content) || !strings.EqualFold(lines[0], "BEGIN:VCARD") ||
		!strings.EqualFold(lines[1], "VERSION:4.0") || !strings.EqualFold(lines[last], "END:VCARD") {
		return false
	}
	if o.tooMany(len(lines), "lines") {
		return true
	}
	o.Contact = lines[2:last]
	var named, reachable bool
	for _, line := range o.Contact {
		property, _, hasValue := strings.Cut(line, ":")
		if !hasValue {
			return false
		}
		property, _, _ = strings.Cut(property, ";")
		switch strings.ToUpper(property) {
		case "FN":
			named = true
		case "ADR", "TEL", "EMAIL":
			reachable = true
		case "ORG":
		default:
			o.faultf("gbr.vcard", "The vCard has the property %s, which the profile does not allow.", text.Excerpt(property))
		}
	}
	if !named || !reachable {
		o.faultf("gbr.vcard", "The vCard must have FN, and at least one of ADR, TEL and EMAIL.")
	}
	return true
}

func (o *Object) checkGhostbustersEE(c *certificate) { o.requireInherit(c, "gbr.resources") }
