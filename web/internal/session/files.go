package session

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/constraints"
	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

func readUpTo(source input.Source, size int64) ([]byte, error) {
	content, _, err := source.Open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return io.ReadAll(io.LimitReader(content, size))
}

// receive returns the space that new files go to: never a lesson's or the lab's.
func (s *Session) receive() *Space {
	if s.Route.Space != route.Mine && s.Route.Space != route.Shared || s.Route.View == route.Lessons {
		s.Route, s.Space = route.Route{}, s.Mine()
	}
	if s.Space.Total == 0 {
		s.Route = s.Route.To("")
	}
	return s.Space
}

func (s *Session) drop(ctx context.Context, e Event) error {
	if len(e.Files) == 0 {
		return errors.New("there were no files in that")
	}
	if head, _ := readUpTo(e.Files[0].Source, 128); len(e.Files) == 1 && workspace.Recognise(head) {
		return s.openFile(ctx, e.Files[0])
	}
	sp := s.receive()
	room := limits.StoredSize - sp.Size()
	var total int64
	for _, f := range e.Files {
		total += f.Size
	}
	var kept []workspace.File
	var streamed []input.Source
	for _, f := range e.Files {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		// Beside a repository too large to store, its TALs and constraints still fit.
		if total <= room || isConfiguration(f.Name) && f.Size <= room {
			if data, err := readUpTo(f.Source, f.Size); err == nil {
				kept, room, total = append(kept, workspace.File{Name: f.Name, Data: data}), room-f.Size, total-f.Size
				s.host.Progress("Opened " + text.Count(len(kept), "file"))
				continue
			}
		}
		streamed = append(streamed, f.Source)
	}
	return sp.add(ctx, kept, streamed)
}

func isConfiguration(name string) bool {
	_, extension := text.SplitName(name)
	return extension == ".tal" || extension == ".constraints"
}

// replaces reports whether a file is a new version of any earlier one with its
// name. Loose certificates and archives often share a name, and all are kept.
func replaces(name string) bool { return isConfiguration(name) || strings.Contains(name, "/") }

func (sp *Space) add(ctx context.Context, kept []workspace.File, streamed []input.Source) error {
	sources := append(sourcesOf(kept), streamed...)
	names := make(map[string]bool, len(sources))
	for _, source := range sources {
		names[source.Name] = true
	}
	isRenewed := func(filePath string) bool {
		for ; filePath != "." && filePath != "/"; filePath = path.Dir(filePath) {
			if names[filePath] {
				return true
			}
		}
		return false
	}
	if err := sp.update(ctx, sp.repository, func(p string) bool { return names[p] && replaces(p) }, sources); err != nil {
		return err
	}
	sp.Files = slices.DeleteFunc(sp.Files, func(f workspace.File) bool { return names[f.Name] && replaces(f.Name) })
	sp.Removed = slices.DeleteFunc(sp.Removed, isRenewed)
	for _, f := range kept {
		for _, safe := range withoutPrivateKeys(f) {
			if replaces(safe.Name) || !slices.ContainsFunc(sp.Files, func(old workspace.File) bool { return old.Name == safe.Name && bytes.Equal(old.Data, safe.Data) }) {
				sp.Files = append(sp.Files, safe)
			}
		}
	}
	for _, source := range streamed {
		if top, _, _ := strings.Cut(source.Name, "/"); !slices.Contains(sp.Unstored, top) && len(sp.Unstored) < limits.Findings {
			sp.Unstored = append(sp.Unstored, top)
		}
	}
	sp.evaluate()
	return nil
}

// withoutPrivateKeys returns f, or if there is a private key in it, the other files that it holds.
func withoutPrivateKeys(f workspace.File) []workspace.File {
	var others []workspace.File
	found := false
	for blob := range input.Bytes(f.Name, f.Data).Blobs() {
		found = found || blob.Findings.Has("input.private-key")
		// Out of its snapshot, a text file that a CA published could pass for the user's TAL.
		if len(blob.Data) > 0 && (!blob.Published || blob.Data[0] == 0x30) {
			others = append(others, workspace.File{Name: blob.Path, Data: blob.Data})
		}
	}
	if found {
		return others
	}
	return []workspace.File{f}
}

func (s *Session) paste(ctx context.Context, e Event) error {
	data := []byte(e.Value + e.Form["text"])
	switch {
	case len(bytes.TrimSpace(data)) == 0:
		return errors.New("there is no text to add")
	case workspace.Recognise(data):
		return s.openFile(ctx, DroppedFile{input.Bytes("the text", data), int64(len(data))})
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
	for number := 2; sp.has(name); number++ {
		name = fmt.Sprintf("pasted-%d%s", number, extension)
	}
	s.sayf("The text was added as %s.", name)
	return sp.add(ctx, []workspace.File{{Name: name, Data: data}}, nil)
}

func (sp *Space) has(path string) bool {
	_, found := sp.Report.Object(path)
	return found
}

func (s *Session) remove(ctx context.Context, e Event) error {
	s.sayf("Removed %s.", e.Arg)
	return s.Space.remove(ctx, e.Arg)
}

// indexOf finds the dropped file that the report calls path, which has a number if it shares its name.
func (sp *Space) indexOf(path string) int {
	namesakes := map[string]int{}
	return slices.IndexFunc(sp.Files, func(f workspace.File) bool {
		if namesakes[f.Name]++; namesakes[f.Name] == 1 {
			return f.Name == path
		}
		return fmt.Sprintf("%s (%d)", f.Name, namesakes[f.Name]) == path
	})
}

func (sp *Space) remove(ctx context.Context, path string) (err error) {
	contents, i := sp.Contents, sp.indexOf(path)
	if i >= 0 {
		contents.Files = slices.Delete(slices.Clone(sp.Files), i, i+1)
	} else if slices.ContainsFunc(sp.Files, func(f workspace.File) bool { return f.Name != path && isWithin(path, f.Name) }) {
		contents.Removed = append(slices.Clip(sp.Removed), path)
	}
	// Two archives of one name mix their members, which only a fresh start can part.
	if i >= 0 && sp.Unstored == nil && slices.ContainsFunc(contents.Files, func(f workspace.File) bool { return f.Name == sp.Files[i].Name }) {
		err = sp.reload(ctx, contents)
	} else if err = sp.update(ctx, sp.repository, func(p string) bool { return isWithin(p, path) }, nil); err == nil {
		sp.Contents = contents
	}
	if err != nil {
		return err
	}
	if sp.Unstored = slices.DeleteFunc(sp.Unstored, func(name string) bool { return name == path }); len(sp.Unstored) == 0 {
		sp.Unstored = nil
	}
	sp.evaluate()
	return nil
}

func (s *Session) clear(ctx context.Context, _ Event) error {
	sp := s.Space
	if err := sp.reload(ctx, workspace.Contents{}); err != nil {
		return err
	}
	sp.Settings, sp.Unstored, sp.failures, s.Route = workspace.Settings{}, nil, nil, s.Route.To("")
	clear(sp.Drafts)
	sp.evaluate()
	return nil
}
