package object

import (
	"time"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/text"
)

// An encodedTime is a time and the way it was encoded.
type encodedTime struct {
	time.Time
	isGeneralized bool // GeneralizedTime, not UTCTime
}

// properlyEncoded applies the choice between the two time types in RFC 5280 section 4.1.2.5.
func (m encodedTime) properlyEncoded() bool { return m.isGeneralized == (m.Year() >= 2050) }

func peekTime(s cursor) bool {
	return s.PeekASN1Tag(asn1.UTCTime) || s.PeekASN1Tag(asn1.GeneralizedTime)
}

func (o *Object) checkTimeEncoding(m encodedTime, rule, field string) {
	if !m.properlyEncoded() {
		o.faultf(rule, "%s, %s, is a GeneralizedTime; dates before 2050 must be UTCTime.", field, text.Time(m.Time))
	}
}

// time accepts only whole seconds, in UTC (RFC 5280 sections 4.1.2.5.1 and 4.1.2.5.2).
func (r *reader) time(field string) encodedTime {
	if r.more() && !peekTime(r.rest) {
		r.failf(field, "is %s, not a time", tagName(asn1.Tag(r.rest[0])))
	}
	tag, content := r.any(field)
	m, problem := parseTime(tag, content.rest)
	if problem != "" {
		r.failf(field, "is %s, %s", text.Excerpt(string(content.rest)), problem)
	}
	return m
}

func parseTime(tag asn1.Tag, digits []byte) (m encodedTime, problem string) {
	var pairs [7]int // century, year, month, day, hour, minute, second
	first, wrongForm := 0, "not of the form YYYYMMDDHHMMSSZ"
	if tag == asn1.UTCTime {
		first, wrongForm = 1, "not of the form YYMMDDHHMMSSZ"
	}
	if len(digits) != 2*(len(pairs)-first)+1 || digits[len(digits)-1] != 'Z' {
		return encodedTime{}, wrongForm
	}
	for i := first; i < len(pairs); i, digits = i+1, digits[2:] {
		tens, units := digits[0]-'0', digits[1]-'0'
		if tens > 9 || units > 9 {
			return encodedTime{}, wrongForm
		}
		pairs[i] = int(10*tens + units)
	}
	if tag == asn1.UTCTime {
		pairs[0] = 20 - pairs[1]/50
	}
	t := time.Date(100*pairs[0]+pairs[1], time.Month(pairs[2]), pairs[3], pairs[4], pairs[5], pairs[6], 0, time.UTC)
	month, day := pairs[2], pairs[3]
	dayExists := month >= 1 && month <= 12 && day >= 1 && (day <= 28 || t.Day() == day)
	if !dayExists || pairs[4] >= 24 || pairs[5] >= 60 || pairs[6] >= 60 {
		return encodedTime{}, "a time that does not exist"
	}
	return encodedTime{t, first == 0}, ""
}
