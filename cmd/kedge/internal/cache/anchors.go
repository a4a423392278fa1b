package cache

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// The folders that describe the anchors, for those who read the cache without its state.
const (
	TALFolder       = "tals"
	CachedFolder    = "ta"
	RetrievedFolder = ".ta"
)

// WriteAnchors makes those folders hold these files, by name, and no others.
//
// Constraints go in first and out last, so that no TAL is ever without its own.
// Old files go before new ones come, because a new name may differ from an old one only by case.
func (c *Cache) WriteAnchors(files map[string][]byte) error {
	names := slices.SortedFunc(maps.Keys(files), constraintsFirst)
	spellings := Spellings{}
	for _, name := range names {
		if c.ignoresCase && !spellings.Claim(name) {
			return fmt.Errorf("%s differs from another anchor's file only by case, and this disk ignores case; rename one TAL", name)
		}
	}
	var outdated, stillBinding []string
	for _, folder := range [...]string{TALFolder, CachedFolder, RetrievedFolder} {
		for _, s := range c.list(folder) {
			switch {
			case files[s.Name] != nil:
			case isConstraints(s.Name) && spellings[strings.ToLower(s.Name)] == "":
				stillBinding = append(stillBinding, s.Name)
			default:
				outdated = append(outdated, s.Name)
			}
		}
	}
	slices.SortFunc(outdated, func(a, b string) int { return constraintsFirst(b, a) })
	if err := c.Remove(outdated); err != nil {
		return err
	}
	for _, name := range names {
		if err := c.writeIfChanged(name, files[name]); err != nil {
			return err
		}
	}
	return c.Remove(stillBinding)
}

func isConstraints(name string) bool { return strings.HasSuffix(name, ".constraints") }

func constraintsFirst(a, b string) int {
	switch {
	case isConstraints(a) == isConstraints(b):
		return strings.Compare(a, b)
	case isConstraints(a):
		return -1
	}
	return 1
}
