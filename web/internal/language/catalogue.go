// Package language translates the page's finished HTML, sentence by sentence. Views write English and know nothing of it.
// texts/README.md has the format of its files.
package language

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// English is the tag of the language that the views write.
const English = "en"

const (
	formatLine = "kedge-language 1"
	// nameFile holds the language's name for the switch, and no entries.
	nameFile = "name.txt"
)

// A Catalogue is one language. The nil Catalogue is English, and changes nothing.
type Catalogue struct {
	tag string
	// entries are by their English, without its margins.
	entries map[string]*entry
	// patterns are the entries with placeholders, by their longest word.
	patterns map[string][]*entry
}

type entry struct{ english, translation template }

// Parse reads the files of a language's folder.
func Parse(tag string, files map[string]string) (*Catalogue, error) {
	c := &Catalogue{tag: tag, entries: map[string]*entry{}, patterns: map[string][]*entry{}}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if name == nameFile {
			continue
		}
		if line, err := c.read(files[name]); err != nil {
			return nil, fmt.Errorf("texts/%s/%s, line %d: %w", tag, name, line, err)
		}
	}
	return c, nil
}

// Tag is the name of the language's folder, such as "es".
func (c *Catalogue) Tag() string {
	if c == nil {
		return English
	}
	return c.tag
}

// read adds a file's entries. With an error it returns the number of the line.
func (c *Catalogue) read(content string) (number int, err error) {
	lines := strings.Split(strings.TrimPrefix(content, "\ufeff"), "\n")
	if strings.TrimSpace(lines[0]) != formatLine {
		return 1, errors.New("the first line must be: " + formatLine)
	}
	for i := 1; i < len(lines); i++ {
		english := strings.TrimSpace(lines[i])
		if english == "" || english[0] == '#' {
			continue
		}
		if english[0] == '=' {
			return i + 1, errors.New("this translation has no English before it")
		}
		if i+1 == len(lines) || !strings.HasPrefix(lines[i+1], "=") {
			return i + 1, errors.New("the next line must be its translation, and start with =")
		}
		if err := c.add(english, lines[i+1][1:]); err != nil {
			return i + 1, err
		}
		i++
	}
	return 0, nil
}

func (c *Catalogue) add(english, translation string) error {
	_, english, _ = cutMargins(english)
	_, translation, _ = cutMargins(translation)
	switch {
	case english == "" || translation == "":
		return errors.New("the English or its translation is empty")
	case firstSentence(english) != english:
		return errors.New("the English has several sentences, and each needs an entry of its own")
	case c.entries[english] != nil:
		return errors.New("there is already an entry for this")
	}
	e := &entry{parseTemplate(english), parseTemplate(translation)}
	c.entries[english] = e
	if e.english.placeholders == nil && e.translation.placeholders == nil {
		return nil
	}
	word := e.english.longestWord()
	c.patterns[word] = append(c.patterns[word], e)
	return e.checkPlaceholders()
}

// checkPlaceholders makes sure that no value is lost in translation.
func (e *entry) checkPlaceholders() error {
	names := slices.Sorted(slices.Values(e.english.placeholders))
	if !slices.Equal(names, slices.Sorted(slices.Values(e.translation.placeholders))) {
		return errors.New("the translation must have the same placeholders as the English")
	}
	for i, name := range names {
		if _, isKnown := kinds[kindOf(name)]; !isKnown && kindOf(name) != phraseKind {
			return fmt.Errorf("there is no placeholder {%s}", name)
		}
		if i > 0 && name == names[i-1] {
			return fmt.Errorf("{%s} is there twice, so call one of them {%s2}", name, kindOf(name))
		}
	}
	if e.english.fixedLength() == 0 {
		return errors.New("the English needs more than placeholders")
	}
	return nil
}
