// Package ts defines the symbolic transition system that joins the extractor to the prover.
//
// A state is a location and a value for each variable. A run starts at
// [System.Start] with any values that satisfy [System.Init]. Each step follows a
// [Transition]: it draws the inputs, tests the guard, emits one letter and
// assigns some variables. All the others keep their values.
//
// The system over-approximates the program, and says where. Whatever the
// extractor could not compute is a variable marked [VarInfo.Approx]. A proof
// must hold for all values of all variables. A counterexample may pick the
// values of the unmarked inputs and initial variables, but must work for every
// value of the marked ones, so it never rests on an approximation.
package ts

import (
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// A System is the behaviour of one function, or of one finite automaton.
type System struct {
	Name  string
	Terms *term.Table
	Atoms []string // the propositions of a letter, named as automata name them

	Locations []*Location // Locations[i].ID == i
	Start     *Location
	Init      *term.Term // over Start.Vars; every state that meets it is a real input

	// Fairness lists the strong-fairness constraints. Only runs that meet them all count.
	Fairness []Fairness

	// Info says what is special about a variable or input. Most have no entry.
	Info map[*term.Term]VarInfo

	// RunOn, if not nil, is a boolean variable that no transition assigns. Where it
	// is true, 64-bit counters and lengths run on past the limits of the machine.
	// A counterexample that sets it must keep [Transition.Far] true on its stem and first round.
	RunOn *term.Term

	// Plausible, if not nil, must accept the initial values of a counterexample.
	// It checks what Init cannot say, such as that a map has no more keys than its length.
	Plausible func(initial term.Subst) bool

	// Globals, if not nil, lists the package variables that the function uses, as they are at entry.
	Globals func() []Binding

	Leads Leads

	// Coded marks the variables, and the arrays, whose values are no Go integers or booleans, but addresses and the like.
	Coded map[*term.Term]bool

	Names      map[*term.Term]string // source names of compound terms, for [term.Format]
	Arguments  []Binding             // the inputs of the function, over Start.Vars
	Assumes    []string              // what the model takes for granted, in words for users
	particular int                   // how many of Assumes, from the first, speak of one place
}

// Kind says what reaching a location means.
type Kind uint8

// The kinds. Only Normal locations have transitions, and there some transition is always enabled.
const (
	Normal     Kind = iota
	Crashed         // a run-time error ended the run: it is judged on the letters so far
	Pruned          // the run does not count, or another run stands for it
	Failed          // an assertion failed: reaching it violates every claim
	Unmodelled      // nothing is known from here on: a proof must show that it is out of reach
)

// A Location is a point of control.
type Location struct {
	ID   int
	Kind Kind
	Pos  token.Position
	Text string // what is here; for Failed and Unmodelled, the reason

	// Vars holds, in order of ID, the variables whose values here can matter later.
	Vars []*term.Term
	// Known holds, over Vars, whenever a run is here. The extractor vouches for it. It is never nil.
	Known *term.Term
	Out   []*Transition

	// Accepting is false only where an assumption is waiting to be met:
	// a run counts only if it is at accepting locations infinitely often.
	Accepting bool

	Loop  *Loop     // set at the head of a loop, and at the entry of a recursive function
	Shown []Binding // the source variables, for traces and proofs
}

// A Loop describes a loop head. Its terms are over the location's variables and are only proposals.
type Loop struct {
	Recursion bool
	// Carried holds the variables that change from round to round.
	Carried []*term.Term
	// Measures holds likely ranks that no guard mentions.
	Measures []*term.Term
	Hints    []Hint
	// Pending is the boolean variable that stands for `pending` in Hints, or nil.
	Pending *term.Term
}

// RangeIndex names the hidden variable that counts the rounds of a range loop.
const RangeIndex = "the position in the range"

// A Hint is an invariant or a ranking hint that the user wrote.
type Hint struct {
	Pos       token.Position
	Text      string
	Claim     string       // the claim that it is for, or "" for all
	Invariant *term.Term   // either this
	Rank      []*term.Term // or this
}

// A Transition is all the code between two locations. Its terms are over
// From.Vars and Inputs, and speak of the state before the step.
type Transition struct {
	From, To *Location
	Inputs   []*term.Term // drawn afresh at each step; never state variables

	// Known holds of the approximate inputs of every real step from From, whether or not it meets the guard. It is never nil.
	// Given the state and the other inputs, some approximate inputs satisfy it.
	Known *term.Term
	// Allowed limits the inputs that may be picked, and can always be met. It is never nil.
	Allowed *term.Term
	// Facts lists what Known and Allowed were made from, in the order in which it was stated. Transitions may share it.
	Facts []*Fact
	Guard *term.Term
	// Update assigns variables, all at once. Each value is in its variable's range when the step is enabled.
	Update term.Subst

	Letter []*term.Term // one boolean for each of System.Atoms

	// Requests and Grants index System.Fairness.
	Requests, Grants []int

	// Far, if not nil, says that no counter is near the limit of the machine: see [System.RunOn].
	Far *term.Term

	Trail []Mark // for traces
}

// Enabled returns the condition under which t can be taken from a state that a run has reached.
func (t *Transition) Enabled(tb *term.Table) *term.Term {
	all := []*term.Term{t.From.Known, t.Allowed, t.Guard}
	// Most facts are conditional on a part of the guard, and are plainer without it.
	for _, fact := range t.Known.Conjuncts() {
		if fact.Op == term.OpOr {
			fact = tb.Or(slices.DeleteFunc(slices.Clone(fact.Args), func(unless *term.Term) bool { return t.Guard.HasConjunct(tb.Not(unless)) })...)
		}
		all = append(all, fact)
	}
	return tb.And(all...)
}

// A Fairness constraint is met by a run that takes transitions which grant it
// infinitely often, or transitions which request it only finitely often.
type Fairness struct {
	Text string // in words for users
}

// VarInfo describes a variable or an input.
type VarInfo struct {
	// Approx marks a stand-in for a value that the extractor could not compute.
	Approx bool
	// Private marks one that is exact, but for being state that no client of its package can choose.
	Private bool
	// Sparse marks a boolean array that is false at all but finitely many indexes.
	Sparse bool
	// Random marks an input that no counterexample may pick on its loop, though it may on its stem.
	Random bool
	// Unforced, if not empty, names a choice that a test cannot force, such as the order of a map.
	Unforced string
	// Internal marks a choice among views of one real run, such as which call of a recursion is followed,
	// or an approximation that a finer system would not make. Users are not told of it.
	Internal bool

	Pos  token.Position
	Text string // what it stands for
}

// A Mark is one thing that a transition may do, as a reader of the source sees it.
type Mark struct {
	Pos       token.Position
	When      *term.Term // whether this step does it
	Goroutine string     // "" for the function's own
	Text      string     // "" for a statement with nothing to add
	Values    []Binding  // what the environment answered, say
}

// Texts of marks that a trace puts together: a goroutine may be stuck long before another waits for it.
const (
	StuckForEver    = "is stuck here for ever"
	NobodyCallsDone = ", for a call of Done that no running goroutine can make"
)

// A Binding is a Go value with a name from the source.
type Binding struct {
	Name  string
	Terms []*term.Term // the scalars that make up the value
	// Show writes the value as Go would. eval gives the value of a term, which is
	// not constant where the run does not determine it. Fields whose terms are not
	// relevant are left out. If Show is nil, Terms[0] is the value.
	Show func(eval func(*term.Term) *term.Term, relevant func(*term.Term) bool) string
	// Origin, if not nil, is the extractor's own account of the value, from which a test can build it.
	Origin Origin
}

// An Origin is a value as the extractor knows it. The prover has no use for one.
type Origin interface {
	// TypeName writes the Go type of the value.
	TypeName() string
	// PartName gives the Go expression for the scalar at an index of a value that is written name, or "" if there is none.
	PartName(name string, index int) string
}
