package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// How much is inlined at each effort, in instructions of the callee and of all that it calls.
var (
	loopsWeight    = [MaxEffort + 1]int{0, 400, 4000}
	temporalWeight = [MaxEffort + 1]int{1500, 6000, 30000}
	libraryWeight  = [MaxEffort + 1]int{60, 200, 600}
)

const (
	deepestStack   = 250
	deepestLibrary = 4
	// SmallCycle is the most functions in a recursive cycle that are inlined into each other.
	SmallCycle = 3
)

// follow chooses among a contract, the callee's body and a summary.
func (c *Call) follow() {
	fn := c.Callee
	if spec := c.Program.SpecOf(fn); spec != nil && spec.Trusted != nil {
		if c.Goal == Temporal && c.mayFire(fn) {
			c.GiveUp("%s is trusted, so it is not followed, but it may fire an event of the claim", c.Name())
			return
		}
		c.System.Assume(c.Name() + " is trusted: " + spec.Trusted.Text)
		summary := c.reachOfArguments()
		summary.Add(c.Effects.VariablesWritten(fn))
		c.summarise(summary)
		return
	}
	if c.Program.InMainModule(c.Top().Func.SSA) && (!c.Program.InMainModule(fn) || c.Library.Function(fn) != nil) {
		made := &effects.Summary{}
		c.Effects.Adapt(made, fn)
		c.noteMade(made)
	}
	if contract := c.Library.Function(fn); contract != nil && flow.Outermost(c.Root) != fn {
		if c.Goal != Loops {
			c.System.Assume("library calls keep their built-in contracts")
		}
		if !c.passesIdly(contract.Written) {
			c.underContract = true
			c.endContract(contract.Apply(c))
		}
		return
	}
	c.followSource()
}

// followSource makes a call that no contract stands for.
func (c *Call) followSource() {
	switch fn, body := c.Callee, c.readable(c.Top().Func.SSA); {
	case !c.running():
	case (c.isFinite() || c.isAccessor(c.Common) || c.settlesAs(c.Site) != nil) && !isWrapper(fn):
		c.passDeclared(body)
	case body == nil && flow.IsInstantiationWrapper(fn) && c.Program.InMainModule(fn) && !effects.Sealed(fn, c.Top().Func.SSA):
		c.passGeneric()
	case body == nil:
		c.assumeReturns()
	case isWrapper(fn) && len(c.Stack) < deepestStack && !c.onStack(fn):
		c.enterAs(c.Top().Excused)
	case c.Goal == Loops:
		c.followForLoops(body)
	case c.outOfFocus():
		c.skip()
	case !c.Program.InMainModule(fn):
		c.followLibrary(body)
	default:
		c.followMainModule()
	}
}

// passDeclared makes a call of which a directive says what it gives.
func (c *Call) passDeclared(body *flow.Func) {
	switch fn := c.Callee; {
	case c.Goal == Loops && body != nil && c.recursWith(fn):
		c.descend()
	case c.Goal == Loops || body == nil || !c.Program.InMainModule(fn):
		c.skip()
	case c.Goal == Temporal && (c.mayFire(fn) || c.writesWatched(c.Effects.Of(fn))), c.isAccessor(c.Common) && c.Goal == Temporal && c.visible(c.Effects.Of(fn)):
		c.followMainModule()
	case c.Goal == Temporal && !c.isAccessor(c.Common):
		// An input that comes to its end answers each call.
		if c.Effects.Of(fn).Has(effects.Loops | effects.Synchronises) {
			c.System.Assume(c.Name() + " returns")
		}
		c.skip()
	default:
		c.apart()
	}
}

// readable returns the body of the callee, or nil if it has none that can be followed from caller.
func (c *Call) readable(caller *ssa.Function) *flow.Func {
	fn := c.Callee
	if effects.Sealed(fn, caller) && flow.PackagePath(fn) != flow.PackagePath(c.Root) {
		return nil
	}
	if flow.IsInstantiationWrapper(fn) && !effects.SameLayouts(c.Layouts, fn.Signature, fn.Origin().Signature) {
		return nil
	}
	return c.Flows.Of(fn)
}

func isWrapper(fn *ssa.Function) bool {
	return fn.Synthetic != "" && fn.Syntax() == nil || flow.IsInstantiationWrapper(fn)
}

func (c *Call) cycle() []*ssa.Function { return c.Flows.Cycle(c.Callee) }

// keepsCycleApart reports whether the callee is in a cycle whose functions are not inlined into each other.
// Depths are easiest to compare from one entry to the next.
func (c *Call) keepsCycleApart() bool {
	return len(c.cycle()) > SmallCycle || len(c.cycle()) > 1 && c.declaresAcyclic()
}

func (c *Call) enterAs(excused bool) { c.Enter().Excused = excused }

func (s *State) activations(fn *ssa.Function) (n int) {
	for _, f := range s.Stack {
		if f.Func.SSA == fn && f.starts == nil {
			n++
		}
	}
	return n
}

func (s *State) onStack(fn *ssa.Function) bool { return s.activations(fn) > 0 }

// affordable reports whether something of the given weight is inlined at this effort, and notes if it is at a higher one.
func (c *Call) affordable(weight int, limits [MaxEffort + 1]int) bool {
	if weight > limits[c.Effort] && weight <= limits[MaxEffort] {
		c.System.Leads.Coarse, c.System.Leads.Shallow = true, true
	}
	return weight <= limits[c.Effort] && len(c.Stack) < deepestStack
}

// returnsIterator reports whether the result is a function that a range loop can take.
func (c *Call) returnsIterator() bool {
	if c.Results().Len() != 1 || len(c.Stack) > deepestLibrary {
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

// recursNoFurther reports whether a recursive call is past the depth to which such calls are inlined.
func (c *Call) recursNoFurther() bool {
	const unrolledWeight = 400
	if c.Goal == Loops || c.Effects.Of(c.Callee).Weight > unrolledWeight {
		return true
	}
	if c.Effort < MaxEffort {
		c.System.Leads.Coarse = true
		return true
	}
	return c.activations(c.Callee) > 1
}

// followLibrary inlines library code that is small, or that is handed code of ours to call.
func (c *Call) followLibrary(body *flow.Func) {
	depth := 0
	for _, f := range c.Stack {
		if !c.Program.InMainModule(f.Func.SSA) {
			depth++
		}
	}
	handed := slices.ContainsFunc(c.handedCode(), c.Program.InMainModule) || flow.PackagePath(c.Callee) == "golang.org/x/sync/errgroup"
	weight := body.Size
	if len(body.Loops) > 0 {
		weight = max(weight, libraryWeight[1]+1)
	}
	switch {
	case c.cycle() != nil && (c.onStack(c.Callee) || !handed) || defersInLoop(body) || len(body.Loops) > 0 && !handed && c.walksDown():
	case handed && depth < 2*deepestLibrary && (len(body.Loops) == 0 || c.Results().Len() == 0 && flow.YieldOf(c.Common) != nil || len(body.Loops) == 1):
		c.enterAs(flow.YieldOf(c.Common) == nil && !c.mayPoll())
		return
	case depth < deepestLibrary && (c.returnsIterator() || c.affordable(weight, libraryWeight)):
		c.enterAs(!c.mayPoll())
		return
	}
	c.assumeReturns()
}

// followMainModule inlines what it can afford and what the claim can see. Other callees
// are studied apart, once each, so that cost does not multiply with the depth of calls.
func (c *Call) followMainModule() {
	fn, summary := c.Callee, c.Effects.Of(c.Callee)
	visible := c.Goal == Temporal && c.visible(summary)
	recurs := c.onStack(fn) && c.recursNoFurther()
	switch {
	case recurs && visible:
		c.GiveUp("the recursive call of %s may fire events, wait, or change what the claim observes", c.Name())
	case recurs || (c.keepsCycleApart() || len(c.Flows.Of(fn).Loops) > 0 && c.walksDown()) && !visible:
		c.apart()
	case visible && len(c.Stack) >= deepestStack:
		c.GiveUp("calls are nested more than %d deep", deepestStack)
	case c.onStack(fn) && !visible && c.Goal == Temporal:
		// The run may also be followed from here, with the next call unrolled in its turn.
		c.mayDescend()
		c.enterAs(false)
	case c.Detail == Focused && !c.worthInlining(c.Flows.Of(fn)):
		c.skip()
	case visible || c.Detail == Focused || c.affordable(summary.Weight, temporalWeight):
		c.enterAs(false)
	default:
		c.apart()
	}
}

// skip passes over a call with a summary.
func (c *Call) skip() {
	if c.noteSkipped(); c.readable(c.Top().Func.SSA) != nil {
		c.summarise(c.Effects.Of(c.Callee))
	} else {
		c.passUnread()
	}
}

// assumeReturns passes over a library call.
func (c *Call) assumeReturns() {
	if c.Goal == Temporal {
		if effects.RunsLater(c.Callee) && slices.Contains(c.Atoms, ltl.Atom{Kind: ltl.Finished}.String()) {
			c.GiveUp("%s starts a goroutine that is not followed", c.Name())
			return
		}
		c.System.Assume(c.Name() + " returns")
	}
	c.skip()
}

// passGeneric makes a call from generic code of a generic function that sees its arguments as other types, and so cannot be followed.
func (c *Call) passGeneric() {
	origin := c.Callee.Origin()
	if c.owes(origin) || c.bodyOwes(c.Callee) || c.Goal == Loops && c.recursWith(origin) || c.Goal == Temporal && c.visible(c.Effects.Of(c.Callee)) {
		c.GiveUp("%s is generic, and is called from generic code with other types", c.Name())
		return
	}
	c.passUnread()
}

// mayPoll reports whether the end of a loop in the library function may depend on what code of the main module answers.
func (c *Call) mayPoll() bool {
	return c.Goal == Temporal && !c.isFinite() && c.calleesOf(c.Effects.Of(c.Callee)).Polled != nil
}

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }
