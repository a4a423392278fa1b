package session

import (
	"context"
	"fmt"
	"strings"

	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/language"
)

func (s *Session) chooseLanguage(_ context.Context, e Event) error { return s.setLanguage(e.Value) }

// setLanguage takes the name of a folder of texts/. After a failure the language is what it was.
func (s *Session) setLanguage(tag string) error {
	if tag == "" || tag == language.English {
		s.Language = nil
		return nil
	}
	files, err := s.host.Texts(tag)
	if err != nil {
		return fmt.Errorf("the translations could not be loaded: %w", err)
	}
	catalogue, err := language.Parse(tag, files)
	if err == nil {
		s.Language = catalogue
	}
	return err
}

// inLanguage translates one of Kedge's own lessons, whose first line is the format.
func (s *Session) inLanguage(source string) string {
	if s.Language == nil {
		return source
	}
	return strings.Replace(lab.TranslateProse(source, s.Language.Text), "\n", "\nlanguage "+s.Language.Tag()+"\n", 1)
}

// A translatingHost tells of progress in the session's language.
type translatingHost struct {
	Host
	session *Session
}

func (h translatingHost) Progress(message string) { h.Host.Progress(h.session.Language.Text(message)) }
