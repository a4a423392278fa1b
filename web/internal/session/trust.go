package session

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/insight"
	"github.com/rpki-kedge/kedge/internal/explain/retrieve"
	"github.com/rpki-kedge/kedge/internal/registry"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/result"
	"github.com/rpki-kedge/kedge/web/internal/sides"
	"github.com/rpki-kedge/kedge/web/internal/space"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// trust writes a TAL for an assumed anchor, so that trust stays a matter of TALs alone.
func (s *Session) trust(ctx context.Context, e Event) error {
	sp := s.Space
	a, err := sp.AnchorNamed(e.Arg)
	if err != nil || !a.Assumed {
		return errors.New("there is no assumed anchor to trust")
	}
	tal := object.TAL{
		Comments: []string{"Made in Kedge from a certificate. Compare its key with the operator's own TAL."},
		URIs:     certificateURIs(sp, a),
		Key:      a.Key,
	}
	name := a.Name + ".tal"
	s.sayf("The key is trusted in this workspace, through %s. Remove that file to take it back.", name)
	return sp.ChangeContents(ctx, "trusting the key of "+a.Name, sp.With(space.TrustedDrop(workspace.Made, name, tal.Encode())))
}

// certificateURIs learns where a TA certificate lives from what it issued, and
// adds where the selected one lies. As anyone can publish an old copy, it does
// not add that if a certificate for the key would play without it.
func certificateURIs(sp *space.Space, a *validate.Anchor) []string {
	candidates, _ := result.LineUp(a)
	var uris []string
	var shown validate.Object
	for i, c := range candidates {
		o, _ := sp.Report.Object(c.Path)
		if i == 0 || c == a.Tiebreak.Selected {
			shown = o
		}
		if uris == nil {
			uris = issuerURIsBelow(sp, c.Path)
		}
	}
	for _, c := range candidates {
		o, _ := sp.Report.Object(c.Path)
		isThere := func(uri string) bool { return object.Location(uri) == object.Location(o.URI()) }
		if len(uris) > 0 && (o.URI() == "" || slices.ContainsFunc(uris, isThere)) {
			return uris
		}
	}
	if candidates != nil && shown.URI() != "" {
		uris = append(uris, shown.URI())
	}
	if len(uris) == 0 {
		return []string{registry.UnknownURI}
	}
	return uris
}

func issuerURIsBelow(sp *space.Space, issuer string) []string {
	for _, product := range sp.Tree()[issuer] {
		c := object.Decode(product.Path(), product.Data()).Certificate
		if c != nil && product.Status() != validate.Invalid {
			return slices.DeleteFunc(c.IssuerURIs, func(uri string) bool { return !object.IsRsync(uri) })
		}
	}
	return nil
}

// trustFile trusts a TAL or constraints file that Kedge ignored. With a TAL go the constraints of its name beside it.
func (s *Session) trustFile(ctx context.Context, e Event) error {
	sp := s.Space
	o, found := sp.Report.Object(e.Arg)
	if !found || !insight.IsIgnoredConfiguration(o) {
		return fmt.Errorf("%s is not a TAL or constraints file that Kedge ignored", text.Excerpt(e.Arg))
	}
	stem, _ := text.SplitName(o.Path())
	beside, contents, paths := path.Join(path.Dir(o.Path()), stem+".constraints"), sp.Contents, []string{}
	for other := range sp.Report.Objects() {
		isBeside := o.Type() == object.TypeTAL && strings.EqualFold(other.Path(), beside)
		if other.Path() == o.Path() || isBeside && insight.IsIgnoredConfiguration(other) {
			contents, paths = contents.Trusting(other.Path()), append(paths, other.Path())
		}
	}
	s.sayf("Now trusted: %s.", sides.Listed(paths))
	return sp.ChangeContents(ctx, "trusting "+o.Path(), contents)
}

// trustRegistries adds the built-in TAL of one registry, or of all five.
func (s *Session) trustRegistries(ctx context.Context, e Event) error {
	chosen := registry.Chosen(e.Arg)
	if chosen == nil {
		return fmt.Errorf("there is no registry %s", text.Excerpt(e.Arg))
	}
	sp := s.receive()
	contents, names := sp.Contents, []string{}
	for _, r := range sp.Untrusted(chosen) {
		contents, names = contents.With(space.TrustedDrop(workspace.BuiltIn, r.TAL+".tal", r.Locator())), append(names, r.TAL+".tal")
	}
	if len(names) == 0 {
		s.sayf("That is trusted already.")
		return nil
	}
	s.sayf("These TALs are now trusted: %s. Remove a TAL under Files to take it back.", strings.Join(names, ", "))
	return sp.ChangeContents(ctx, "trusting "+sides.Listed(names), contents)
}

func (s *Session) retrieve(ctx context.Context, e Event) error {
	sp := s.Space
	a, err := sp.AnchorNamed(e.Arg)
	if err != nil {
		return err
	}
	s.host.Progress("Retrieving the certificate")
	answers, failure := retrieve.Certificate(a, sp.Report.Anchors, s.host.Fetch)
	if err := sp.NoteRetrieval(ctx, a.Name, failure); err != nil {
		return err
	}
	if failure != "" {
		s.Fail(errors.New("retrieval failed: " + failure + ". You can download the certificate by hand and drop it here"))
		s.Notice.Downloads = retrieve.HTTPS(a.URIs)
		return nil
	}
	files := make([]workspace.File, len(answers))
	for i, answer := range answers {
		files[i] = workspace.File{Name: answer.Path, Data: answer.Data}
	}
	s.sayf("Retrieved %s.", files[len(files)-1].Name)
	_, err = sp.Add(ctx, workspace.DropsOf(workspace.Retrieved, files...)...)
	return err
}
