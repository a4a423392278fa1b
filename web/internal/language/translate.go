package language

import (
	"slices"
	"strings"
)

// Text translates plain text. A sentence without a translation stays as it is.
func (c *Catalogue) Text(english string) string {
	if c == nil {
		return english
	}
	return translator{Catalogue: c}.plain(english)
}

// HTML translates the text of a page, and the attributes that people read. A sentence without a translation is marked as
// English. Code is left alone unless it has translate="yes", and so is any element with translate="no".
// It relies on all text and attributes being escaped.
func (c *Catalogue) HTML(english string) string {
	if c == nil {
		return english
	}
	return translator{Catalogue: c}.html(english)
}

type translator struct {
	*Catalogue
	// audit, if set, is told what was used and what was missing.
	audit *Audit
}

// A piece is a translated sentence, or as many as follow each other without a translation.
type piece struct {
	text      string
	isEnglish bool
}

func (t translator) pieces(text string) (pieces []piece) {
	for text != "" {
		sentence := firstSentence(text)
		text = text[len(sentence):]
		before, english, after := cutMargins(sentence)
		m := match{Catalogue: t.Catalogue}
		translation, ok := m.phrase(strings.ReplaceAll(english, "\u00a0", " "))
		t.audit.note(strings.TrimSpace(sentence), ok, m.used)
		switch last := len(pieces) - 1; {
		case ok:
			pieces = append(pieces, piece{text: before + translation + after})
		case last >= 0 && pieces[last].isEnglish:
			pieces[last].text += sentence
		default:
			pieces = append(pieces, piece{text: sentence, isEnglish: true})
		}
	}
	return pieces
}

func (t translator) plain(text string) string {
	var out strings.Builder
	for _, p := range t.pieces(text) {
		out.WriteString(p.text)
	}
	return out.String()
}

// Package html would do this too, but its table of entities would add to the download.
var (
	escaper   = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&#34;", "'", "&#39;")
	unescaper = strings.NewReplacer("&amp;", "&", "&lt;", "<", "&gt;", ">", "&#34;", `"`, "&#39;", "'")
)

var (
	verbatimElements   = []string{"code", "pre", "textarea"}
	readableAttributes = []string{` aria-label="`, ` data-label="`, ` placeholder="`, ` title="`}
)

func (t translator) html(html string) string {
	var out strings.Builder
	out.Grow(len(html) + len(html)/4)
	// The text of a large table repeats itself.
	known := map[[2]string]string{}
	lastTag := ""
	for html != "" {
		text, rest, _ := strings.Cut(html, "<")
		if text != "" {
			key := [2]string{text, markerAfter(lastTag)}
			translation, isKnown := known[key]
			if !isKnown {
				translation = t.marked(key[0], key[1])
				known[key] = translation
			}
			out.WriteString(translation)
		}
		tag, after, isTag := strings.Cut(rest, ">")
		if !isTag {
			break
		}
		lastTag, _, _ = strings.Cut(tag, " ")
		out.WriteByte('<')
		out.WriteString(t.attributes(lastTag, tag))
		out.WriteByte('>')
		verbatim := 0
		if isVerbatim(lastTag, tag) {
			verbatim = contentLength(lastTag, after)
		}
		out.WriteString(after[:verbatim])
		html = after[verbatim:]
	}
	return out.String()
}

func isVerbatim(element, tag string) bool {
	if slices.Contains(verbatimElements, element) {
		return !strings.Contains(tag, ` translate="yes"`)
	}
	return strings.Contains(tag, ` translate="no"`)
}

// markerAfter is the element that can mark English after the tag, or is empty where only text may stand.
func markerAfter(tag string) string {
	switch tag {
	case "option", "title":
		return ""
	case "text", "tspan", "/tspan":
		return "tspan"
	}
	return "span"
}

func (t translator) marked(escaped, marker string) string {
	var out strings.Builder
	for _, p := range t.pieces(unescaper.Replace(escaped)) {
		if p.isEnglish && marker != "" {
			out.WriteString("<" + marker + ` lang="en">` + escaper.Replace(p.text) + "</" + marker + ">")
		} else {
			out.WriteString(escaper.Replace(p.text))
		}
	}
	return out.String()
}

func (t translator) attributes(element, tag string) string {
	if tag == element {
		return tag
	}
	for _, start := range readableAttributes {
		before, rest, found := strings.Cut(tag, start)
		isPath := element == "a" && start == ` title="`
		isExample := element == "textarea" && start == ` placeholder="`
		if !found || strings.Count(before, `"`)%2 == 1 || isPath || isExample {
			continue
		}
		value, after, _ := strings.Cut(rest, `"`)
		tag = before + start + escaper.Replace(t.plain(unescaper.Replace(value))) + `"` + after
	}
	return tag
}

// contentLength is how much of the HTML comes before the end tag of the element that has just begun. It is 0 if it has none.
func contentLength(element, html string) int {
	depth := 0
	for i := range len(html) {
		if html[i] != '<' {
			continue
		}
		switch html[i+1 : i+1+max(strings.IndexAny(html[i+1:], " >"), 0)] {
		case element:
			depth++
		case "/" + element:
			if depth == 0 {
				return i
			}
			depth--
		}
	}
	return 0
}
