package cache

import (
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/compare"
)

// ErrUnsafeURI is the reason to give for a URI that File or Directory refuses.
var ErrUnsafeURI = errors.New("its host or path has a form that Kedge cannot store safely")

// Extensions are those of the files that are fetched. No payload depends on a manifest's other entries.
var Extensions = []string{".asa", ".cer", ".crl", ".gbr", ".mft", ".roa", ".spl", ".tak"}

func hasObjectExtension(name string) bool { return slices.Contains(Extensions, path.Ext(name)) }

// File returns the "host/path" under which the object at an rsync URI is
// stored. It refuses any that could leave its store, or that does not name an RPKI object.
func File(uri string) (location string, ok bool) {
	directory, name := path.Split(uri)
	location, ok = Directory(directory)
	return location + name, ok && IsPlainName(name) && hasObjectExtension(name) && IsLegal(location+name)
}

// Directory is File for a URI that ends in a slash. It has a host and a module at least.
func Directory(uri string) (location string, ok bool) {
	const longest = 900
	location = compare.Location(object.Location(uri))
	segments := strings.Split(strings.TrimSuffix(location, "/"), "/")
	if !object.IsRsync(uri) || !strings.HasSuffix(uri, "/") || len(segments) < 2 || len(location) > longest || !isHost(segments[0]) {
		return "", false
	}
	for _, segment := range segments[1:] {
		if !IsPlainName(segment) || hasObjectExtension(segment) { // a folder must not take a file's name
			return "", false
		}
	}
	if !IsLegal(location) {
		return "", false
	}
	return location, true
}

// isHost accepts a name or an address, with or without a port.
func isHost(host string) bool {
	return host != "" && len(host) < 255 && host[0] != '.' && host[0] != '-' && hasOnly(host, "-._:[]")
}

// NamePunctuation is what a plain name may have beside letters and digits. The hyphen is first, as a pattern needs it.
const NamePunctuation = "-._~+=,@%!$&'();"

// IsPlainName refuses any name with a special meaning to a file system or to rsync's patterns.
func IsPlainName(name string) bool {
	return name != "" && len(name) < 255 && name[0] != '.' && hasOnly(name, NamePunctuation)
}

func hasOnly(s, punctuation string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool {
		isAlphanumeric := r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z'
		return !isAlphanumeric && !strings.ContainsRune(punctuation, r)
	})
}
