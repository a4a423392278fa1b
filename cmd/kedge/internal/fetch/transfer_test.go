package fetch

import (
	"slices"
	"testing"
	"time"
)

func TestRepairsBackOff(t *testing.T) {
	var last repair
	var hours []int
	for hour := range 80 {
		if next, ok := last.next(year(2026).Add(time.Duration(hour) * time.Hour)); ok {
			last, hours = next, append(hours, hour)
		}
	}
	if !slices.Equal(hours, []int{0, 1, 3, 7, 15, 31, 55, 79}) {
		t.Errorf("the repairs are at the hours %v", hours)
	}
	if next, ok := last.next(year(2020)); !ok || next.Wait != time.Hour {
		t.Errorf("after the clock has gone back: %v, %t", next, ok)
	}
}
