package fold

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// A recordTable is where Go's runtime describes its functions. An index has two words for each, of which the second is
// the distance from the index to the function's record. The records follow each other, and differ in length.
type recordTable struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

const wordSize = 4

// findRecords returns an empty table if the data has none in the form that it knows.
func findRecords(data []byte) recordTable {
	const magic, countField, indexField, headerSize = "\xf1\xff\xff\xff\x00\x00\x01\x08", 8, 64, 72
	const longestRecord = 256
	header := bytes.Index(data, []byte(magic))
	if header < 0 || header+headerSize > len(data) {
		return recordTable{}
	}
	t := recordTable{Index: header + wordAt(data, header+indexField), Count: wordAt(data, header+countField)}
	end := t.Index + 2*wordSize*t.Count
	if end > len(data) {
		return recordTable{}
	}
	for i := range t.Count {
		start := t.start(data, i)
		if start < end || start > end+longestRecord || start > len(data) || (start-end)%wordSize != 0 {
			return recordTable{}
		}
		end = start
	}
	return t
}

func wordAt(data []byte, at int) int { return int(binary.LittleEndian.Uint32(data[at:])) }

func (t recordTable) start(data []byte, record int) int {
	return t.Index + wordAt(data, t.Index+(2*record+1)*wordSize)
}

// columnOrder has the place of each record's first word, then of each second word, and so on. It leaves out the last
// record, whose end the index does not give.
func (t recordTable) columnOrder(data []byte) (places []int) {
	for column, isMore := 0, true; isMore; column++ {
		isMore = false
		for record := range t.Count - 1 {
			if place := t.start(data, record) + column*wordSize; place < t.start(data, record+1) {
				places, isMore = append(places, place), true
			}
		}
	}
	return places
}

// inColumns puts like fields of the records side by side, where they compress far better.
func (t recordTable) inColumns(data []byte) []byte {
	out := slices.Clone(data)
	for i, place := range t.columnOrder(data) {
		copy(out[t.start(data, 0)+i*wordSize:], data[place:place+wordSize])
	}
	return out
}
