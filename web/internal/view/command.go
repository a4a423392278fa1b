package view

import (
	"slices"
	"strings"
)

var subcommands = []string{"constraints", "diff", "fetch", "inspect", "preflight", "route", "tak2tal", "validate"}

// suggestsCommand tells whether the text has words such as "kedge route". Many such sentences come from packages
// that the command shares, and those cannot add a button themselves.
func suggestsCommand(text string) bool {
	for {
		_, after, found := strings.Cut(text, "kedge ")
		if !found {
			return false
		}
		if slices.ContainsFunc(subcommands, func(name string) bool { return strings.HasPrefix(after, name) }) {
			return true
		}
		text = after
	}
}
