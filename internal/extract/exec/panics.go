package exec

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Check raises a run-time error on the runs where ok is false. s goes on with the others.
func (s *State) Check(ok *term.Term) {
	if s.outOfFocus() {
		return
	}
	if ok = s.Decide(ok); ok.IsTrue() || !s.running() {
		return
	}
	if s.errorsMatter() {
		s.Fork(s.Terms.Not(ok)).Fault()
	} else if s.Goal == Temporal {
		s.System.Assume(CrashesAreExcused)
	}
	s.Path = s.Terms.And(s.Path, ok)
}

// CrashesAreExcused is the assumption that a claim rests on if the function can crash.
const CrashesAreExcused = "a run that crashes with a run-time error need not keep the rest of the claim"

// errorsMatter reports whether more follows from a run-time error than the end of the run.
func (s *State) errorsMatter() bool {
	return s.Goal == Temporal && s.Strict || slices.ContainsFunc(s.Stack, func(f *Frame) bool { return len(f.Defers) > 0 })
}

// Fault raises a run-time error.
func (s *State) Fault() {
	if s.running() {
		s.Raise(RuntimeError, s.somePanic())
	}
}

// somePanic returns the value of a panic that is not modelled in detail.
func (s *State) somePanic() Value {
	shape := Shape{Sort: term.Int, Range: term.AtLeast(1), Cases: []int64{1}}
	if s.Program.Godebug(s.Root).PanicNil {
		shape.Range, shape.Cases = term.AtLeast(0), []int64{0, 1}
	}
	tag := s.Unknowable("the type of a panic", shape)
	return Value{tag, s.Terms.Int(ForeignObject), s.Unknowable("the value of a panic", Shape{Sort: term.Int, Range: symbolic.NaturalRange})}
}

// Raise starts to unwind the stack. It is the last thing that s does in its instruction.
func (s *State) Raise(why Panic, thrown Value) {
	if !s.running() {
		return
	}
	if why == Explicit && !s.Program.Godebug(s.Root).PanicNil {
		// panic(nil) panics with an error of the runtime.
		thrown = s.Choose(s.Decide(s.Terms.Eq(thrown[0], s.Terms.Zero)), s.somePanic(), thrown)
	}
	for {
		f := s.Top()
		if f.deferring() && len(f.Defers) > 0 {
			f.Defers = f.Defers[:len(f.Defers)-1]
		}
		if f.Panic == Goexit && why != Goexit {
			s.GiveUp("a deferred call panics during runtime.Goexit")
			return
		}
		if len(f.Defers) > 0 {
			f.Block, f.Index, f.Panic, f.Thrown, f.announced = nil, 0, why, thrown, false
			s.trim(len(s.Stack) - 1)
			s.Yield()
			return
		}
		if len(s.Stack) == 1 {
			s.endWith(why)
			return
		}
		s.Stack = s.Stack[:len(s.Stack)-1]
	}
}

func (s *State) endWith(why Panic) {
	switch {
	case why == Goexit:
		s.end(Goexited)
	case why == Explicit || s.Strict:
		s.end(Panicked)
	default:
		if s.Goal == Temporal {
			s.System.Assume(CrashesAreExcused)
		}
		s.Abandon()
	}
}

// unwind takes the next step of a frame that a panic has reached.
func (s *State) unwind() {
	if s.runDeferred() {
		return
	}
	f := s.Top()
	switch fn := f.Func.SSA; {
	case f.Panic != NoPanic:
		s.Raise(f.Panic, f.Thrown)
	case fn.Recover != nil:
		f.Block, f.Thrown = fn.Recover, nil
		s.Yield()
	default:
		s.returnFromFrame(s.Zero(fn.Signature.Results()))
	}
}

// recoverPanic is the builtin recover.
func (s *State) recoverPanic() Value {
	deferrer := len(s.Stack) - 2
	for deferrer >= 0 && isWrapper(s.Stack[deferrer].Func.SSA) {
		deferrer--
	}
	if deferrer < 0 && s.Stack[0].Descended || s.Goal == Loops && deferrer < 0 {
		// Whoever called this function may be panicking.
		return s.GuessValue("a recovered panic", anyType)
	}
	if deferrer < 0 || s.Top().Block == nil {
		return s.Zero(anyType)
	}
	f := s.frame(deferrer)
	if f.Block != nil || f.Panic == NoPanic || f.Panic == Goexit {
		return s.Zero(anyType)
	}
	f.Panic = NoPanic
	// The panics that are not modelled look alike while they unwind, but each has a value of its own.
	if some := s.somePanic()[0]; f.Thrown[0].Mentions(some) {
		unknown := s.GuessValue("a recovered panic", anyType)
		unknown[0] = s.Guess("the type of a recovered panic", Shape{Sort: term.Int, Range: some.Range, Cases: s.Cases(some)})
		return s.Choose(s.Terms.Eq(f.Thrown[0], some), unknown, f.Thrown)
	}
	return f.Thrown
}

func (s *State) deferCall(instr *ssa.Defer) {
	if target := instr.Call.Value; instr.Call.IsInvoke() && !mentionsTypeParameter(target.Type()) {
		// The method is looked up now. A nil function value fails only when it is called.
		s.checkNotNil(s.Value(target)[0])
	}
	depth := len(s.Stack) - 1
	if flow.IsYield(instr.Parent()) {
		owner, ok := s.Value(instr.DeferStack)[1].Int64()
		if ok && int(owner) < depth && !flow.IsYield(s.Stack[owner].Func.SSA) {
			depth = int(owner)
		} else if s.Goal == Loops && !s.runsAboveBottom(deferOwner(instr.Parent())) {
			depth = 0
		} else {
			s.GiveUp("a defer in the body of a range-over-func loop has lost its function")
			return
		}
	}
	if s.Goal == Loops && depth == 0 {
		// What the root defers comes after its loops.
		if s.runsOwnCode(instr) {
			s.GiveUp("a deferred call is recursive")
		}
		s.Complete(nil)
		return
	}
	f := s.frame(depth)
	if i := slices.IndexFunc(f.Defers, func(d Deferred) bool { return d.Site == instr }); i >= 0 {
		for k, operand := range operandsOf(&instr.Call) {
			s.Escape(s.Value(operand), operand.Type())
			s.Escape(f.Defers[i].Operands[k], operand.Type())
		}
		f.Defers[i].Repeated = true
	} else {
		f.Defers = append(f.Defers, Deferred{Site: instr, Operands: s.operands(&instr.Call)})
	}
	s.Complete(nil)
}

// deferOwner returns the function at whose end the calls run that fn defers.
func deferOwner(fn *ssa.Function) *ssa.Function {
	for flow.IsYield(fn) {
		fn = fn.Parent()
	}
	return fn
}

func (s *State) runsAboveBottom(fn *ssa.Function) bool {
	return slices.ContainsFunc(s.Stack[1:], func(f *Frame) bool { return f.Func.SSA == fn })
}

// runDeferred makes the last deferred call of the innermost frame, and reports whether there was one.
func (s *State) runDeferred() bool {
	f := s.Top()
	if len(f.Defers) == 0 {
		return false
	}
	d := f.Defers[len(f.Defers)-1]
	if !slices.ContainsFunc(f.Defers, func(d Deferred) bool { return d.Repeated }) {
		if s.Program.InMainModule(f.Func.SSA) { // a library's has no line to show
			s.Note(Mark{Text: "the deferred call runs"})
		}
		s.call(d.Site, d.Operands)
		return true
	}
	// The calls of a loop come in an order and number that is not kept. They can only be passed over.
	if !s.justReturns(d) {
		s.GiveUp("calls that are deferred in a loop are modelled only if they just return")
		return true
	}
	for k, operand := range operandsOf(&d.Site.Call) {
		s.Escape(d.Operands[k], operand.Type())
	}
	s.noteRelinks(s.Effects.OfCall(d.Site))
	s.ClobberAll(s.Terms.True, "memory that calls deferred in a loop may write")
	s.Check(s.GuessBool("whether calls deferred in a loop succeed"))
	s.resume(nil)
	return true
}

// justReturns reports whether the deferred call d, made with any operands, does no more than write memory or crash.
func (s *State) justReturns(d Deferred) bool {
	call := &d.Site.Call
	fn := flow.Callee(call)
	if stdlib.Synchronising(fn, call) || s.announces(d.Site) != nil || s.Blocks(d.Site) {
		return false
	}
	if fn == nil {
		return call.IsInvoke() && slices.Min(s.Cases(d.Operands[0][0])) >= 0 && !s.handsCode(d)
	}
	if !s.Program.InMainModule(fn) {
		contract := s.Library.Function(fn)
		return stdlib.Ending(fn) == stdlib.Returns && (contract == nil || !contract.Panics) && !s.handsCode(d) && !stdlib.IsPrimitive(fn)
	}
	spec := s.Program.SpecOf(fn)
	return stdlib.Ending(fn) == stdlib.Returns && !s.mayFire(fn) && s.Top().Panic == NoPanic && (spec == nil || len(spec.Pre) == 0) &&
		!s.Effects.Of(fn).Has(effects.Loops|effects.Synchronises|effects.Panics|effects.Exits|effects.Dynamic|effects.Requires)
}

// handsCode reports whether the calls that d stands for may be handed code of the main module.
func (s *State) handsCode(d Deferred) bool {
	return slices.ContainsFunc(d.Site.Call.Args, func(arg ssa.Value) bool {
		return s.Effects.Reach(arg.Type()).Has(effects.Dynamic) && !effects.IsOpaqueInterface(arg.Type()) &&
			(isFunction(arg.Type()) || len(s.callees(s.Effects.Reach(arg.Type())).All) > 0)
	})
}
