// Package lab is a small RPKI of one's own, to change and see what validators would do with it.
// A lesson is a script of such changes, in steps, with text between them.
//
// A Lab is the result of running its Script from the start. Undo, a reload, a link and a file all run it again.
package lab

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/preflight"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/internet"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

const day = 24 * time.Hour

// lessonStart is a lesson's clock until it sets another.
var lessonStart = time.Date(2026, 2, 1, 0, 0, 0, 0, time.UTC)

// A Lab is an authority, a validator that watches it, and some announcements.
type Lab struct {
	*Authority
	Script Script
	// Last says what the last action did, and Before is the report from before it. Both are zero if there is none to undo.
	Last   string
	Before *validate.Report
	// subject is the file that the last action was about, if any.
	subject string
	// Recorded is the report of the last run that was recorded, or nil.
	Recorded *validate.Report
	// Mistake is in the form that was sent last, if it was refused.
	Mistake *Mistake
	// Network carries the announcements. Packet is the one that its picture follows, if its address is valid.
	Network internet.Network
	Packet  internet.Packet

	keys *Keys
	// step counts from 0.
	step        int
	announced   []Announced
	settings    workspace.Settings
	runs        []workspace.Run
	constraints []workspace.File
	removed     []string
	earlier     earlier
	// atStart and givenROAs are from before the script's Own actions, if the step has goals.
	atStart   *validate.Report
	givenROAs []ROA
	// report is the present one. loaded avoids a new load while loadedDrops are still the lab's.
	report      *validate.Report
	loaded      *validate.Repository
	loadedDrops []workspace.Drop
	// routing is kept until the next action, because a step may have hundreds of conditions that need it.
	routing    *internet.Routing
	routedWith *validate.Report
	// preflight is remembered for as long as preflightOf is the present report.
	preflight   *preflight.Result
	preflightOf *validate.Report
}

// Run plays a script to the end of a step, which counts from 0, and then its Own actions. progress is told how far it is.
func Run(ctx context.Context, script Script, step int, keys *Keys, progress func(done, total int)) (*Lab, error) {
	if err := script.check(); err != nil {
		return nil, err
	}
	l := &Lab{Script: script, step: step, keys: keys}
	l.settings.At = lessonStart
	if script.IsLab() {
		l.Authority, l.announced, l.settings.At = labAuthority(script.Start, keys), firstAnnouncements(), script.Start
		if err := l.buildFirstNetwork(); err != nil {
			return nil, err
		}
	}
	var actions []WrittenAction
	for _, s := range script.Steps[:step+1] {
		actions = append(actions, s.Actions...)
	}
	given := len(actions)
	for i, a := range script.Own {
		actions = append(actions, WrittenAction{a, fmt.Sprint("action ", given+i+1)})
	}
	for i := 0; ; i++ {
		if err := l.noteProgress(i == given, i >= given && i == len(actions)-1); err != nil {
			return nil, err
		}
		if i == len(actions) {
			break
		}
		progress(i+1, len(actions))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		done, err := l.apply(actions[i].Action)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", actions[i].Place, err)
		}
		if i >= given {
			l.Last, l.subject = done, l.latest
		}
	}
	var err error
	l.report, err = l.evaluate()
	return l, err
}

// noteProgress keeps the reports that later ones are compared with.
func (l *Lab) noteProgress(isStartOfOwn, isBeforeLast bool) (err error) {
	if isStartOfOwn && l.Step().Goals != nil {
		l.givenROAs = slices.Clone(l.ROAs)
		l.atStart, err = l.evaluate()
	}
	if isBeforeLast && err == nil {
		l.Before, err = l.evaluate()
	}
	return err
}

// Step is the one on view.
func (l *Lab) Step() *Step { return &l.Script.Steps[l.step] }

// do applies one more action.
func (l *Lab) do(a Action) error {
	script, before := l.Script, l.report
	if l.CanUndo() && a["do"] == "clock" && script.Own[len(script.Own)-1]["do"] == "clock" {
		script, before = l.undone(), l.Before // dragging the clock is one action
	}
	if _, err := a.kind(); err != nil {
		return err
	}
	script.Own = append(slices.Clip(script.Own), a)
	if err := script.check(); err != nil {
		return fmt.Errorf("that was not done, because %w", err)
	}
	done, err := l.apply(a)
	if err != nil {
		return err
	}
	l.Script, l.Last, l.subject, l.Before = script, done, l.latest, before
	l.report, err = l.evaluate()
	return err
}

// CanUndo reports whether anything has been done beyond the given actions.
func (l *Lab) CanUndo() bool { return len(l.Script.Own) > 0 }

// undone is the script without the last action, if that can be undone.
func (l *Lab) undone() Script {
	script := l.Script
	script.Own = script.Own[:max(len(script.Own)-1, 0)]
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
	return slices.DeleteFunc(slices.Concat([]workspace.File{l.tal()}, l.earlier.beside(l.repositoryFiles()), l.constraints), isRemoved)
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
	return l.successor != nil && slices.ContainsFunc(report.Anchors, func(a *validate.Anchor) bool {
		return !a.Assumed && a.Key.ID == l.successor.ca.Key.Public.ID
	})
}

// record keeps the state that the present run leaves, which then says which certificate is cached.
func (l *Lab) record(summary string) error {
	report, err := l.evaluate()
	if err != nil {
		return err
	}
	l.runs = append(l.runs, workspace.Run{At: report.At, Summary: summary, State: report.State.Encode()})
	l.Recorded, l.settings.Cached, l.settings.Order = report, nil, nil
	if l.hasSwitched(report) {
		l.rollOver()
	}
	return nil
}
