package session

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/describe"
	"github.com/rpki-kedge/kedge/internal/explain/insight"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/advice"
	"github.com/rpki-kedge/kedge/web/internal/lesson"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/space"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

func (s *Session) exportJSON(context.Context, Event) error {
	return s.host.Download("kedge-report.json", s.Space.Report.WriteJSON)
}

func (s *Session) exportCSV(context.Context, Event) error {
	s.sayf("%s", insight.Caveat(s.Space.Doubts()))
	return s.host.Download("kedge-vrps.csv", s.Space.Report.WriteCSV)
}

func (s *Session) exportState(context.Context, Event) error {
	return s.download("kedge-state.json", s.Space.Options.State.Encode())
}

func (s *Session) downloadConstraints(_ context.Context, e Event) error {
	a, err := s.Space.AnchorNamed(e.Arg)
	if err != nil {
		return err
	}
	content, _ := s.Space.ConstraintsText(a)
	return s.download(a.Name+".constraints", content)
}

// saveTAL downloads a TAL under the name that the advised command gives it.
func (s *Session) saveTAL(_ context.Context, e Event) error {
	o, found := s.Space.Report.Object(e.Arg)
	if !found || o.Type() != object.TypeTAL || o.Data() == nil {
		return fmt.Errorf("there is no TAL %s", text.Excerpt(e.Arg))
	}
	return s.download(advice.TALName(o), o.Data())
}

// downloadTAL converts the key in Value of the TAK at Arg.
func (s *Session) downloadTAL(_ context.Context, e Event) error {
	tak, err := s.Space.Report.TAK(e.Arg)
	if errors.Is(err, validate.ErrUntrusted) {
		s.sayf("The TAK's trust anchor is untrusted, as no TAL here names its key. This TAL is only as good as the source of these files.")
	} else if err != nil {
		return fmt.Errorf("no TAL can be made from %s: %w", e.Arg, err)
	}
	key := describe.TAKKey(tak, e.Value)
	if key == nil {
		return fmt.Errorf("the TAK names no %s key", e.Value)
	}
	o, _ := s.Space.Report.Object(e.Arg)
	name := o.Anchor()
	if name == "" {
		name = e.Value
	}
	return s.download(name+".tal", key.Encode())
}

// shareable pins the clock, and of the history takes only the state that the result depends on.
func shareable(sp *space.Space) (workspace.Workspace, error) {
	w := sp.Workspace
	w.At, w.Runs, w.Drafts, w.Waiting = sp.Report.At, w.Runs[max(len(w.Runs)-1, 0):], nil, nil
	for _, d := range w.Drops {
		if d.NotStored != "" {
			return w, fmt.Errorf("this workspace cannot be saved or shared: %s is not stored, because %s. Pass on its files instead",
				d.Path(), d.NotStored)
		}
	}
	return w, nil
}

func (s *Session) saveWorkspace(context.Context, Event) error {
	w, err := shareable(s.Space)
	if err != nil {
		return err
	}
	return s.download("workspace.kedge", w.Encode())
}

func (s *Session) makeLink(context.Context, Event) error {
	w, err := shareable(s.Space)
	if err != nil {
		return err
	}
	link, fits := w.Link()
	if !fits {
		return fmt.Errorf("this workspace does not fit in a link of %s; save it as a file instead", text.Size(limits.LinkSize))
	}
	s.Link = route.Route{View: route.Open}.With("w", link).String()
	return nil
}

func (s *Session) downloadZip(context.Context, Event) error {
	files := pack.Files{}
	for _, d := range s.Space.Drops {
		for _, f := range d.Files {
			files[d.Prefix()+f.Name] = f.Data
		}
	}
	if s.isAtBench() {
		maps.Copy(files, s.Lab.Routing(s.Space.Report).Files(s.Space.Report.At))
	}
	name := "kedge-" + string(s.Route.Space) + ".zip"
	if l := s.Lesson(); l != nil {
		name = fmt.Sprintf("kedge-%s-%d.zip", l.ID, s.Route.Step)
		lesson.AddInstructions(files, name, text.Printable(s.Lab.Step().Title), s.Space.Options)
	}
	return s.download(name, pack.Zip(files))
}

func (s *Session) download(name string, data []byte) error {
	return s.host.Download(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
