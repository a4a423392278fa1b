package text

import (
	"path"
	"strings"
)

// SplitName returns a file's stem and its extension in lower case, seeing
// through what downloads and copies add: "ripe (1).tal.txt" is ripe and .tal.
func SplitName(filePath string) (stem, extension string) {
	name := withoutCopyMark(path.Base(filePath))
	for {
		extension = path.Ext(name)
		stem = strings.TrimSuffix(name, extension)
		if !isAddedSuffix(strings.ToLower(extension)) || len(path.Ext(withoutCopyMark(stem))) < len(".tal") {
			break
		}
		name = withoutCopyMark(stem)
	}
	lower := strings.ToLower(extension)
	if lower != extension && stem == strings.ToUpper(stem) {
		stem = strings.ToLower(stem) // the whole name was put in capitals
	}
	return withoutCopyMark(stem), lower
}

func isAddedSuffix(extension string) bool {
	switch extension {
	case ".txt", ".text", ".download", ".crdownload", ".bin", ".dat", ".html", ".htm":
		return true
	}
	return len(extension) > 1 && allDigits(extension[1:]) // wget's ripe.tal.1
}

func withoutCopyMark(name string) string {
	if open := strings.LastIndexAny(name, "(["); open > 0 && len(name) > open+2 {
		if last := len(name) - 1; (name[last] == ')' || name[last] == ']') && allDigits(name[open+1:last]) {
			name = strings.TrimRight(name[:open], " ")
		}
	}
	for _, mark := range []string{" - Copy", " copy"} {
		name = strings.TrimSuffix(name, mark)
	}
	return name
}

func allDigits(s string) bool { return strings.Trim(s, "0123456789") == "" }

// IsWithin reports whether path is root, or came out of that folder, archive or bundle.
func IsWithin(path, root string) bool {
	rest, found := strings.CutPrefix(path, root)
	return found && (rest == "" || rest[0] == '/' || rest[0] == '#')
}
