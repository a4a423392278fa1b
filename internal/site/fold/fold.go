// Package fold rearranges a WebAssembly module from Go's linker so that gzip makes it much smaller.
// static/unfold.js restores it, byte for byte.
//
// Gzip finds only exact repeats, and Go's code repeats with different labels, return addresses and callees.
// So each common run of instructions becomes one byte, numbers that follow from their place become small
// differences, and the other operands go to streams of their own kind.
//
// The result has the module's own order, so that a browser can compile the code while the data is still arriving:
// the signature, the size of the header, the header in JSON, what is before the code, the streams, and what is after the code.
package fold

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"errors"
	"slices"

	"github.com/rpki-kedge/kedge/internal/site/functab"
)

const signature = "fold"

var errTruncated = errors.New("the WebAssembly module is truncated, or has no code")

type header struct {
	Idioms        []idiom       `json:"idioms"`
	FirstFunction int           `json:"firstFunction"`
	CodeSize      int           `json:"codeSize"`
	StreamSizes   []int         `json:"streamSizes"`
	BeforeCode    rowLayout     `json:"beforeCode"`
	AfterCode     rowLayout     `json:"afterCode"`
	Records       functab.Table `json:"records"`
}

// Gzip returns the module folded and compressed.
func Gzip(module []byte) ([]byte, error) {
	pieces, err := fold(module)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, gzip.BestCompression) // the level is valid
	for _, piece := range pieces {
		// Flushing gives each stream Huffman codes of its own.
		_, writeErr := w.Write(piece)
		err = errors.Join(err, writeErr, w.Flush())
	}
	err = errors.Join(err, w.Close())
	return out.Bytes(), err
}

func fold(module []byte) (pieces [][]byte, err error) {
	start, end, err := findFunctions(module)
	if err != nil {
		return nil, err
	}
	f := newFolder()
	for code := module[start:end]; len(code) > 0; {
		body, rest, ok := cutSized(code)
		if !ok {
			return nil, errTruncated
		}
		f.addFunction(code[:len(code)-len(rest)-len(body)], body)
		code = rest
	}
	h := header{Idioms: idioms, FirstFunction: firstFunction, CodeSize: end - start, Records: functab.Find(module[end:])}
	var before, after []byte
	before, h.BeforeCode = subtractRows(module[:start])
	after, h.AfterCode = subtractRows(inColumns(h.Records, module[end:]))
	for _, stream := range f.streams {
		h.StreamSizes = append(h.StreamSizes, len(stream))
	}
	encoded, err := json.Marshal(h)
	size := binary.LittleEndian.AppendUint32(nil, uint32(len(encoded)))
	opening := slices.Concat([]byte(signature), size, encoded, before)
	return slices.Concat([][]byte{opening}, f.streams[:], [][]byte{after}), err
}

// findFunctions returns where the code section's functions lie, after their count.
func findFunctions(module []byte) (start, end int, err error) {
	const headerSize, codeSection = 8, 10
	for sections := module[min(headerSize, len(module)):]; len(sections) > 0; {
		content, rest, ok := cutSized(sections[1:])
		if !ok {
			break
		}
		_, countSize := binary.Uvarint(content)
		if sections[0] == codeSection && countSize > 0 {
			end = len(module) - len(rest)
			return end - len(content) + countSize, end, nil
		}
		sections = rest
	}
	return 0, 0, errTruncated
}

// cutSized takes a size from data, and then that many bytes.
func cutSized(data []byte) (content, rest []byte, ok bool) {
	size, taken := binary.Uvarint(data)
	if taken <= 0 || size > uint64(len(data)-taken) {
		return nil, nil, false
	}
	return data[taken:][:size], data[taken:][size:], true
}
