package language

import (
	"slices"
	"strings"
)

// A sentence can hold a stranger's file name, so both its length and the work on it are bounded.
const (
	longestSentence = 1000
	mostAttempts    = 2000
)

// A match is the search for one sentence's translation.
type match struct {
	*Catalogue
	attempts int
	// used are the entries that the translation is made of.
	used []*entry
}

// phrase translates all of the text, or nothing.
func (m *match) phrase(text string) (translation string, ok bool) {
	switch e := m.entries[text]; {
	case e != nil && e.english.placeholders == nil:
		m.used = append(m.used, e)
		return e.translation.fixed[0], true
	case isNumber(text):
		return regrouped(text), true
	case !hasWords(text):
		return text, true
	case len(text) > longestSentence:
		return "", false
	}
	for _, e := range m.candidates(text) {
		values, usedBefore := map[string]string{}, len(m.used)
		if m.fits(text, e.english, values) {
			m.used = append(m.used, e)
			return e.translation.fill(values), true
		}
		m.used = m.used[:usedBefore]
	}
	return "", false
}

// candidates are the patterns that the text may fit. The one that leaves least to its placeholders comes first.
func (m *match) candidates(text string) (found []*entry) {
	add := func(word string) {
		for _, e := range m.patterns[word] {
			fixed := e.english.fixed
			if strings.HasPrefix(text, fixed[0]) && strings.HasSuffix(text, fixed[len(fixed)-1]) && !slices.Contains(found, e) {
				found = append(found, e)
			}
		}
	}
	for word := range letterRuns(text) {
		add(word)
	}
	add("")
	slices.SortStableFunc(found, func(a, b *entry) int { return b.english.fixedLength() - a.english.fixedLength() })
	return found
}

// fits tells whether the whole text has the form of the template, and notes the value of each placeholder.
func (m *match) fits(text string, t template, values map[string]string) bool {
	text, ok := strings.CutPrefix(text, t.fixed[0])
	if !ok || len(t.placeholders) == 0 {
		return ok && text == ""
	}
	name, rest := t.placeholders[0], template{t.fixed[1:], t.placeholders[1:]}
	for end := 1; end <= len(text) && m.attempts < mostAttempts; end++ {
		if !strings.HasPrefix(text[end:], rest.fixed[0]) || len(rest.placeholders) == 0 && text[end:] != rest.fixed[0] {
			continue
		}
		m.attempts++
		if value, ok := m.value(kindOf(name), text[:end]); ok && m.fits(text[end:], rest, values) {
			values[name] = value
			return true
		}
	}
	return false
}

func (m *match) value(kind, text string) (string, bool) {
	switch kind {
	case phraseKind:
		return m.phrase(text)
	case "number":
		return regrouped(text), isNumber(text)
	}
	return text, kinds[kind](text)
}
