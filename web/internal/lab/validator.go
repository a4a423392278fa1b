package lab

// The actions in this file change the validator, and what reaches it.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// doWait lets time pass for a validator that keeps its state, so that a timer starts, runs and ends.
func (l *Lab) doWait(a Action) (string, error) {
	until, err := a.time("until")
	if err != nil {
		return "", err
	}
	if !until.After(l.settings.At) {
		return "", errors.New("there is nothing to wait for, because that time is not in the future")
	}
	if err := l.record("The run before the clock moved forward."); err != nil {
		return "", err
	}
	l.settings.At = until
	done := "Moved the clock to " + text.Time(until)
	root := l.root
	err = l.followSwitch()
	if l.root != root {
		done += ", and the anchor switched keys"
	}
	return done, err
}

func (l *Lab) doClock(a Action) (string, error) {
	at, err := a.time("at")
	if err != nil {
		return "", err
	}
	l.settings.At = at
	return "Set the clock to " + text.Time(at), nil
}

func (l *Lab) doRecord(Action) (string, error) {
	return "Recorded the run", l.record("A run that was recorded by hand.")
}

func (l *Lab) doUnrecord(Action) (string, error) {
	if len(l.runs) == 0 {
		return "", errors.New("no run is recorded")
	}
	l.runs, l.settings.Cached, l.settings.Order = slices.Clip(l.runs[:len(l.runs)-1]), nil, nil
	return "Removed the latest run", nil
}

func (l *Lab) doAlgorithm(a Action) (string, error) {
	strict, err := a.isOn("strict", "reconsidered")
	if err != nil {
		return "", err
	}
	l.settings.Strict = strict
	return "Chose the " + a["value"] + " algorithm", nil
}

func (l *Lab) doRolloverMode(a Action) (string, error) {
	manual, err := a.isOn("manual", "auto")
	if err != nil {
		return "", err
	}
	l.settings.Manual = manual
	return "Set the rollover to " + a["value"], nil
}

func (l *Lab) doOrder(a Action) (string, error) {
	l.settings.Cached, l.settings.Order = strings.Fields(a["cached"]), strings.Fields(a["order"])
	return "Swapped the anchor's certificates", nil
}

func (l *Lab) doConstraints(a Action) (string, error) {
	l.constraints = []workspace.File{{Name: l.constraintsFile(), Data: []byte(a["text"])}}
	l.removed = slices.DeleteFunc(l.removed, func(name string) bool { return name == l.constraintsFile() })
	l.latest = l.constraintsFile()
	return "Applied constraints", nil
}

func (l *Lab) doRemove(a Action) (string, error) {
	isInside := func(f workspace.File) bool { return text.IsWithin(f.Name, a["file"]) }
	if !slices.ContainsFunc(l.filesLeft(), isInside) {
		return "", fmt.Errorf("there is no file %s", text.Excerpt(a["file"]))
	}
	l.removed = append(l.removed, a["file"])
	return "Removed " + a["file"], nil
}

func (l *Lab) constraintsFile() string { return l.talName + ".constraints" }
