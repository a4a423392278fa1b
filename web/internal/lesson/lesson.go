// Package lesson holds the lessons. Each mints its own objects, and the engine
// that judges dropped files decides which answer to its question is right.
package lesson

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
)

// A Track is a run of lessons for one audience.
type Track string

// The tracks, by their titles.
const (
	Origins Track = "ROAs and routes"
	Anchors Track = "Trust anchors and certificates"
)

// A Lesson is a few steps on one subject.
type Lesson struct {
	Track Track
	// ID is part of its link, and never changes.
	ID, Title, Blurb string
	// Steps mints the objects on its first call.
	Steps func() []Step
}

// A Step is one validation run.
type Step struct {
	Title, Story string
	Files        pack.Files
	At           time.Time
	Strict       bool
	// Continues gives the run the state that the step before it left.
	Continues bool
	// View is where to look, and Object what to select there.
	View, Object string
	// WhatIf is the question on which that view opens. Checks is the route that the step is about, if not its last announcement.
	WhatIf, Checks string
	// Question, if set, is asked before the result is shown.
	Question *Question
	// Exercise, if set, takes the place of a question.
	Exercise *Exercise
	// Announcements are judged by the run's payloads.
	Announcements []Announcement
	// Copies are the states of one publication point that Files holds.
	Copies []Copy
	// Neighbours, if set, are looked up in the run's ASPAs.
	Neighbours *Neighbours
	// Explanation goes with the result.
	Explanation string
}

// A Question asks for a prediction.
type Question struct {
	Prompt  string
	Choices []Choice
	// Explained is the choice that the step's explanation assumes. Tests check that the engine agrees.
	Explained int
}

// A Choice is an outcome that a report either shows or does not.
type Choice struct {
	Text  string
	Holds func(*validate.Report) bool
}

// Outcome returns the choice that the report confirms, or -1.
func (q *Question) Outcome(report *validate.Report) int {
	return slices.IndexFunc(q.Choices, func(c Choice) bool { return c.Holds(report) })
}

// All is the lessons, in the order in which to teach them.
var All = []Lesson{
	{
		Track: Origins, ID: "route-states", Title: "Valid, invalid and not found", Steps: sync.OnceValue(routeStates),
		Blurb: "One ROA, and the three states that a route can have.",
	},
	{
		Track: Origins, ID: "write-roa", Title: "Write a ROA", Steps: sync.OnceValue(writeROA),
		Blurb: "You fill it in, and Kedge signs it and checks the routes.",
	},
	{
		Track: Origins, ID: "max-length", Title: "maxLength and a forged origin", Steps: sync.OnceValue(maxLength),
		Blurb: "A maxLength that is too long makes a hijack valid.",
	},
	{
		Track: Origins, ID: "covering-roa", Title: "A ROA that cuts off a customer", Steps: sync.OnceValue(coveringROA),
		Blurb: "An ISP signs for its block, and forgets who else announces in it.",
	},
	{
		Track: Origins, ID: "as0", Title: "AS 0", Steps: sync.OnceValue(asZero),
		Blurb: "A ROA for addresses that nobody should announce.",
	},
	{
		Track: Origins, ID: "stale-manifest", Title: "A manifest goes stale", Steps: sync.OnceValue(staleManifest),
		Blurb: "A CA stops signing, long before its ROAs expire.",
	},
	{
		Track: Origins, ID: "torn-point", Title: "A partly updated publication point", Steps: sync.OnceValue(partlyUpdatedPoint),
		Blurb: "Only part of an update arrives. How long can the cache be used?",
	},
	{
		Track: Origins, ID: "aspa", Title: "What an ASPA says", Steps: sync.OnceValue(providers),
		Blurb: "An AS names its providers, so that a leak can be seen.",
	},
	{
		Track: Anchors, ID: "reissue", Title: "A normal reissue", Steps: sync.OnceValue(reissue),
		Blurb: "A trust anchor renews its certificate, and validators use the new one.",
	},
	{
		Track: Anchors, ID: "replay", Title: "Replay of a 100-year certificate", Steps: sync.OnceValue(replay),
		Blurb: "An old certificate that never expires comes back.",
	},
	{
		Track: Anchors, ID: "same-start", Title: "Equal notBefore", Steps: sync.OnceValue(sameStart),
		Blurb: "Two certificates start at the same second.",
	},
	{
		Track: Anchors, ID: "full-tie", Title: "A full tie", Steps: sync.OnceValue(fullTie),
		Blurb: "Two different certificates have exactly the same dates.",
	},
	{
		Track: Anchors, ID: "retrieval", Title: "Failed retrieval and a wrong key", Steps: sync.OnceValue(retrieval),
		Blurb: "The server is down, and then serves somebody else's certificate.",
	},
	{
		Track: Anchors, ID: "transfer", Title: "An overclaim during a transfer", Steps: sync.OnceValue(transfer),
		Blurb: "A prefix moves away, under both validation algorithms.",
	},
	{
		Track: Anchors, ID: "constraints", Title: "Constraints on a trust anchor", Steps: sync.OnceValue(constrained),
		Blurb: "An anchor lists all resources, and the operator limits it.",
	},
	{
		Track: Anchors, ID: "rollover", Title: "A whole key rollover", Steps: sync.OnceValue(wholeRollover),
		Blurb: "A successor key is announced, and 30 days later it is used.",
	},
	{
		Track: Anchors, ID: "aborted-rollover", Title: "An aborted key rollover", Steps: sync.OnceValue(abortedRollover),
		Blurb: "The successor is withdrawn, and later comes back.",
	},
}

// Find returns the lesson with the ID, and its place in All.
func Find(id string) (*Lesson, int) {
	i := slices.IndexFunc(All, func(l Lesson) bool { return l.ID == id })
	if i < 0 {
		return nil, i
	}
	return &All[i], i
}

// Zip packs the step's files for the command. state is what the run starts from, or nil.
func (s Step) Zip(name string, state []byte) []byte {
	files := maps.Clone(s.Files)
	command := "kedge validate --at " + s.At.Format(time.RFC3339)
	if s.Strict {
		command += " --algorithm strict"
	}
	if state != nil {
		files["state.json"], command = state, "unzip "+name+" state.json\n    "+command+" --state state.json"
	}
	files["README.txt"] = fmt.Appendf(nil, "%s\n\nThese objects are for teaching. Their keys are public, so never trust this TAL\n"+
		"in a real validator. To repeat the step:\n\n    %s %s\n\n"+
		"If you do not have kedge, press \"Install the command\" at the bottom of Kedge's page.\n", s.Title, command, name)
	return pack.Zip(files)
}
