package lab

import (
	"slices"
	"strings"
	"unicode"

	"github.com/rpki-kedge/kedge/internal/text"
)

// A statement is a line of a script, with the lines that continue it.
type statement struct {
	keyword, rest string
	// first and last are the numbers of its lines.
	first, last int
}

// Only these may continue on lines that are indented further, so that indenting an action cannot hide it.
var continuable = []string{"story", "explain", "constraints"}

func statementsOf(source string) (all []statement) {
	openIndent := -1 // that of the last statement, while it may continue
	for number, line := range text.Lines(source) {
		content := strings.TrimFunc(line, isBlank)
		indent := len(line) - len(strings.TrimLeftFunc(line, isBlank))
		switch {
		case content == "":
			openIndent = -1
		case openIndent >= 0 && indent > openIndent:
			open := &all[len(all)-1]
			open.rest, open.last = strings.TrimPrefix(open.rest+"\n"+content, "\n"), number
		case content[0] == '#':
			openIndent = -1
		default:
			s := statement{keyword: content, first: number, last: number}
			if end := strings.IndexFunc(content, isBlank); end >= 0 {
				s.keyword, s.rest = content[:end], strings.TrimLeftFunc(content[end:], isBlank)
			}
			s.keyword = strings.ToLower(text.Plain(s.keyword))
			all, openIndent = append(all, s), -1
			if slices.Contains(continuable, s.keyword) {
				openIndent = indent
			}
		}
	}
	return all
}

// isBlank includes what editors add unseen, such as a byte-order mark or DOS's end of file.
func isBlank(r rune) bool {
	return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || r == 0x1a || r == 0
}

// prose is the statement's text on one line.
func (s statement) prose() string { return strings.ReplaceAll(s.rest, "\n", " ") }

// rewrite replaces the statements for which replace says so, and keeps every other line as it is.
func rewrite(source string, replace func(statement) (lines string, isReplaced bool)) string {
	var lines []string
	for _, line := range text.Lines(source) {
		lines = append(lines, line+"\n")
	}
	for _, s := range statementsOf(source) {
		if replacement, isReplaced := replace(s); isReplaced {
			clear(lines[s.first-1 : s.last])
			lines[s.first-1] = replacement
		}
	}
	return strings.Join(lines, "")
}

// withoutComments leaves each statement on its line.
func withoutComments(source string) string {
	var lines []string
	for _, line := range text.Lines(source) {
		lines = append(lines, line)
	}
	var kept []string
	for _, s := range statementsOf(source) {
		kept = append(kept, make([]string, s.first-1-len(kept))...)
		kept = append(kept, lines[s.first-1:s.last]...)
	}
	return strings.Join(kept, "\n") + "\n"
}

// TranslateProse returns a script with its text for readers translated, and all else as it was.
func TranslateProse(source string, translate func(string) string) string {
	return rewrite(source, func(s statement) (string, bool) {
		switch s.keyword {
		case "title", "about", "source", "step", "story", "explain", "question":
			return s.keyword + " " + translate(s.prose()) + "\n", true
		case "choice":
			label, condition := cutChoice(s.rest)
			return "choice " + translate(label) + " | " + condition + "\n", true
		}
		a, err := actionOf(s)
		if err != nil || a["label"] == "" {
			return "", false
		}
		a["label"] = translate(a["label"])
		return a.String() + "\n", true
	})
}

func cutChoice(rest string) (label, condition string) {
	bar := strings.LastIndexByte(rest, '|')
	if bar < 0 {
		return rest, ""
	}
	return strings.TrimSpace(rest[:bar]), strings.TrimSpace(rest[bar+1:])
}
