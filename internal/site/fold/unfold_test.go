package fold

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"slices"
	"testing"

	"github.com/rpki-kedge/kedge/internal/site/functab"
)

// unfold does what static/unfold.js does, so that a fuzz target can check the round trip without a browser.
func unfold(t *testing.T, folded []byte) []byte {
	in := bytes.NewBuffer(folded[len(signature):])
	var h header
	if err := json.Unmarshal(in.Next(int(binary.LittleEndian.Uint32(in.Next(4)))), &h); err != nil {
		t.Fatal(err)
	}
	opening := addRows(in, h.BeforeCode)
	u := unfolder{function: h.FirstFunction - 1}
	for _, size := range h.StreamSizes {
		u.streams = append(u.streams, in.Next(size))
	}
	rest := addRows(in, h.AfterCode)
	columns := slices.Clone(rest)
	for i, place := range columnOrder(h.Records, rest) {
		copy(rest[place:place+functab.WordSize], columns[h.Records.Start(columns, 0)+i*functab.WordSize:])
	}
	for len(u.streams[idiomStream]) > 0 {
		next := h.Idioms[u.readByte(idiomStream)]
		for _, p := range next.Parts {
			u.addPart(p)
		}
		u.depth += next.Opens
	}
	if len(u.code) != h.CodeSize {
		t.Errorf("the code has %d bytes, and the header says %d", len(u.code), h.CodeSize)
	}
	return slices.Concat(opening, u.code, rest)
}

func addRows(in *bytes.Buffer, layout rowLayout) []byte {
	data := in.Next(layout.Size)
	for at := range data {
		if row := layout.RowSizes[at/layout.BlockSize]; row > 0 && at >= row {
			data[at] += data[at-row]
		}
	}
	return data
}

// An unfolder turns streams back into functions.
type unfolder struct {
	streams                     [][]byte
	code                        []byte
	function, depth, tableDepth int
	starts                      []int
}

func (u *unfolder) addPart(p part) {
	nextBlock := u.tableDepth - u.depth
	switch p.Kind {
	case literal:
		u.code = append(u.code, p.Byte)
	case anyByte:
		u.code = append(u.code, u.readByte(p.Stream))
	case number:
		u.copyNumber(p.Stream)
	case function:
		u.copyNumber(p.Stream)
		u.function++
		u.depth, u.tableDepth, u.starts = 0, 0, nil
	case label:
		u.writeNumber(u.depth-u.readVarint(p.Stream), false)
	case resumeTable:
		u.addTable(p.Stream)
	case jumpTarget:
		u.writeNumber(u.starts[nextBlock+u.readVarint(p.Stream)], true)
	case returnAddress:
		address := u.function<<16 + u.readVarint(p.Stream)
		if nextBlock >= 0 && nextBlock < len(u.starts) {
			address += u.starts[nextBlock]
		}
		u.writeNumber(address, true)
	}
}

func (u *unfolder) addTable(stream int) {
	last := u.readVarint(stream)
	u.writeNumber(last, false)
	u.starts, u.tableDepth = nil, u.depth
	for index := 0; index <= last; {
		u.starts = append(u.starts, index)
		for range u.readVarint(stream) {
			u.writeNumber(len(u.starts)-1, false)
			index++
		}
	}
}

func (u *unfolder) readByte(stream int) byte {
	b := u.streams[stream][0]
	u.streams[stream] = u.streams[stream][1:]
	return b
}

func (u *unfolder) readVarint(stream int) int {
	value, size := binary.Varint(u.streams[stream])
	u.streams[stream] = u.streams[stream][size:]
	return int(value)
}

func (u *unfolder) copyNumber(stream int) {
	for b := byte(0x80); b >= 0x80; {
		b = u.readByte(stream)
		u.code = append(u.code, b)
	}
}

func (u *unfolder) writeNumber(value int, signed bool) {
	for value >= 0x80 || signed && value >= 0x40 {
		u.code = append(u.code, byte(value)|0x80)
		value >>= 7
	}
	u.code = append(u.code, byte(value))
}
