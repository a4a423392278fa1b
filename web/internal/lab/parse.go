package lab

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/route"
)

const (
	formatKeyword = "kedge-lesson"
	format        = 1
	// ownKeyword comes before a lab's Own actions.
	ownKeyword = "undoable"
)

// Pictures are what a step may draw. The first is the default.
var Pictures = []string{"routes", "network", "copies", "certificates", "resources", "keys", "preflight"}

var views = []string{
	route.Summary, route.Payloads, route.Paths, route.Tiebreak, route.Rollover, route.Constraints, route.History, route.Files,
}

// A parser builds a script, statement by statement.
type parser struct {
	Script
	hasAnchor bool
	// ownFrom is the line of ownKeyword, once that has been read.
	ownFrom int
}

func parse(source string) (Script, error) {
	if len(source) > MostBytes {
		return Script{}, errTooLarge
	}
	var p parser
	statements := statementsOf(source)
	if len(statements) == 0 {
		return Script{}, errors.New("it is empty")
	}
	for i, s := range statements {
		read := p.read
		if i == 0 {
			read = readFormat
		}
		if err := read(s); err != nil {
			return Script{}, fmt.Errorf("line %d: %w", s.first, err)
		}
	}
	p.source = rewrite(source, func(s statement) (string, bool) { return "", p.ownFrom > 0 && s.first >= p.ownFrom })
	if err := p.finishStep(); err != nil {
		return Script{}, fmt.Errorf("line %d: %w", statements[len(statements)-1].last, err)
	}
	return p.Script, p.check()
}

func readFormat(s statement) error {
	number, err := strconv.Atoi(text.Plain(s.rest))
	switch {
	case s.keyword != formatKeyword || err != nil || number < 1:
		return fmt.Errorf("the file must start with %s %d", formatKeyword, format)
	case number > format:
		return fmt.Errorf("a later release of Kedge wrote it, in format %d; this one reads format %d", number, format)
	}
	return nil
}

func (p *parser) read(s statement) error {
	switch {
	case p.ownFrom > 0:
		a, err := p.action(s)
		p.Own = append(p.Own, a.Action)
		return err
	case s.keyword == ownKeyword && p.IsLab():
		p.ownFrom = s.first
	case s.keyword == "title":
		p.Title = s.prose()
	case s.keyword == "about":
		p.About = s.prose()
	case s.keyword == "source":
		p.Credit = s.prose()
	case s.keyword == "language":
		p.Language = text.Plain(s.rest)
	case s.keyword == "lab":
		return p.startLab(s)
	case s.keyword == "step":
		return p.startStep(s)
	case len(p.Steps) == 0:
		return fmt.Errorf("%s cannot come before the first step. A step starts with a line such as: step One ROA", text.Excerpt(s.keyword))
	default:
		return p.readInStep(&p.Steps[len(p.Steps)-1], s)
	}
	return nil
}

func (p *parser) startLab(s statement) (err error) {
	if len(p.Steps) > 0 {
		return errors.New("lab can stand only once, and not in a file that has steps")
	}
	if p.Start, err = text.ParseTime(s.rest); err != nil {
		return err
	}
	p.Steps, p.hasAnchor = []Step{{}}, true
	return checkStart(p.Start)
}

func checkStart(start time.Time) error {
	if start.Year() < firstYear || start.Year() > lastYear {
		return fmt.Errorf("a lab must start in a year from %d to %d", firstYear, lastYear)
	}
	return nil
}

func (p *parser) startStep(s statement) error {
	switch {
	case p.IsLab():
		return errors.New("a lab has no steps")
	case len(p.Steps) == mostSteps:
		return fmt.Errorf("a lesson can have at most %d steps", mostSteps)
	case len(p.Steps) > 0:
		if err := p.finishStep(); err != nil {
			return err
		}
	}
	p.Steps = append(p.Steps, Step{Title: s.prose(), Picture: Pictures[0], View: route.Summary})
	return nil
}

// finishStep checks what only the whole of the latest step shows.
func (p *parser) finishStep() error {
	if len(p.Steps) == 0 {
		return errors.New("the lesson ends here, and has no step")
	}
	step := p.Steps[len(p.Steps)-1]
	var fault string
	switch {
	case !p.hasAnchor:
		fault = "has no trust anchor. Add a line such as: anchor root 192.0.2.0/24"
	case step.Question != "" && len(step.Choices) < 2:
		fault = "has a question with fewer than two choices"
	case step.Question == "" && step.Choices != nil:
		fault = "has choices, but no question"
	case step.Question != "" && step.Goals != nil:
		fault = "has both a question and a goal"
	case step.Goals == nil && (step.Solution != nil || step.SignsFor != ""):
		fault = "has a form or a solution, but no goal"
	default:
		return nil
	}
	return fmt.Errorf("the step that ends here, %s, %s", text.Excerpt(step.Title), fault)
}

func (p *parser) readInStep(step *Step, s statement) error {
	words := strings.Fields(text.Plain(s.rest))
	switch s.keyword {
	case "story":
		step.Story = append(step.Story, s.prose())
	case "explain":
		step.Explanation = append(step.Explanation, s.prose())
	case "question":
		step.Question = s.prose()
	case "choice":
		return step.addChoice(s)
	case "choices":
		return step.addStatesOf(s)
	case "expect":
		return addCondition(&step.Expected, s)
	case "goal":
		return addCondition(&step.Goals, s)
	case "solution":
		return p.addAction(&step.Solution, s.inner())
	case "form":
		if len(words) != 2 || words[0] != "roa" {
			return errors.New("write form roa CA")
		}
		step.SignsFor, step.formLine = strings.ToLower(words[1]), s.first
	case "picture":
		return setOneOf(&step.Picture, strings.Join(words, " "), Pictures)
	case "details":
		view, object, _ := strings.Cut(strings.Join(words, " "), " ")
		step.Object = object
		return setOneOf(&step.View, view, views)
	case "what-if":
		step.WhatIf = strings.Join(words, " ")
	case "check":
		step.Route = strings.Join(words, " ")
	default:
		return p.addAction(&step.Actions, s)
	}
	return nil
}

// inner is the statement that follows this one's keyword.
func (s statement) inner() statement {
	keyword, rest, _ := strings.Cut(s.rest, " ")
	s.keyword, s.rest = strings.ToLower(keyword), strings.TrimSpace(rest)
	return s
}

func setOneOf(field *string, value string, allowed []string) error {
	if !slices.Contains(allowed, value) {
		return fmt.Errorf("%s is not one of these: %s", text.Excerpt(value), strings.Join(allowed, ", "))
	}
	*field = value
	return nil
}

func (p *parser) addAction(to *[]WrittenAction, s statement) error {
	a, err := p.action(s)
	*to = append(*to, a)
	return err
}

func (p *parser) action(s statement) (WrittenAction, error) {
	a, err := actionOf(s)
	switch isAnchor := s.keyword == "anchor"; {
	case err != nil:
	case !p.hasAnchor && !isAnchor:
		err = errors.New("the first action must make the trust anchor, as in: anchor root 192.0.2.0/24")
	case p.hasAnchor && isAnchor:
		err = errors.New("there is a trust anchor already")
	}
	p.hasAnchor = true
	return WrittenAction{a, fmt.Sprint("line ", s.first)}, err
}

func addCondition(to *[]Condition, s statement) error {
	c, err := parseCondition(s.rest, s.first)
	*to = append(*to, c)
	return err
}

func (step *Step) addChoice(s statement) error {
	label, written := cutChoice(s.rest)
	if label == "" || written == "" {
		return errors.New("write a choice as its text, a bar and a condition, as in: choice Both | vrps 2")
	}
	c, err := parseCondition(written, s.first)
	step.Choices = append(step.Choices, Choice{Text: label, Condition: c})
	return err
}

// addStatesOf offers the three states of a route, and makes that the route to check.
func (step *Step) addStatesOf(s statement) error {
	step.Route = strings.Join(strings.Fields(text.Plain(s.rest)), " ")
	for _, state := range [...]struct{ label, word string }{{"Valid", "valid"}, {"Invalid", "invalid"}, {"Not found", "not-found"}} {
		c, err := parseCondition("route "+s.rest+" "+state.word, s.first)
		if err != nil {
			return fmt.Errorf("write choices PREFIX ORIGIN (%w)", err)
		}
		step.Choices = append(step.Choices, Choice{Text: state.label, Condition: c, IsState: true})
	}
	return nil
}
