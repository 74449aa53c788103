package exec

import (
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Part is a half of the goal Loops. A run that never ends either stays in one call or makes ever deeper ones,
// so the two halves make the whole, and the second is the same for all the functions of a cycle.
type Part uint8

// The parts.
const (
	BothParts Part = iota
	OwnLoops       // the root's loops end, given that the other functions of its cycle return, and its own calls of itself
	Recursion      // no run goes round the root's cycle for ever, from whatever call it starts
)

// recursWith reports whether calls of fn count as the recursion of the root.
func (m *Machine) recursWith(fn *ssa.Function) bool {
	return m.Part != OwnLoops && slices.Contains(m.Flows.Cycle(fn), m.Root)
}

// owns reports whether the function literals of the declared function fn are followed as the root's are.
func (m *Machine) owns(fn *ssa.Function) bool {
	return fn == m.Root || m.Part == Recursion && m.recursWith(fn)
}

// excuses reports whether the loops of fn need no proof.
func (m *Machine) excuses(fn *ssa.Function) bool {
	return m.Part == Recursion || flow.Outermost(fn) != m.Root
}

// keepOnlyNumbers forgets the objects, types and code that the arguments of an outlined call stand for. All calls of
// a function then look alike, which spares a large cycle many passes.
func (s *State) keepOnlyNumbers() {
	for sc := range s.Scalars {
		switch tb := s.Terms; sc.Leaf.Class {
		case layout.Object:
			s.Set(sc.Site, tb.Int(WildObject))
		case layout.Source, layout.Tag, layout.Code:
			if sc.Term.Op != term.OpVar || !slices.Equal(s.Cases(sc.Term), symbolic.OutsideCases) {
				s.Set(sc.Site, s.Draw("argument", s.OutsideShape(sc.Leaf), symbolic.Idle))
			}
		}
	}
	maps.DeleteFunc(s.Memory, func(cell Cell, _ *term.Term) bool { return cell.Region >= 0 })
}

// followForLoops follows the root's own code and its iterators, and leaves the rest to the policy.
func (c *Call) followForLoops(body *flow.Func) {
	fn := c.Callee
	own := fn.Parent() != nil && c.owns(flow.Outermost(fn)) && (flow.OnlyCalled(fn) || c.cycle() != nil && !flow.IsYield(fn))
	cyclic := c.cycle() != nil && (own || c.recursWith(fn))
	iterates := c.iterates()
	switch {
	case cyclic && !c.inlines(body, true):
		c.descend()
	case cyclic || own && (len(body.Loops) > 0 || c.callsOwnCode(fn)):
		c.enterAs(c.excuses(fn))
	case iterates && c.cycle() == nil && len(c.Stack) < deepestStack:
		c.enterAs(false)
	case iterates && c.trustsIterator():
		c.passIterator()
	case iterates:
		c.GiveUp("the iterator %s is recursive", c.Name())
	case c.inlines(body, false):
		c.enterAs(true)
	default:
		c.skip()
	}
}

// idle reports whether nothing that was read so far can depend on the call.
func (c *Call) idle() bool {
	if c.Detail == Whole || len(c.handedCode()) > 0 || flow.IsYield(c.Callee) {
		return false
	}
	if v := c.Site.Value(); v != nil && len(*v.Referrers()) > 0 {
		return false
	}
	return c.unread(c.Effects.Of(c.Callee))
}

// unread reports whether nothing has been read so far that summary may write.
func (c *Call) unread(summary *effects.Summary) bool {
	c.weighed = append(c.weighed, summary)
	return !slices.ContainsFunc(c.Regions, func(r *memory.Region) bool { return c.readRegions[r] && c.Effects.Writes(summary, r.Region) })
}

// passesIdly makes in brief a call that is out of focus and writes through the given arguments only, if no loop reads
// what it writes there. Output is built by such calls, and they are dear to follow. It reports false if it does nothing.
func (c *Call) passesIdly(written []int) bool {
	if len(written) == 0 || !c.outOfFocus() || c.focusOf().hinted || c.madeWild {
		return false
	}
	summary := effects.Nothing()
	for _, i := range written {
		c.addReach(summary, c.Args[i], c.Layout(c.Types[i]))
	}
	// Any argument may bring code for the callee to call, as an operand of fmt.Append brings its String method.
	if c.reachOfArguments().Has(effects.Dynamic) || !c.unread(summary) {
		return false
	}
	c.passedIdly = true
	c.escapeOperands()
	c.Return(c.DrawValue("idle value", c.Results(), symbolic.Idle))
	return true
}

// worthRunning reports whether the goal has any interest in what the bottom frame does from block b on.
func (m *Machine) worthRunning(f *Frame, b *ssa.BasicBlock) bool {
	if m.Goal != Loops {
		return true
	}
	if m.useful[f.Func] == nil {
		m.useful[f.Func] = f.Func.Reaching(m.runsOwnCode)
	}
	return m.useful[f.Func][f.Func.Order(b)]
}

// runsOwnCode reports whether instr is a call that can run a loop or the recursion of the root.
func (m *Machine) runsOwnCode(instr ssa.Instruction) bool {
	call, ok := instr.(ssa.CallInstruction)
	if _, starts := instr.(*ssa.Go); !ok || starts {
		return false
	}
	if body := flow.YieldOf(call.Common()); body != nil {
		return m.Part != Recursion || m.Flows.Cycle(body) != nil
	}
	fn := flow.Callee(call.Common())
	if fn == nil || flow.PackagePath(fn) != flow.PackagePath(m.Root) {
		return false
	}
	cycle := m.Flows.Cycle(fn)
	if !m.owns(flow.Outermost(fn)) || fn.Parent() == nil {
		return m.recursWith(fn)
	}
	// A literal that is also deferred or handed on has a start of its own, which covers its loops but closes no cycle.
	return cycle != nil || flow.OnlyCalled(fn) && (m.Part != Recursion && flow.HasCycle(fn) || m.callsOwnCode(fn))
}

func (m *Machine) callsOwnCode(fn *ssa.Function) bool {
	return slices.ContainsFunc(fn.Blocks, func(b *ssa.BasicBlock) bool { return slices.ContainsFunc(b.Instrs, m.runsOwnCode) })
}

// NeedsOwnStart reports whether a literal in the root has a loop or takes part in recursion, and may run by calls that are not followed.
func (m *Machine) NeedsOwnStart(fn *ssa.Function) bool {
	// Where the body of a loop only takes part in the recursion, its iterator is followed or the run is given up.
	onlyRecurs := flow.IsYield(fn) && m.recursWith(fn) && len(fn.AnonFuncs) == 0
	return !flow.OnlyCalled(fn) && (flow.HasCycle(fn) || !onlyRecurs && m.callsOwnCode(fn))
}
