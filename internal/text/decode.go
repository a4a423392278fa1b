// Package text reads text as people save it and writes it so that it stays text.
package text

import (
	"bytes"
	"encoding/binary"
	"iter"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Decode turns a text file into UTF-8. The second result names the encoding
// when it was anything but plain UTF-8.
func Decode(data []byte) (content, encoding string) {
	le, be := binary.LittleEndian, binary.BigEndian
	switch {
	case bytes.HasPrefix(data, []byte("\xef\xbb\xbf")):
		return strings.ToValidUTF8(string(data[3:]), "\ufffd"), "UTF-8 with a byte-order mark"
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")):
		return fromUTF32(data[4:], le), "UTF-32"
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return fromUTF32(data[4:], be), "UTF-32"
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		return fromUTF16(data[2:], le), "UTF-16"
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		return fromUTF16(data[2:], be), "UTF-16"
	case mostlyZeroAt(data, 1):
		return fromUTF16(data, le), "UTF-16"
	case mostlyZeroAt(data, 0):
		return fromUTF16(data, be), "UTF-16"
	case utf8.Valid(data):
		return string(data), ""
	}
	return fromWindows1252(data), "a legacy 8-bit encoding"
}

// mostlyZeroAt spots UTF-16 without a mark: Latin text leaves every other byte zero.
func mostlyZeroAt(data []byte, parity int) bool {
	sample := data[:min(len(data), 512)&^1]
	zeros := 0
	for i := 0; i < len(sample); i += 2 {
		if sample[i+parity] == 0 && sample[i+1-parity] != 0 {
			zeros++
		}
	}
	return zeros*4 > len(sample)
}

func fromUTF16(data []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units))
}

func fromUTF32(data []byte, order binary.ByteOrder) string {
	var out strings.Builder
	for ; len(data) >= 4; data = data[4:] {
		out.WriteRune(rune(order.Uint32(data)))
	}
	return out.String()
}

// fromWindows1252 is a guess that costs nothing when wrong: outside comments,
// the formats read here are ASCII but for spaces and dashes.
func fromWindows1252(data []byte) string {
	high := []rune("€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ")
	var out strings.Builder
	for _, b := range data {
		if b >= 0x80 && b < 0xa0 {
			out.WriteRune(high[b-0x80])
		} else {
			out.WriteRune(rune(b))
		}
	}
	return out.String()
}

// Lines yields each line with its number, from 1, whatever ends it.
func Lines(content string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		rest := content
		for number := 1; rest != ""; number++ {
			line := rest
			rest = ""
			if end := strings.IndexFunc(line, endsLine); end >= 0 {
				_, width := utf8.DecodeRuneInString(line[end:])
				if strings.HasPrefix(line[end:], "\r\n") {
					width = 2
				}
				line, rest = line[:end], line[end+width:]
			}
			if !yield(number, line) {
				return
			}
		}
	}
}

// HasOddLineEnds reports whether Lines ends a line at anything but LF or CRLF.
func HasOddLineEnds(content string) bool {
	return strings.Count(content, "\r") > strings.Count(content, "\r\n") || strings.ContainsAny(content, "\u0085\u2028\u2029")
}

func endsLine(r rune) bool {
	return r == '\n' || r == '\r' || r == '\u0085' || r == '\u2028' || r == '\u2029'
}

// Plain undoes what word processors, mail and web pages do to a line: odd
// spaces and dashes, invisible characters, full-width forms and "> " quoting.
func Plain(line string) string {
	line = strings.Map(func(r rune) rune {
		switch {
		case r == 0x1a || r == 0: // DOS end-of-file mark and padding
			return -1
		case unicode.IsSpace(r):
			return ' '
		case r < utf8.RuneSelf:
			return r
		case unicode.Is(unicode.Cf, r):
			return -1
		case unicode.Is(unicode.Pd, r) || r == '\u2212':
			return '-'
		case r >= '\uff01' && r <= '\uff5e':
			return r - '\uff01' + '!'
		}
		return r
	}, line)
	return strings.TrimRight(strings.TrimLeft(line, "> "), " ")
}
