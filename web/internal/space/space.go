// Package space holds one workspace with its result. Every change goes through Change, which makes the
// result from the new workspace alone. So a reload shows the same, and Undo only has to keep the workspace before.
package space

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rpki-kedge/kedge/core/diff"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/insight"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/sides"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// A Host is what a space needs of the browser.
type Host interface {
	Now() time.Time
	// Verifier is nil where there is no WebCrypto.
	Verifier() validate.Verifier
	Progress(message string)
}

// A Space is a workspace with its result.
type Space struct {
	workspace.Workspace
	*result.Result
	// Toggled holds the branches of the tree that were opened or closed by hand, and Pair is being compared. Neither is stored.
	Toggled map[string]bool
	Pair    sides.Pair

	host   Host
	loaded *loaded
	// failures says, by anchor, why a retrieval in this tab failed.
	failures map[string]string
	steps    []step
	// second is the side that stands for the drops that wait.
	second *sides.Side
}

// A step is one change, with the workspace before it.
type step struct {
	what   string
	before workspace.Workspace
}

// mostSteps bounds the memory that removed drops hold on to.
const mostSteps = 100

// Open makes a space of a workspace.
func Open(ctx context.Context, host Host, w workspace.Workspace) (*Space, error) {
	sp := &Space{host: host, loaded: nothingLoaded(), Toggled: map[string]bool{}}
	return sp, sp.show(ctx, w)
}

// show makes w the workspace, or on an error leaves the space as it was.
func (sp *Space) show(ctx context.Context, w workspace.Workspace) error {
	options, err := w.ParseOptions()
	if err != nil {
		return err
	}
	options.RetrievalFailures = sp.failures
	if options.At.IsZero() {
		options.At = sp.host.Now()
	}
	next, err := sp.loaded.with(ctx, sp.loader(), w.Drops)
	if err != nil {
		return err
	}
	sp.Workspace, sp.loaded, sp.Result = w, next, result.Of(next.shown, options, next.exports())
	return nil
}

// try returns what the space would be with another workspace.
func (sp *Space) try(ctx context.Context, w workspace.Workspace) (*Space, error) {
	trial := *sp
	return &trial, trial.show(ctx, w)
}

// ErrWaiting refuses a change while a question about a drop is open, as the user may take the drop to be in use.
var ErrWaiting = errors.New("a drop is waiting for your choice. Answer that first, and then try again")

// Change makes w the workspace, as a step that can be undone. what completes "Undo ...".
func (sp *Space) Change(ctx context.Context, what string, w workspace.Workspace) error {
	if sp.Waiting != nil {
		return ErrWaiting
	}
	return sp.takeStep(ctx, what, w)
}

func (sp *Space) takeStep(ctx context.Context, what string, w workspace.Workspace) error {
	trial, err := sp.try(ctx, w)
	if err == nil {
		sp.adopt(what, trial)
	}
	return err
}

// ChangeContents is Change for the drops alone.
func (sp *Space) ChangeContents(ctx context.Context, what string, contents workspace.Contents) error {
	w := sp.Workspace
	w.Contents = contents
	return sp.Change(ctx, what, w)
}

func (sp *Space) adopt(what string, trial *Space) {
	steps, before := sp.steps[max(len(sp.steps)-mostSteps+1, 0):], sp.Workspace
	*sp = *trial
	sp.steps = append(slices.Clip(steps), step{what, before})
}

// Adjust is Change for a setting. A run of adjustments to one setting, as when the clock is dragged, is one step.
func (sp *Space) Adjust(ctx context.Context, what string, adjust func(*workspace.Settings)) error {
	w := sp.Workspace
	adjust(&w.Settings)
	if sp.LastChange() == what {
		return sp.show(ctx, w)
	}
	return sp.takeStep(ctx, what, w)
}

// LastChange says what Undo would take back. It is empty if there is nothing.
func (sp *Space) LastChange() string {
	if len(sp.steps) == 0 {
		return ""
	}
	return sp.steps[len(sp.steps)-1].what
}

// Undo takes back the last change. What has been typed since stays.
func (sp *Space) Undo(ctx context.Context) error {
	if sp.Waiting != nil {
		return ErrWaiting
	}
	if len(sp.steps) == 0 {
		return errors.New("there is nothing to undo")
	}
	w := sp.steps[len(sp.steps)-1].before
	w.Waiting = nil
	for anchor, draft := range sp.Drafts {
		w.Drafts = withDraft(w.Drafts, anchor, draft)
	}
	if err := sp.show(ctx, w); err != nil {
		return err
	}
	sp.steps = sp.steps[:len(sp.steps)-1]
	return nil
}

// NoteRetrieval records why the retrieval of an anchor's certificate failed, or with "" that it did not.
func (sp *Space) NoteRetrieval(ctx context.Context, anchor, failure string) error {
	failures := map[string]string{}
	maps.Copy(failures, sp.failures)
	failures[anchor] = failure
	maps.DeleteFunc(failures, func(_, failure string) bool { return failure == "" })
	sp.failures = failures
	return sp.show(ctx, sp.Workspace)
}

func (sp *Space) loader() validate.Loader {
	return validate.Loader{
		KeepData: true,
		Verifier: sp.host.Verifier(),
		Progress: func(p validate.Progress) { sp.host.Progress(p.String()) },
	}
}

// AsSide is what a side of a comparison may stand for or borrow from.
func (sp *Space) AsSide() sides.Workspace {
	return sides.Workspace{Loader: sp.loader(), Repository: sp.loaded.shown, Options: sp.Options, Report: sp.Report}
}

// Comparison is nil unless there are two sides.
func (sp *Space) Comparison() (*diff.Comparison, error) {
	return sp.Pair.Compare(context.Background(), sp.AsSide())
}

// Anchor returns the anchor with the name, or else the first, or nil if there is none.
func (sp *Space) Anchor(name string) *validate.Anchor {
	anchors := sp.Report.Anchors
	if len(anchors) == 0 {
		return nil
	}
	return anchors[max(slices.IndexFunc(anchors, func(a *validate.Anchor) bool { return a.Name == name }), 0)]
}

// AnchorNamed is for actions, which must not fall on another anchor when theirs has gone.
func (sp *Space) AnchorNamed(name string) (*validate.Anchor, error) {
	if a := sp.Anchor(name); a != nil && a.Name == name {
		return a, nil
	}
	return nil, fmt.Errorf("there is no trust anchor %s", text.Excerpt(name))
}

// ShortName is what to call a file, so that no different one is called the same.
func (sp *Space) ShortName(path string) string {
	if sp.loaded.names == nil {
		sp.loaded.names = insight.NamesOf(sp.Report)
	}
	return sp.loaded.names.Short(path)
}

// IsOnDisk reports whether the user has a file under this path, by itself or in a folder.
func (sp *Space) IsOnDisk(path string) bool {
	i := sp.Holding(path)
	return i >= 0 && slices.ContainsFunc(sp.Drops[i].Files, func(f workspace.File) bool { return f.Name == path })
}
