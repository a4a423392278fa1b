package lab

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rpki-kedge/kedge/internal/text"
)

// An Action is one thing done in a lab or a lesson: its kind under "do", and its fields as they were typed.
type Action map[string]string

// A usage lists an action's fields, as in "ca resources... [under]". Plain ones come in that order, and one with
// dots takes the rest of the line. Those in brackets may be left out. Any of them may be written as name=value.
type usage string

func (u usage) fields() (inOrder, optional []string) {
	for _, field := range strings.Fields(string(u)) {
		if name, isOptional := strings.CutPrefix(field, "["); isOptional {
			optional = append(optional, strings.TrimSuffix(name, "]"))
		} else {
			inOrder = append(inOrder, strings.TrimSuffix(field, "..."))
		}
	}
	return inOrder, optional
}

func (u usage) has(field string) bool {
	inOrder, optional := u.fields()
	return slices.Contains(inOrder, field) || slices.Contains(optional, field)
}

func (u usage) takesRest(field string) bool {
	return slices.Contains(strings.Fields(string(u)), field+"...")
}

// example shows how to write the action, as in "roa CA PREFIX ORIGIN [max-length=…]".
func (u usage) example(keyword string) string {
	inOrder, optional := u.fields()
	for _, field := range inOrder {
		keyword += " " + strings.ToUpper(field)
	}
	for _, field := range optional {
		keyword += " [" + field + "=…]"
	}
	return keyword
}

// kind also checks that the action has only that kind's fields.
func (a Action) kind() (kind, error) {
	k, known := kinds[a["do"]]
	if !known {
		return k, fmt.Errorf("the lab has no action %s", text.Excerpt(a["do"]))
	}
	for field, value := range a {
		if field != "do" && !k.usage.has(field) {
			return k, fmt.Errorf("%s has no field %s", a["do"], text.Excerpt(field))
		}
		if len(value) > longestField {
			return k, a.mistake(field, errors.New("this field can be at most "+text.Size(longestField)))
		}
	}
	return k, nil
}

// actionOf reads a statement as an action.
func actionOf(s statement) (Action, error) {
	k, known := kinds[s.keyword]
	switch {
	case !known:
		return nil, fmt.Errorf("a line cannot start with %s", text.Excerpt(s.keyword))
	case s.keyword == "constraints" && !strings.HasPrefix(s.rest, `"`): // its lines are those of the file
		return Action{"do": s.keyword, "text": s.rest + "\n"}, nil
	}
	return k.usage.read(s.keyword, s.rest)
}

// read sorts the words of a line into fields.
func (u usage) read(keyword, line string) (Action, error) {
	a := Action{"do": keyword}
	inOrder, _ := u.fields()
	for line != "" {
		name, value, rest, err := nextWord(line)
		switch {
		case err != nil:
			return nil, err
		case name != "" && u.has(name):
			a[name] = value
		case name != "" || len(inOrder) == 0:
			word := strings.TrimSpace(line[:len(line)-len(rest)])
			return nil, fmt.Errorf("%s is not expected here. Write %s", text.Excerpt(word), u.example(keyword))
		case u.takesRest(inOrder[0]):
			a[inOrder[0]] = strings.TrimPrefix(a[inOrder[0]]+" "+value, " ")
		default:
			a[inOrder[0]], inOrder = value, inOrder[1:]
		}
		line = rest
	}
	return a, nil
}

// nextWord reads a value, or name=value. A value with spaces is in quotation marks, which an editor may have made curly.
func nextWord(line string) (name, value, rest string, err error) {
	if end := strings.IndexAny(line, "=\"“ \t"); end > 0 && line[end] == '=' {
		name, line = strings.ToLower(text.Plain(line[:end])), line[end+1:]
	}
	if inside, isCurly := strings.CutPrefix(line, "“"); isCurly {
		line = `"` + strings.Replace(inside, "”", `"`, 1)
	}
	end := strings.IndexFunc(line+" ", unicode.IsSpace)
	value = text.Plain(line[:end])
	if strings.HasPrefix(line, `"`) {
		quoted, err := strconv.QuotedPrefix(line)
		if err != nil {
			return "", "", "", errors.New("a quotation mark is missing, or a backslash is not doubled")
		}
		value, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it
		end = len(quoted)
	}
	return name, value, strings.TrimLeftFunc(line[end:], isBlank), nil
}

// String writes the action as a script has it.
func (a Action) String() string {
	line := a["do"]
	if line == "constraints" { // without quotation marks, a line end would be added
		return line + " " + strconv.Quote(a["text"])
	}
	inOrder, optional := kinds[a["do"]].usage.fields()
	for _, field := range inOrder {
		line += " " + quoted(a[field])
	}
	for _, field := range optional {
		if a[field] != "" {
			line += " " + field + "=" + quoted(a[field])
		}
	}
	return line
}

func quoted(value string) string {
	isSpecial := func(r rune) bool { return r <= ' ' || r > '~' || strings.ContainsRune(`"=>`, r) }
	if value == "" || strings.ContainsFunc(value, isSpecial) {
		return strconv.Quote(value)
	}
	return value
}

func linesOf(actions []Action) string {
	var out strings.Builder
	for _, a := range actions {
		out.WriteString(a.String() + "\n")
	}
	return out.String()
}
