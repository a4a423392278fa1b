package lab

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"time"

	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// A Host is what the lab needs of the browser.
type Host interface {
	Now() time.Time
	Prime() *big.Int
	Progress(message string)
}

// A Bench is where a tab keeps a lab or a lesson, with its keys. On an error, the one that it had stays.
type Bench struct {
	// Lab is nil until one is opened.
	*Lab
	host Host
}

// NewBench makes no keys yet.
func NewBench(host Host) *Bench { return &Bench{host: host} }

// OpenLink opens the lab in the link. Without a link it keeps the present lab, or makes one.
func (b *Bench) OpenLink(ctx context.Context, link string) error {
	switch {
	case b.Lab == nil && link == "":
		return b.startNew(ctx)
	case b.Lab != nil && (link == "" || link == b.Script.Link()):
		return nil
	}
	script, err := FromLink(link)
	if err == nil && !script.IsLab() {
		err = errors.New("it is a lesson")
	}
	if err == nil {
		err = b.Open(ctx, script, 0)
	}
	if err != nil {
		return fmt.Errorf("the lab in this link cannot be opened: %w", err)
	}
	return nil
}

// Open plays a script up to a step, which counts from 0.
func (b *Bench) Open(ctx context.Context, script Script, step int) error {
	var keys *Keys
	switch {
	case b.Lab != nil && (script.IsLab() || script.source == b.Script.source):
		keys = b.keys
	case script.IsLab():
		keys = b.throwawayKeys()
	default:
		keys = FixedKeys()
	}
	return b.run(ctx, script, step, keys)
}

// IsAt reports whether the bench has that step of the script, whatever has been done in it since.
func (b *Bench) IsAt(script Script, step int) bool {
	return b.Lab != nil && b.Script.source == script.source && b.step == step
}

// Rehearse plays every step and every solution, so that a mistake is found before a class meets it.
func Rehearse(ctx context.Context, host Host, script Script) error {
	b := NewBench(host)
	for i, step := range script.Steps {
		if step.Solution == nil && step.SignsFor == "" && i < len(script.Steps)-1 {
			continue // a later step plays its actions
		}
		if err := b.Open(ctx, script, i); err != nil {
			return err
		}
		if step.SignsFor != "" && b.childNamed(step.SignsFor) == nil {
			return fmt.Errorf("line %d: there is no CA named %s", step.formLine, text.Excerpt(step.SignsFor))
		}
		for _, a := range step.Solution {
			if err := b.do(a.Action); err != nil {
				return fmt.Errorf("%s: %w", a.Place, err)
			}
		}
	}
	return nil
}

// Use operates one of the lab's own controls. A mistake in a form's field becomes the Mistake, and is not an error.
func (b *Bench) Use(ctx context.Context, control, value string, form map[string]string) (err error) {
	b.Mistake = nil
	switch control {
	case "reset":
		return b.startAgain(ctx)
	case "undo":
		return b.Open(ctx, b.undone(), b.step)
	case "solve":
		return b.openWithOwn(ctx, b.Step().Solution)
	case "new":
		return b.startNew(ctx)
	case "goal":
		return b.want(ctx, value)
	case "share":
		return b.ask(value)
	default:
		err = b.do(b.actionFor(control, value, form))
	}
	if form != nil && errors.As(err, &b.Mistake) {
		return nil
	}
	return err
}

// Follow makes an action of what another of the page's controls has just done to w, and reports whether there was one.
func (b *Bench) Follow(ctx context.Context, control, arg, value string, w workspace.Workspace) (bool, error) {
	if control == "clear" {
		return true, b.startAgain(ctx)
	}
	if w.At.IsZero() {
		w.At = b.host.Now()
	}
	a := b.actionAfter(control, arg, value, w)
	if a == nil {
		return false, nil
	}
	return true, b.do(a)
}

// startAgain goes back to the start of a lesson's step, or of an exercise. Any other lab starts anew, with other keys.
func (b *Bench) startAgain(ctx context.Context) error {
	if !b.Script.IsLab() || b.IsExercise() {
		return b.openWithOwn(ctx, nil)
	}
	return b.startNew(ctx)
}

func (b *Bench) startNew(ctx context.Context) error {
	script, err := newLab(b.host.Now().Truncate(time.Minute))
	if err != nil {
		return err
	}
	return b.run(ctx, script, 0, b.throwawayKeys())
}

func (b *Bench) openWithOwn(ctx context.Context, own []WrittenAction) error {
	script := b.Script
	script.Own = nil
	for _, a := range own {
		script.Own = append(script.Own, a.Action)
	}
	return b.Open(ctx, script, b.step)
}

func (b *Bench) throwawayKeys() *Keys {
	b.host.Progress("Making throwaway keys")
	return NewKeys(b.host.Prime)
}

func (b *Bench) run(ctx context.Context, script Script, step int, keys *Keys) error {
	rebuilt, err := Run(ctx, script, step, keys, func(done, total int) {
		b.host.Progress(fmt.Sprintf("Signing the objects: action %d of %d", done, total))
	})
	if err == nil {
		b.Lab = rebuilt
	}
	return err
}
