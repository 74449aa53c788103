package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// deepestStack bounds the calls that are inlined into each other.
const deepestStack = 250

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
		made := effects.Nothing()
		c.Effects.Adapt(made, fn)
		c.noteMade(made)
	}
	if contract := c.Library.Function(fn); contract != nil && flow.Outermost(c.Root) != fn {
		if c.Goal != Loops {
			c.System.Assume("library calls keep their built-in contracts")
		}
		if !c.passesIdly(contract.Written) {
			c.underContract = true
			c.endContract(c.applyContract(contract))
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
	case body == nil && flow.IsInstantiationWrapper(fn) && c.Program.InMainModule(fn) && !stdlib.Sealed(fn, c.Top().Func.SSA):
		c.passGeneric()
	case body == nil:
		c.passLibrary()
	case isWrapper(fn) && len(c.Stack) < deepestStack && !c.onStack(fn):
		c.enterAs(c.Top().Excused)
	case c.Goal == Loops:
		c.followForLoops(body)
	case !c.Program.InMainModule(fn):
		c.followLibrary(body)
	default:
		c.followMainModule(body)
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
		c.followMainModule(body)
	case c.Goal == Temporal && !c.isAccessor(c.Common):
		// An input that comes to its end answers each call.
		if c.Effects.Of(fn).Has(effects.Loops | effects.Synchronises) {
			c.AssumeReturns()
		}
		c.skip()
	default:
		c.apart()
	}
}

// readable returns the body of the callee, or nil if it has none that can be followed from caller.
func (c *Call) readable(caller *ssa.Function) *flow.Func {
	fn := c.Callee
	if path := flow.PackagePath(fn); (stdlib.Sealed(fn, caller) || stdlib.IsAbstract(path)) && path != flow.PackagePath(c.Root) {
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

// inlines asks the policy whether to follow the call into body.
func (c *Call) inlines(body *flow.Func, needed bool) bool {
	if len(c.Stack) >= deepestStack {
		return false
	}
	if c.Policy == nil {
		return needed && !c.onStack(c.Callee)
	}
	return c.Policy.Inlines(c.site(), body, needed)
}

// followLibrary makes a call of a library. The loops of one that is inlined need no proof,
// unless they are those of an iterator or turn on what the main module answers.
func (c *Call) followLibrary(body *flow.Func) {
	if c.inlines(body, false) {
		c.enterAs(flow.YieldOf(c.Common) == nil && !c.mayPoll())
	} else {
		c.passLibrary()
	}
}

// followMainModule inlines the callee or studies it apart. What the claim can see has to be inlined.
func (c *Call) followMainModule(body *flow.Func) {
	visible := c.Goal == Temporal && c.visible(c.Effects.Of(c.Callee))
	switch inlines := c.inlines(body, visible); {
	case inlines && c.onStack(c.Callee) && !visible && c.Goal == Temporal:
		// The run may also be followed from here, with the next call unrolled in its turn.
		c.mayDescend()
		c.enterAs(false)
	case inlines:
		c.enterAs(false)
	case !visible:
		c.apart()
	case c.onStack(c.Callee):
		c.GiveUp("the recursive call of %s is not followed, and it may wait or do something that the claim is about", c.Name())
	default:
		c.GiveUp("calls are nested more than %d deep", len(c.Stack))
	}
}

// skip passes over a call with a summary.
func (c *Call) skip() {
	c.advise(func(a Adviser, _ View) { a.Skipped(c.site()) })
	if c.readable(c.Top().Func.SSA) != nil {
		c.summarise(c.Effects.Of(c.Callee))
	} else {
		c.passUnread()
	}
}

// passLibrary passes over a library call.
func (c *Call) passLibrary() {
	if c.Goal == Temporal {
		if stdlib.RunsLater(c.Callee) && slices.Contains(c.Atoms, ltl.Atom{Kind: ltl.Finished}.String()) {
			c.GiveUp("%s starts a goroutine that is not followed", c.Name())
			return
		}
		c.AssumeReturns()
	}
	c.skip()
}

// AssumeReturns lists the assumption that this call returns.
func (c *Call) AssumeReturns() { c.System.AssumeAt(c.Name()+" returns", c.Position(c.Pos())) }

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
