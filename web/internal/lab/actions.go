package lab

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// An Action is one thing done in the lab: its kind under "do", and its fields as they were typed.
type Action map[string]string

// A kind's function says what it did. On an error it has changed nothing.
type kind struct {
	apply  func(*Lab, Action) (string, error)
	fields string
}

var kinds = map[string]kind{
	"reissue":       {(*Lab).doReissue, "from until resources"},
	"resize":        {(*Lab).doResize, "ca resources"},
	"revoke":        {(*Lab).doRevoke, "ca"},
	"roa":           {(*Lab).doROA, "ca prefix origin max-length"},
	"stage":         {(*Lab).doStage, ""},
	"withdraw":      {(*Lab).doWithdraw, ""},
	"announce":      {(*Lab).doAnnounce, "prefix origin"},
	"retract":       {(*Lab).doRetract, "prefix origin"},
	"wait":          {(*Lab).doWait, "until"},
	"clock":         {(*Lab).doClock, "at"},
	"record":        {(*Lab).doRecord, ""},
	"unrecord":      {(*Lab).doUnrecord, ""},
	"algorithm":     {(*Lab).doAlgorithm, "value"},
	"rollover-mode": {(*Lab).doRolloverMode, "value"},
	"order":         {(*Lab).doOrder, "cached order"},
	"constraints":   {(*Lab).doConstraints, "text"},
	"remove":        {(*Lab).doRemove, "file"},
}

func (l *Lab) apply(a Action) (string, error) {
	k, known := kinds[a["do"]]
	if !known {
		return "", fmt.Errorf("the lab has no action %s", text.Excerpt(a["do"]))
	}
	for field, value := range a {
		if field != "do" && !slices.Contains(strings.Fields(k.fields), field) {
			return "", fmt.Errorf("%s has no field %s", a["do"], text.Excerpt(field))
		}
		if len(value) > longestField {
			return "", a.mistake(field, errors.New("this field can be at most "+text.Size(longestField)))
		}
	}
	return k.apply(l, a)
}

// actionOf is what one of the lab's own controls asks for: a form by its fields, or a button by its value.
func (l *Lab) actionOf(control, value string, form map[string]string) Action {
	switch control {
	case "day":
		return Action{"do": "wait", "until": l.settings.At.Add(day).Format(time.RFC3339)}
	case "timer":
		return Action{"do": "wait", "until": cmp.Or(l.TimerEnd(), l.settings.At).Format(time.RFC3339)}
	case "revoke":
		return Action{"do": control, "ca": value}
	case "retract":
		prefix, origin, _ := strings.Cut(value, " ")
		return Action{"do": control, "prefix": prefix, "origin": origin}
	}
	a := Action{"do": control}
	for field, typed := range form {
		if typed != "" {
			a[field] = typed
		}
	}
	return a
}

// actionAfter is the action that does what another of the page's controls has just done to w, or nil.
func actionAfter(control, arg, value string, w workspace.Workspace) Action {
	switch control {
	case "time":
		return Action{"do": "clock", "at": w.At.UTC().Format(time.RFC3339)}
	case "algorithm", "rollover-mode":
		return Action{"do": control, "value": value}
	case "record":
		return Action{"do": "record"}
	case "undo-run":
		return Action{"do": "unrecord"}
	case "move":
		return Action{"do": "order", "cached": strings.Join(w.Cached, " "), "order": strings.Join(w.Order, " ")}
	case "remove":
		return Action{"do": "remove", "file": arg}
	case "apply-draft":
		if edited := w.Drops[len(w.Drops)-1]; edited.Name == constraintsFile {
			return Action{"do": "constraints", "text": string(edited.Files[0].Data)}
		}
	}
	return nil
}

func (l *Lab) doReissue(a Action) (string, error) {
	from, errFrom := a.time("from")
	until, errUntil := a.time("until")
	held, errHeld := a.resources()
	if err := cmp.Or(errFrom, errUntil, errHeld); err != nil {
		return "", err
	}
	if !until.After(from) {
		return "", a.mistake("until", errors.New("the certificate must end after it starts"))
	}
	l.reissue(from, until, held)
	return "Reissued the trust anchor", nil
}

func (l *Lab) doResize(a Action) (string, error) {
	c, errChild := a.child(l.Children)
	held, errHeld := a.resources()
	if err := cmp.Or(errChild, errHeld); err != nil {
		return "", err
	}
	l.resize(c, held)
	return "Reissued " + c.Name, nil
}

func (l *Lab) doRevoke(a Action) (string, error) {
	c, err := a.child(l.Children)
	if err != nil {
		return "", err
	}
	l.revoke(c)
	return "Revoked " + c.Name, nil
}

func (l *Lab) doROA(a Action) (string, error) {
	c, errChild := a.child(l.Children)
	r, errRoute := a.route()
	if err := cmp.Or(errChild, errRoute); err != nil {
		return "", err
	}
	prefix, err := a.withMaxLength(r.Prefix)
	if err != nil {
		return "", err
	}
	l.issueROA(c, r.Origin, prefix)
	return "Added a ROA under " + c.Name, nil
}

func (l *Lab) doStage(Action) (string, error) {
	if l.successor != nil && !l.Staged && len(l.runs) > 0 { // the validator must see the withdrawal, which cancels its timer
		if err := l.record("The run before the successor was staged again."); err != nil {
			return "", err
		}
	}
	l.stage()
	return "Staged a successor", nil
}

func (l *Lab) doWithdraw(Action) (string, error) {
	l.withdraw()
	return "Withdrew the successor", nil
}

func (l *Lab) doAnnounce(a Action) (string, error) {
	r, err := a.route()
	if err != nil {
		return "", err
	}
	if slices.ContainsFunc(l.announced, sameAs(r)) {
		return "", a.mistake("prefix", fmt.Errorf("AS%d announces that already", r.Origin))
	}
	l.announced = append(l.announced, r)
	return fmt.Sprintf("Announced %v from AS%d", r.Prefix, r.Origin), nil
}

func (l *Lab) doRetract(a Action) (string, error) {
	r, err := a.route()
	if err != nil {
		return "", err
	}
	if !slices.ContainsFunc(l.announced, sameAs(r)) {
		return "", fmt.Errorf("AS%d does not announce %v", r.Origin, r.Prefix)
	}
	l.announced = slices.DeleteFunc(l.announced, sameAs(r))
	return fmt.Sprintf("Withdrew %v from AS%d", r.Prefix, r.Origin), nil
}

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
	if !l.Staged {
		return done, nil
	}
	report, err := l.evaluate()
	if err != nil || !l.hasSwitched(report) {
		return done, err
	}
	return done + ", and the anchor switched keys", l.record("The run that switched keys.")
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
	l.constraints = []workspace.File{{Name: constraintsFile, Data: []byte(a["text"])}}
	l.removed = slices.DeleteFunc(l.removed, func(name string) bool { return name == constraintsFile })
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
