package lab

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func FuzzAScriptIsRefusedOrPlaysAgainFromItsLink(f *testing.F) {
	f.Add(read(f, "../../testdata/lab-format-1/exercise.kedge"))
	f.Add([]byte(`{"kedge_lab":1,"start":"9000-12-31T00:00:00Z","actions":[{"do":"stage"},{"do":"wait","until":"9998-12-31"}]}`))
	lessons, _ := filepath.Glob("../../../texts/lessons/*.txt")
	for _, file := range lessons {
		f.Add(read(f, file))
	}
	keys := FixedKeys()
	f.Fuzz(func(t *testing.T, data []byte) {
		script, err := Decode(data)
		if err != nil {
			return
		}
		last := len(script.Steps) - 1
		rebuilt, err := Run(t.Context(), script, last, keys, func(int, int) {})
		if err != nil {
			return
		}
		rebuilt.IsSolved(rebuilt.report)
		again, err := FromLink(rebuilt.Script.Link())
		if err == nil {
			_, err = Run(t.Context(), again, last, keys, func(int, int) {})
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}

func read(tb testing.TB, file string) []byte {
	tb.Helper()
	data, err := os.ReadFile(file)
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func TestTheReferenceDescribesEveryKeyword(t *testing.T) {
	reference := string(read(t, "../../../texts/lessons/reference.txt"))
	for _, keyword := range slices.Concat(slices.Collect(maps.Keys(kinds)), slices.Collect(maps.Keys(conditions))) {
		if !strings.Contains(reference, "\n#   "+keyword+" ") && !strings.Contains(reference, "\n#   "+keyword+"\n") {
			t.Errorf("it leaves out %s", keyword)
		}
	}
	_, pictures, _ := strings.Cut(reference, "#   picture NAME")
	pictures, _, _ = strings.Cut(pictures, "#   details")
	for _, picture := range Pictures {
		if !strings.Contains(pictures, picture) {
			t.Errorf("it leaves out the picture %s", picture)
		}
	}
	if len(statementsOf(reference)) > 0 {
		t.Error("it has a line that is no comment")
	}
}

func TestAnActionIsReadAsItWasWritten(t *testing.T) {
	for _, a := range []Action{
		{"do": "announce", "prefix": "192.0.2.0/24", "origin": "AS 64496", "label": "él dijo \"no\" = sí\n#"},
		{"do": "resize", "ca": "isp", "resources": "192.0.2.0/24,  AS1"},
		{"do": "constraints", "text": "  allow 10.0.0.0/8\r\n\n# no\u2028"},
		{"do": "constraints", "text": "word"},
		{"do": "constraints", "text": ""},
	} {
		got, err := actionOf(statementsOf(a.String())[0])
		if err != nil || !maps.Equal(got, a) {
			t.Errorf("%q is read as %q (%v)", a.String(), map[string]string(got), err)
		}
	}
}

func TestTranslatingChangesOnlyTheProse(t *testing.T) {
	const source = "# a note\nstep one\nstory two\n  three\nannounce 192.0.2.0/24 AS1 label=four\nchoice a | b | vrps 1\nrevoke isp\n"
	const want = "# a note\nstep ONE\nstory TWO THREE\nannounce 192.0.2.0/24 AS1 label=FOUR\nchoice A | B | vrps 1\nrevoke isp\n"
	if got := TranslateProse(source, strings.ToUpper); got != want {
		t.Errorf("got %q", got)
	}
}
