package fold

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"testing"

	"github.com/rpki-kedge/kedge/internal/site/functab"
)

const moduleHeader = "\x00asm\x01\x00\x00\x00"

// The browser tests check that static/unfold.js restores what is folded here.

func TestEachIdiomHasAByte(t *testing.T) {
	if len(idioms) > 256 {
		t.Errorf("there are %d idioms", len(idioms))
	}
}

func TestAModuleWithoutWholeCodeIsRefused(t *testing.T) {
	for _, module := range []string{"", moduleHeader, moduleHeader + "\x0a\x05\x01", moduleHeader + "\x0a\x03\x01\x05\x00"} {
		if _, err := Gzip([]byte(module)); !errors.Is(err, errTruncated) {
			t.Errorf("%q gives %v", module, err)
		}
	}
}

func TestTheSameCallInTwoFunctionsFoldsToTheSameBytes(t *testing.T) {
	body := func(returnAddress string) []byte {
		return []byte("\x20\x01\x41\x08\x6b\x22\x01\x24\x00\x20\x01\x42" + returnAddress + "\x37\x03\x00")
	}
	f := newFolder()
	f.addFunction(nil, body("\x80\x80\x80\x80\x01"))
	first := slices.Clone(f.streams[idiomStream])
	f.addFunction(nil, body("\x80\x80\x84\x80\x01"))
	if second := f.streams[idiomStream][len(first):]; len(first) != 3 || !bytes.Equal(first, second) {
		t.Errorf("they fold to %x and %x", first, second)
	}
}

// moduleOf returns a module with these functions, and a section after them that holds a table of rising numbers.
func moduleOf(bodies ...[]byte) []byte {
	sized := func(data []byte) []byte { return append(binary.AppendUvarint(nil, uint64(len(data))), data...) }
	code := []byte{byte(len(bodies))}
	for _, body := range bodies {
		code = append(code, sized(body)...)
	}
	var table []byte
	for row := range uint32(200) {
		table = binary.LittleEndian.AppendUint32(table, 1001*row)
	}
	return slices.Concat([]byte(moduleHeader+"\x0a"), sized(code), []byte{0}, sized(table))
}

// threeRecords is a table of functions as Go's linker writes it.
func threeRecords() []byte {
	table := []byte("\xf1\xff\xff\xff\x00\x00\x01\x08")
	for _, field := range []uint64{3, 0, 0, 0, 0, 0, 0, 72} {
		table = binary.LittleEndian.AppendUint64(table, field)
	}
	for _, word := range []uint32{0, 24, 1, 32, 2, 44} {
		table = binary.LittleEndian.AppendUint32(table, word)
	}
	return append(table, "a1a1a2a2"+"b1b1b2b2b3b3"+"c1c1"...)
}

func TestRecordsAreWrittenInColumns(t *testing.T) {
	table := threeRecords()
	if got := inColumns(functab.Find(table), table); !bytes.HasSuffix(got, []byte("a1a1b1b1"+"a2a2b2b2"+"b3b3"+"c1c1")) {
		t.Errorf("got %q", got)
	}
}

// FuzzFold takes its input as a whole module, and as the body of two functions, which is always accepted.
func FuzzFold(f *testing.F) {
	const (
		table = "\x02\x40\x02\x40\x02\x40\x20\x00\x0e\x03\x00\x00\x01\x02\x0b"
		jump  = "\x41\x02\x21\x00\x0c\x01"
		call  = "\x20\x01\x41\x08\x6b\x22\x01\x24\x00\x20\x01\x42\x83\x80\x80\x80\x01\x37\x03\x00" +
			"\x41\x00\x10\x07\x23\x00\x21\x01\x0d\x01\x0b"
	)
	f.Add([]byte(table + jump + call))
	f.Add([]byte("\x0c\x80\x00\x41\x7f\x42\xff\xff\xff\xff\x0f\x0e\x02\x00\x02\x44\x80")) // padded, negative and truncated numbers
	f.Add(moduleOf([]byte(table + call)))
	f.Add(append(moduleOf([]byte(call)), threeRecords()...))
	f.Fuzz(func(t *testing.T, data []byte) {
		for i, module := range [][]byte{data, moduleOf(data, data)} {
			pieces, err := fold(module)
			if err != nil && i == 0 {
				continue
			}
			if err != nil {
				t.Fatal(err)
			}
			if got := unfold(t, slices.Concat(pieces...)); !bytes.Equal(got, module) {
				t.Errorf("%x unfolds to %x", module, got)
			}
		}
	})
}
