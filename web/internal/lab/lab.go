// Package lab is a small RPKI of one's own, with throwaway keys, to change
// and see what validators would do with it.
//
// A lab is the result of running its Script from the start. Undo, a reload, a link and a file all run it again.
package lab

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

const (
	day             = 24 * time.Hour
	constraintsFile = anchorName + ".constraints"
)

// A Lab is an authority, a validator that watches it, and some announcements.
type Lab struct {
	*Authority
	Script Script
	// Last says what the last action did, and Before is the report from before it. Both are zero if there is none to undo.
	Last   string
	Before *validate.Report
	// Mistake is in the form that was sent last, if it was refused.
	Mistake *Mistake

	announced   []routes.Route
	settings    workspace.Settings
	runs        []workspace.Run
	constraints []workspace.File
	removed     []string
	// report is the present one. loaded avoids a new load while loadedDrops are still the lab's.
	report      *validate.Report
	loaded      *validate.Repository
	loadedDrops []workspace.Drop
}

// Run makes the lab that a script describes, or none. progress is told the number of each action.
func Run(ctx context.Context, script Script, keys *Keys, progress func(number int)) (*Lab, error) {
	if err := script.check(); err != nil {
		return nil, err
	}
	l := &Lab{Authority: newAuthority(script.Start, keys), Script: script, announced: firstAnnouncements()}
	l.settings.At = script.Start
	var err error
	for i, a := range script.Actions {
		progress(i + 1)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if i == len(script.Actions)-1 && l.CanUndo() {
			l.Before, err = l.evaluate()
		}
		if err == nil {
			l.Last, err = l.apply(a)
		}
		if err != nil {
			return nil, fmt.Errorf("action %d: %w", i+1, err)
		}
	}
	if !l.CanUndo() {
		l.Last = ""
	}
	l.report, err = l.evaluate()
	return l, err
}

// do applies one more action.
func (l *Lab) do(a Action) error {
	script, before := l.Script, l.report
	if l.CanUndo() && a["do"] == "clock" && script.Actions[len(script.Actions)-1]["do"] == "clock" {
		script, before = l.undone(), l.Before // dragging the clock is one action
	}
	script.Actions = append(slices.Clip(script.Actions), a)
	if err := script.check(); err != nil {
		return fmt.Errorf("that was not done, because %w", err)
	}
	done, err := l.apply(a)
	if err != nil {
		return err
	}
	l.Script, l.Last, l.Before = script, done, before
	l.report, err = l.evaluate()
	return err
}

// CanUndo reports whether there is an action beyond the given ones.
func (l *Lab) CanUndo() bool { return len(l.Script.Actions) > l.Script.Given }

// undone is the script without the last action, if that can be undone.
func (l *Lab) undone() Script {
	script := l.Script
	script.Actions = script.Actions[:max(len(script.Actions)-1, script.Given)]
	return script
}

// ask sets the question.
func (l *Lab) ask(question string) error {
	script := l.Script
	script.Question = strings.TrimSpace(strings.ReplaceAll(question, "\r\n", "\n"))
	if err := script.check(); err != nil {
		return Action{"do": "share"}.mistake("question", err)
	}
	l.Script = script
	return nil
}

// Exercise is the script for a class, which starts from this lab's current state.
func (l *Lab) Exercise() Script {
	script := l.Script
	script.Given = len(script.Actions)
	return script
}

// Workspace is the validator's input.
func (l *Lab) Workspace() workspace.Workspace {
	contents := workspace.Contents{}.With(workspace.DropsOf(workspace.Made, l.filesLeft()...)...)
	return workspace.Workspace{Settings: l.settings, Contents: contents, Runs: l.runs}
}

func (l *Lab) filesLeft() []workspace.File {
	isRemoved := func(f workspace.File) bool {
		return slices.ContainsFunc(l.removed, func(path string) bool { return text.IsWithin(f.Name, path) })
	}
	return slices.DeleteFunc(append(l.files(), l.constraints...), isRemoved)
}

// TimerEnd is zero unless an acceptance timer is running.
func (l *Lab) TimerEnd() time.Time {
	for _, a := range l.report.Anchors {
		if timer := a.Rollover.Timer; timer != nil && timer.Expires.After(l.settings.At) {
			return timer.Expires
		}
	}
	return time.Time{}
}

// evaluate cannot be cancelled, so that no action is left half done.
func (l *Lab) evaluate() (*validate.Report, error) {
	w := l.Workspace()
	options, err := w.ParseOptions()
	if err != nil {
		return nil, err
	}
	if l.loaded == nil || !slices.EqualFunc(w.Drops, l.loadedDrops, workspace.Drop.HasContentOf) {
		var sources []input.Source
		for _, d := range w.Drops {
			sources = append(sources, d.Sources()...)
		}
		loader := validate.Loader{KeepData: true}
		if l.loaded, err = loader.Load(context.Background(), sources); err != nil {
			return nil, err
		}
		l.loadedDrops = w.Drops
	}
	return l.loaded.Evaluate(options), nil
}

func (l *Lab) hasSwitched(report *validate.Report) bool {
	return slices.ContainsFunc(report.Anchors, func(a *validate.Anchor) bool { return !a.Assumed && l.isSuccessor(a.Key) })
}

// record keeps the state that the present run leaves, which then says which certificate is cached.
func (l *Lab) record(summary string) error {
	report, err := l.evaluate()
	if err != nil {
		return err
	}
	l.runs = append(l.runs, workspace.Run{At: report.At, Summary: summary, State: report.State.Encode()})
	l.settings.Cached, l.settings.Order = nil, nil
	if l.hasSwitched(report) {
		l.rollOver()
	}
	return nil
}
