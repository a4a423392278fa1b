package view

import (
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/web/internal/language"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// terms are the abbreviations that index.html explains, each in a popover with the id "term-" and its name.
var terms = []string{"ASPA", "CA", "CCR", "CRL", "EE", "ROA", "RRDP", "SLURM", "TA", "TAK", "TAL", "VRP"}

// closedToButtons are the elements in which a button is not allowed, or would be in the way.
var closedToButtons = []string{"a", "button", "code", "h1", "label", "pre", "select", "summary", "svg", "textarea", "thead"}

// explainTerms makes a button of the first use of each term, in whichever view or message it is. Terms that
// occur only where no button can stand are listed at the end. After text that suggests the command, it adds
// the button that gets it. It relies on all text and attributes being escaped.
func explainTerms(html string, l *language.Catalogue) string {
	var out strings.Builder
	occurs, explained := map[string]bool{}, map[string]bool{}
	closed := 0
	for html != "" {
		words, rest, _ := strings.Cut(html, "<")
		needsCommand := closed == 0 && suggestsCommand(words)
		for words != "" {
			before, word, after := nextTerm(words)
			term := strings.TrimSuffix(word, "s")
			occurs[term] = true
			if word != "" && closed == 0 && !explained[term] {
				explained[term] = true
				word, after = withPunctuation(termButton(term, word), after)
			}
			out.WriteString(before)
			out.WriteString(word)
			words = after
		}
		if needsCommand {
			out.WriteString(l.HTML(ui.GetCommand))
		}
		tag, after, isTag := strings.Cut(rest, ">")
		if isTag {
			out.WriteString(html[len(html)-len(rest)-1 : len(html)-len(after)])
			closed += nesting(tag)
		}
		html = after
	}
	unexplained := slices.DeleteFunc(slices.Clone(terms), func(t string) bool { return !occurs[t] || explained[t] })
	return out.String() + l.HTML(termList(unexplained))
}

// nesting is 1 for a tag that opens an element that is closed to buttons, and -1 for one that ends it.
func nesting(tag string) int {
	name, _, _ := strings.Cut(tag, " ")
	name, isEnd := strings.CutPrefix(name, "/")
	switch {
	case !slices.Contains(closedToButtons, name):
		return 0
	case isEnd:
		return -1
	}
	return 1
}

// nextTerm splits text around the first word that is a term or its plural. Part of a file's name is no word.
func nextTerm(text string) (before, word, after string) {
	for start := 0; start < len(text); {
		length := strings.IndexByte(text[start:], ' ')
		if length < 0 {
			length = len(text) - start
		}
		if first := text[start]; first >= 'A' && first <= 'Z' {
			word = strings.TrimSuffix(strings.TrimRight(text[start:start+length], ".,:;?)"), "&#39;s")
			if slices.Contains(terms, strings.TrimSuffix(word, "s")) {
				return text[:start], word, text[start+len(word):]
			}
		}
		start += length + 1
	}
	return text, "", ""
}

// withPunctuation keeps what clings to a button on its line, as browsers are free to break after any button.
func withPunctuation(button, after string) (joined, rest string) {
	punctuation, _, _ := strings.Cut(after, " ")
	if punctuation == "" {
		return button, after
	}
	return `<span class="unbroken">` + button + punctuation + `</span>`, after[len(punctuation):]
}

func termButton(term, word string) string {
	return `<button type="button" class="term" popovertarget="term-` + term + `">` + word + `</button>`
}

func termList(terms []string) string {
	if len(terms) == 0 {
		return ""
	}
	buttons := make([]string, len(terms))
	for i, term := range terms {
		buttons[i] = termButton(term, term)
	}
	return `<p id="terms" class="source">Terms used here: ` + strings.Join(buttons, ", ") + `</p>`
}
