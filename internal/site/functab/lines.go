package functab

import (
	"encoding/binary"
	"slices"
)

// Where a record has its fields. Most name a PC table, which gives a value for each instruction. The name 0 stands for none.
const (
	stackSizeField    = 16
	fileField         = 20
	lineField         = 24
	otherCountField   = 28
	startLineField    = 36
	firstOfOtherField = 44
)

// WithoutLines returns a Go program in which the file names and line numbers are zeros, which compress to nothing.
// Only a traceback reads them, and it still names the functions. Nothing moves, and the tables that the collector reads stay.
func WithoutLines(program []byte) []byte {
	t := Find(program)
	if t.Count == 0 {
		return program
	}
	out := slices.Clone(program)
	pcTables := t.header + wordAt(program, t.header+pcTablesField)
	clear(out[t.header+wordAt(program, t.header+unitsField) : t.Index])

	// The linker shares equal tables, whatever their use. So all were cleared, and those still in use are put back.
	keep := func(field int) {
		if name := wordAt(program, field); name != 0 {
			copy(out[pcTables+name:], pcTableAt(program[pcTables+name:]))
		}
	}
	for function := range t.Count {
		record := t.Start(program, function)
		keep(record + stackSizeField)
		for i := range wordAt(program, record+otherCountField) {
			keep(record + firstOfOtherField + i*WordSize)
		}
		for _, field := range []int{fileField, lineField, startLineField} {
			clear(out[record+field:][:WordSize])
		}
	}
	return out
}

// pcTableAt returns the table that data starts with. It has pairs of numbers. After the first pair, a zero ends it.
func pcTableAt(data []byte) []byte {
	size := 0
	for size == 0 || data[size] != 0 {
		for range 2 {
			_, taken := binary.Uvarint(data[size:])
			size += taken
		}
	}
	return data[:size+1]
}
