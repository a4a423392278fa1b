package language

import (
	"net/netip"
	"strings"
)

// A template is a text with placeholders, such as "{prefix} from {as}".
type template struct {
	// fixed is the text before each placeholder, and then the text after the last.
	fixed        []string
	placeholders []string
}

func parseTemplate(text string) (t template) {
	for {
		before, rest, found := strings.Cut(text, "{")
		t.fixed = append(t.fixed, before)
		if !found {
			return t
		}
		name, after, _ := strings.Cut(rest, "}")
		t.placeholders, text = append(t.placeholders, name), after
	}
}

func (t template) fill(values map[string]string) string {
	text := t.fixed[0]
	for i, name := range t.placeholders {
		text += values[name] + t.fixed[i+1]
	}
	return text
}

func (t template) fixedLength() (length int) {
	for _, text := range t.fixed {
		length += len(text)
	}
	return length
}

func (t template) longestWord() (longest string) {
	for word := range letterRuns(strings.Join(t.fixed, " ")) {
		if len(word) > len(longest) {
			longest = word
		}
	}
	return longest
}

// phraseKind stands for a text that has a translation of its own. The other kinds are copied.
const phraseKind = "phrase"

// kinds say what each placeholder can stand for. None takes a run of English words, where a "not" could hide.
var kinds = map[string]func(string) bool{
	"number": isNumber,
	"as":     func(s string) bool { return len(s) > 2 && s[:2] == "AS" && consistsOf(s[2:], digits) },
	"prefix": func(s string) bool {
		_, err := netip.ParsePrefix(s)
		return err == nil
	},
	"date": func(s string) bool {
		return len(s) >= len("2006-01-02") && s[4] == '-' && consistsOf(strings.TrimSuffix(s, " UTC"), digits+"-: TZ")
	},
	"file":   func(s string) bool { return !strings.Contains(s, " ") && !hasWords(s) },
	"name":   func(s string) bool { return !strings.Contains(s, " ") },
	"values": func(s string) bool { return !hasWords(s) },
	"quoted": func(s string) bool { return len(s) >= 2 && s[0] == '"' && s[len(s)-1] == '"' },
}

// kindOf makes "date" of "date2".
func kindOf(placeholder string) string { return strings.TrimRight(placeholder, digits) }

const digits = "0123456789"

func consistsOf(s, characters string) bool { return strings.Trim(s, characters) == "" }

// isNumber takes digits, which may be in groups of three.
func isNumber(s string) bool {
	for i, group := range strings.Split(s, ",") {
		if group == "" || !consistsOf(group, digits) || i > 0 && len(group) != 3 {
			return false
		}
	}
	return true
}

// regrouped writes 1,000 with a narrow space, because many languages read that comma as a decimal point.
func regrouped(number string) string { return strings.ReplaceAll(number, ",", "\u202f") }
