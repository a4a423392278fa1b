package object

import (
	"encoding/base64"
	"strings"

	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/internal/oid"
	"github.com/rpki-kedge/kedge/internal/text"
)

const (
	geofeedBegin = "# RPKI Signature:"
	geofeedEnd   = "# End Signature:"
)

func isSignedGeofeed(content string) bool {
	return strings.HasPrefix(content, geofeedBegin) || strings.Contains(content, "\n"+geofeedBegin) || strings.Contains(content, "\r"+geofeedBegin)
}

// lineFeeds leaves Unicode's other line separators alone, since they are signed as they are.
var lineFeeds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func (o *Object) decodeGeofeed(content, encoding string) {
	o.Type = TypeGeofeed
	body, block, _ := strings.Cut(lineFeeds.Replace("\n"+content), "\n"+geofeedBegin)
	body = (body + "\n")[1:]
	canonical := strings.ReplaceAll(body, "\n", "\r\n")
	if encoding != "" || !strings.HasPrefix(content, canonical) {
		o.faultf("geofeed.line-ends", "The file is not UTF-8 with CRLF line ends, so it was converted to check the signature. A strict validator would refuse it.")
	}
	if strings.HasSuffix("\n"+body, "\n\n") {
		o.faultf("geofeed.blank-line", "A blank line comes just before the signature. A validator that drops it will find the signature wrong.")
	}
	o.readGeofeedPrefixes(body)
	label, der, ok := readSignatureBlock(block)
	if !ok {
		o.faultf("geofeed.syntax", "The signature block must be base64 comment lines, closed by %q with the same range, on the last line of the file.", geofeedEnd)
		return
	}
	if named, err := resources.Parse(label); err != nil || named.IsEmpty() || !named.Only(resources.AS).IsEmpty() {
		o.faultf("geofeed.range", "%q is followed by %s, not by the address range of the inetnum object that points to this file.", geofeedBegin, text.Excerpt(label))
	}
	var sd signedData
	if field := o.readSignedData(der, &sd); field != "" {
		o.explainUnreadable(&sd, field)
		return
	}
	if string(sd.contentType) != oid.Geofeed || !sd.detached {
		o.faultf("cms.content-type", "The signature must be detached and of the geofeed content type; its type is %s.", oid.Dotted(sd.contentType))
	}
	sd.content = cursor(canonical)
	o.checkSignedData(&sd, (*Object).checkGeofeedEE)
}

func (o *Object) readGeofeedPrefixes(body string) {
	var ranges []resources.Range
	number := 0
	for line := range strings.Lines(body) {
		if number++; o.tooMany(number, "lines") {
			break
		}
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		field, _, _ := strings.Cut(line, ",")
		r, err := resources.ParseRange(strings.Trim(field, `"`))
		if _, isPrefix := r.AsPrefix(); err != nil || !isPrefix {
			o.Findings.AddLinef(number, "geofeed.syntax", "%s is not an IP prefix.", text.Excerpt(field))
			continue
		}
		ranges = append(ranges, r)
	}
	o.Claimed = resources.Of(ranges...)
}

// readSignatureBlock takes all that follows the words that open the block. None
// of that is signed, so none of it may look like a new line to any reader.
func readSignatureBlock(block string) (label string, der []byte, ok bool) {
	opening, rest, _ := strings.Cut(block, "\n")
	lines, closing, closed := strings.Cut(rest, "\n"+geofeedEnd)
	label = strings.Trim(opening, " \t")
	if !closed || label != strings.Trim(strings.TrimSuffix(closing, "\n"), " \t") || label != text.Printable(label) {
		return "", nil, false
	}
	var encoded strings.Builder
	for line := range strings.Lines(lines) {
		part, isComment := strings.CutPrefix(line, "#")
		if !isComment {
			return "", nil, false
		}
		encoded.WriteString(strings.Trim(part, " \t\n"))
	}
	der, err := base64.StdEncoding.DecodeString(encoded.String())
	return label, der, err == nil
}

func (o *Object) checkGeofeedEE(c *certificate) {
	o.requireClaimListed(c, resources.IP, "geofeed.resources")
	o.forbidResources(c, resources.AS, "geofeed.resources")
}
