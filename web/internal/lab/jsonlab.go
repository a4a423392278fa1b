package lab

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"
)

// A jsonLab is the file that labs were first saved in. It is still read, and no longer written.
type jsonLab struct {
	Format   int       `json:"kedge_lab"`
	Start    time.Time `json:"start"`
	Question string    `json:"question"`
	// Given counts the first actions, which prepare the exercise.
	Given   int      `json:"given"`
	Actions []Action `json:"actions"`
}

func isJSONLab(content string) bool {
	return strings.HasPrefix(strings.Join(strings.Fields(content[:min(len(content), 128)]), ""), `{"kedge_lab"`)
}

func fromJSON(content string) (Script, error) {
	var l jsonLab
	decoder := json.NewDecoder(strings.NewReader(content))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&l)
	switch {
	case l.Format > 1:
		return Script{}, fmt.Errorf("a later release of Kedge wrote it, in format %d", l.Format)
	case err != nil:
		return Script{}, fmt.Errorf("it is damaged: %w", err)
	case l.Format != 1 || !json.Valid([]byte(content)):
		return Script{}, errors.New("it is not one complete Kedge lab")
	case l.Given < 0 || l.Given > len(l.Actions):
		return Script{}, fmt.Errorf("%d actions cannot be given, because there are only %d", l.Given, len(l.Actions))
	}
	for i, a := range l.Actions {
		if _, err := a.kind(); err != nil {
			return Script{}, fmt.Errorf("action %d: %w", i+1, err)
		}
	}
	if err := checkStart(l.Start); err != nil {
		return Script{}, err
	}
	s, err := parse(labHeader(l.Start) + linesOf(l.Actions[:l.Given]))
	if err != nil {
		return s, err
	}
	for i := range s.Steps[0].Actions {
		s.Steps[0].Actions[i].Place = fmt.Sprint("action ", i+1)
	}
	s.Own = l.Actions[l.Given:]
	if l.Question == "" {
		return s, s.check()
	}
	return s.withQuestion(l.Question)
}
