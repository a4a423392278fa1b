package route

import (
	"reflect"
	"testing"
)

// released holds each form of link that people may have kept.
var released = map[string]Route{
	"#/":                               {},
	"#/summary":                        {View: Summary},
	"#/tiebreak":                       {View: Tiebreak},
	"#/rollover?anchor=ripe":           Route{View: Rollover}.With("anchor", "ripe"),
	"#/constraints":                    {View: Constraints},
	"#/payloads":                       {View: Payloads},
	"#/files":                          {View: Files},
	"#/history":                        {View: History},
	"#/paths?object=a.zip%2Fb+c%23%FF": Route{}.Object("a.zip/b c#\xff"),
	"#/what-if?origin=64496&prefix=192.0.2.0%2F24": Route{View: WhatIf}.With("prefix", "192.0.2.0/24").With("origin", "64496"),
	"#/example":               {Space: Example},
	"#/example/paths":         {Space: Example, View: Paths},
	"#/lab/files":             {Space: Lab, View: Files},
	"#/lessons":               {View: Lessons},
	"#/lesson/replay/2":       {Space: Lesson, Lesson: "replay", Step: 2},
	"#/lesson/replay/2/paths": {Space: Lesson, Lesson: "replay", Step: 2, View: Paths},
	"#/open?w=a-b_c":          Route{View: Open}.With("w", "a-b_c"),
	"#/shared/files":          {Space: Shared, View: Files},
}

// alike does not tell an empty query from none.
func alike(a, b Route) bool { return reflect.DeepEqual(a.With("", ""), b.With("", "")) }

func TestReleasedLinksRoundTrip(t *testing.T) {
	for link, want := range released {
		if got := Parse(link); !alike(got, want) || want.String() != link {
			t.Errorf("%s is read as %#v and written as %s", link, got, want)
		}
	}
}

func TestLinksAsTyped(t *testing.T) {
	for typed, want := range map[string]string{
		"": "#/", "#files": "#/files", "#/lesson/replay": "#/lesson/replay/1", "#/lesson/replay/-3": "#/lesson/replay/1",
		"#/what-if?prefix=192.0.2.0/24&origin=64496": "#/what-if?origin=64496&prefix=192.0.2.0%2F24",
	} {
		if got := Parse(typed).String(); got != want {
			t.Errorf("%q is read as %s, want %s", typed, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for link := range released {
		f.Add(link)
	}
	f.Fuzz(func(t *testing.T, fragment string) {
		if r := Parse(fragment); !alike(Parse(r.String()), r) || r.Space == Lesson && r.Step < 1 {
			t.Errorf("%#v is written as %s", r, r)
		}
	})
}
