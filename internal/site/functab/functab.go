// Package functab finds the table in which Go's linker describes each function to the runtime: pcHeader and _func in Go's
// runtime package. Go changes the table's magic number when it changes the layout, and then no table is found.
package functab

import (
	"bytes"
	"encoding/binary"
)

// WordSize is the size of each field of the index and of the records.
const WordSize = 4

// Where the header has its fields. All but the count are distances from the header.
const (
	magic         = "\xf1\xff\xff\xff\x00\x00\x01\x08"
	countField    = 8
	unitsField    = 40
	pcTablesField = 56
	indexField    = 64
	headerSize    = 72
)

// A Table has an index with two words for each function, of which the second is the distance from the index to the
// function's record. The records follow each other, and differ in length.
type Table struct {
	Index int `json:"index"`
	Count int `json:"count"`

	header int
}

// Find returns an empty table if the data has none in the form that it knows.
func Find(data []byte) Table {
	const longestRecord = 256
	header := bytes.Index(data, []byte(magic))
	if header < 0 || header+headerSize > len(data) {
		return Table{}
	}
	t := Table{Index: header + wordAt(data, header+indexField), Count: wordAt(data, header+countField), header: header}
	end := t.Index + 2*WordSize*t.Count
	if end > len(data) {
		return Table{}
	}
	for i := range t.Count {
		start := t.Start(data, i)
		if start < end || start > end+longestRecord || start > len(data) || (start-end)%WordSize != 0 {
			return Table{}
		}
		end = start
	}
	return t
}

// Start returns where a function's record is in the data.
func (t Table) Start(data []byte, function int) int {
	return t.Index + wordAt(data, t.Index+(2*function+1)*WordSize)
}

func wordAt(data []byte, at int) int { return int(binary.LittleEndian.Uint32(data[at:])) }
