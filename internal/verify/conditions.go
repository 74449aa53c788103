package verify

import (
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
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
	}
	for _, a := range bases {
		request := a.request
		request.Finite, request.Acyclic = a.system.Leads.Sources, a.system.Leads.Links
		if len(request.Finite)+len(request.Acyclic) == 0 || c.ctx.Err() != nil {
			continue
		}
		if proof := c.try(request, options); proof.decided() {
			proof = c.fewest(proof, options, func(r *lower.Request) *[]string { return &r.Finite })
			proof = c.fewest(proof, options, func(r *lower.Request) *[]string { return &r.Acyclic })
			if text := directives(proof.request); text != "" {
				return text, proof, true
			}
		}
	}
	a := attempts[len(attempts)-1]
	if options.Effort = engine.Quick; a.request.Goal == lower.Loops && !affordable(a) {
		return "", attempt{}, false
	}
	text, outcome, ok := engine.InferRequires(c.ctx, c.session, a.system, c.claim, options)
	a.Outcome = outcome
	return "//fair:requires " + text, a, ok
}

// fewest drops the words of one list of the request that proof can do without.
func (c *check) fewest(proof attempt, options engine.Options, list func(*lower.Request) *[]string) attempt {
	const mostTries = 6
	words := *list(&proof.request)
	for _, word := range slices.Backward(words[max(0, len(words)-mostTries):]) {
		request := proof.request
		*list(&request) = slices.DeleteFunc(slices.Clone(*list(&request)), func(w string) bool { return w == word })
		if len(request.Finite)+len(request.Acyclic) == 0 {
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
	if len(request.Finite) > 0 {
		lines = append(lines, "//fair:finite "+strings.Join(request.Finite, ", "))
	}
	if len(request.Acyclic) > 0 {
		lines = append(lines, "//fair:acyclic "+strings.Join(request.Acyclic, ", "))
	}
	return strings.Join(lines, "\n")
}
