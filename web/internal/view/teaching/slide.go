package teaching

import (
	"fmt"
	"slices"
	"strconv"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/aspath"
	"github.com/rpki-kedge/kedge/web/internal/lab"
	"github.com/rpki-kedge/kedge/web/internal/route"
	"github.com/rpki-kedge/kedge/web/internal/session"
	"github.com/rpki-kedge/kedge/web/internal/view/ui"
)

// A slide is one step on one screen. static/presenting.js presses its #onward and #back.
type slide struct {
	page
	step *session.Lesson
}

// isAsking is true until the answer is revealed. Until then no part of the slide may show a verdict.
func (s slide) isAsking() bool { return s.step.IsAsking() }

// isChanged reports whether the clock, the files or a setting are no longer as the lesson has them.
func (s slide) isChanged() bool { return s.Lab.CanUndo() || s.LastChange() != "" }

func (s slide) draw() g.Node {
	// The views would give away an answer. An exercise without a form is solved in them.
	offersViews := !s.isAsking() && (!s.isUnsolved() || s.step.SignsFor == "")
	return Section(ID("lesson"), Class("card stage slide"),
		Div(Class("heading"), H1(s.prose(s.step.Lesson.Title)), s.stepLinks()),
		Div(ID("story"), Class("story"), g.Map(s.step.Story, s.paragraph)),
		Div(ID("picture"), s.picture(), g.If(s.step.Credit != "", P(ID("credit"), Class("source"), s.prose(s.step.Credit)))),
		Div(ID("result"), Aria("live", "polite"), g.Iff(s.step.Question != "", s.question), s.exercise(), s.conclusion()),
		Div(ID("controls"), Class("row"), s.back(), g.If(offersViews, s.furtherLinks()), s.onward()))
}

// prose is text from the script. It is not translated if the script names its language, or if the reader typed it.
func (p page) prose(words string) g.Node {
	if tag := p.Lab.Script.Language; tag != "" {
		return ui.Verbatim(words, Lang(tag))
	}
	if slices.ContainsFunc(p.Lab.Script.Own, func(a lab.Action) bool { return a["label"] == words }) {
		return ui.Verbatim(words)
	}
	return ui.Text(words)
}

func (p page) paragraph(words string) g.Node { return P(p.prose(words)) }

func (s slide) label(choice lab.Choice) g.Node {
	if choice.IsState {
		return ui.Text(choice.Text)
	}
	return s.prose(choice.Text)
}

func (s slide) exercise() g.Node {
	switch {
	case s.step.SignsFor != "":
		return s.exerciseForm(s.step.SignsFor)
	case s.step.Goals != nil:
		return g.Group{s.goals(), g.If(s.isChanged(), ui.Row(resetStepButton()))}
	}
	return nil
}

func resetStepButton() g.Node {
	return ui.Button("Reset this step", ID("reset-step"), ui.Does("lab", "reset"))
}

// conclusion shows the step's explanation only where the engine bears it out.
func (s slide) conclusion() g.Node {
	unexpected := s.Lab.Failing(s.step.Expected, s.Report)
	switch {
	case s.isChanged() && s.step.Goals == nil:
		return Div(ID("changed"), Class("banner"),
			P(ui.Text("You have changed this step, so its story may no longer be true. The result is for your change.")), resetStepButton())
	case s.isAsking(), s.isUnsolved(), s.step.Explanation == nil && len(unexpected) == 0:
		return nil
	case len(unexpected) > 0:
		return Div(ID("unexpected"), Class("banner warning"),
			P(ui.Textf("The explanation is hidden, because line %d of this lesson expects something that is not so.", unexpected[0].Line)),
			P(ui.Code(unexpected[0].Written)))
	}
	return Div(ID("explanation"), g.Map(s.step.Explanation, s.paragraph))
}

// stepLinks shows the title of the present step alone: a later one's may give the answer away.
func (s slide) stepLinks() g.Node {
	var links g.Group
	for i, step := range s.step.Steps {
		isCurrent := i+1 == s.Route.Step
		title := Span(g.If(!isCurrent, Class("unseen")), ui.Text(". "), Span(s.prose(step.Title)))
		links = append(links, ui.Pill(stepRoute(s.step.ID, i+1), isCurrent, ui.Textf("%d", i+1), title))
	}
	return ui.Pills("Steps", links)
}

func (s slide) question() g.Node {
	var choices g.Group
	outcome := s.Lab.Outcome(s.Report)
	for i, choice := range s.step.Choices {
		switch {
		case s.isAsking():
			guess := ui.Does("guess", strconv.Itoa(i))
			choices = append(choices, Button(Type("button"), ID(fmt.Sprint("choice-", i)), guess, s.label(choice)))
		case i == outcome:
			choices = append(choices, s.outcome(i, s.label(choice)))
		case i == s.step.Guess:
			choices = append(choices, P(ui.Badge(validate.Invalid, "your prediction"), Span(s.label(choice))))
		}
	}
	if !s.isAsking() && outcome < 0 {
		choices = append(choices, s.outcome(outcome, ui.Text("None of the choices")))
	}
	return Div(ID("question"), TabIndex("-1"), H2(s.prose(s.step.Question)), Div(Class("choices"), choices))
}

func (s slide) outcome(choice int, words g.Node) g.Node {
	label := "what happens"
	if s.step.Guess == choice {
		label = "as you predicted"
	}
	return P(ID("outcome"), Data("choice", strconv.Itoa(choice)), ui.Badge(validate.Valid, label), ui.Text(" "), Strong(words))
}

// routeToCheck is the one that the step names, or else the last that is announced. It is empty if there is none.
func (s slide) routeToCheck() string {
	announced := s.Lab.Announcements(s.Report)
	if s.step.Route != "" || announced == nil {
		return s.step.Route
	}
	return aspath.Label(announced[len(announced)-1].Route)
}

func (s slide) furtherLinks() g.Node {
	below := func(id string, to route.Route, label string) g.Node {
		return ui.Link(to, ID(id), Class("button"), ui.Text(label))
	}
	question := s.routeToCheck()
	return g.Group{
		below("to-view", s.Route.To(s.step.View), "Details ↓"),
		g.If(question != "", below("to-route", s.Route.Question(question), "Check the route ↓")),
		g.If(s.step.WhatIf != "", below("to-what-if", s.Route.To(route.WhatIf), "What if ↓")),
		downloadFilesButton(),
	}
}

func (s slide) onward() g.Node {
	if s.isAsking() {
		noChoice := strconv.Itoa(len(s.step.Choices))
		return ui.Button("Reveal →", ID("onward"), ui.Primary(), ui.Does("guess", noChoice))
	}
	if s.isUnsolved() && s.step.Solution != nil && !s.Lab.IsShowingSolution() {
		// It also resets the form, so that nothing typed stays beside the answer.
		return Button(Type("reset"), FormAttr("exercise"), ID("onward"), ui.Does("lab", "solve"), ui.Text("Show an answer →"))
	}
	to, label := route.Route{View: route.Lessons}, "All lessons"
	i := s.Course.Place(s.step.ID)
	switch {
	case s.Route.Step < len(s.step.Steps):
		to, label = stepRoute(s.step.ID, s.Route.Step+1), "Next step →"
	case i >= 0 && i+1 < len(s.Course):
		to, label = stepRoute(s.Course[i+1].ID, 1), "Next lesson →"
	}
	return ui.Link(to, ID("onward"), Class("button primary"), ui.Text(label))
}

func (s slide) back() g.Node {
	i := s.Course.Place(s.step.ID)
	switch {
	case s.step.Question != "" && !s.isAsking():
		return ui.Button("← Ask again", ID("back"), ui.Does("guess", "-1"))
	case s.Route.Step > 1:
		return ui.Link(stepRoute(s.step.ID, s.Route.Step-1), ID("back"), Class("button"), ui.Text("← Back"))
	case i > 0:
		previous := s.Course[i-1]
		return ui.Link(stepRoute(previous.ID, len(previous.Steps)), ID("back"), Class("button"), ui.Text("← Previous lesson"))
	}
	return nil
}
