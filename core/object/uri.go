package object

import (
	"slices"
	"strings"

	"golang.org/x/crypto/cryptobyte/asn1"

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

// isSoundURI accepts an rsync or HTTPS URI that has a host and a path, and
// that nobody could be led out of a directory or onto a new line by.
func isSoundURI(uri string) bool {
	location := Location(uri)
	if len(location) > limits.NameLength || strings.IndexByte(location, '/') < 1 || location[0] == '.' {
		return false
	}
	for i := range len(location) {
		switch b := location[i]; {
		case b <= ' ' || b > '~' || b == '\\':
			return false
		case b == '.' && location[i-1] == '/':
			if segment, _, _ := strings.Cut(location[i:], "/"); segment == "." || segment == ".." {
				return false
			}
		}
	}
	return true
}

// isCertificateURI is the test for a TAL's or a TAK's URIs, which name a file.
func isCertificateURI(uri string) bool { return isSoundURI(uri) && !strings.HasSuffix(uri, "/") }

// uriTag marks the GeneralName that is a URI.
var uriTag = primitive(6)

// readGeneralName appends the next GeneralName to uris, if it is a URI.
func readGeneralName(s *cursor, uris *[]string) bool {
	var value cursor
	var tag asn1.Tag
	if !s.ReadAnyASN1(&value, &tag) {
		return false
	}
	if tag == uriTag {
		*uris = append(*uris, string(value))
	}
	return len(*uris) <= limits.URIs
}

// requireRsyncFile is requireRsync for what cannot be a directory.
func (o *Object) requireRsyncFile(uris []string, rule, what string) {
	o.requireRsync(uris, rule, what)
	if i := slices.IndexFunc(uris, isRsyncDirectory); i >= 0 {
		o.faultf(rule, "The URI for %s, %s, names a directory, not a file.", what, text.Excerpt(uris[i]))
	}
}

func isRsyncDirectory(uri string) bool { return IsRsync(uri) && strings.HasSuffix(uri, "/") }

// requireRsync checks that uris holds an rsync URI, and that each one is sound.
func (o *Object) requireRsync(uris []string, rule, what string) {
	if !slices.ContainsFunc(uris, IsRsync) {
		o.faultf(rule, "The certificate gives no rsync URI for %s.", what)
	}
	for _, uri := range uris {
		if IsRsync(uri) && !isSoundURI(uri) {
			o.faultf(rule, "The URI for %s, %s, lacks a host or a path, or has a dot segment or a character that URIs do not allow.", what, text.Excerpt(uri))
		}
	}
}
