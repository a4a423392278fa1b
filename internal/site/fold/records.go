package fold

import (
	"slices"

	"github.com/rpki-kedge/kedge/internal/site/functab"
)

// columnOrder has the place of each record's first word, then of each second word, and so on. It leaves out the last
// record, whose end the index does not give.
func columnOrder(t functab.Table, data []byte) (places []int) {
	for column, isMore := 0, true; isMore; column++ {
		isMore = false
		for record := range t.Count - 1 {
			if place := t.Start(data, record) + column*functab.WordSize; place < t.Start(data, record+1) {
				places, isMore = append(places, place), true
			}
		}
	}
	return places
}

// inColumns puts like fields of the functions' records side by side, where they compress far better.
func inColumns(t functab.Table, data []byte) []byte {
	out := slices.Clone(data)
	for i, place := range columnOrder(t, data) {
		copy(out[t.Start(data, 0)+i*functab.WordSize:], data[place:place+functab.WordSize])
	}
	return out
}
