package plan

import (
	"fmt"
	"slices"

	"github.com/rpki-kedge/kedge/core/aspa"
	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/internal/explain/aspath"
	"github.com/rpki-kedge/kedge/internal/text"
)

// Sentence sums the plan up.
func (p *Plan) Sentence() string {
	counts, breaks := map[Action]int{}, 0
	for _, step := range p.Steps {
		counts[step.Action]++
		breaks += len(step.Breaks)
	}
	var parts []string
	for _, part := range []struct {
		action     Action
		verb, noun string
	}{{CreateROA, "create ", "ROA"}, {CreateASPA, "create ", "ASPA"}, {ReplaceASPA, "replace ", "ASPA"}, {RemoveROA, "remove ", "VRP"}} {
		if counts[part.action] > 0 {
			parts = append(parts, part.verb+text.Count(counts[part.action], part.noun))
		}
	}
	sentence := "The plan has " + text.Count(len(p.Steps), "step") + ": " + text.Some(parts, len(parts)) + "."
	switch {
	case len(p.Steps) == 0:
		sentence = "The plan has no steps: the ROAs for " + text.ASes(p.Origins) + " are already minimal for these routes."
	case breaks == 0:
		sentence += " In this order, no step breaks a listed route."
	default:
		sentence += " Take care: it breaks " + text.Count(breaks, "listed route") + "."
	}
	if len(p.Unsolved) > 0 {
		sentence += " It does not solve " + text.Count(len(p.Unsolved), "route") + "."
	}
	return sentence
}

// Assumptions are what must be true for the plan to be safe.
func (p *Plan) Assumptions() []string {
	lines := []string{
		"You hold these prefixes, and the list has every route of " + text.ASes(p.Origins) + ", also those for emergencies.",
		"The list has every route within these prefixes, also those of customers. A new ROA can make any other route there invalid.",
	}
	if !p.hasPaths {
		return append(lines, "Your providers stay the same. The list shows none, so the plan has no ASPA.")
	}
	return append(lines, "In each path, the AS that gets the route from you is your provider. Leave peers and customers out of an ASPA.")
}

// Pace says how fast to take the steps.
const Pace = "Validators see a change only after some time. Before a step, check that they show the steps before it."

// OthersAdvice introduces Plan.Others.
const OthersAdvice = "These VRPs for other ASes cover listed routes. They may be a provider's, or for an emergency, so the plan keeps " +
	"them. Remove one only if it is yours and that AS no longer needs it."

const newASPANote = "It names only the providers in the list's paths. First add all others, such as backups: their routes would be invalid."

func addedNote(added []uint32) string {
	return "This adds " + text.ASes(added) + ". Add only real providers: any other AS could then leak your routes unnoticed."
}

func unseenNote(customer uint32, unseen []uint32) string {
	return fmt.Sprintf("The ASPA of AS%d lists %s, which no path in the list uses. The plan keeps that, in case it is a backup.",
		customer, text.ASes(unseen))
}

func whyCreate(v routes.Verdict) string {
	switch {
	case v.Cause != nil:
		return "A ROA for this route exists, but is not valid. Ask about the route first: a new ROA may have the same fault."
	case v.State == routes.Valid:
		return "It takes the place of a wider one, which a later step removes."
	case v.State == routes.Invalid:
		return "The route is invalid now. Be sure that it is yours."
	}
	return "No ROA covers the route now."
}

// findUnsolved takes the providers as they are after the steps.
func (p *Plan) findUnsolved(providers aspa.Providers) {
	explainer := aspath.Explainer{Providers: providers}
	for _, v := range p.verdicts {
		v.Upstream, v.Downstream = providers.Verify(v.Path)
		var why string
		switch {
		case v.EndsInSet:
			why = "No ROA can allow a route whose path ends in an AS_SET."
		case !v.HasOrigin:
			why = "It has no origin AS, so it gets no ROA. A ROA for a prefix around it may make it invalid."
		case v.Origin == 0:
			why = "No ROA can allow a route from AS0."
		case !v.Path.IsEmpty() && v.Upstream == aspa.Invalid:
			why = explainer.Sentence(v)
		default:
			continue
		}
		p.Unsolved = append(p.Unsolved, aspath.Label(v.Route)+": "+why)
	}
	p.Unsolved = slices.Compact(p.Unsolved)
}

// Sentence says what to do. It names every provider, because the reader will copy them.
func (s Step) Sentence() string {
	providers := text.AllASes(s.ASPA.Providers)
	switch s.Action {
	case CreateROA:
		return fmt.Sprintf("Create a ROA for %v.", s.VRP)
	case CreateASPA:
		return fmt.Sprintf("Create an ASPA for AS%d with providers %s.", s.ASPA.Customer, providers)
	case ReplaceASPA:
		return fmt.Sprintf("Replace the ASPA for AS%d with one for providers %s.", s.ASPA.Customer, providers)
	}
	return fmt.Sprintf("Remove %v from its ROA.", s.VRP)
}

// Sentence says what happens to the route.
func (b Break) Sentence() string {
	if b.Until == 0 {
		return "This makes " + aspath.Label(b.Route) + " invalid."
	}
	return fmt.Sprintf("This makes %s invalid until step %d. Publish the two together.", aspath.Label(b.Route), b.Until)
}
