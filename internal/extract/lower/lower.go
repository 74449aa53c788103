// Package lower turns a Go function into a transition system. It is the door to the extractor.
package lower

import (
	"context"
	"errors"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/advice"
	"github.com/fairprove/fairprove/internal/extract/concurrent"
	"github.com/fairprove/fairprove/internal/extract/convention"
	"github.com/fairprove/fairprove/internal/extract/cuts"
	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/library"
	"github.com/fairprove/fairprove/internal/extract/peers"
	"github.com/fairprove/fairprove/internal/extract/policy"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/spec/directive"
	"github.com/fairprove/fairprove/internal/ts"
)

// Goal is the question that a system is made to answer.
type Goal = exec.Goal

// The goals.
const (
	Temporal = exec.Temporal
	Loops    = exec.Loops
	Ensures  = exec.Ensures
	Requires = exec.Requires
)

// Detail says how much of a function is computed under the goal Loops.
type Detail = exec.Detail

// The levels of detail.
const (
	Whole   = exec.Whole
	Focused = exec.Focused
	Outline = exec.Outline
)

// Part is a half of the goal Loops.
type Part = exec.Part

// The parts.
const (
	BothParts = exec.BothParts
	OwnLoops  = exec.OwnLoops
	Recursion = exec.Recursion
)

// SmallCycle is the most functions in a recursive cycle that are inlined into each other.
const SmallCycle = policy.SmallCycle

// MaxEffort is the highest value of [Request.Effort].
const MaxEffort = exec.MaxEffort

// A Request says which system of a function is wanted. It is plain data, so that it can be stored.
type Request struct {
	Goal   Goal
	Atoms  []string
	Strict bool
	Effort int
	Detail Detail `json:",omitempty"`
	Part   Part   `json:",omitempty"`
	// Model, Eventual and Unreduced are the [concurrent.Options]. A Model other than 0 comes from [ts.Leads].
	Model               uint8                  `json:",omitempty"`
	Eventual, Unreduced bool                   `json:",omitempty"`
	Conventions         concurrent.Conventions `json:",omitzero"`
	// IfLarge asks for no system unless the function, with its callees, is too large to try an exact one first.
	IfLarge bool `json:",omitempty"`
	// Driver, if set, names a function of the same package, and asks for its system instead.
	Driver string `json:",omitempty"`
	Guard  Guard  `json:",omitempty"`
	Directives
	// Callee, if set, names a function that the claim's function calls, and asks for its system instead.
	Callee string `json:",omitempty"`
	// Proved names the functions whose postconditions may be relied on.
	Proved []string `json:",omitempty"`
	// Promises holds what may be taken to hold of the results of the functions that it names.
	// Owed replaces the postconditions under the goal Ensures.
	Promises map[string][]ts.Promise `json:",omitempty"`
	Owed     []ts.Promise            `json:",omitempty"`
}

// A Lowerer makes systems of the functions of one program. It is safe for concurrent use.
type Lowerer struct {
	world       *exec.World
	peers       *peers.Finder
	Conventions *convention.Finder
	Guesser     *advice.Guesser
}

// New returns a lowerer for p.
func New(p *program.Program) *Lowerer {
	world := exec.NewWorld(p, library.Standard{})
	adviser := advice.New()
	world.Policy, world.Adviser = policy.Standard{}, adviser
	return &Lowerer{world, peers.New(p), convention.NewFinder(p, world.Flows), advice.NewGuesser(world, adviser)}
}

// Lower returns the system that request asks for.
func (l *Lowerer) Lower(ctx context.Context, f *program.Func, request Request) (*ts.System, error) {
	return l.LowerWith(ctx, f, request, nil)
}

// LowerWith is [Lowerer.Lower] with the lemmas of lender, unless that is nil. Only sequential code uses them.
func (l *Lowerer) LowerWith(ctx context.Context, f *program.Func, request Request, lender Lender) (_ *ts.System, err error) {
	defer layout.CatchTooLarge(&err)
	claimed := f
	if request.Driver != "" {
		f = f.Driver(request.Driver)
	}
	root := f.SSA
	if root == nil || !l.world.Program.Build(root) {
		return nil, errors.New("the function has no body in Go")
	}
	if request.Callee != "" {
		if root = calleeNamed(l.world, root, request.Callee); root == nil {
			return nil, errors.New("the function no longer calls " + request.Callee)
		}
	}
	if request.Callee != "" && root.Recover != nil {
		request.Detail = Whole // a focus leaves out the crashes from which it may recover
	}
	if request.Part == Recursion {
		root, _ = l.Cycle(f)
	}
	opts := exec.Options{
		Root: root, Goal: request.Goal, Atoms: request.Atoms, Strict: request.Strict, Effort: request.Effort, Detail: request.Detail,
		Finite: request.Finite, Succeeds: request.Succeeds, Owed: request.Owed,
		Proved:   func(fn *ssa.Function) bool { return slices.Contains(request.Proved, flow.ID(fn)) },
		Promises: func(fn *ssa.Function) []ts.Promise { return request.Promises[flow.ID(fn)] },
		Acyclic:  request.Acyclic, Part: request.Part,
	}
	for _, settling := range request.Settles {
		opts.Settles = append(opts.Settles, program.Settle(f.SSA.Pkg.Pkg, settling))
	}
	opts.Math = request.Math || f.Spec != nil && f.Spec.MathInts
	opts.Rewrites = request.Rewrites || f.Spec != nil && f.Spec.Rewrites != nil
	if spec := l.world.Program.SpecOf(root); spec != nil && request.Callee != "" {
		// What a callee assumes of its own runs is not granted by its callers.
		opts.Directives = &program.Spec{Func: &directive.Func{Decl: spec.Decl}, Pre: spec.Pre, Post: spec.Post}
	} else if (f.Spec != nil || request.Conventions.Wary) && request.Callee == "" {
		opts.Directives = l.withAtoms(f, request.Atoms)
	}
	if request.Conventions.Wary {
		opts.Public = l.Conventions.IsChosenByClients
	}
	if request.IfLarge && !l.isLargeAndConcurrent(root) {
		return nil, concurrent.ErrUnfit
	}
	privacy := l.privacy(&opts, request.Guard)
	m := exec.New(ctx, l.world, f.Name, opts)
	m.Lender = lender
	if err = cuts.ErrConcurrent; !concurrent.Model(request.Model).OnlyProves() {
		err = m.Bounded(func() error { return cuts.Build(m) })
	}
	if errors.Is(err, cuts.ErrConcurrent) && lender == nil {
		m = exec.New(ctx, l.world, f.Name, opts)
		err = concurrent.Build(ctx, m, concurrent.Options{Model: concurrent.Model(request.Model), Eventual: request.Eventual, Unreduced: request.Unreduced, Conventions: request.Conventions, Privacy: privacy})
		m.System.Leads.Atoms = append(m.System.Leads.Atoms, waitAtoms(f)...)
	}
	if err != nil {
		return nil, err
	}
	if claimed.DriverNamed(request.Driver).Client == program.AmidCalls && letsReceiverEscape(m, claimed.SSA) {
		return nil, errors.New("the receiver can be reached in other ways than through its methods")
	}
	m.System.Leads.Guarded = request.Goal == Temporal && !request.Strict && request.Callee == "" && l.takesGuarded(root)
	if request.Eventual {
		// A run that crashes has ended, which is all that the claim asks.
		m.System.Assumes = slices.DeleteFunc(m.System.Assumes, func(text string) bool { return text == exec.CrashesAreExcused })
	}
	return m.System, nil
}

func (l *Lowerer) isLargeAndConcurrent(fn *ssa.Function) bool {
	const large = 1500
	summary := l.world.Effects.Of(fn)
	return summary.Has(effects.Synchronises) && summary.Weight > large
}

// Cycle gives the first declared function of those that f is recursive with, and the number of them all.
func (l *Lowerer) Cycle(f *program.Func) (first *ssa.Function, size int) {
	cycle := l.world.Flows.Cycle(f.SSA)
	if i := slices.IndexFunc(cycle, func(fn *ssa.Function) bool { return fn.Parent() == nil && fn.Syntax() != nil }); i >= 0 {
		first = cycle[i]
	}
	return first, len(cycle)
}

// HasLoops reports whether f gets the claim `loops`: it has a loop that is no service loop, or is recursive.
func (l *Lowerer) HasLoops(f *program.Func) bool {
	return l.world.Program.Build(f.SSA) && (l.hasLoops(f.SSA) || l.recurs(f.SSA))
}

func (l *Lowerer) hasLoops(fn *ssa.Function) bool {
	if flow.IsYield(fn) || slices.ContainsFunc(fn.AnonFuncs, l.hasLoops) {
		return true
	}
	if !flow.HasCycle(fn) {
		return false
	}
	body := l.world.Flows.Of(fn)
	return slices.ContainsFunc(body.Loops, func(loop *flow.Loop) bool { return !cuts.IsService(l.world, body, loop) })
}

func (l *Lowerer) recurs(fn *ssa.Function) bool {
	return l.world.Flows.Cycle(fn) != nil || slices.ContainsFunc(fn.AnonFuncs, l.recurs)
}

// OnlyComputes reports whether f, with all that it calls, neither waits nor sleeps.
func (l *Lowerer) OnlyComputes(f *program.Func) bool {
	return !l.world.Effects.Of(f.SSA).Has(effects.Synchronises | effects.Waits | effects.Starts | effects.Sleeps | effects.Blocks)
}

// OwesRequires reports whether f calls a function that has a precondition.
func (l *Lowerer) OwesRequires(f *program.Func) bool {
	if !l.world.Program.Build(f.SSA) {
		return false
	}
	summary := l.world.Effects.Of(f.SSA)
	callees := l.world.Effects.Callees(summary, nil, l.world.Effects.Registered(f.SSA.Pkg.Pkg))
	return summary.Has(effects.Requires) || callees.Effects.Has(effects.Requires) || slices.ContainsFunc(callees.All, func(fn *ssa.Function) bool {
		spec := l.world.Program.SpecOf(fn)
		return spec != nil && len(spec.Pre) > 0
	})
}

// ReturnedCode gives the position of a literal that may hang, if f does no more than return it.
func (l *Lowerer) ReturnedCode(f *program.Func) token.Position {
	fn := f.SSA
	returnsCode := slices.ContainsFunc(slices.Collect(fn.Signature.Results().Variables()), func(v *types.Var) bool {
		_, ok := v.Type().Underlying().(*types.Signature)
		return ok
	})
	if returnsCode && !flow.HasCycle(fn) && !l.world.Effects.Of(fn).Has(effects.Starts) {
		for _, literal := range fn.AnonFuncs {
			if !flow.OnlyCalled(literal) && !flow.IsYield(literal) && l.world.Effects.Of(literal).Has(effects.Loops|effects.Waits) {
				return l.world.Program.Fset.Position(literal.Pos())
			}
		}
	}
	return token.Position{}
}
