package language

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// spanish is the fixture of format 1, which is never regenerated.
func spanish(t testing.TB) *Catalogue {
	t.Helper()
	data, err := os.ReadFile("testdata/format-1.txt")
	if err != nil {
		t.Fatal(err)
	}
	c, err := Parse("es", map[string]string{"a.txt": string(data), "name.txt": "Español"})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestSentencesAreTranslated(t *testing.T) {
	c := spanish(t)
	for english, want := range map[string]string{
		" ✓ valid: ":                          " ✓ válido: ",
		"Is it valid? Nobody knows. valid.":   "¿Es válido? Nobody knows. válido.",
		"192.0.2.0/24 from AS64496 is valid.": "AS64496 puede anunciar 192.0.2.0/24.",
		"1 file":                              "1 archivo",
		"12,345 files":                        "12\u202f345 archivos",
		"1,000":                               "1\u202f000",
		"Lost: 2 files, 1 file.":              "Se pierden: 2 archivos y 1 archivo.",
		"Lost: AS1, AS2, 1 file.":             "Se pierden: AS1 y AS2 y 1 archivo.",
		"a.roa is valid.":                     "a.roa es válido.",
		"Revoked valid.":                      "Se revocó valid.",
		`"valid. valid" is not a time.`:       `"valid. valid" no es una hora.`,
		"It lists AS1-AS5, 10.0.0.0/8 from 2026-01-01 10:00:00 UTC to 2027-01-01.": "De 2026-01-01 10:00:00 UTC a 2027-01-01 " +
			"incluye AS1-AS5, 10.0.0.0/8.",
	} {
		if got := c.Text(english); got != want {
			t.Errorf("%q gives %q, want %q", english, got, want)
		}
	}
}

func TestNoPatternTakesMoreThanItsKind(t *testing.T) {
	c := spanish(t)
	for _, english := range []string{
		"Nothing is valid.", "No a.roa is valid.", "a.roa is not valid.", "a.roa is valid only today.", "not valid", "invalid",
		"192.0.2.0/24 from nobody is valid.", "192.0.2.0 from AS1 is valid.", "no files", "1,2 files", "{number} files",
		"Lost: 2 files, not 1 file.", "Revoked nothing at all.", "It lists no AS1 from 2026-01-01 to 2027-01-01.",
		"Lost: " + strings.Repeat("1 file, ", 120) + "and more.",
	} {
		if got := c.Text(english); got != english {
			t.Errorf("%q gives %q", english, got)
		}
	}
}

func TestHTML(t *testing.T) {
	c := spanish(t)
	for english, want := range map[string]string{
		`<p class="valid" title="valid">valid</p>`:         `<p class="valid" title="válido">válido</p>`,
		`<p>One. It&#39;s two. valid</p>`:                  `<p><span lang="en">One. It&#39;s two.</span> válido</p>`,
		`<text><tspan>One</tspan></text>`:                  `<text><tspan><tspan lang="en">One</tspan></tspan></text>`,
		`<option>One</option><option>valid</option>`:       `<option>One</option><option>válido</option>`,
		`<code translate="yes">valid</code>`:               `<code translate="yes">válido</code>`,
		`<code>valid</code>valid`:                          `<code>valid</code>válido`,
		`<textarea aria-label="valid">valid</textarea>`:    `<textarea aria-label="válido">valid</textarea>`,
		`<b translate="no"><b>valid</b>valid</b>valid`:     `<b translate="no"><b>valid</b>valid</b>válido`,
		`<input value="valid" translate="no">valid`:        `<input value="valid" translate="no">válido`,
		`<a title="valid">valid</a>`:                       `<a title="valid">válido</a>`,
		`<input value="a title=" id="valid">`:              `<input value="a title=" id="valid">`,
		`<p title="markup">markup</p>`:                     `<p title="&#34;&gt;&lt;b&gt;">&#34;&gt;&lt;b&gt;</p>`,
		`<p>Revoked &lt;b&gt;&amp;lt;{name}.</p>`:          `<p>Se revocó &lt;b&gt;&amp;lt;{name}.</p>`,
		`<p>isp.roa AS64496 192.0.2.0/24 RFC 6811 ROA</p>`: `<p>isp.roa AS64496 192.0.2.0/24 RFC 6811 ROA</p>`,
	} {
		if got := c.HTML(english); got != want {
			t.Errorf("%s gives\n%s, want\n%s", english, got, want)
		}
		if got := (*Catalogue)(nil).HTML(english); got != english {
			t.Errorf("in English, %s gives %s", english, got)
		}
	}
}

func TestAMistakeNamesItsLine(t *testing.T) {
	const start = "\ufeff" + formatLine + "\r\n# A comment\r\nvalid\r\n= válido\r\n"
	for content, want := range map[string]string{
		"kedge-language 2\n":                        "line 1: the first line must be",
		start + "one":                               "line 5: the next line must be its translation",
		start + "= uno":                             "line 5: this translation has no English",
		start + "one\n=":                            "line 5: the English or its translation is empty",
		start + "valid.\n= bueno":                   "line 5: there is already an entry",
		start + "One. Two.\n= Uno. Dos.":            "line 5: the English has several sentences",
		start + "{number} days\n= días":             "line 5: the translation must have the same placeholders",
		start + "{n} days\n= {n} días":              "line 5: there is no placeholder {n}",
		start + "{as} or {as}\n= {as} o {as}":       "line 5: {as} is there twice",
		start + "{phrase}\n= {phrase}, más o menos": "line 5: the English needs more than placeholders",
	} {
		_, err := Parse("es", map[string]string{"a.txt": content})
		if err == nil || !strings.Contains(err.Error(), "texts/es/a.txt, "+want) {
			t.Errorf("%q gives %v, want %s", content, err, want)
		}
	}
}

func TestAnAuditFindsWhatIsMissingAndWhatIsUnused(t *testing.T) {
	audit := NewAudit(spanish(t))
	if got := audit.Missing(`<p title="A title">Lost: 1 file, AS1. Then what?</p>`); !slices.Equal(got, []string{"A title", "Then what?"}) {
		t.Errorf("missing: %q", got)
	}
	if unused := audit.Unused(); unused["1 file"] != nil || !slices.Equal(unused["{number} files"], []string{"", " files"}) {
		t.Errorf("unused: %q", unused)
	}
}

func FuzzTextStaysText(f *testing.F) {
	f.Add("Revoked <b>. Lost: 1 file, \"<i>\" is not a time. markup", "Lost: {phrase}\n= <{phrase}>")
	fixture := spanish(f)
	f.Fuzz(func(t *testing.T, text, entries string) {
		c, err := Parse("es", map[string]string{"a.txt": formatLine + "\n" + entries})
		if err != nil {
			c = fixture
		}
		got := strings.NewReplacer(`<span lang="en">`, "", "</span>", "").Replace(c.HTML(escaper.Replace(text)))
		if strings.ContainsAny(got, `<>"`) {
			t.Errorf("%q gives %q", text, got)
		}
	})
}
