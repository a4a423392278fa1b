package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/rpki-kedge/kedge/core/constraints"
	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/sides"
	"github.com/rpki-kedge/kedge/web/internal/space"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// receive returns the space that new files go to: never an example's, a lesson's or the lab's.
func (s *Session) receive() *space.Space {
	if s.Route.Space != route.Mine && s.Route.Space != route.Shared || s.Route.View == route.Lessons {
		s.Route, s.Space = route.Route{}, s.Mine()
	}
	return s.Space
}

func (s *Session) drop(ctx context.Context, e Event) error {
	if len(e.Files) == 0 {
		return errors.New("there were no files in that")
	}
	if head, _ := sides.ReadUpTo(e.Files[0].Source, 128); len(e.Files) == 1 && opensWhole(head) {
		return s.openFile(ctx, e.Files[0])
	}
	drops, err := s.receive().Read(ctx, e.Files)
	if err != nil {
		return err
	}
	return s.land(s.Space.Add(ctx, drops...))
}

// land opens the view that answers what has arrived, and says what became of files that were there.
func (s *Session) land(arrival space.Arrival, err error) error {
	if err != nil || arrival.Added == nil {
		return err
	}
	if list := s.Space.ListAmong(arrival.Added); list != "" {
		s.Route = s.Route.List(list)
	} else if s.Route.View != route.Ask { // the files were brought to answer the question
		s.Route = s.Space.Landing(s.Route, arrival.Added...)
	}
	var sentences []string
	if arrival.Repeated != nil {
		sentences = append(sentences, "Already here, with the same content: "+sides.Listed(arrival.Repeated)+".")
	}
	if arrival.Replaced != nil {
		sentences = append(sentences, "Replaced by what you added: "+sides.Listed(arrival.Replaced)+".")
	}
	s.sayf("%s", strings.Join(sentences, " "))
	return nil
}

// settle answers the question about the drops that wait. Comparing leaves them waiting.
func (s *Session) settle(ctx context.Context, e Event) error {
	sp := s.Space
	if sp.Waiting == nil {
		return errors.New("no drop is waiting for a choice")
	}
	if e.Arg == "compare" {
		s.Route = s.Route.To(route.Compare)
		return sp.CompareCopies(ctx)
	}
	if sp.IsComparingCopies() {
		sp.Pair, s.Route = sides.Pair{}, s.Route.To("")
	}
	switch e.Arg {
	case "replace":
		return s.land(sp.Replace(ctx))
	case "both":
		return s.land(sp.KeepBoth(ctx))
	case "mine":
		return s.land(sp.KeepMine(ctx))
	}
	sp.Discard()
	s.sayf("The drop was not added.")
	return nil
}

func (s *Session) paste(ctx context.Context, e Event) error {
	pasted := e.Value + e.Form["text"]
	data := []byte(pasted)
	switch {
	case strings.TrimSpace(pasted) == "":
		return errors.New("there is no text to add")
	case fragmentOf(pasted) != "":
		return s.navigate(ctx, Event{Value: fragmentOf(pasted)})
	case opensWhole(data):
		return s.openFile(ctx, space.DroppedFile{Source: input.Bytes("the text", data), Size: int64(len(data))})
	case isQuestion(pasted):
		return s.ask(ctx, Event{Value: pasted})
	case int64(len(data)) > limits.StoredSize-s.Mine().Size():
		return errors.New("that is too much to paste; drop it as a file")
	}
	sp, extension := s.receive(), ".txt"
	if object.Decode("", data).Type == object.TypeTAL {
		extension = ".tal"
	} else if constraints.Recognise("", data) {
		extension = ".constraints"
	}
	name := "pasted" + extension
	for number := 2; sp.Holding(name) >= 0; number++ {
		name = fmt.Sprintf("pasted-%d%s", number, extension)
	}
	err := s.land(sp.Add(ctx, workspace.DropsOf(workspace.Pasted, workspace.File{Name: name, Data: data})...))
	s.sayf("%s", cmp.Or(s.Notice.Text, "The text was added as "+name+"."))
	return err
}

// remove takes out a whole drop, or one file of a drop.
func (s *Session) remove(ctx context.Context, e Event) error {
	sp := s.Space
	_, isFile := sp.Report.Object(e.Arg)
	if i := sp.Holding(e.Arg); i < 0 || !isFile && sp.Drops[i].Path() != e.Arg {
		return fmt.Errorf("there is no file %s", text.Excerpt(e.Arg))
	}
	s.sayf("Removed %s.", e.Arg)
	return sp.ChangeContents(ctx, "removing "+e.Arg, sp.Without(e.Arg))
}

// clear leaves the clock, the modes and the recorded runs.
func (s *Session) clear(ctx context.Context, _ Event) error {
	w := s.Space.Workspace
	w.Contents, w.Cached, w.Order, w.SLURM, w.Drafts = workspace.Contents{}, nil, nil, nil, nil
	s.Route = s.Route.To("")
	s.sayf("Removed all files.")
	return s.Space.Change(ctx, "removing all files", w)
}

func (s *Session) undo(ctx context.Context, _ Event) error {
	s.sayf("Undone: %s.", s.Space.LastChange())
	return s.Space.Undo(ctx)
}
