package space

import (
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/rollover"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/sides"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// An Arrival is what became of some drops. Nothing leaves the workspace unless it is named here.
type Arrival struct {
	// Added holds the paths of the drops, whether they are new or were there already.
	Added []string
	// Repeated holds those that were there already, and Replaced what has been taken out.
	Repeated, Replaced []string
}

// Add puts drops in the workspace, or has them wait if they clash with what is there.
func (sp *Space) Add(ctx context.Context, drops ...workspace.Drop) (Arrival, error) {
	if sp.Waiting != nil {
		return Arrival{}, ErrWaiting
	}
	waiting := workspace.Waiting{}
	for _, d := range drops {
		waiting.Drops = append(waiting.Drops, sp.asSuccessorTAL(WithoutPrivateKeys(d)))
	}
	return sp.arrive(ctx, waiting, true)
}

// arrive asks about configuration first, if it may, and then about a second copy.
func (sp *Space) arrive(ctx context.Context, waiting workspace.Waiting, mayClash bool) (Arrival, error) {
	trial, arrival, err := sp.tryAdding(ctx, waiting)
	if err != nil {
		return Arrival{}, err
	}
	if waiting.Clashes = sp.clashesWith(trial, arrival.Added); mayClash && waiting.Clashes != nil {
		clash := waiting.Clashes[0]
		waiting.Question = fmt.Sprintf("%s differs from %s, which is in use.", clash.Dropped, clash.InUse)
		if more := len(waiting.Clashes) - 1; more > 0 {
			waiting.Question += " So do " + text.Count(more, "more file") + "."
		}
		return Arrival{}, sp.wait(ctx, waiting)
	}
	if waiting.Copies, waiting.Question = sides.SecondCopy(trial.Report, trial.Contents, arrival.Added); waiting.Copies != nil {
		waiting.Clashes = nil
		return Arrival{}, sp.wait(ctx, waiting)
	}
	return sp.finish(trial, arrival, nil)
}

func (sp *Space) wait(ctx context.Context, waiting workspace.Waiting) error {
	w := sp.Workspace
	w.Waiting = &waiting
	return sp.show(ctx, w)
}

// finish makes one step of the drop and of the answers about it, unless trying them failed.
func (sp *Space) finish(trial *Space, arrival Arrival, err error) (Arrival, error) {
	if err != nil {
		return Arrival{}, err
	}
	sp.Waiting = nil
	if !trial.IsSameAs(sp.Contents) {
		sp.adopt("adding "+sides.Listed(arrival.Added), trial)
	}
	return arrival, nil
}

// tryAdding adds the drops in the place of what they are new versions of.
func (sp *Space) tryAdding(ctx context.Context, waiting workspace.Waiting) (trial *Space, arrival Arrival, err error) {
	w := sp.Workspace
	w.Waiting = nil
	byName, inUse := map[string][]workspace.Drop{}, sides.InUse(sp.Report)
	for _, d := range w.Drops {
		byName[d.Name] = append(byName[d.Name], d)
	}
	var fresh []workspace.Drop
	arrival.Replaced = slices.Clone(waiting.GivenUp)
	for _, d := range waiting.Drops {
		isRepeated := func(old workspace.Drop) bool { return old.HasContentOf(d) && slices.Equal(old.Removed, d.Removed) }
		if i := slices.IndexFunc(byName[d.Name], isRepeated); i >= 0 {
			arrival.Repeated = append(arrival.Repeated, byName[d.Name][i].Path())
			continue
		}
		for _, old := range byName[d.Name] {
			if old.HasContentOf(d) || old.IsGone() || sp.Offer(old.Path()).Path != "" || isStreamedAgain(old, d) {
				arrival.Replaced = append(arrival.Replaced, old.Path())
			}
		}
		for _, o := range inUse {
			if !d.IsFolder() && purposeOf(o.Path()) == purposeOf(d.Name) && isConfigurationName(d.Name) {
				arrival.Replaced = append(arrival.Replaced, o.Path())
			}
		}
		fresh = append(fresh, d)
	}
	for _, replaced := range arrival.Replaced {
		w.Contents = w.Without(replaced)
	}
	w.Contents = w.With(fresh...)
	arrival.Added = slices.Clone(arrival.Repeated)
	for _, d := range w.Drops[len(w.Drops)-len(fresh):] {
		arrival.Added = append(arrival.Added, d.Path())
	}
	trial, err = sp.try(ctx, w)
	return trial, arrival, err
}

// isStreamedAgain takes a large drop for the same one if its files have the same names and sizes, as neither is in memory to compare.
func isStreamedAgain(old, d workspace.Drop) bool {
	return old.Streamed != nil && old.StreamedSize == d.StreamedSize &&
		slices.EqualFunc(old.Streamed, d.Streamed, func(a, b input.Source) bool { return a.Name == b.Name })
}

// purposeOf is equal for two TALs, or two constraints files, of one anchor.
func purposeOf(filePath string) string {
	stem, extension := text.SplitName(filePath)
	return strings.ToLower(stem) + extension
}

func isConfigurationName(name string) bool {
	_, extension := text.SplitName(name)
	return extension == ".tal" || extension == ".constraints"
}

// asSuccessorTAL gives its anchor's name to the TAL that a manual rollover waits for, so that it replaces the old one.
func (sp *Space) asSuccessorTAL(d workspace.Drop) workspace.Drop {
	for _, a := range sp.Report.Anchors {
		if a.Rollover.Status != rollover.Due || d.IsFolder() || d.Files == nil {
			continue
		}
		if tal := object.Decode(d.Name, d.Files[0].Data).TAL; tal != nil && tal.Key.Equal(a.Rollover.TAK.Successor.Key) {
			d.Name = a.Name + ".tal"
			d.Files = []workspace.File{{Name: d.Name, Data: d.Files[0].Data}}
		}
	}
	return d
}

// clashesWith finds the TALs and constraints in the added drops that would be in use beside different ones of the same name.
func (sp *Space) clashesWith(trial *Space, added []string) (clashes []workspace.Clash) {
	isAdded := func(o validate.Object) bool {
		return slices.ContainsFunc(added, func(drop string) bool { return text.IsWithin(o.Path(), drop) })
	}
	inUse := sides.InUse(trial.Report)
	for _, dropped := range inUse {
		for _, old := range inUse {
			if purposeOf(old.Path()) == purposeOf(dropped.Path()) && isAdded(dropped) && !isAdded(old) && !meansTheSame(old, dropped) {
				prefix := trial.Drops[trial.Holding(dropped.Path())].Prefix()
				clashes = append(clashes, workspace.Clash{InUse: old.Path(), Dropped: dropped.Path()[len(prefix):]})
			}
		}
	}
	return clashes
}

// meansTheSame lets two TALs differ in their comments and URIs, which make one anchor.
func meansTheSame(a, b validate.Object) bool {
	first, second := object.Decode(a.Path(), a.Data()).TAL, object.Decode(b.Path(), b.Data()).TAL
	return a.SHA256() == b.SHA256() || first != nil && second != nil && first.Key.Equal(second.Key)
}

// KeepMine answers a question about configuration: it adds the drops without their files that clash.
func (sp *Space) KeepMine(ctx context.Context) (Arrival, error) {
	waiting := *sp.Waiting
	waiting.Drops = slices.Clone(waiting.Drops)
	for _, clash := range waiting.Clashes {
		for i := range waiting.Drops {
			if d := &waiting.Drops[i]; text.IsWithin(clash.Dropped, d.Name) && !slices.Contains(d.Removed, clash.Dropped) {
				d.Removed = append(slices.Clip(d.Removed), clash.Dropped)
			}
		}
	}
	return sp.arrive(ctx, waiting, false)
}

// Replace answers either question in favour of the drops that wait.
func (sp *Space) Replace(ctx context.Context) (Arrival, error) {
	waiting := *sp.Waiting
	if waiting.Clashes != nil {
		for _, clash := range waiting.Clashes {
			waiting.GivenUp = append(slices.Clip(waiting.GivenUp), clash.InUse)
		}
		return sp.arrive(ctx, waiting, false)
	}
	return sp.finish(sp.tryReplacingCopies(ctx))
}

// KeepBoth answers either question by adding the drops to what is there.
func (sp *Space) KeepBoth(ctx context.Context) (Arrival, error) {
	if sp.Waiting.Clashes != nil {
		return sp.arrive(ctx, *sp.Waiting, false)
	}
	return sp.finish(sp.tryAdding(ctx, *sp.Waiting))
}

// Discard answers either question by forgetting the drops that wait.
func (sp *Space) Discard() { sp.Waiting = nil }

// tryReplacingCopies keeps the TALs and constraints of the earlier copies, unless the second copy brings its own.
func (sp *Space) tryReplacingCopies(ctx context.Context) (*Space, Arrival, error) {
	waiting := *sp.Waiting
	waiting.GivenUp = slices.Concat(waiting.GivenUp, waiting.Copies)
	trial, arrival, err := sp.tryAdding(ctx, waiting)
	if err != nil {
		return nil, arrival, err
	}
	var kept []workspace.Drop
	for _, o := range sides.Missing(sides.InUse(trial.Report), sides.InUse(sp.Report)) {
		if !slices.Contains(waiting.GivenUp, o.Path()) {
			kept = append(kept, TrustedDrop(workspace.Kept, workspace.AsStored(path.Base(o.Path())), sides.ContentOf(o)))
		}
	}
	w := trial.Workspace
	w.Contents = w.With(kept...)
	return trial, arrival, trial.show(ctx, w)
}

// CompareCopies sets the workspace against what replacing the earlier copies would make of it.
func (sp *Space) CompareCopies(ctx context.Context) error {
	trial, arrival, err := sp.tryReplacingCopies(ctx)
	if err != nil {
		return err
	}
	earlier, second := &sides.Side{Report: sp.Report}, sides.OfRepository(sides.Listed(arrival.Added), trial.loaded.shown, trial.AsSide())
	if sp.At.IsZero() {
		earlier.Rewind()
		second.Rewind()
	}
	sp.Pair, sp.second = sides.Pair{Sides: [2]*sides.Side{earlier, second}}, second
	return nil
}

// IsComparingCopies reports whether one of the sides is the drops that wait.
func (sp *Space) IsComparingCopies() bool {
	isSecond := func(side *sides.Side) bool { return side != nil && side.HasFilesOf(sp.second) }
	return sp.Waiting != nil && sp.second != nil && slices.ContainsFunc(sp.Pair.Sides[:], isSecond)
}

// TrustedDrop is a TAL or constraints file that the page supplies on the user's word. It outranks none that are in use.
func TrustedDrop(origin workspace.Origin, name string, data []byte) workspace.Drop {
	return workspace.Drop{Name: name, Origin: origin, Files: []workspace.File{{Name: name, Data: data}}, Trusted: []string{name}}
}
