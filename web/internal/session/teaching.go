package session

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/lesson"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/space"
)

// loadCourse gets the lessons when they are first needed.
func (s *Session) loadCourse() error {
	if s.Course != nil {
		return nil
	}
	files, err := s.host.Texts("lessons")
	if err == nil {
		s.Course, err = lesson.ReadCourse(files)
	}
	if err != nil {
		return fmt.Errorf("the lessons could not be loaded: %w", err)
	}
	return nil
}

// lessonSpace plays a step afresh, unless it is the one that was last on view.
func (s *Session) lessonSpace(ctx context.Context, to *route.Route) (*space.Space, error) {
	l, err := s.findLesson(ctx, *to)
	if err != nil {
		return nil, err
	}
	*to = to.With(route.LabParameter, "") // Fragment adds it again
	to.Step = min(to.Step, len(l.Steps))
	if bench := s.benches[route.Lesson]; !bench.IsAt(l.Script, to.Step-1) {
		if err := bench.Open(ctx, l.Script, to.Step-1); err != nil {
			return nil, err
		}
		delete(s.spaces, route.Lesson)
	}
	if s.spaces[route.Lesson] == nil {
		err = s.showBench(ctx, route.Lesson)
	}
	s.lesson = l
	return s.spaces[route.Lesson], err
}

func (s *Session) findLesson(ctx context.Context, r route.Route) (*lesson.Lesson, error) {
	if r.Lesson == lesson.Own {
		return s.ownLessonIn(ctx, r.Get(route.LabParameter))
	}
	if err := s.loadCourse(); err != nil {
		return nil, err
	}
	i := s.Course.Place(r.Lesson)
	if i < 0 {
		return nil, fmt.Errorf("there is no lesson %s", text.Excerpt(r.Lesson))
	}
	return &s.Course[i], nil
}

// ownLessonIn opens the lesson in a link. Without a link it keeps the one that was opened last.
func (s *Session) ownLessonIn(ctx context.Context, link string) (*lesson.Lesson, error) {
	switch {
	case s.OwnLesson == nil && link == "":
		return nil, errors.New("a lesson of your own is not stored; open its link or its file again")
	case s.OwnLesson != nil && (link == "" || link == s.OwnLesson.Link()):
		return s.OwnLesson, nil
	}
	script, err := lab.FromLink(link)
	if err == nil {
		err = s.adoptLesson(ctx, script)
	}
	if err != nil {
		return nil, fmt.Errorf("the lesson in this link cannot be opened: %w", err)
	}
	return s.OwnLesson, nil
}

func (s *Session) adoptLesson(ctx context.Context, script lab.Script) error {
	if script.IsLab() {
		return errors.New("it is a lab")
	}
	if err := lab.Rehearse(ctx, s.host, script); err != nil {
		return err
	}
	s.OwnLesson = &lesson.Lesson{ID: lesson.Own, Script: script}
	for step := range script.Steps {
		delete(s.guesses, lessonStep{lesson.Own, step + 1})
	}
	return nil
}

// openLesson stays at the step on view, so that a teacher who edits the file and drops it again sees the change.
func (s *Session) openLesson(ctx context.Context, script lab.Script) error {
	to := route.Route{Space: route.Lesson, Lesson: lesson.Own, Step: 1}
	if l := s.Lesson(); l != nil && s.Language.Text(l.Lesson.Title) == s.Language.Text(script.Title) {
		to.Step = s.Route.Step
	}
	if err := s.adoptLesson(ctx, script); err != nil {
		return err
	}
	s.benches[route.Lesson] = lab.NewBench(s.host)
	return s.navigate(ctx, Event{Value: to.String()})
}

type lessonStep struct {
	id   string
	step int
}

// A Lesson is the step on view.
type Lesson struct {
	*lesson.Lesson
	*lab.Step
	// Guess is the choice made, or -1.
	Guess int
}

// Lesson returns the step on view, or nil.
func (s *Session) Lesson() *Lesson {
	if s.Route.Space != route.Lesson {
		return nil
	}
	guess, guessed := s.guesses[lessonStep{s.Route.Lesson, s.Route.Step}]
	if !guessed {
		guess = -1
	}
	return &Lesson{s.lesson, s.Lab.Step(), guess}
}

// IsAsking is true until the answer to the step's question is revealed.
func (l *Lesson) IsAsking() bool { return l.Question != "" && l.Guess < 0 }

func (s *Session) guess(_ context.Context, e Event) error {
	step := lessonStep{s.Route.Lesson, s.Route.Step}
	choice, err := strconv.Atoi(e.Arg)
	s.guesses[step] = choice
	if err != nil || choice < 0 {
		delete(s.guesses, step)
	}
	return err
}

// inStep fills in what a link into a step leaves open, so that each view starts on the step's answer.
func (s *Session) inStep(step *lab.Step) route.Route {
	r := s.Route
	if r.View == "" {
		r.View = step.View
	}
	if r.View == route.Paths && r.Get("object") == "" {
		r = r.With("object", step.Object)
	}
	if r.View == route.WhatIf && r.Get("ask") == "" {
		question := step.WhatIf
		if name, isAboutWinner := strings.CutPrefix(question, "winner "); isAboutWinner {
			hash := sha256.Sum256(s.Lab.Certificate(name))
			question = fmt.Sprintf("winner-%x", hash[:6])
		}
		r = r.With("ask", question)
	}
	return r
}

func (s *Session) downloadLesson(context.Context, Event) error {
	l := s.Lesson()
	if l == nil {
		return errors.New("no lesson is open")
	}
	file := l.Encode()
	if l.ID != lesson.Own {
		files, err := s.host.Texts("lessons")
		if err != nil {
			return fmt.Errorf("the lesson could not be loaded: %w", err)
		}
		file = []byte(s.inLanguage(string(file)) + files["reference.txt"])
	}
	return s.download("lesson-"+l.ID+".txt", file)
}
