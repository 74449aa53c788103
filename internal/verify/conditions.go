package verify

import (
	"regexp"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

// A condition is directives with the attempt that they make succeed.
type condition struct {
	attempt
	formula string // a directive besides those of the request, or ""
}

// text writes the directives, one a line.
func (c condition) text() string {
	lines := c.request.Lines()
	if c.formula != "" {
		lines = append(lines, c.formula)
	}
	return strings.Join(lines, "\n")
}

var privateField = regexp.MustCompile(`\.[\p{Ll}_]`)

// isInternal reports whether c asks something of the main module's own functions, or of state that only it writes.
func (c condition) isInternal(claim Claim, attempts []attempt) bool {
	if strings.HasPrefix(c.formula, "//fair:requires") && (!claim.Func.IsExported() || privateField.MatchString(c.formula)) || c.request.Rewrites {
		return true
	}
	words := slices.Concat(c.request.Finite, c.request.Succeeds, c.request.Acyclic)
	for _, settling := range c.request.Settles {
		words = append(words, settling.String())
	}
	return slices.ContainsFunc(attempts, func(a attempt) bool {
		return a.system != nil && slices.ContainsFunc(words, func(word string) bool { return slices.Contains(a.system.Leads.Internal, word) })
	})
}

// withoutInternal returns the attempts with only those leads that speak of the outside.
func withoutInternal(attempts []attempt) (outside []attempt) {
	for _, a := range attempts {
		if a.system != nil {
			system := *a.system
			system.Leads, a.system = system.Leads.Outside(), &system
		}
		outside = append(outside, a)
	}
	return outside
}

// usable returns the attempts that a search for directives can start from, and the options for it.
func (c *check) usable(attempts []attempt) ([]attempt, engine.Options) {
	options := c.options
	options.Refute, options.Effort = false, engine.Quick
	return slices.DeleteFunc(slices.Clone(attempts), func(a attempt) bool { return a.system == nil || !c.options.Infer }), options
}

// otherCondition looks for a finite map or limit, an assumption, a precondition or `ints math` under which a claim that the attempts did not prove holds.
func (c *check) otherCondition(attempts []attempt) (condition, bool) {
	attempts, options := c.usable(attempts)
	if len(attempts) == 0 {
		return condition{}, false
	}
	if proof, ok := c.growthCondition(attempts, options); ok {
		return proof, true
	}
	a := attempts[len(attempts)-1]
	if text, ok := c.assumption(a); ok {
		return condition{a, "//fair:assume " + text}, true
	}
	if a.request.Part != lower.BothParts {
		return condition{}, false // it would have to hold of the other part too
	}
	if a.request.Goal == lower.Loops && !affordable(a) {
		if a = attempts[min(1, len(attempts)-1)]; !affordable(a) {
			a = attempts[0]
		}
		if !affordable(a) {
			return condition{}, false
		}
	}
	return c.numberCondition(a, options)
}

// growthCondition is for a range over a map that may gain entries, and for a limit that may move. It would excuse
// a loop that is seen to push them on for ever, so it comes after the search for a hang.
func (c *check) growthCondition(attempts []attempt, options engine.Options) (condition, bool) {
	growing := func(a attempt) []string { return slices.Concat(a.system.Leads.Maps, a.system.Leads.Limits) }
	i := slices.IndexFunc(attempts, func(a attempt) bool {
		return len(growing(a)) > 0 && (a.request.Detail != lower.Outline || len(attempts) == 1 || len(a.system.Leads.Maps) > 0)
	})
	if i < 0 || attempts[i].system.Size() > mostGlancedAt {
		return condition{}, false
	}
	request := attempts[i].request
	request.Finite, options.Effort = slices.Concat(growing(attempts[i]), attempts[i].system.Leads.Sources), engine.Glance
	if proof := c.try(request, options); proof.decided() {
		return condition{attempt: c.fewest(proof, options)}, true
	}
	return condition{}, false
}

// numberCondition is for a loop that fails only where a counter overflows, or without a precondition, or for both reasons.
func (c *check) numberCondition(a attempt, options engine.Options) (condition, bool) {
	requires := func(a attempt) (condition, bool) {
		if a.request.Goal == lower.Loops && a.system.Size() > mostWorkedOn/3 {
			return condition{}, false
		}
		text, outcome, ok := engine.InferRequires(c.ctx, c.session, a.system, c.claim, options)
		a.Outcome = outcome
		return condition{a, "//fair:requires " + text}, ok
	}
	if a.request.Goal != lower.Loops || a.system.RunOn == nil {
		return requires(a)
	}
	request := a.request
	if request.Math = true; a.system.Size() > mostWorkedOn/6 {
		options.Effort = engine.Glance
	}
	unbounded := c.try(request, options)
	if options.Effort = engine.Quick; unbounded.decided() {
		return condition{attempt: unbounded}, true
	}
	if found, ok := requires(a); ok || unbounded.system == nil {
		return found, ok
	}
	return requires(unbounded)
}

// inputCondition tries the directives that the systems of the attempts offer.
func (c *check) inputCondition(attempts []attempt) (condition, bool) {
	attempts, options := c.usable(attempts)
	if len(attempts) == 0 || attempts[0].request.Goal == lower.Loops && attempts[0].system.Size() > 4*mostGlancedAt {
		return condition{}, false
	}
	hopeless := map[string]bool{}
	bases := basesOf(attempts)
	// Code that keeps track of what it has seen expects circles, so its sets are tried before any links.
	if i := slices.IndexFunc(bases, func(b base) bool { return b.request.Detail != lower.Outline && len(b.leads.Sets) > 0 }); i > 0 {
		bases[0], bases[i] = bases[i], bases[0]
	}
	var rewriting *lower.Request // the first that assigns its links
	for _, base := range bases {
		if base.request.Detail == lower.Outline {
			base.leads.Sets = nil // it reads anything from a set
		}
		tried := map[string]bool{"": true}
		for i, directives := range offered(base.leads) {
			request, text := base.request, strings.Join(directives.Lines(), "\n")
			if request.Directives = directives; tried[text] || hopeless[text] || c.ctx.Err() != nil {
				continue
			}
			tried[text] = true
			proof, options := c.lower(request), options
			if request.Goal == lower.Loops && proof.system != nil &&
				(request.Detail == lower.Outline && request.Part != lower.Recursion && len(bases) > 1 || proof.system.Size() > mostWorkedOn/3 || request.Detail == lower.Focused && request.Effort > 0 && i > 0) {
				options.Effort = engine.Glance
			}
			if proof = c.decide(proof, options); proof.decided() {
				return c.likelyCondition(proof, options)
			}
			if rewriting == nil && proof.system != nil && proof.system.Leads.Rewrites && proof.system.Size() <= mostGlancedAt {
				rewriting = &request
			}
			hopeless[text] = request.Detail == lower.Focused && (proof.Stuck.Firm || !affordable(proof))
		}
	}
	if first := attempts[0]; first.system.Leads.Rewrites {
		rewriting = &first.request
	}
	if rewriting != nil {
		rewriting.Rewrites = true
		if proof := c.try(*rewriting, options); proof.decided() {
			return c.likelyCondition(proof, options)
		}
	}
	return condition{}, false
}

// A base is a request to add directives to, with what suggests them.
type base struct {
	request lower.Request
	leads   ts.Leads
}

// basesOf lists the bases that are worth a try, the cheapest first.
func basesOf(attempts []attempt) (bases []base) {
	first := attempts[0]
	if first.request.Goal != lower.Loops {
		return []base{{first.request, first.system.Leads}}
	}
	// An outline that guesses what calls return has too few leads of its own.
	outline := base{first.request, attempts[min(1, len(attempts)-1)].system.Leads}
	outline.request.Effort = 1
	bases = append(bases, outline)
	var last *ts.System
	for _, a := range attempts {
		if a.request.Detail != lower.Focused || a.system == last {
			continue
		}
		// Following more code helps only if it brings more into view.
		if x, y := bases[len(bases)-1], a.system.Leads; x.request.Detail == lower.Outline || x.request.Effort == 0 && a.request.Effort > 0 ||
			a.request.Effort > x.request.Effort && !(slices.Equal(x.leads.Links, y.Links) && slices.Equal(x.leads.Sources, y.Sources)) {
			bases, last = append(bases, base{a.request, y}), a.system
		}
	}
	return bases
}

// offered lists the sets of directives that leads suggest, the most natural first. Some may be empty.
func offered(leads ts.Leads) []lower.Directives {
	sets := []lower.Directives{{Finite: leads.Sources, Acyclic: leads.Links}}
	if len(leads.Sets) > 0 {
		sets = slices.Insert(sets, 0, lower.Directives{Finite: slices.Concat(leads.Sources, leads.Sets)})
		sets[1].Finite = sets[0].Finite
	}
	if len(leads.Limits) > 0 && len(leads.Links)+len(leads.Sets) > 0 {
		// The limits come first, to be the last that are dropped.
		sets[len(sets)-1].Finite = slices.Concat(leads.Limits, sets[0].Finite)
	}
	if len(leads.Retries) > 0 {
		// No call can both end in failure and succeed in the end.
		others := slices.DeleteFunc(slices.Clone(leads.Sources), func(name string) bool { return slices.Contains(leads.Retries, name) })
		sets = append(sets, lower.Directives{Finite: others, Succeeds: leads.Retries, Acyclic: leads.Links})
	}
	if len(leads.Settles) > 0 {
		sets = append(sets, lower.Directives{Finite: leads.Sources, Acyclic: leads.Links, Settles: leads.Settles})
	}
	return sets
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

// outsideDirectives declares finite and acyclic all that the attempts have met of the outside.
func outsideDirectives(attempts []attempt) (all lower.Directives) {
	for _, a := range withoutInternal(attempts) {
		if a.system != nil {
			all = all.And(lower.Directives{Finite: a.system.Leads.Sources, Acyclic: a.system.Leads.Links})
		}
	}
	return all
}
