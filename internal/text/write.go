package text

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable spells out control and direction-changing characters, so that
// text from a file cannot move a cursor, start a line or disguise itself.
func Printable(s string) string {
	if isPlainASCII(s) {
		return s
	}
	s = strings.ToValidUTF8(s, "\ufffd")
	if !strings.ContainsFunc(s, unprintable) {
		return s
	}
	var out strings.Builder
	for _, r := range s {
		if unprintable(r) {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func isPlainASCII(s string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return true
}

func unprintable(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxASCII && (endsLine(r) || unicode.Is(unicode.Bidi_Control, r))
}

// Excerpt quotes the start of a value from a file for use in a message.
func Excerpt(s string) string {
	const longest = 80
	if len(s) > longest {
		s = strings.ToValidUTF8(s[:longest], "") + "…"
	}
	return `"` + Printable(s) + `"`
}

// Contrast is Excerpt for two values that differ, and keeps the first difference in view.
func Contrast(a, b string) (string, string) {
	const lead = 30
	shared := 0
	for shared < min(len(a), len(b)) && a[shared] == b[shared] {
		shared++
	}
	if Excerpt(a) != Excerpt(b) || shared <= lead {
		return Excerpt(a), Excerpt(b)
	}
	return Excerpt("…" + a[shared-lead:]), Excerpt("…" + b[shared-lead:])
}

// Cell makes a CSV field that no spreadsheet runs as a formula.
func Cell(s string) string {
	s = Printable(s)
	if trimmed := strings.TrimLeft(s, " "); trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		s = "'" + s
	}
	if strings.ContainsAny(s, `",;`) {
		return `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	return s
}

// Number groups digits in threes.
func Number(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Count writes "1 file" or "2 files".
func Count(n int, noun string) string { return Number(n) + " " + Noun(n, noun) }

// Noun is Count without the number.
func Noun(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

// Size writes a number of bytes in the largest binary unit that it fills.
func Size(bytes int64) string {
	for i, unit := range []string{"GiB", "MiB", "KiB"} {
		if scale := int64(1) << (30 - 10*i); bytes >= scale {
			return strings.TrimSuffix(strconv.FormatFloat(float64(bytes)/float64(scale), 'f', 1, 64), ".0") + " " + unit
		}
	}
	return Count(int(bytes), "byte")
}

// ASes names the first few of the AS numbers.
func ASes(numbers []uint32) string {
	return Some(namesOfASes(numbers[:min(len(numbers), 8)]), len(numbers))
}

// AllASes names every one, for a reader who will copy them.
func AllASes(numbers []uint32) string { return strings.Join(namesOfASes(numbers), ", ") }

func namesOfASes(numbers []uint32) []string {
	names := make([]string, len(numbers))
	for i, number := range numbers {
		names[i] = "AS" + strconv.FormatUint(uint64(number), 10)
	}
	return names
}

// Some joins the first items of a list that has total items in all.
func Some(first []string, total int) string {
	joined := strings.Join(first, ", ")
	if more := total - len(first); more > 0 {
		joined += " and " + Number(more) + " more"
	}
	return joined
}

// InertJSON escapes what encoding/json leaves as it is and a terminal may act
// on: DEL, the C1 controls and the marks that change direction.
func InertJSON(data []byte) []byte {
	if !slices.ContainsFunc(data, func(b byte) bool { return b >= unicode.MaxASCII }) {
		return data
	}
	var out []byte
	for _, r := range string(data) {
		if r >= unicode.MaxASCII && unprintable(r) {
			out = fmt.Appendf(out, `\u%04x`, r)
		} else {
			out = utf8.AppendRune(out, r)
		}
	}
	return out
}
