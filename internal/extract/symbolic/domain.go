// Package symbolic computes with Go's booleans, integers, floats and strings as terms.
//
// A [Domain] holds the variables of one system. A [State] adds a path, by which it simplifies, and
// records facts about the inputs that it draws. What is not computed becomes an approximate input.
// The package knows nothing of memory, frames, goals or directives.
package symbolic

import (
	"go/token"
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Options say how exactly to compute.
type Options struct {
	Fset    *token.FileSet
	Sizes   types.Sizes
	Layouts *layout.Cache
	// Entry is the position of what belongs to no one instruction.
	Entry token.Pos
	// Math makes signed integers unbounded.
	Math bool
	// Effort, from 0 to MaxEffort, says how much is computed rather than approximated.
	Effort int
	// Frugal approximates costly arithmetic at effort 0.
	Frugal bool
}

// MaxEffort is the highest value of [Options.Effort].
const MaxEffort = 2

// A Domain makes the same variable for the same purpose in every pass, so that
// what one pass learns about a term holds in the next. It is not safe for concurrent use.
type Domain struct {
	Terms *term.Table
	// System receives what is known of variables, names and assumptions.
	System *ts.System

	options   Options
	step      *step
	origin    ts.Provenance                 // of the facts that are being recorded
	layouts   map[types.Type]*layout.Layout // in front of the shared cache, which is slower
	texts     []string                      // the string constants
	made      map[variableKey][]*term.Term  // one for each shape
	roles     map[*term.Term]Role
	cases     map[*term.Term][]int64
	promised  map[*term.Term]term.Range // tighter than the term shows
	bounded   map[[3]int32]term.Range   // by the IDs of a term, a path and facts
	negations map[*term.Term]*term.Term
	growing   map[*term.Term]bool
	scalings  map[*term.Term]scaled
	setBits   map[*term.Term]*term.Term // the number in which the bit with this index is set, unless it is zero
	oneBits   map[*term.Term]*term.Term // the same, by the value of the bit
}

// NewDomain returns a domain that adds to system.
func NewDomain(system *ts.System, options Options) *Domain {
	return &Domain{
		Terms: system.Terms, System: system, options: options, origin: languageRules,
		layouts: map[types.Type]*layout.Layout{}, made: map[variableKey][]*term.Term{}, roles: map[*term.Term]Role{},
		cases: map[*term.Term][]int64{}, promised: map[*term.Term]term.Range{}, bounded: map[[3]int32]term.Range{},
		negations: map[*term.Term]*term.Term{}, growing: map[*term.Term]bool{},
		scalings: map[*term.Term]scaled{}, setBits: map[*term.Term]*term.Term{}, oneBits: map[*term.Term]*term.Term{},
	}
}

// A step is the span of code whose inputs one transition draws.
type step struct {
	name     string
	timeless bool
	counts   map[string]int
	facts    *Facts
}

// BeginStep starts a step that records into facts. name must be the same in every pass and differ between the steps of one pass.
func (d *Domain) BeginStep(name string, facts *Facts) {
	facts.tb = d.Terms
	d.step = &step{name: name, counts: map[string]int{}, facts: facts}
}

// Timeless runs f outside any step: what it draws has one value for the whole run.
// It returns the facts that f recorded.
func (d *Domain) Timeless(name string, f func()) *term.Term {
	outer := d.step
	defer func() { d.step = outer }()
	var facts Facts
	d.BeginStep(name, &facts)
	d.step.timeless = true
	f()
	return d.Terms.And(facts.Known(d.Terms.True), facts.Allowed(d.Terms.True))
}

// IsTimeless reports whether [Domain.Timeless] is running.
func (d *Domain) IsTimeless() bool { return d.step.timeless }

// Count adds one to the current step's count of what, and returns it.
func (d *Domain) Count(what string) int {
	d.step.counts[what]++
	return d.step.counts[what]
}

// drawnRole gives the role of what the current step draws.
func (d *Domain) drawnRole() Role {
	if d.step.timeless {
		return Rigid
	}
	return Input
}

// Layout returns the layout of t.
func (d *Domain) Layout(t types.Type) *layout.Layout {
	l := d.layouts[t]
	if l == nil {
		l = d.options.Layouts.Of(t)
		d.layouts[t] = l
	}
	return l
}
