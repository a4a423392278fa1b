// Package lesson is the list of lessons, and the page's example. A lesson is a script that package lab plays.
package lesson

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/lab"
)

// Own is the ID of a lesson that came as a file or in a link.
const Own = "own"

// A Lesson is a script with its place in the course.
type Lesson struct {
	// ID is part of its link.
	ID, Track string
	lab.Script
}

// A Course is lessons in the order in which to teach them.
type Course []Lesson

// ReadCourse takes the files of texts/lessons, by name.
func ReadCourse(files map[string]string) (course Course, err error) {
	track := ""
	for _, line := range text.Lines(files["index.txt"]) {
		title, isTrack := strings.CutPrefix(line, "track ")
		switch {
		case isTrack:
			track = title
		case line != "" && line[0] != '#':
			script, err := lab.Decode([]byte(files[line+".txt"]))
			if err != nil {
				return nil, fmt.Errorf("%s.txt: %w", line, err)
			}
			course = append(course, Lesson{line, track, script})
		}
	}
	return course, nil
}

// Place returns the position of the lesson with the ID, or -1.
func (c Course) Place(id string) int {
	return slices.IndexFunc(c, func(l Lesson) bool { return l.ID == id })
}
