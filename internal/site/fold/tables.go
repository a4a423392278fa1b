package fold

import (
	"bytes"
	"compress/flate"
	"slices"
)

const blockSize = 4096

// rowSizes are those of the tables that Go's linker writes. 0 leaves a block as it is.
var rowSizes = []int{0, 2, 4, 6, 8, 16, 20, 24, 32}

// A rowLayout has the row size that subtractRows chose for each block of some data.
type rowLayout struct {
	Size      int   `json:"size"`
	BlockSize int   `json:"blockSize"`
	RowSizes  []int `json:"rowSizes"`
}

// subtractRows replaces each row of a table by its difference from the row before, as rising
// offsets compress badly and their steps well.
func subtractRows(data []byte) (differences []byte, layout rowLayout) {
	layout = rowLayout{Size: len(data), BlockSize: blockSize, RowSizes: []int{}}
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, flate.BestSpeed) // the level is valid
	for block := range slices.Chunk(data, blockSize) {
		start := len(differences)
		best, bestRow, sizeToBeat := block, 0, 0
		for _, row := range rowSizes {
			candidate := slices.Clone(block)
			for i := max(row-start, 0); row > 0 && i < len(block); i++ {
				candidate[i] -= data[start+i-row]
			}
			packed.Reset()
			w.Reset(&packed)
			_, _ = w.Write(candidate) // a buffer cannot fail
			_ = w.Close()
			// A changed block no longer resembles its neighbours, so it must win clearly.
			if row == 0 {
				sizeToBeat = packed.Len() * 92 / 100
			} else if packed.Len() < sizeToBeat {
				best, bestRow, sizeToBeat = candidate, row, packed.Len()
			}
		}
		differences = append(differences, best...)
		layout.RowSizes = append(layout.RowSizes, bestRow)
	}
	return differences, layout
}
