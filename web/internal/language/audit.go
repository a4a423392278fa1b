package language

// An Audit compares a catalogue with the pages that it is meant for.
type Audit struct {
	catalogue *Catalogue
	used      map[*entry]bool
	missing   []string
}

// NewAudit starts with no entry used.
func NewAudit(c *Catalogue) *Audit { return &Audit{catalogue: c, used: map[*entry]bool{}} }

// Missing returns the sentences of an English page that have no translation.
func (a *Audit) Missing(html string) []string {
	a.missing = nil
	translator{a.catalogue, a}.html(html)
	return a.missing
}

// Unused returns the entries that no page has needed. Each has its English, and the parts of that between the placeholders.
func (a *Audit) Unused() map[string][]string {
	unused := map[string][]string{}
	for english, e := range a.catalogue.entries {
		if !a.used[e] {
			unused[english] = e.english.fixed
		}
	}
	return unused
}

func (a *Audit) note(sentence string, isTranslated bool, used []*entry) {
	if a == nil {
		return
	}
	if !isTranslated {
		a.missing = append(a.missing, sentence)
	}
	for _, e := range used {
		a.used[e] = true
	}
}
