package session

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rpki-kedge/kedge/internal/text"
)

func isConstraints(name string) bool {
	_, extension := text.SplitName(name)
	return extension == ".constraints"
}

func isConfiguration(name string) bool {
	_, extension := text.SplitName(name)
	return extension == ".tal" || extension == ".constraints"
}

// replaces reports whether a file is a new version of any earlier one with its
// name. Loose certificates and archives often share a name, and all are kept.
func replaces(name string) bool { return strings.Contains(name, "/") || isConfiguration(name) }

// isWithin reports whether path is root, or came out of it.
func isWithin(path, root string) bool {
	rest, found := strings.CutPrefix(path, root)
	return found && (rest == "" || rest[0] == '/' || rest[0] == '#')
}

// isWithinAny is isWithin for a set of roots.
func isWithinAny(path string, roots map[string]bool) bool {
	for ; !roots[path]; path = path[:strings.LastIndexAny(path, "/#")] {
		if !strings.ContainsAny(path, "/#") {
			return false
		}
	}
	return true
}

// asStored is a path as it comes back from JSON. An archive's names need not be UTF-8.
func asStored(path string) string {
	if utf8.ValidString(path) {
		return path
	}
	return string([]rune(path))
}

// unnumbered leaves out the " (2)" by which a report tells namesakes apart.
func unnumbered(path string) string {
	for strings.HasSuffix(path, ")") && strings.Contains(path, " (") {
		path = path[:strings.LastIndex(path, " (")]
	}
	return path
}

// withMembers is isWithinAny for paths that come in order, with one look-up for each.
func withMembers(roots map[string]bool) func(path string) bool {
	var open []string
	return func(path string) bool {
		for len(open) > 0 && !strings.HasPrefix(path, open[len(open)-1]) {
			open = open[:len(open)-1]
		}
		if roots[path] {
			open = append(open, path)
		}
		return slices.ContainsFunc(open, func(root string) bool { return isWithin(path, root) })
	}
}
