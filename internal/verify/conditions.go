package verify

import (
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// condition looks for directives under which a claim that the attempts did not prove holds.
// It returns them, one a line, with the attempt that they make succeed.
func (c *check) condition(attempts []attempt) (string, attempt, bool) {
	attempts = slices.DeleteFunc(slices.Clone(attempts), func(a attempt) bool { return a.system == nil })
	if len(attempts) == 0 || !c.options.Infer {
		return "", attempt{}, false
	}
	options := c.options
	options.Refute, options.Effort = false, engine.Quick
	bases := attempts[:1]
	if bases[0].request.Goal == lower.Loops {
		options.Effort = engine.Glance
		bases = slices.DeleteFunc(slices.Clone(attempts), func(a attempt) bool { return a.request.Detail != lower.Focused })
		// Following more code helps only if it brings more into view.
		bases = slices.CompactFunc(bases, func(a, b attempt) bool {
			x, y := a.system.Leads, b.system.Leads
			return a.system == b.system || slices.Equal(x.Links, y.Links) && slices.Equal(x.Sources, y.Sources) && a.request.Effort != 0 && b.request.Effort != 0
		})
	}
	for _, a := range bases {
		leads := a.system.Leads
		ending, succeeding := a.request, a.request
		ending.Finite, ending.Acyclic = leads.Sources, leads.Links
		// No call can both end in failure and succeed in the end.
		succeeding.Succeeds, succeeding.Acyclic = leads.Retries, leads.Links
		succeeding.Finite = slices.DeleteFunc(slices.Clone(leads.Sources), func(name string) bool { return slices.Contains(leads.Retries, name) })
		for i, request := range []lower.Request{ending, succeeding} {
			if directives(request) == "" || i > 0 && len(leads.Retries) == 0 || c.ctx.Err() != nil {
				continue
			}
			proof := c.lower(request)
			options := options
			if proof.system != nil && proof.system.Size() <= mostWorkedOn/3 && len(request.Acyclic) == 0 && (a.request.Effort == 0 || i == 0) {
				options.Effort = engine.Quick
			}
			if proof = c.decide(proof, options); proof.decided() {
				proof = c.fewest(proof, options, func(r *lower.Request) *[]string { return &r.Acyclic })
				proof = c.fewest(proof, options, func(r *lower.Request) *[]string { return &r.Finite })
				proof = c.fewest(proof, options, func(r *lower.Request) *[]string { return &r.Succeeds })
				return directives(proof.request), proof, true
			}
		}
	}
	a := attempts[len(attempts)-1]
	if text, ok := c.assumption(a); ok {
		return "//fair:assume " + text, a, true
	}
	if options.Effort = engine.Quick; a.request.Goal == lower.Loops && !affordable(a) {
		return "", attempt{}, false
	}
	text, outcome, ok := engine.InferRequires(c.ctx, c.session, a.system, c.claim, options)
	if a.Outcome = outcome; ok || a.request.Goal != lower.Loops || a.system.RunOn == nil {
		return "//fair:requires " + text, a, ok
	}
	// The loop may fail only where a counter overflows.
	a.request.Math, options.Effort = true, engine.Glance
	a = c.try(a.request, options)
	return "//fair:ints math", a, a.decided()
}

// assumption looks for a formula under which the claim of a holds.
func (c *check) assumption(a attempt) (string, bool) {
	const mostAtoms, mostLocations = 8, 1000
	leads := a.system.Leads
	if a.request.Goal != lower.Temporal || len(leads.Atoms) == 0 || leads.Partial || len(a.system.Locations) > mostLocations {
		return "", false
	}
	request := a.request
	request.Atoms = slices.Concat(request.Atoms, leads.Atoms[:min(len(leads.Atoms), mostAtoms)], []string{ltl.Atom{Kind: ltl.Exited}.String()})
	slices.Sort(request.Atoms)
	request.Atoms, request.Eventual = slices.Compact(request.Atoms), false
	if a = c.lower(request); a.system == nil {
		return "", false
	}
	return engine.InferAssumption(c.ctx, c.session, a.system, c.claim, c.options)
}

// fewest drops the words of one list of the request that proof can do without.
func (c *check) fewest(proof attempt, options engine.Options, list func(*lower.Request) *[]string) attempt {
	const mostTries = 6
	words := *list(&proof.request)
	for _, word := range slices.Backward(words[max(0, len(words)-mostTries):]) {
		request := proof.request
		*list(&request) = slices.DeleteFunc(slices.Clone(*list(&request)), func(w string) bool { return w == word })
		if directives(request) == "" {
			break
		}
		if shorter := c.try(request, options); shorter.decided() {
			proof = shorter
		}
	}
	return proof
}

func directives(request lower.Request) string {
	var lines []string
	for i, words := range [][]string{request.Finite, request.Succeeds, request.Acyclic} {
		if len(words) > 0 {
			lines = append(lines, "//fair:"+[...]string{"finite", "succeeds", "acyclic"}[i]+" "+strings.Join(words, ", "))
		}
	}
	return strings.Join(lines, "\n")
}
