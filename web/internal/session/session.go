// Package session is the page's state and the actions that change it. It knows
// nothing of HTML, and reaches the browser only through a Host.
package session

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"

	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/language"
	"github.com/rpki-kedge/kedge/web/internal/lesson"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/space"
	"github.com/rpki-kedge/kedge/web/internal/storage"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// A Host is what the page needs of the browser. Its methods may block.
type Host interface {
	space.Host
	storage.Browser
	// Prime is a fresh 1024-bit prime, or nil if the host has no quick way to one.
	Prime() *big.Int
	Download(name string, write func(io.Writer) error) error
	Fetch(uri string) ([]byte, error)
	// FetchExport loads a large file, which has no name yet.
	FetchExport(ctx context.Context, address string) (space.DroppedFile, error)
	// Texts has the content of each file in a folder of texts/, by the file's name. It may fail now and work later.
	Texts(folder string) (map[string]string, error)
}

// An Event is something that a person did.
type Event struct {
	Action string `json:"action"`
	// Arg says to what, and Value is what was typed or chosen.
	Arg   string              `json:"arg"`
	Value string              `json:"value"`
	Form  map[string]string   `json:"form"`
	Files []space.DroppedFile `json:"-"`
}

// A Notice tells what an action came to. It lasts until the next.
type Notice struct {
	Text    string
	IsError bool
	// Downloads are HTTPS URIs to offer as links.
	Downloads []string
}

// A Session is one tab.
type Session struct {
	Route route.Route
	// Space is the workspace that Route shows.
	Space   *space.Space
	Notice  Notice
	Storage storage.Storage
	// Link is a fragment that carries the workspace, once it has been asked for.
	Link string
	// BadTime is what was last typed for the time, if it could not be read.
	BadTime string
	// Language is nil for English.
	Language *language.Catalogue

	// Lab is that of the lab or the lesson that Route shows.
	Lab *lab.Bench
	// Course is nil until a lesson is wanted, and OwnLesson until one has been opened from a file or a link.
	Course    lesson.Course
	OwnLesson *lesson.Lesson

	host    Host
	spaces  map[route.Space]*space.Space
	benches map[route.Space]*lab.Bench
	lesson  *lesson.Lesson
	guesses map[lessonStep]int
	shared  shared
}

// New makes a session. Its first event must be "start".
func New(host Host) *Session {
	s := &Session{guesses: map[lessonStep]int{}, Storage: storage.Storage{Browser: host}}
	s.host = translatingHost{host, s}
	s.reset()
	return s
}

func (s *Session) reset() {
	s.Space, _ = space.Open(context.Background(), s.host, workspace.Workspace{}) // an empty one cannot fail
	s.spaces = map[route.Space]*space.Space{route.Mine: s.Space}
	s.benches = map[route.Space]*lab.Bench{route.Lab: lab.NewBench(s.host), route.Lesson: lab.NewBench(s.host)}
	s.Route, s.shared, s.OwnLesson = route.Route{}, shared{}, nil
}

// Mine is the person's own workspace, whichever is on view.
func (s *Session) Mine() *space.Space { return s.spaces[route.Mine] }

type action func(*Session, context.Context, Event) error

// actions are by the names that controls give in their data-action.
var actions = map[string]action{
	"start": (*Session).start, "navigate": (*Session).navigate, "query": (*Session).query, "toggle": (*Session).toggle,
	"ask": (*Session).ask, "language": (*Session).chooseLanguage,
	"drop": (*Session).drop, "paste": (*Session).paste, "settle": (*Session).settle,
	"remove": (*Session).remove, "clear": (*Session).clear, "undo": (*Session).undo,
	"trust": (*Session).trust, "trust-file": (*Session).trustFile, "trust-registries": (*Session).trustRegistries,
	"retrieve": (*Session).retrieve, "load-export": (*Session).loadExport,
	"time": (*Session).setTime, "algorithm": (*Session).setAlgorithm, "rollover-mode": (*Session).setRolloverMode,
	"move": (*Session).move, "apply-slurm": (*Session).applySLURM, "lift-slurm": (*Session).liftSLURM,
	"draft": (*Session).draft, "discard-draft": (*Session).discardDraft, "apply-draft": (*Session).applyDraft,
	"record": (*Session).record, "undo-run": (*Session).undoRun,
	"import-offer": (*Session).importOffer,
	"export-json":  (*Session).exportJSON, "export-csv": (*Session).exportCSV, "export-state": (*Session).exportState,
	"download-tal": (*Session).downloadTAL, "save-tal": (*Session).saveTAL, "download-constraints": (*Session).downloadConstraints,
	"save": (*Session).saveWorkspace, "link": (*Session).makeLink, "download-zip": (*Session).downloadZip,
	"derive-from-repository": (*Session).deriveFromRepository,
	"derive-from-statistics": (*Session).deriveFromStatistics,
	"forget":                 (*Session).forget, "take-stored": (*Session).takeStored, "overwrite-stored": (*Session).overwriteStored,
	"side-drop": onSide(dropOnSide), "side-workspace": onSide(workspaceAsSide), "side-same": onSide(sameFilesAsSide),
	"side-time": onSide(timeOfSide), "side-clear": onSide(clearSide),
	"swap-sides": (*Session).swapSides, "download-comparison": (*Session).downloadComparison,
	"compare-export": (*Session).compareExport,
	"guess":          (*Session).guess, "download-lesson": (*Session).downloadLesson,
	"lab": (*Session).changeLab, "save-preflight": (*Session).savePreflight,
}

// Handle applies an event. What goes wrong becomes the Notice.
func (s *Session) Handle(ctx context.Context, e Event) {
	s.Notice, s.Link, s.BadTime = Notice{}, "", ""
	act, known := actions[e.Action]
	if !known {
		s.Fail(fmt.Errorf("the page has no action %s", text.Excerpt(e.Action)))
		return
	}
	err := act(s, ctx, e)
	if err == nil {
		err = s.keepInLab(ctx, e)
	}
	if errors.Is(err, context.Canceled) {
		s.Notice = Notice{Text: "Cancelled. The workspace is as it was."}
	} else if err != nil {
		s.Fail(err)
	}
	s.keepCandidate()
	s.Storage.Store(s.Mine().Workspace)
}

// Fail shows an error, as a sentence.
func (s *Session) Fail(err error) {
	message := []rune(err.Error())
	if message[0] >= 'a' && message[0] <= 'z' {
		message[0] -= 'a' - 'A'
	}
	if message[len(message)-1] != '.' {
		message = append(message, '.')
	}
	s.Notice = Notice{Text: string(message), IsError: true}
}

func (s *Session) sayf(format string, args ...any) {
	s.Notice = Notice{Text: fmt.Sprintf(format, args...)}
}
