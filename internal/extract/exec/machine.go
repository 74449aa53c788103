// Package exec runs Go SSA on symbolic values.
//
// A [Machine] takes a [State] from one cut to all the next ones: loop heads, events,
// changes of observed expressions, and ends. Paths that meet again are merged, so the
// work grows with the code and not with the number of paths. What cannot be computed
// becomes an approximate input, with whatever facts are known about it.
//
// Some of what a machine must know early shows only late: that an object escapes, say,
// or that a region of memory is read. It then records that it has learned something,
// and its caller starts a new pass. Only a pass that learns nothing may be relied on.
package exec

import (
	"context"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/ghost"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/lemma"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/limit"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/directive"
	"github.com/fairprove/fairprove/internal/ts"
)

// A World is a program with its analyses. It is safe for concurrent use.
type World struct {
	Program *program.Program
	Layouts *layout.Cache
	Flows   *flow.Cache
	Effects *effects.Analysis
	Lemmas  *lemma.Prover
	Library Library
	Policy  Policy
	Adviser Adviser

	recent recentCallees
}

// NewWorld prepares the analyses of p.
func NewWorld(p *program.Program, library Library) *World {
	w := &World{Program: p, Layouts: layout.NewCache(p.Sizes), Flows: flow.NewCache(p), Lemmas: lemma.New(p), Library: library}
	w.Flows.Returns = func(fn *ssa.Function) bool { return stdlib.Ending(fn) == stdlib.Returns }
	w.Effects = effects.New(p, w.Flows, w.Layouts, func(fn *ssa.Function) *effects.Contract {
		if contract := library.Function(fn); contract != nil {
			return &contract.Contract
		}
		return nil
	})
	return w
}

// Goal is the question that a system is made to answer.
type Goal uint8

// The goals.
const (
	Temporal Goal = iota // a formula over the runs of the function
	Loops                // its own loops and recursion end, given that all else returns
	Ensures              // its postconditions hold
	Requires             // it meets the preconditions of what it calls
)

// Options say how to run one function.
type Options struct {
	Root       *ssa.Function
	Directives *program.Spec // of the root, or nil
	Goal       Goal
	Atoms      []string // those of the claim and its assumptions
	Strict     bool
	// Effort, from 0 to MaxEffort, says how much code is followed rather than summarised.
	Effort int
	Detail Detail
	// Proved reports whether the postconditions of a function may be relied on.
	Proved func(*ssa.Function) bool
	// Promises holds guesses about the results of recursive functions. Calls that are not
	// followed are taken to keep them, and under the goal Ensures the root must keep Owed.
	Promises func(*ssa.Function) []ts.Promise
	Owed     []ts.Promise
	// Finite, Succeeds, Acyclic and Settles add to the directives of those names.
	Finite, Succeeds, Acyclic []string
	Settles                   []program.Settled
	Part                      Part
	// Public, if set, keeps counterexamples from picking private state, as the goal Loops does, except in the fields that it accepts.
	Public func(*types.Var) bool
	// Guarded, if set, keeps them from picking just the fields that it accepts.
	Guarded func(*types.Var) bool
	// Math makes signed integers unbounded, and Rewrites stands for the directive of that name.
	Math, Rewrites bool
}

// MaxEffort is the highest value of [Options.Effort].
const MaxEffort = symbolic.MaxEffort

// Hooks let the concurrent model take over the operations that it knows.
type Hooks interface {
	// Call is offered each call once its target is resolved, before anything else is done.
	// To take it, the hook calls [Call.Return], [Call.Enter] or [State.Pause] and reports true.
	Call(c *Call) bool
	// Instruction is offered each send, receive, select, go and make of a channel.
	// It must call [State.Complete] or [State.Pause].
	Instruction(s *State, instr ssa.Instruction)
	// Hides is told of each connection, of type t, that is put in a plain interface such as io.Reader.
	Hides(s *State, endpoint Value, t types.Type)
	// Sees reports whether the dynamic calls of summary may be operations, so that they have to be followed.
	Sees(summary *effects.Summary) bool
}

// A Machine runs one function. It is not safe for concurrent use.
type Machine struct {
	*World
	Options
	*memory.Heap
	// Hooks must be set under the goal Temporal. Under the others, waits return at once with any value.
	Hooks Hooks
	// Observe, if set, gives the values of the state atoms that code can change.
	Observe func(*State) []*term.Term
	// Watched holds the expressions over the root's variables that atoms read.
	Watched []*program.Expr
	// Sequential is set if the system has one goroutine. Only then are marks and work lists counted unasked.
	Sequential bool
	// KeepFrame leaves a goroutine that ends its bottom frame, from which atoms can still be read.
	KeepFrame bool
	// KeepsChannels lets a callee that may write any memory leave private channel fields alone.
	KeepsChannels bool

	ctx       context.Context
	learned   bool
	steps     int
	tried     int // how many of Finite, from the first, are not written
	nextCheck int
	run       *run

	passedOver
	watch
	codeValues
	assertions
	unmodelled
	links
	endings

	marks *ghost.Marks
	order *ghost.Order

	contexts    map[callContext]int
	pinned      map[*flow.Func]map[int]bool
	foci        map[*flow.Func]*Focus
	listings    map[*Object]*listing
	useful      map[*flow.Func][]bool
	typeIDs     typeutil.Map
	types       []types.Type
	code        []*ssa.Function
	rootCode    []*term.Term // the tags and codes among the root's arguments
	libraryCode []*term.Term // those that were read from the variables of libraries, such as io.Discard
	sentinels   []string
	constructed map[*term.Term]*effects.Initial // by address, what package variables point to
	globals     map[*ssa.Global]Pointer
	copies      map[*ssa.FreeVar]Pointer
}

// New returns a machine that adds to a new system.
func New(ctx context.Context, w *World, name string, opts Options) *Machine {
	m := &Machine{
		World: w, Options: opts,
		ctx:      ctx,
		contexts: map[callContext]int{}, pinned: map[*flow.Func]map[int]bool{}, useful: map[*flow.Func][]bool{}, foci: map[*flow.Func]*Focus{},
		globals: map[*ssa.Global]Pointer{}, copies: map[*ssa.FreeVar]Pointer{}, links: links{derivations: map[*ssa.Function]*derivation{}, linked: map[layout.Region]bool{}},
	}
	m.resolved = map[resolution]*effects.Callees{}
	m.readRegions, m.watchedRegions = map[*memory.Region]bool{}, map[*memory.Region]bool{}
	m.constructed = map[*term.Term]*effects.Initial{}
	m.listings = map[*Object]*listing{}
	m.changers = map[ssa.Instruction]bool{}
	m.madeCode, m.summarised, m.found, m.started = effects.Nothing(), effects.Nothing(), effects.Nothing(), effects.Nothing()
	domain := symbolic.NewDomain(ts.New(name, term.NewTable(), opts.Atoms), symbolic.Options{
		Fset: w.Program.Fset, Sizes: w.Program.Sizes, Layouts: w.Layouts, Entry: opts.Root.Pos(),
		Math: opts.Math, Effort: opts.Effort, Frugal: m.usesBulkBudget(),
	})
	m.Heap = memory.NewHeap(domain, memory.Options{
		Untracked: opts.Detail == Outline, Whole: opts.Detail == Whole, EntryShape: m.contentsShape, IsPrivateState: m.isPrivateState,
		Generic: flow.Outermost(opts.Root).TypeParams().Len() > 0,
	})
	m.Terms.Meter = limit.Of(ctx)
	m.marks = ghost.NewMarks(m.Heap)
	m.order = ghost.NewOrder(m.Heap, ghost.OrderOptions{Acyclic: m.declaresAcyclic(), Rewrites: opts.Rewrites, Untracked: opts.Detail == Outline})
	m.watch.init(opts.Atoms)
	if pkg := flow.Outermost(opts.Root).Pkg; pkg != nil && opts.Detail != Outline {
		m.noteMade(w.Effects.Registered(pkg.Pkg))
	}
	if m.tried = len(m.Finite); m.Directives != nil {
		m.Finite, m.Succeeds = withWords(m.Finite, m.Directives.Finite), withWords(m.Succeeds, m.Directives.Succeeds)
		m.Settles = slices.Concat(m.Settles, m.Directives.Settled)
	}
	return m
}

func withWords(names []string, words []directive.Word) []string {
	for _, word := range words {
		names = append(slices.Clip(names), word.Text)
	}
	return names
}

// BeginPass forgets the system made so far, but not what was learned.
func (m *Machine) BeginPass() {
	m.learned, m.steps, m.nextCheck, m.System.Leads = false, 0, 0, ts.Leads{}
	m.Heap.BeginPass()
	m.weighed, m.callsOutside = nil, false
	m.reliedOnFound = false
	m.order.BeginPass()
	m.relied, m.widened, m.waited = nil, false, false
	sys := m.System
	sys.Locations, sys.Start, sys.Fairness = nil, nil, nil
	sys.ForgetAssumptions()
	if m.Math {
		sys.Assume("signed integers are unbounded (ints math)")
	}
}

// Learned reports whether the current pass has to be done again.
func (m *Machine) Learned() bool { return m.learned || m.Heap.Learned() }

// Learn records that the current pass has to be done again.
func (m *Machine) Learn() { m.learned = true }

// Spec returns the directives of the root function, or nil.
func (m *Machine) Spec() *program.Spec { return m.Directives }

// Position converts pos.
func (m *Machine) Position(pos token.Pos) token.Position { return m.Program.Fset.Position(pos) }

func appendNew[T comparable](list []T, x T) []T {
	indexOf(&list, x)
	return list
}

// indexOf returns the index of x in *list, where it is appended if need be.
func indexOf[T comparable](list *[]T, x T) int {
	if i := slices.Index(*list, x); i >= 0 {
		return i
	}
	*list = append(*list, x)
	return len(*list) - 1
}
