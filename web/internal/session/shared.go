package session

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/sides"
	"github.com/rpki-kedge/kedge/web/internal/space"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// shared is where the shared space came from. It is not stored, so a reload opens the link again.
type shared struct {
	link string
	sent workspace.Workspace
}

// sharedSpace opens a link as it was sent. Only a link to one of its views, as Fragment writes them, keeps the changes.
func (s *Session) sharedSpace(ctx context.Context, to *route.Route) (*space.Space, error) {
	link, isAsSent := to.Get("w"), to.View == route.Open
	if isAsSent {
		*to = route.Route{Space: route.Shared}
	}
	if link != "" && (link != s.shared.link || isAsSent) {
		w, err := workspace.FromLink(link)
		if err == nil {
			err = s.openShared(ctx, w, link)
		}
		if err != nil {
			return nil, fmt.Errorf("the workspace in this link cannot be opened: %w", err)
		}
	}
	if s.spaces[route.Shared] == nil {
		return nil, errors.New("a shared workspace is not stored; open its link or its file again")
	}
	return s.spaces[route.Shared], nil
}

// openShared takes the files as a drop would, since anything may have written them. Undo goes back to a changed one that was open.
func (s *Session) openShared(ctx context.Context, w workspace.Workspace, link string) error {
	w.Waiting = nil
	for i, d := range w.Drops {
		if w.Drops[i] = space.WithoutPrivateKeys(d); w.Drops[i].NotStored != "" {
			return fmt.Errorf("its file %s holds a private key, and cannot be kept whole without it", text.Excerpt(d.Name))
		}
	}
	var err error
	sp := s.spaces[route.Shared]
	if s.HasChangedShared() {
		sp.Discard()
		err = sp.Change(ctx, "opening the shared workspace", w)
		s.sayf("This is the workspace as it was sent. Undo brings back the one that you had changed.")
	} else {
		sp, err = space.Open(ctx, s.host, w)
	}
	if err == nil {
		s.spaces[route.Shared], s.shared = sp, shared{link, w}
	}
	return err
}

// HasChangedShared reports whether a reload would lose changes to a shared workspace.
func (s *Session) HasChangedShared() bool {
	sp, sent := s.spaces[route.Shared], s.shared.sent
	if sp == nil {
		return false
	}
	choices := func(w workspace.Workspace) []byte {
		return workspace.Workspace{Settings: w.Settings, Runs: w.Runs}.Encode()
	}
	return !sp.IsSameAs(sent.Contents) || !bytes.Equal(choices(sp.Workspace), choices(sent))
}

// opensWhole reports whether a file that starts with head is for openFile.
func opensWhole(head []byte) bool { return workspace.Recognise(head) || lab.Recognise(head) }

func (s *Session) openFile(ctx context.Context, f space.DroppedFile) error {
	const longest = 2 * limits.StoredSize // base64 and names
	var w workspace.Workspace
	data, err := sides.ReadUpTo(f.Source, longest)
	if f.Size > longest {
		err = fmt.Errorf("it is larger than %s, which is past the limit", text.Size(longest))
	}
	if err == nil && lab.Recognise(data) {
		return s.openScript(ctx, f.Name, data)
	}
	if err == nil {
		w, err = workspace.Decode(data)
	}
	if err == nil {
		err = s.openShared(ctx, w, "")
	}
	if err != nil {
		return fmt.Errorf("cannot open %s: %w", f.Name, err)
	}
	s.Space, s.Route = s.spaces[route.Shared], route.Route{Space: route.Shared}
	return nil
}

// fragmentOf returns the part from the # of a pasted link that carries a workspace or a lab, or else "".
func fragmentOf(pasted string) string {
	_, fragment, _ := strings.Cut(strings.TrimSpace(pasted), "#/")
	to := route.Parse(fragment)
	if strings.ContainsAny(strings.TrimSpace(pasted), " \n") || to.Get("w") == "" && to.Get(route.LabParameter) == "" {
		return ""
	}
	return "#/" + fragment
}
