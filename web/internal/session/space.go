package session

import (
	"context"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// A Space is a workspace with its result.
type Space struct {
	workspace.Workspace
	*Result
	// Unstored names the drops that were too large to keep in Files.
	Unstored []string
	// Drafts holds constraints being edited, by anchor.
	Drafts map[string]string
	// Toggled holds the branches of the tree that were opened or closed by hand.
	Toggled map[string]bool

	host       Host
	repository *validate.Repository
	state      *validate.State
	failures   map[string]string
	// changed marks Contents as newer than what is stored.
	changed bool
}

func (sp *Space) evaluate() {
	options := validate.Options{At: sp.At, State: sp.state, Strict: sp.Strict, Manual: sp.Manual, Cached: sp.Cached, Order: sp.Order, RetrievalFailures: sp.failures}
	if options.At.IsZero() {
		options.At = sp.host.Now()
	}
	sp.Result = newResult(sp.repository, options)
}

// update changes the repository, or on an error leaves it as it was.
func (sp *Space) update(ctx context.Context, from *validate.Repository, drop func(string) bool, sources []input.Source) error {
	loader := validate.Loader{KeepData: true, Verifier: sp.host.Verifier(), Progress: func(p validate.Progress) { sp.host.Progress(p.String()) }}
	repository, err := loader.Update(ctx, from, drop, sources)
	if err == nil {
		sp.repository, sp.changed = repository, true
	}
	return err
}

func sourcesOf(files []workspace.File) []input.Source {
	sources := make([]input.Source, len(files))
	for i, f := range files {
		sources[i] = input.Bytes(f.Name, f.Data)
	}
	return sources
}

// isWithin reports whether path is root, or came out of it.
func isWithin(path, root string) bool {
	rest, found := strings.CutPrefix(path, root)
	return found && (rest == "" || rest[0] == '/' || rest[0] == '#')
}

// reload builds the repository afresh from contents.
func (sp *Space) reload(ctx context.Context, contents workspace.Contents) error {
	before := sp.repository
	err := sp.update(ctx, &validate.Repository{}, nil, sourcesOf(contents.Files))
	for _, removed := range contents.Removed { // in turn, as each may rename its namesakes
		if err == nil {
			err = sp.update(ctx, sp.repository, func(path string) bool { return isWithin(path, removed) }, nil)
		}
	}
	if err != nil {
		sp.repository = before
		return err
	}
	sp.Contents = contents
	return nil
}

// open makes a space of a workspace.
func (s *Session) open(ctx context.Context, w workspace.Workspace) (*Space, error) {
	sp := s.newSpace()
	sp.Settings = w.Settings
	if err := sp.setRuns(w.Runs); err != nil {
		return nil, err
	}
	if err := sp.reload(ctx, w.Contents); err != nil {
		return nil, err
	}
	sp.evaluate()
	return sp, nil
}

func (sp *Space) setRuns(runs []workspace.Run) (err error) {
	var state *validate.State
	if len(runs) > 0 {
		if state, err = validate.ParseState(runs[len(runs)-1].State); err != nil {
			return err
		}
	}
	sp.Runs, sp.state = slices.Clip(runs), state
	return nil
}

// Anchor returns the anchor with the name, or else the first, or nil if there is none.
func (sp *Space) Anchor(name string) *validate.Anchor {
	anchors := sp.Report.Anchors
	if len(anchors) == 0 {
		return nil
	}
	return anchors[max(slices.IndexFunc(anchors, func(a *validate.Anchor) bool { return a.Name == name }), 0)]
}
