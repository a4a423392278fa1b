package lab

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/rpki-kedge/kedge/internal/text"
)

// Anyone may have written a script, and each action costs signatures.
const (
	// MostBytes keeps the link of any script within limits.LinkSize.
	MostBytes = 44 << 10
	// LongestQuestion counts the characters of a lab's question.
	LongestQuestion = 1000
	mostActions     = 100
	mostSteps       = 30
	longestField    = 4 << 10
	firstYear       = 2000
	lastYear        = 9000
)

// A Script is a whole lesson or lab, except for its keys. README.md describes its format.
type Script struct {
	Title, About string
	// Credit says where the lesson's facts come from.
	Credit string
	// Language is that of its text, if it says so.
	Language string
	// Start is set for a lab, which has one step and starts with an anchor and two CAs.
	Start time.Time
	Steps []Step
	// Own are the actions that were done on the page, after those of the step on view. Only these can be undone.
	Own []Action

	// source is the text of all but Own.
	source string
}

// A Step is one screen. Its actions continue from those of the step before.
type Step struct {
	Title string
	// Story and Explanation have a string for each paragraph.
	Story, Explanation []string
	Actions            []WrittenAction
	// Expected is what the step's text takes for granted.
	Expected []Condition

	// Question, if set, is asked before the result is shown.
	Question string
	Choices  []Choice

	// Goals make the step an exercise. SignsFor is the CA for which it offers a form to write a ROA.
	Goals    []Condition
	Solution []WrittenAction
	SignsFor string
	formLine int

	// Picture names what the slide draws. View is where "Details" leads, and Object is what is selected there.
	Picture, View, Object string
	// WhatIf is a question for that view, and Route one for the question box.
	WhatIf, Route string
}

// A WrittenAction is an action with its place in a file, such as "line 12".
type WrittenAction struct {
	Action
	Place string
}

// A Choice is a prediction, which a report either bears out or does not.
type Choice struct {
	Text string
	Condition
	// IsState is set if the text is Kedge's own word for a route's state, and not the script's.
	IsState bool
}

// IsLab is false for a lesson.
func (s Script) IsLab() bool { return !s.Start.IsZero() }

// newLab is the script of a lab in which nothing has been done.
func newLab(start time.Time) (Script, error) { return parse(labHeader(start)) }

func labHeader(start time.Time) string {
	return fmt.Sprintf("%s %d\nlab %s\n", formatKeyword, format, start.UTC().Format(time.RFC3339))
}

// Encode writes the file. A lesson is as it was read.
func (s Script) Encode() []byte {
	if !s.IsLab() || len(s.Own) == 0 {
		return []byte(s.source)
	}
	return []byte(s.source + ownKeyword + "\n" + linesOf(s.Own))
}

// Link packs the script for a URL's fragment.
func (s Script) Link() string {
	return base64.RawURLEncoding.EncodeToString(append([]byte(withoutComments(string(s.Encode()))), endOfLink))
}

// endOfLink shows that a link is whole, since a script that is cut between two lines is still a script.
const endOfLink = 0

// FromLink undoes Link.
func FromLink(link string) (Script, error) {
	data, err := base64.RawURLEncoding.DecodeString(link)
	switch {
	case err == nil && json.Valid(data):
		return Decode(data)
	case err == nil && len(data) > 0 && data[len(data)-1] == endOfLink:
		return Decode(data[:len(data)-1])
	}
	return Script{}, errors.New("the link is incomplete or damaged")
}

// Recognise reports whether a file that starts with head is a lesson or a lab.
func Recognise(head []byte) bool {
	content, _ := text.Decode(head[:min(len(head), 128)])
	return isJSONLab(content) || strings.HasPrefix(strings.ToLower(strings.TrimSpace(content)), formatKeyword)
}

// Decode reads a file. Its actions are checked when they are run.
func Decode(data []byte) (Script, error) {
	const mostBytesToACharacter = 4
	if len(data) > mostBytesToACharacter*MostBytes {
		return Script{}, errTooLarge
	}
	content, _ := text.Decode(data)
	if isJSONLab(content) {
		return fromJSON(content)
	}
	return parse(content)
}

var errTooLarge = errors.New("a lab or a lesson can be at most " + text.Size(MostBytes))

func (s Script) check() error {
	actions := len(s.Own)
	for _, step := range s.Steps {
		actions += len(step.Actions)
	}
	switch {
	case s.IsLab() && actions > mostActions, len(s.Own) > mostActions:
		return fmt.Errorf("a lab can have at most %d actions", mostActions)
	case actions > 3*mostActions:
		return fmt.Errorf("a lesson can have at most %d actions", 3*mostActions)
	case len(s.Encode()) > MostBytes:
		return errTooLarge
	}
	return nil
}

// withQuestion returns a lab's script with another question.
func (s Script) withQuestion(question string) (Script, error) {
	if utf8.RuneCountInString(question) > LongestQuestion {
		return s, fmt.Errorf("a question has at most %s", text.Count(LongestQuestion, "character"))
	}
	return s.withStatements("story", question)
}

// withStatements replaces the statements that have the keyword by one for each line of content.
func (s Script) withStatements(keyword, content string) (Script, error) {
	source := rewrite(s.source, func(old statement) (string, bool) { return "", old.keyword == keyword })
	changed, err := parse(source + statementsFor(keyword, content))
	if err != nil {
		return s, err
	}
	changed.Own = s.Own
	return changed, changed.check()
}

func statementsFor(keyword, content string) string {
	var out strings.Builder
	for _, line := range text.Lines(content) {
		if line = strings.TrimSpace(line); line != "" {
			out.WriteString(keyword + " " + line + "\n")
		}
	}
	return out.String()
}

// Exercise is a lab's script for a class, who start from what has been done so far.
func (s Script) Exercise() (Script, error) { return parse(s.source + linesOf(s.Own)) }
