package exec

import (
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

// How much is inlined at each effort, in instructions of the callee and of all that it calls.
var (
	loopsWeight    = [MaxEffort + 1]int{0, 400, 4000}
	temporalWeight = [MaxEffort + 1]int{1500, 6000, 30000}
	libraryWeight  = [MaxEffort + 1]int{60, 200, 600}
)

const (
	deepestStack   = 40
	deepestLibrary = 4
	// SmallCycle is the most functions in a recursive cycle that are inlined into each other.
	SmallCycle = 3
)

// follow chooses among a contract, the callee's body and a summary.
func (c *Call) follow() {
	fn := c.Callee
	if spec := c.Program.SpecOf(fn); spec != nil && spec.Trusted != nil {
		c.System.Assume(c.Name() + " is trusted: " + spec.Trusted.Text)
		summary := c.reachOfArguments()
		summary.Add(c.Effects.VariablesWritten(fn))
		c.summarise(summary)
		return
	}
	if contract := c.Library.Function(fn); contract != nil && flow.Outermost(c.Root) != fn {
		if c.Goal != Loops {
			c.System.Assume("library calls keep their built-in contracts")
		}
		if !c.passesIdly(contract.Written) {
			c.Return(contract.Apply(c))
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
	case body == nil:
		c.assumeReturns(c.effectsUnseen())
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
		c.apart(c.Effects.Of(fn))
	}
}

// effectsUnseen summarises a callee whose body cannot be followed.
func (c *Call) effectsUnseen() *effects.Summary {
	summary := c.reachOfArguments()
	if flow.IsInstantiationWrapper(c.Callee) && !effects.Sealed(c.Callee, c.Top().Func.SSA) {
		summary.Add(c.Effects.Of(c.Callee))
	}
	if effects.WritesByReflection(c.Callee) {
		summary.Flags |= effects.WritesAll
	}
	return summary
}

// actsVisibly reports whether fn, which is handed to other code, may fire an event or take part in a wait.
func (m *Machine) actsVisibly(fn *ssa.Function) bool {
	if !m.Program.InMainModule(fn) {
		return effects.IsPrimitive(fn)
	}
	return m.mayFire(fn) || m.Effects.Of(fn).Has(effects.Synchronises)
}

// readable returns the body of the callee, or nil if it has none that can be followed from caller.
func (c *Call) readable(caller *ssa.Function) *flow.Func {
	fn := c.Callee
	if effects.Sealed(fn, caller) && flow.PackagePath(fn) != flow.PackagePath(c.Root) {
		return nil
	}
	if flow.IsInstantiationWrapper(fn) && !effects.SameLayouts(c.Layouts, fn.Signature, fn.Origin().Signature) {
		if origin := fn.Origin(); c.Program.InMainModule(fn) && (c.Effects.Of(origin).Has(owed[c.Goal]) ||
			c.Goal == Temporal && (c.actsVisibly(origin) || c.writesWatched(c.Effects.Of(origin)))) {
			c.GiveUp("%s is generic, and is called from generic code with other types", c.Name())
		}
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
		c.enterAs(flow.YieldOf(c.Common) == nil)
		return
	case depth < deepestLibrary && (c.returnsIterator() || c.affordable(weight, libraryWeight)):
		c.enterAs(true)
		return
	}
	c.assumeReturns(c.Effects.Of(c.Callee))
}

func (c *Call) handedCode() (fns []*ssa.Function) {
	for i, arg := range c.Args {
		fns = append(fns, c.KnownCode(arg, c.Types[i])...)
	}
	return fns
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
		c.apart(summary)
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
		c.apart(summary)
	}
}

// visible reports whether the callee may do something that the claim must see as it happens.
func (c *Call) visible(summary *effects.Summary) bool {
	if summary.Has(effects.Synchronises) || c.mayFire(c.Callee) || c.writesWatched(summary) {
		return true
	}
	if !summary.Has(effects.Dynamic) {
		return false
	}
	library := c.dispatch(summary).Library
	return c.Strict && len(c.Watched) > 0 || library.Has(effects.Synchronises) || c.writesWatched(library) || slices.ContainsFunc(c.callbacks(summary), func(fn *ssa.Function) bool {
		return c.actsVisibly(fn) || c.Program.InMainModule(fn) && c.writesWatched(c.Effects.Of(fn))
	})
}

func (c *Call) apart(summary *effects.Summary) {
	callsBack := summary.Has(effects.Dynamic) && slices.ContainsFunc(c.callbacks(summary), func(fn *ssa.Function) bool {
		return c.owes(fn)
	})
	if callsBack || summary.Has(owed[c.Goal]) && (c.Goal == Temporal || c.Callee != c.Root) {
		c.descend()
	} else {
		c.skip()
	}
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

// skip passes over a call with a summary read from the callee's source.
func (c *Call) skip() {
	c.noteSkipped()
	if body := c.readable(c.Top().Func.SSA); body != nil {
		c.summarise(c.Effects.Of(c.Callee))
	} else if c.running() {
		c.summarise(c.effectsUnseen())
	}
}

// assumeReturns passes over a library call.
func (c *Call) assumeReturns(summary *effects.Summary) {
	if c.Goal == Temporal {
		if c.Callee.String() == "iter.newcoro" && slices.Contains(c.Atoms, ltl.Atom{Kind: ltl.Finished}.String()) {
			c.GiveUp("iter.Pull starts a goroutine that is not followed")
			return
		}
		if fn := c.hiddenCode(summary); fn != nil {
			c.GiveUp("%s is not followed, and may call %s, which loops, waits or fires events", c.Name(), fn.Name())
			return
		}
		c.System.Assume(c.Name() + " returns")
	} else {
		c.mayCallBack()
	}
	c.summarise(summary)
}

// hiddenCode returns a function that the claim must see run, and that a library call with the given summary may call, or nil.
// A method that it is not handed, but finds in memory, is taken to return.
func (c *Call) hiddenCode(summary *effects.Summary) *ssa.Function {
	if c.Callee.String() == "sync.NewCond" {
		return nil
	}
	handed, found := c.handedCode(), slices.Clone(c.dispatch(summary).Targets)
	for _, fn := range handed {
		if !c.Program.InMainModule(fn) && fn.Parent() != nil {
			found = append(found, c.dispatch(c.Effects.Of(fn)).Targets...)
		}
	}
	for i, fn := range slices.Concat(handed, found) {
		mustReturn := i < len(handed) || fn.Parent() != nil
		if c.mayFire(fn) || mustReturn && (c.actsVisibly(fn) || c.Program.InMainModule(fn) && c.Effects.Of(fn).Has(effects.Loops)) {
			return fn
		}
	}
	return nil
}

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }
