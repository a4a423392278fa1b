package picture

import (
	"testing"
	"time"
)

func year(n int) time.Time { return time.Date(n, 1, 1, 0, 0, 0, 0, time.UTC) }

func TestAxisIsMonotonicAndCanBeUndone(t *testing.T) {
	for name, periods := range map[string][]Period{
		"one":      {{From: year(2020), Until: year(2030)}},
		"a moment": {{From: year(2020), Until: year(2020)}},
		"reversed": {{From: year(2030), Until: year(2020)}},
		"extremes": {{From: year(1950), Until: year(9999)}, {From: year(2026), Until: year(2026).Add(time.Hour)}},
	} {
		axis := NewAxis(periods)
		if first, last := axis.Position(year(1)), axis.Position(year(20000)); first != 0 || last != 1 {
			t.Errorf("%s: it runs from %v to %v", name, first, last)
		}
		for i := range 100 {
			if axis.Time(float64(i) / 100).After(axis.Time(float64(i+1) / 100)) {
				t.Errorf("%s: time runs backwards at %d%%", name, i)
			}
		}
		for _, p := range periods {
			if got := axis.Time(axis.Position(p.Until)); !got.Equal(p.Until) {
				t.Errorf("%s: %v comes back as %v", name, p.Until, got)
			}
		}
	}
}

func TestNinetyDaysAreReadableBesideACentury(t *testing.T) {
	short := Period{From: year(2026), Until: year(2026).AddDate(0, 0, 90)}
	axis := NewAxis([]Period{short, {From: year(2017), Until: year(2117)}})
	if width := axis.Position(short.Until) - axis.Position(short.From); width < 0.1 {
		t.Errorf("they take %.3f of the width", width)
	}
}
