package lab

// This file is how a teacher makes an exercise of a lab.

import (
	"context"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/routes"
)

// IsExercise reports whether a lab has more in it than the actions that can be undone.
func (l *Lab) IsExercise() bool {
	step := l.Step()
	return step.Actions != nil || step.Story != nil || step.Goals != nil
}

// ask sets the question.
func (l *Lab) ask(question string) error {
	script, err := l.Script.withQuestion(question)
	if err == nil {
		l.Script = script
	}
	return err
}

// RoutesForGoals are those that are announced or have a goal, each once.
func (l *Lab) RoutesForGoals() (all []routes.Route) {
	add := func(r routes.Route) {
		if r.Prefix.IsValid() && !slices.ContainsFunc(all, sameAs(r)) {
			all = append(all, r)
		}
	}
	for _, a := range l.announced {
		add(a.Route)
	}
	for _, goal := range l.Step().Goals {
		add(goal.Route)
	}
	return all
}

// want replaces the goal of a route. chosen is its prefix, its origin and a state. Without a state, the route has no goal.
func (b *Bench) want(ctx context.Context, chosen string) error {
	fields, err := conditions["route"].usage.read("route", chosen)
	if err != nil {
		return err
	}
	r, err := fields.route()
	if err != nil {
		return err
	}
	var goals []string
	for _, goal := range b.Step().Goals {
		if !sameAs(r)(goal.Route) {
			goals = append(goals, goal.Written)
		}
	}
	if fields["state"] != "" {
		goals = append(goals, "route "+chosen)
	}
	script, err := b.Script.withStatements("goal", strings.Join(goals, "\n"))
	if err != nil {
		return err
	}
	return b.Open(ctx, script, b.step)
}
