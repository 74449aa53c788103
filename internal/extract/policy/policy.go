// Package policy chooses what the machine inlines and what it slices away. It is not trusted:
// a bad choice makes a system coarser or larger, and never wrong.
package policy

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
)

// Standard is the policy of fairprove.
type Standard struct{}

// How much is inlined at each effort, in instructions of the callee and of all that it calls.
var (
	loopsWeight    = weights{0, 400, 4000}
	temporalWeight = weights{1500, 6000, 30000}
	libraryWeight  = weights{60, 200, 600}
)

type weights [exec.MaxEffort + 1]int

const (
	deepestLibrary = 4
	// SmallCycle is the most functions in a recursive cycle that are inlined into each other.
	SmallCycle = 3
)

// A choice is about one call.
type choice struct {
	exec.CallView
	body  *flow.Func
	cycle []*ssa.Function
}

// Inlines implements [exec.Policy].
func (Standard) Inlines(site exec.CallView, body *flow.Func, needed bool) bool {
	c := choice{site, body, site.Flows.Cycle(site.Callee)}
	switch {
	case c.Goal == exec.Loops && needed:
		return !(c.onStack() && c.recursNoFurther() || c.keepsCycleApart() && c.Callee.Parent() == nil)
	case c.Lender != nil && (c.Goal == exec.Loops || c.Duty != nil) && c.Callee.Parent() == nil && c.Program.InMainModule(c.Callee):
		return c.inlinesBesideLemmas()
	case c.Goal == exec.Loops:
		return c.tellsWhyLoopsEnd()
	case c.OutOfFocus():
		return false
	case !c.Program.InMainModule(c.Callee):
		return c.inlinesLibrary()
	}
	return c.inlinesMainModule(needed)
}

func (c choice) onStack() bool { return c.Activations(c.Callee) > 0 }

func (c choice) loopsWalkDown() bool { return len(c.body.Loops) > 0 && c.WalksDown() }

// tellsWhyLoopsEnd weighs a callee that is no part of the root's loops or recursion.
func (c choice) tellsWhyLoopsEnd() bool {
	if c.onStack() || c.Callee.Parent() == nil && slices.Contains(c.cycle, c.Root) || defersInLoop(c.body) || c.OutOfFocus() || c.Idle() || c.loopsWalkDown() {
		return false
	}
	return flow.IsYield(c.Callee) || c.returnsIterator() || c.worthInlining()
}

// inlinesLibrary takes library code that is small, or that is handed code of the main module to call.
func (c choice) inlinesLibrary() bool {
	depth := 0
	for i := range c.Depth() {
		if !c.Program.InMainModule(c.Frame(i).SSA) {
			depth++
		}
	}
	handed := slices.ContainsFunc(c.HandedCode(), c.Program.InMainModule) || flow.PackagePath(c.Callee) == "golang.org/x/sync/errgroup"
	weight := c.body.Size
	if len(c.body.Loops) > 0 {
		weight = max(weight, libraryWeight[1]+1)
	}
	switch {
	case c.cycle != nil && (c.onStack() || !handed) || defersInLoop(c.body) || !handed && c.loopsWalkDown():
		return false
	case handed && depth < 2*deepestLibrary && (len(c.body.Loops) <= 1 || c.Results().Len() == 0 && flow.YieldOf(c.Common) != nil):
		return true
	}
	return depth < deepestLibrary && (c.returnsIterator() || c.affordable(weight, libraryWeight))
}

// inlinesMainModule takes what it can afford and what the claim can see. Other callees
// are studied apart, once each, so that cost does not multiply with the depth of calls.
func (c choice) inlinesMainModule(visible bool) bool {
	switch {
	case c.onStack() && c.recursNoFurther():
		return false
	case visible:
		return true
	case c.keepsCycleApart() || c.loopsWalkDown():
		return false
	case c.onStack() && c.Goal == exec.Temporal:
		return true
	case c.Detail == exec.Focused:
		return c.worthInlining()
	}
	return c.affordable(c.Effects.Of(c.Callee).Weight, temporalWeight)
}

// keepsCycleApart reports whether the callee is in a cycle whose functions are not inlined into each other.
// Depths are easiest to compare from one entry to the next.
func (c choice) keepsCycleApart() bool {
	return len(c.cycle) > SmallCycle || len(c.cycle) > 1 && c.DeclaresAcyclic()
}

// recursNoFurther reports whether a recursive call is past the depth to which such calls are inlined.
func (c choice) recursNoFurther() bool {
	const unrolledWeight = 400
	if c.Goal == exec.Loops || c.Effects.Of(c.Callee).Weight > unrolledWeight {
		return true
	}
	if c.Effort < exec.MaxEffort {
		c.Leads.Coarse = true
		return true
	}
	return c.Activations(c.Callee) > 1
}

// affordable reports whether something of the given weight is inlined at this effort, and notes if it is at a higher one.
func (c choice) affordable(weight int, limits weights) bool {
	if weight > limits[c.Effort] && weight <= limits[exec.MaxEffort] {
		c.Leads.Coarse, c.Leads.Shallow = true, true
	}
	return weight <= limits[c.Effort]
}

// worthInlining weighs a callee whose loops need no proof. One that calls much else is judged by its own size.
func (c choice) worthInlining() bool {
	weight := c.Effects.Of(c.Callee).Weight
	if !c.Program.InMainModule(c.Callee) || c.cycle != nil || c.Depth() <= 2 {
		weight = min(max(weight, c.body.Size), c.body.Size<<min(c.Depth(), 30))
	}
	if len(c.body.Loops) > 0 {
		weight = max(weight, loopsWeight[1]+1)
	}
	return c.Depth() <= 2*c.Effort+2 && c.affordable(weight, loopsWeight)
}

// returnsIterator reports whether the result is a function that a range loop can take.
func (c choice) returnsIterator() bool {
	if c.Results().Len() != 1 || c.Depth() > deepestLibrary {
		return false
	}
	iterator, ok := c.Results().At(0).Type().Underlying().(*types.Signature)
	if !ok || iterator.Params().Len() != 1 || iterator.Results().Len() != 0 {
		return false
	}
	_, yields := iterator.Params().At(0).Type().Underlying().(*types.Signature)
	return yields
}

func defersInLoop(body *flow.Func) bool {
	return slices.ContainsFunc(body.Blocks, func(b *ssa.BasicBlock) bool {
		return body.InLoop(b) && slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Defer); return ok })
	})
}
