package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Call is a call whose target is resolved, about to be made in State.
type Call struct {
	*State
	Site   ssa.CallInstruction
	Common *ssa.CallCommon
	// Callee is nil for a builtin, and for a call into the environment.
	Callee *ssa.Function
	// Target is the interface or function value that is called, if there is one.
	Target Value
	// Args holds the arguments, after the receiver if Callee has one, and Types their types.
	Args  []Value
	Types []types.Type
	// Picked says that a counterexample may choose the outcome, as it may for the environment.
	Picked bool
	// Awaited says that the concurrent model has seen to the waits of the call.
	Awaited bool
	// Outcome, if set, has the last word on the results.
	Outcome func(*Call, Value) Value

	underContract bool  // a contract stands for Callee
	modelled      []int // the arguments whose methods that contract has carried out itself
}

// operandsOf lists what a call evaluates: the value that is called unless it is a constant, and the arguments.
func operandsOf(call *ssa.CallCommon) []ssa.Value {
	switch call.Value.(type) {
	case *ssa.Function, *ssa.Builtin:
		return call.Args
	}
	return append([]ssa.Value{call.Value}, call.Args...)
}

func (s *State) operands(call *ssa.CallCommon) []Value {
	values := make([]Value, 0, len(call.Args)+1)
	for _, v := range operandsOf(call) {
		values = append(values, s.Value(v))
	}
	return values
}

// Resolve returns the calls that site can make, each in a state of its own; s itself may be one of them.
// The runs on which the target is nil fail.
func (s *State) Resolve(site ssa.CallInstruction) []*Call {
	return s.resolve(site, site.Common(), s.operands(site.Common()))
}

func (s *State) resolve(site ssa.CallInstruction, common *ssa.CallCommon, operands []Value) []*Call {
	tb := s.Terms
	c := Call{State: s, Site: site, Common: common, Args: operands}
	for _, arg := range common.Args {
		c.Types = append(c.Types, arg.Type())
	}
	if len(operands) == len(common.Args) {
		c.Callee, _ = common.Value.(*ssa.Function)
		return []*Call{&c}
	}
	c.Target, c.Args = operands[0], operands[1:]
	if _, generic := types.Unalias(common.Value.Type()).(*types.TypeParam); generic && (common.IsInvoke() || len(c.Target) == 1) {
		s.Escape(c.Target, common.Value.Type())
		c.Target = nil
		return []*Call{&c}
	}
	which := c.Target[0]
	s.checkNotNil(which)
	var calls []*Call
	outside := false
	for _, k := range s.Cases(which) {
		if k > 0 && (common.IsInvoke() || k == outsideCode) {
			outside = true
		} else if k != 0 {
			calls = c.addCase(calls, tb.Eq(which, tb.Int(k)), k)
		}
	}
	if outside && common.IsInvoke() {
		calls = c.addCase(calls, tb.Gt(which, tb.Zero), 0)
	} else if outside {
		calls = c.addCase(calls, tb.Eq(which, tb.Int(outsideCode)), 0)
	}
	if len(calls) != 1 || calls[0].State != s {
		s.Abandon()
	}
	return calls
}

// addCase adds the call that is made if cond holds, to the known type or code k, or else to the environment.
func (c Call) addCase(calls []*Call, cond *term.Term, k int64) []*Call {
	if cond = c.Decide(cond); cond.IsFalse() || !c.running() {
		return calls
	}
	if !cond.IsTrue() {
		c.State = c.Fork(cond)
	}
	switch {
	case k > 0:
		c.Callee = c.FunctionOfCode(k)
		if len(effects.ParamTypes(c.Callee.Signature)) != len(c.Args) || !c.sameLeaves(c.Callee.Signature) {
			c.GiveUp("a function value is called as another type, by generic code")
			return calls
		}
	case k < 0:
		held, method := c.TypeOfTag(k), c.Common.Method
		selection := c.Program.SSA.MethodSets.MethodSet(held).Lookup(method.Pkg(), method.Name())
		if selection == nil {
			c.Prune()
			return calls
		}
		c.Callee = c.Program.SSA.MethodValue(selection)
		c.Args = append([]Value{c.Unbox(c.Target, held)}, c.Args...)
		c.Types = append([]types.Type{held}, c.Types...)
		if c.Callee == nil || !c.sameLeaves(c.Callee.Signature) {
			c.GiveUp("the method %s is called as another type, by generic code", method.Name())
			return calls
		}
	}
	return append(calls, &c)
}

// sameLeaves reports whether a function of signature sig takes and gives values laid out as c expects.
func (c *Call) sameLeaves(sig *types.Signature) bool {
	return c.Layout(sig.Results()).Key == c.Layout(c.Results()).Key &&
		slices.EqualFunc(effects.ParamTypes(sig), c.Types, func(a, b types.Type) bool { return c.Layout(a).Key == c.Layout(b).Key }) ||
		!mentionsTypeParameter(sig) && !mentionsTypeParameter(c.Common.Signature())
}

func (s *State) call(site ssa.CallInstruction, operands []Value) {
	if marker := s.Program.Marker(site.Common()); marker != nil {
		s.Complete(nil)
		if marker.Event != "" {
			s.System.Leads.Atoms = appendNew(s.System.Leads.Atoms, marker.Event)
			s.Fire(marker.Pos, s.events[marker.Event])
		}
		return
	}
	if s.Announce(site) {
		return
	}
	s.makeAll(s.resolve(site, site.Common(), operands))
}

func (s *State) makeAll(calls []*Call) {
	for _, c := range calls {
		if c.Make(); c.State != s {
			c.Yield()
		}
	}
}

// CallInstead calls fn, a function value of type t with no parameters, in place of the call at site, which has the same results.
func (s *State) CallInstead(site ssa.CallInstruction, fn Value, t types.Type) {
	s.makeAll(s.resolve(site, &ssa.CallCommon{Value: ssa.NewConst(nil, t)}, []Value{fn}))
}

// Results gives the types of the results of c.
func (c *Call) Results() *types.Tuple { return c.Common.Signature().Results() }

// Make makes the call in the way that suits its target and the goal.
func (c *Call) Make() {
	c.wroteAt = c.Site.Pos()
	if !c.running() || c.Hooks != nil && c.Hooks.Call(c) {
		return
	}
	if builtin, ok := c.Common.Value.(*ssa.Builtin); ok {
		c.builtin(builtin.Name())
		return
	}
	if c.Hooks == nil && stdlib.Acquiring(c.Callee, c.Common) {
		if c.afterWaiting(); Waits(c.Site) {
			c.Check(c.GuessBool("whether a wait ends"))
		}
	} else if c.Callee != nil && flow.PackagePath(c.Callee) == "sync/atomic" {
		c.letStartedWrite()
		c.noteRelinks(c.Effects.OfAtomicStore(c.Common))
	}
	if stdlib.RunsLater(c.Callee) && (c.Hooks == nil || flow.PackagePath(c.Callee) == "iter") {
		c.escapeOperands()
		c.leaveWork(effects.Nothing(), c.handedCode())
	}
	if c.Callee == nil {
		c.callEnvironment()
		return
	}
	c.checkPreconditions()
	switch stdlib.Ending(c.Callee) {
	case stdlib.EndsProgram:
		c.end(Quit)
	case stdlib.EndsGoroutine:
		c.Raise(Goexit, c.Zero(anyType))
	case stdlib.AlwaysPanics:
		c.Raise(Explicit, c.somePanic())
	default:
		c.follow()
	}
}

// Return ends the call with the given results, as the leaves of their tuple.
func (c *Call) Return(results ...Value) {
	all := slices.Concat(results...)
	if c.Outcome != nil && c.running() {
		all = c.Outcome(c, all)
	}
	c.resume(all)
}

// resume hands the results of a call to the innermost frame, which made it.
func (s *State) resume(results Value) {
	if !s.running() {
		return
	}
	if f := s.Top(); f.deferring() {
		f.Defers, f.announced = f.Defers[:len(f.Defers)-1], false
	} else {
		s.limitFailures(results)
		s.Complete(results)
	}
}

// Enter follows the call into the body of its callee.
func (c *Call) Enter() *Frame {
	return c.Push(c.Callee, c.Site, c.Args, c.captures())
}

func (c *Call) captures() []Value {
	if len(c.Callee.FreeVars) == 0 {
		return nil
	}
	return c.Captures(c.Target, c.Callee)
}

// Push starts a call of fn, which has a body, made at site. On an empty stack,
// calls with different sites have different objects.
func (s *State) Push(fn *ssa.Function, site ssa.Instruction, args, captures []Value) *Frame {
	key := callContext{site: site, fn: fn}
	if len(s.Stack) > 0 {
		key.parent = s.Top().context
	}
	if s.contexts[key] == 0 {
		s.contexts[key] = len(s.contexts) + 1
	}
	f := &Frame{Func: s.Flows.Of(fn), Slots: map[int]Value{}, context: s.contexts[key], owner: s.owner}
	if f.Block = fn.Blocks[0]; s.Detail != Outline || s.declaresAcyclic() {
		s.noteMade(s.Effects.Finds(fn))
	}
	for i, v := range slices.Concat(args, captures) {
		if len(v) > 0 {
			f.Slots[i] = v
		}
	}
	s.Stack = append(s.Stack, f)
	return f
}

// resultHooks are [Hooks] that are offered the results of the root. They report true if they have paused the state.
type resultHooks interface {
	Results(s *State, results Value) bool
}

func (s *State) returnFromFrame(results Value) {
	if len(s.Stack) > 1 {
		callee := s.Top().Func.SSA
		s.Stack = s.Stack[:len(s.Stack)-1]
		s.limitFollowed(callee, results)
		s.resume(results)
		s.Yield()
		return
	}
	if s.Goal == Ensures && !s.Stack[0].Descended {
		s.checkPostconditions(results)
	}
	if hooks, ok := s.Hooks.(resultHooks); ok && !s.Stack[0].Descended && s.Stack[0].Func.SSA == s.Root && hooks.Results(s, results) {
		return
	}
	s.end(Returned)
}

// end stops a goroutine that has nothing left to do.
func (s *State) end(kind StopKind) {
	switch {
	case s.Goal != Temporal:
		s.Abandon()
	case s.Stack[0].Descended:
		s.Prune()
	default:
		s.stop(Stop{Kind: kind, Pos: s.Pos()})
	}
}

// Name gives the callee as messages call it.
func (c *Call) Name() string {
	if c.Callee == nil {
		if name := c.Spelling(c.Site); name != "" {
			return name
		}
		return "a function value"
	}
	fn := flow.Outermost(c.Callee)
	if fn.Origin() != nil {
		fn = fn.Origin()
	}
	if object, ok := fn.Object().(*types.Func); ok && object.Pkg() != nil {
		if recv := object.Signature().Recv(); recv != nil {
			return "(" + types.TypeString(recv.Type(), (*types.Package).Name) + ")." + object.Name()
		}
		return object.Pkg().Name() + "." + object.Name()
	}
	return fn.Name()
}

// Info describes the inputs that stand for the outcome of c.
func (c *Call) Info() ts.VarInfo { return ts.VarInfo{Approx: !c.Picked, Text: c.Name()} }
