package language

import (
	"iter"
	"strings"
)

// firstSentence ends at a full stop, a question mark or an exclamation mark that has a space after it and is not in quotes.
func firstSentence(text string) string {
	isQuoted := false
	for i := range len(text) - 1 {
		switch text[i] {
		case '"':
			isQuoted = !isQuoted
		case '.', '?', '!':
			if !isQuoted && text[i+1] == ' ' {
				return text[:i+1]
			}
		}
	}
	return text
}

// cutMargins takes off the spaces, marks and punctuation that are the same in every language.
func cutMargins(sentence string) (before, middle, after string) {
	const marks = " \t\r\n.,:·←→↓✓✕"
	rest := strings.TrimLeft(sentence, marks+"?!")
	middle = strings.TrimRight(rest, marks)
	return sentence[:len(sentence)-len(rest)], middle, rest[len(middle):]
}

func isLetter(r rune) bool { return r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' }

func letterRuns(text string) iter.Seq[string] {
	return strings.FieldsFuncSeq(text, func(r rune) bool { return !isLetter(r) })
}

// hasWords is false for a text of values alone: prefixes, dates, file names, URIs and abbreviations in capitals.
func hasWords(text string) bool {
	for text != "" {
		var field string
		field, text, _ = strings.Cut(text, " ")
		if isWord(strings.TrimRight(field, `.,:;?!)"`)) {
			return true
		}
	}
	return false
}

func isWord(field string) bool {
	hasLowerCase, hyphens := false, 0
	for _, b := range []byte(field) {
		switch {
		case b >= '0' && b <= '9', b == '.', b == '/', b == ':', b == '=', b == '_':
			return false
		case b == '-':
			hyphens++
		case b >= 'a' && b <= 'z':
			hasLowerCase = true
		}
	}
	return hasLowerCase && hyphens < 2
}
