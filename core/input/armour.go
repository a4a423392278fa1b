package input

import (
	"bytes"
	"encoding/base64"
	"strconv"
	"strings"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/core/constraints"
	"github.com/rpki-kedge/kedge/internal/text"
)

// plain emits a file that is no archive, as DER if it was DER written as text.
func (x *expansion) plain(m member, data []byte) {
	var found armoured
	switch {
	case isBinaryASN1(data):
		found.privateKey = isPrivateKey(data)
	case bytes.HasPrefix(data, []byte("\x00\x05\x16\x07")):
		m.Findings.Addf("input.ignored", "This is a macOS resource fork, not RPKI material.")
		m.Digest = digest(data)
		x.emit(m)
		return
	default:
		content, _ := text.Decode(data)
		found = unarmour(content)
		found.privateKey = found.privateKey || isKeyStore(data) || quotesPrivateKey(content)
		if (found.blocks != nil || found.damaged) && constraints.Recognise(m.path, data) {
			found.blocks, found.damaged = nil, false // a pasted block must not make constraints vanish
		}
	}
	if found.damaged {
		m.Findings.Addf("input.truncated", "A PEM block in this file is truncated, or is not base64 throughout. Copy it again, with its BEGIN and END lines.")
	}
	switch {
	case found.privateKey:
		m.Findings.Addf("input.private-key", "This file holds a private key. Kedge never needs one, and has discarded it.")
	case found.blocks != nil || found.damaged:
		m.Digest = digest(data)
	default:
		m.Data = data
		x.emit(m)
		return
	}
	x.emitBlocks(m, found)
}

func (x *expansion) emitBlocks(m member, found armoured) {
	convert := func(m *member, der []byte) {
		m.Data = der
		m.Findings.Addf("input.not-der", "This was saved as %s. Kedge read it, but a repository must publish DER.", found.form)
	}
	if len(found.blocks) == 1 && !found.damaged {
		convert(&m, found.blocks[0])
	} else if found.blocks != nil {
		for i, der := range found.blocks {
			if x.halt != nil {
				x.refuse(m, x.halt)
				return
			}
			block := member{path: m.path + "#" + strconv.Itoa(i+1)}
			block.Published = m.Published
			convert(&block, der)
			x.emit(block)
		}
		m.Container = true
		m.Findings.Addf("input.unpacked", "It holds %s.", text.Count(len(found.blocks), "PEM block"))
	}
	x.omit(m)
}

// isBinaryASN1 spots a SEQUENCE with a long or indefinite length. Text can
// start with "0", but not with that and then such a byte.
func isBinaryASN1(data []byte) bool {
	return len(data) > 2 && data[0] == 0x30 && (data[1] >= 0x80 && data[1] <= 0x84 || int(data[1]) == len(data)-2 && data[2] == byte(asn1.INTEGER))
}

// armoured is what a text file holds in base64.
type armoured struct {
	blocks              [][]byte
	form                string
	privateKey, damaged bool
}

func (a *armoured) add(encoded string) bool {
	der, ok := fromBase64([]byte(encoded))
	switch {
	case !ok || !isBinaryASN1(der):
		return false
	case isPrivateKey(der):
		a.privateKey = true
	default:
		a.blocks = append(a.blocks, der)
	}
	return true
}

func unarmour(content string) armoured {
	if strings.Contains(content, "BEGIN ") || strings.Contains(content, "BEGIN\u00a0") {
		return readPEM(content)
	}
	var encoded strings.Builder
	for _, line := range text.Lines(content) {
		// In base64, DER starts with M and a PEM file with L.
		if encoded.WriteString(text.Plain(line)); encoded.Len() > 0 && encoded.String()[0] != 'M' && encoded.String()[0] != 'L' {
			return armoured{}
		}
	}
	if strings.HasPrefix(encoded.String(), "LS0tLS1CRUdJTi") {
		inner, _ := fromBase64([]byte(encoded.String())) // readPEM tells of what is missing
		return readPEM(string(inner))
	}
	found := armoured{form: "base64 text"}
	found.add(encoded.String())
	return found
}

// unescape undoes what JSON does to a PEM block.
var unescape = strings.NewReplacer(`\r`, " ", `\n`, " ", `\/`, "/")

// readPEM is more lenient than encoding/pem, since mail and web pages indent,
// quote and rewrap blocks, and a damaged block must be told of, not skipped.
func readPEM(content string) armoured {
	var plain strings.Builder
	for _, line := range text.Lines(content) {
		if line = text.Plain(line); !strings.HasPrefix(line, "#") { // a TAL's comment may say anything
			plain.WriteString(unescape.Replace(line))
			plain.WriteByte(' ')
		}
	}
	found := armoured{form: "PEM text"}
	_, rest, _ := strings.Cut(plain.String(), "-BEGIN ")
	for block := range strings.SplitSeq(rest, "-BEGIN ") {
		label, body, _ := strings.Cut(block, "-")
		body, _, _ = strings.Cut(body, "-END ")
		switch label {
		case "CERTIFICATE", "X509 CERTIFICATE", "TRUSTED CERTIFICATE", "X509 CRL", "CRL", "CMS", "PKCS7":
			found.damaged = !found.add(strings.Trim(body, "- ")) || found.damaged
		default:
			found.privateKey = found.privateKey || strings.Contains(label, "PRIVATE KEY")
		}
	}
	return found
}

// fromBase64 overwrites encoded.
func fromBase64(encoded []byte) ([]byte, bool) {
	packed := encoded[:0]
	for _, b := range encoded {
		if b > ' ' {
			packed = append(packed, b)
		}
	}
	data, err := base64.RawStdEncoding.AppendDecode([]byte{}, bytes.TrimRight(packed, "="))
	return data, err == nil
}
