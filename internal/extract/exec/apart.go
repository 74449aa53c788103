package exec

import (
	"fmt"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A callee that is not inlined is studied apart from its callers, once.

func (c *Call) apart() {
	if c.bodyOwes(c.Callee) && (c.Goal == Temporal || c.Callee != c.Root || c.Effects.Of(c.Callee).Has(effects.Dynamic)) {
		c.mayDescend()
	}
	c.skip()
}

// descend splits a call in two. Either the run goes into the callee and is of interest only
// if it never comes back, or it comes back and a summary stands for what happened in between.
func (c *Call) descend() {
	c.mayDescend()
	c.skip()
}

func (c *Call) mayDescend() {
	enters := c.Draw("enters "+c.Name(), Shape{Sort: term.Bool}, ts.VarInfo{Internal: true, Text: "whether the call never returns"})
	inner := *c
	inner.State = c.Fork(enters)
	inner.enterForGood()
	c.Restrict(c.Terms.Not(enters))
}

func (c *Call) enterForGood() {
	captures := c.captures()
	c.freeze()
	c.Stack = nil
	c.Push(c.Callee, nil, c.Args, captures)
	// One step for all the calls of a large type switch would be one large question about depths.
	site := ""
	if c.Detail == Outline && c.declaresAcyclic() {
		site = fmt.Sprint(c.Site.Pos())
	}
	c.stopAtEntry(site)
}

// StopAtEntry stops s at the start of its one frame, as a call that is studied apart from its callers.
func (s *State) StopAtEntry() { s.stopAtEntry("") }

// stopAtEntry merges s only with the states that give the same site.
func (s *State) stopAtEntry(site string) {
	if s.Part == Recursion && s.Detail == Outline {
		s.keepOnlyNumbers()
	}
	f := s.Top()
	f.Descended, f.Excused, f.context = true, s.Goal == Loops && s.excuses(f.Func.SSA), -f.context
	s.stop(Stop{Kind: AtEntry, Pos: f.Func.SSA.Pos(), Detail: site})
}
