package exec

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Precondition returns the conjunction of the `requires` of fn, for the given arguments.
func (s *State) Precondition(fn *ssa.Function, args []Value) *term.Term {
	all := s.Terms.True
	if spec := s.Program.SpecOf(fn); spec != nil {
		for _, e := range spec.Pre {
			all = s.Terms.And(all, s.Satisfies(e, CallScope(fn, args)))
		}
	}
	return all
}

// assert fails the runs on which holds is false.
func (s *State) assert(holds *term.Term, pos token.Pos, what string) {
	s.Fork(s.Terms.Not(holds)).stop(Stop{Kind: Failed, Pos: pos, Detail: what})
	s.Restrict(holds)
}

// checkStarted forks off a run for the goroutine that start starts, which must meet preconditions too.
func (s *State) checkStarted(start *ssa.Go) {
	follows := s.Draw("follows the goroutine", Shape{Sort: term.Bool}, ts.VarInfo{Internal: true})
	for _, c := range s.Fork(follows).Resolve(start) {
		if c.Callee != nil {
			c.checkPreconditions()
		}
		if _, isBuiltin := c.Common.Value.(*ssa.Builtin); isBuiltin || !c.running() {
			c.Abandon()
			continue
		}
		c.ClobberAll(c.Terms.True, "memory that is written before the goroutine runs")
		switch {
		case c.Callee == nil:
			c.answerUnknown(c.calleesOfTarget(false))
		case !c.Program.InMainModule(c.Callee):
			c.skip()
		case c.Program.Build(c.Callee) && (c.bodyOwes(c.Callee) || isWrapper(c.Callee)):
			c.enterForGood()
		}
		c.Abandon()
	}
	s.Restrict(s.Terms.Not(follows))
}

func (c *Call) checkPreconditions() {
	c.beforeCall()
	spec := c.Program.SpecOf(c.Callee)
	if c.Goal != Requires || spec == nil || isWrapper(c.Callee) || !c.Program.Build(c.Callee) {
		return
	}
	for _, e := range spec.Pre {
		c.assert(c.Satisfies(e, CallScope(c.Callee, c.Args)), c.Pos(), c.Name()+" requires "+e.Text)
	}
}

func (s *State) checkPostconditions(results Value) {
	if s.Duty != nil {
		s.checkReturn(results)
		return
	}
	f := s.Stack[0]
	args := make([]Value, len(s.Root.Params))
	for i := range args {
		args[i] = f.Slots[i]
	}
	which := s.Terms.Zero
	if len(s.Owed) > 1 {
		which = s.Variable("which guess", "guess", Rigid, Shape{Sort: term.Int, Range: term.Between(0, int64(len(s.Owed)-1))})
	}
	for i, promise := range s.Owed {
		// Each run checks one, so that none is proved from another that then fails.
		broken := s.Terms.And(s.Terms.Not(s.keeps(promise, s.NewState(), s.Root, args, results)), s.Terms.Eq(which, s.Terms.Int(int64(i))))
		s.Fork(broken).stop(Stop{Kind: Failed, Pos: s.Root.Pos(), Detail: promise.String()})
	}
	if s.Directives == nil || s.Owed != nil {
		return
	}
	scope := s.FrameScope(f).withResults(s.Machine, s.Root, results)
	scope.before, scope.old = s.NewState(), CallScope(s.Root, args).lookup
	for _, e := range s.Directives.Post {
		s.assert(s.Satisfies(e, scope), s.Pos(), "ensures "+e.Text)
	}
}

// keepPostconditions adds what the callee's `ensures` say of results, where they may be relied on.
func (c *Call) keepPostconditions(before *State, results Value) {
	spec := c.Program.SpecOf(c.Callee)
	if spec == nil || len(spec.Post) == 0 || !c.Program.Build(c.Callee) && spec.Trusted == nil {
		return
	}
	switch {
	case spec.Trusted != nil:
	case c.Callee == c.Root && c.Goal == Ensures && c.Owed == nil && c.Duty == nil:
	case c.Proved == nil || !c.Proved(c.Callee):
		return
	}
	entry := CallScope(c.Callee, c.Args)
	scope := Scope{lookup: func(s *State, v *types.Var) Value {
		if reassigned(c.Callee, v) {
			return s.GuessValue("the last value of "+v.Name(), v.Type())
		}
		return entry.lookup(s, v)
	}}.withResults(c.Machine, c.Callee, results)
	scope.before, scope.old = before, entry.lookup
	pre := before.Precondition(c.Callee, c.Args)
	c.Citing(ts.Provenance{Source: "the `ensures` of " + c.Name(), Lemma: spec.Trusted == nil}, func() {
		for _, e := range spec.Post {
			c.AssumeOfApprox(c.Terms.Implies(pre, c.Satisfies(e, scope)))
		}
	})
}

// reassigned reports whether fn may give its parameter v another value.
func reassigned(fn *ssa.Function, v *types.Var) bool {
	if origin := fn.Origin(); origin != nil && flow.IsInstantiationWrapper(fn) {
		fn = origin
	}
	return slices.ContainsFunc(fn.Params, func(p *ssa.Parameter) bool { return p.Pos() == v.Pos() && !effects.KeepsValue(p) })
}
