package view

import (
	"os"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

func TestTheFirstUseOfATermIsExplained(t *testing.T) {
	for given, want := range map[string]string{
		"<p>Two ROAs, and a ROA.</p>":        `<p>Two <span class="unbroken">` + termButton("ROA", "ROAs") + ",</span> and a ROA.</p>",
		"<p>The TAL&#39;s.</p>":              `<p>The <span class="unbroken">` + termButton("TAL", "TAL") + "&#39;s.</span></p>",
		`<p title="a CRL b">CA.cer TALE</p>`: `<p title="a CRL b">CA.cer TALE</p>`,
		"<a><b>EE</b></a><p>EE</p>":          "<a><b>EE</b></a><p>" + termButton("EE", "EE") + "</p>",
		"<textarea>VRP</textarea>":           "<textarea>VRP</textarea>" + termList([]string{"VRP"}),
	} {
		if got := explainTerms(given, nil); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestASuggestionOfTheCommandLeadsToIt(t *testing.T) {
	for given, want := range map[string]string{
		"<p>A kedge is an anchor. Use kedge diff.</p>": "<p>A kedge is an anchor. Use kedge diff." + ui.GetCommand + "</p>",
		"<p>kedge lab.zip</p>":                         "<p>kedge lab.zip</p>",
		"<textarea>kedge fetch</textarea>":             "<textarea>kedge fetch</textarea>",
	} {
		if got := explainTerms(given, nil); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestEveryTermHasAnExplanation(t *testing.T) {
	index, err := os.ReadFile("../../../index.html")
	if err != nil {
		t.Fatal(err)
	}
	for _, term := range terms {
		if !strings.Contains(string(index), `id="term-`+term+`"`) {
			t.Errorf("index.html does not explain %s", term)
		}
	}
}
