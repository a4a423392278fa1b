package object

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/internal/compare"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

const (
	rsync = "rsync://"
	https = "https://"
)

func hasScheme(uri, scheme string) bool {
	return len(uri) >= len(scheme) && strings.EqualFold(uri[:len(scheme)], scheme)
}

// Location returns "host/path" for an rsync or HTTPS URI, which is where caches
// and archives keep the file, and "" for any other URI.
func Location(uri string) string {
	if hasScheme(uri, rsync) || hasScheme(uri, https) {
		return uri[len(rsync):]
	}
	return ""
}

// IsRsync reports whether uri has the rsync scheme.
func IsRsync(uri string) bool { return hasScheme(uri, rsync) }

// uriProblem says why uri is not a safe rsync or HTTPS URI with a host and a path, or returns "".
// A safe URI cannot point outside its directory, and cannot start a new line of output.
func uriProblem(uri string) string {
	location := Location(uri)
	if !hasScheme(uri, rsync) && !hasScheme(uri, https) {
		return "has a scheme other than rsync and HTTPS"
	}
	if len(location) > limits.NameLength {
		return fmt.Sprintf("is %d bytes long, which is over the limit", len(uri))
	}
	for i := range len(location) {
		if b := location[i]; b <= ' ' || b > '~' || b == '\\' { // RFC 3986 section 2
			return "has " + describeByte(b) + ", which URIs do not allow"
		}
	}
	host, path, hasPath := strings.Cut(compare.Unescaped(compare.Location(location)), "/")
	switch {
	case host == "":
		return "has no host"
	case host[0] == '.':
		return "has a host that starts with a dot"
	case !hasPath:
		return "has no path"
	}
	for segment := range strings.SplitSeq(path, "/") {
		if segment == "." || segment == ".." {
			return `has the dot segment "` + segment + `"`
		}
	}
	return ""
}

const namesDirectory = "names a directory, not a file"

// fileURIProblem is the test for a TAL's or a TAK's URIs, which name a file.
func fileURIProblem(uri string) string {
	problem := uriProblem(uri)
	if problem == "" && strings.HasSuffix(uri, "/") { // RFC 8630 section 2.3
		return namesDirectory
	}
	return problem
}

// uriTag marks the GeneralName that is a URI.
var uriTag = primitive(6)

// generalName appends the next GeneralName to uris, if it is a URI.
func (r *reader) generalName(uris *[]string) {
	tag, value := r.any("a location")
	if tag == uriTag {
		*uris = append(*uris, string(value.rest))
	}
	r.limitURIs(*uris)
}

func (r *reader) limitURIs(uris []string) {
	if len(uris) > limits.URIs {
		r.failf("the number of URIs", "is over the limit of %d", limits.URIs)
	}
}

// requireRsyncFile is like requireRsync, and also refuses a directory.
func (o *Object) requireRsyncFile(uris []string, rule, what string) {
	o.requireRsync(uris, rule, what)
	if i := slices.IndexFunc(uris, isRsyncDirectory); i >= 0 {
		o.faultURI(rule, what, uris[i], namesDirectory)
	}
}

func isRsyncDirectory(uri string) bool { return IsRsync(uri) && strings.HasSuffix(uri, "/") }

// requireRsync checks that uris has an rsync URI, and that each rsync URI is well-formed.
func (o *Object) requireRsync(uris []string, rule, what string) {
	if len(uris) == 0 {
		o.faultf(rule, "The certificate has no URI for %s.", what)
	} else if !slices.ContainsFunc(uris, IsRsync) {
		o.faultf(rule, "The certificate has %s for %s, but no rsync URI.", text.Excerpt(uris[0]), what)
	}
	for _, uri := range uris {
		if IsRsync(uri) {
			o.checkURI(uri, rule, what)
		}
	}
}

func (o *Object) checkURI(uri, rule, what string) {
	if isPlainURI(uri) {
		return
	}
	if problem := uriProblem(uri); problem != "" {
		o.faultURI(rule, what, uri, problem)
	} else if i := unescapedAt(uri); i >= 0 { // RFC 3986 section 2
		o.faultURI("cert.uri-syntax", what, uri, "has "+describeByte(uri[i])+", which must be percent-encoded")
	}
}

// isPlainURI is a short cut for nearly every URI. One that it accepts has nothing that uriProblem or unescapedAt would find.
func isPlainURI(uri string) bool {
	location, isRsync := strings.CutPrefix(uri, rsync)
	if !isRsync || len(location) > limits.NameLength || strings.IndexByte(location, '/') < 1 {
		return false
	}
	previous := byte('/')
	for i := range len(location) {
		b := location[i]
		if !plainInURI[b] || b == '.' && previous == '/' {
			return false
		}
		previous = b
	}
	return true
}

var plainInURI = func() (plain [256]bool) {
	for b := range plain {
		plain[b] = isAlphanumeric(byte(b)) || strings.IndexByte("-._/", byte(b)) >= 0
	}
	return plain
}()

// unescapedAt finds a character that RFC 3986 section 2 does not allow in URIs, but that does no harm in a file name.
func unescapedAt(uri string) int {
	for i := range len(uri) {
		switch uri[i] {
		case '"', '<', '>', '^', '`', '{', '|', '}':
			return i
		case '%':
			if i+2 >= len(uri) || strings.Trim(uri[i+1:i+3], "0123456789abcdefABCDEF") != "" {
				return i
			}
		}
	}
	return -1
}

func (o *Object) faultURI(rule, what, uri, problem string) {
	o.faultf(rule, "The URI for %s, %s, %s.", what, text.Excerpt(uri), problem)
}
