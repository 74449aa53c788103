package exec

import (
	"cmp"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// This file is the one place that answers what a call may run, if it is not followed.

// codeValues is what a machine has learned about the code that travels in interfaces and function values.
type codeValues struct {
	// madeCode holds the code that the run makes into values or finds. An approximate value may be any of it.
	madeCode *effects.Summary
	// summarised is the part of madeCode that does not come from the function literals of followed code.
	summarised *effects.Summary
	// found is the part of madeCode that the main module may have stored before the run. An input may be any of it.
	found *effects.Summary
	// resolved holds what has been worked out from those, and relied what this pass has used of it.
	resolved map[resolution]*effects.Callees
	relied   []*effects.Callees
	// reliedOnFound is set once this pass has asked what an input may be.
	reliedOnFound bool
}

type resolution struct{ calls, handed, made string }

// recentCallees keeps resolutions for a while, since each system of a claim asks for those of the one before.
type recentCallees struct {
	mu         sync.Mutex
	young, old map[resolution]*effects.Callees
}

func (r *recentCallees) get(key resolution, resolve func() *effects.Callees) *effects.Callees {
	const generation = 512
	r.mu.Lock()
	d := cmp.Or(r.young[key], r.old[key])
	r.mu.Unlock()
	if d == nil {
		d = resolve()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.young == nil || len(r.young) >= generation {
		r.young, r.old = map[resolution]*effects.Callees{}, r.young
	}
	r.young[key] = d
	return d
}

// noteMade records the values that a part of the run makes or finds.
func (m *Machine) noteMade(summary *effects.Summary) {
	m.summarised.AddValues(summary)
	m.noteValues(summary)
	if m.found.AddValues(summary.Found()) && m.reliedOnFound {
		m.learned = true
	}
}

func (m *Machine) noteValues(summary *effects.Summary) {
	outdated := func(d *effects.Callees) bool { return m.Effects.Outdates(m.madeCode, d) }
	if m.madeCode.AddValues(summary) && !m.learned && slices.ContainsFunc(m.relied, outdated) {
		m.learned = true
	}
}

// callees resolves the dynamic calls of summary among all the values of the run.
func (s *State) callees(summary *effects.Summary) *effects.Callees {
	return s.calleesAmong(summary, nil)
}

// calleesAmong is [State.callees] for code whose own calls go to the values of handed, unless that is nil.
func (s *State) calleesAmong(summary, handed *effects.Summary) *effects.Callees {
	if summary.Has(effects.Dynamic) {
		return s.resolveCalls(summary, handed, s.liveCode())
	}
	return s.resolveCalls(effects.Nothing(), nil, effects.Nothing())
}

// liveCode returns a new summary that makes the values of the run, and the bodies of the loops whose iterators are at work.
func (s *State) liveCode() *effects.Summary {
	made := effects.Nothing()
	made.AddValues(s.madeCode)
	for _, f := range s.Stack {
		if body := f.runningBody(); body != nil && !s.onStack(body) {
			s.Effects.RunsBody(made, body)
		}
	}
	return made
}

func (m *Machine) resolveCalls(summary, handed, made *effects.Summary) *effects.Callees {
	key := resolution{summary.CallKey(), handed.CallKey(), made.CallKey()}
	d := m.resolved[key]
	if d == nil {
		d = m.recent.get(key, func() *effects.Callees { return m.Effects.Callees(summary, handed, made) })
		m.resolved[key] = d
	}
	m.relied = appendNew(m.relied, d)
	return d
}

// runningBody returns the body of the loop whose iterator f is calling, or nil.
func (f *Frame) runningBody() *ssa.Function {
	if f.Block == nil || f.Index >= len(f.Block.Instrs) {
		return nil
	}
	return f.rangeBody()
}

// calleesOf resolves the dynamic calls that the callee of c makes, according to summary.
func (c *Call) calleesOf(summary *effects.Summary) *effects.Callees {
	if !summary.Has(effects.Dynamic) {
		return c.callees(summary)
	}
	made := c.liveCode()
	for _, fn := range c.code {
		if c.Instances > 1 && !flow.IsYield(fn) && c.outOfReach(fn) {
			c.Effects.Withdraw(made, fn, c.summarised)
		}
	}
	for _, fn := range c.handedCode() {
		if flow.IsYield(fn) {
			c.Effects.RunsBody(made, fn)
		}
	}
	return c.resolveCalls(summary, nil, made)
}

// callbacksOfLibrary resolves the calls of a library function whose source is not read. closed reports
// that they go only to values among the arguments.
func (c *Call) callbacksOfLibrary() (callees *effects.Callees, closed bool) {
	library := c.Effects.OfLibraryCall(c.Callee)
	handed, closed := effects.Nothing(), true
	for _, i := range library.Called {
		closed = (slices.Contains(c.modelled, i) || c.noteHanded(handed, library.Handed, c.Args[i], c.Types[i])) && closed
	}
	calls := effects.Nothing()
	calls.Add(library.Handed)
	if calls.Add(library.Ambient); !closed {
		return c.calleesOf(calls), false
	}
	ambient := c.callees(library.Ambient)
	if len(ambient.All) == 0 && ambient.Library.Idle() {
		return c.calleesAmong(library.Handed, handed), true
	}
	handed.AddValues(ambient.Values)
	return c.calleesAmong(calls, handed), false
}

// noteHanded adds to handed the code that v, of type t, holds. It reports false if the given calls may find more in v.
func (s *State) noteHanded(handed, calls *effects.Summary, v Value, t types.Type) (closed bool) {
	switch core := layout.Core(t).(type) {
	case *types.Signature:
		for _, fn := range s.KnownCode(v, t) {
			s.Effects.RunsBody(handed, fn)
		}
		return !slices.Contains(s.Cases(v[0]), outsideCode) || s.noteInput(handed, v)
	case *types.Interface:
		if _, generic := types.Unalias(t).(*types.TypeParam); generic || len(v) != len(s.Layout(anyType).Leaves) {
			return false
		}
		closed = true
		for _, tag := range s.Cases(v[0]) {
			if tag < 0 {
				closed = s.Effects.Hands(handed, s.TypeOfTag(tag), calls) && closed
			} else if tag > 0 {
				closed = s.noteInput(handed, v) && closed
			}
		}
		return closed
	case *types.Slice:
		const most = 16
		n, known := AsSlice(v).Len.Int64()
		if !known || n > most || !types.IsInterface(core.Elem()) {
			break
		}
		closed = true
		for k := range n {
			closed = s.noteHanded(handed, calls, s.Element(AsSlice(v), s.Terms.Int(k), core.Elem()), core.Elem()) && closed
		}
		return closed
	}
	return !s.Effects.Reach(t).Has(effects.Dynamic)
}

// noteInput adds to handed the code that the interface or function value v may be if it came with the input, and reports whether it did.
func (s *State) noteInput(handed *effects.Summary, v Value) bool {
	if !s.isRootArgument(v) {
		s.reliedOnFound = true
		handed.AddValues(s.found)
	}
	return s.isInput(v).IsTrue()
}

// isInput returns the condition that the interface or function value v came with the input.
// What a library keeps in a variable of its own is not a client's to choose.
func (s *State) isInput(v Value) *term.Term {
	ofLibrary := false
	term.Walk(func(t *term.Term) bool {
		ofLibrary = ofLibrary || slices.Contains(s.libraryCode, t)
		return t.Op == term.OpIte && len(s.libraryCode) > 0
	}, v[0])
	if ofLibrary {
		return s.Terms.False
	}
	return s.Decide(s.IsObject(v[1], EntryObject))
}

// isRootArgument reports whether the interface or function value v is what the client has passed to the root.
func (m *Machine) isRootArgument(v Value) bool { return slices.Contains(m.rootCode, v[0]) }

// calleesOfTarget resolves a call whose target is not known. If it came with the input, it is
// a client's or one that the main module has stored.
func (c *Call) calleesOfTarget(fromInput bool) *effects.Callees {
	call := effects.Only(effects.Dynamic)
	c.Effects.Calls(call, c.Common)
	c.noteMade(call)
	if !fromInput {
		c.Effects.CallsOperands(call, c.Common)
		return c.callees(call)
	}
	handed := call.Found()
	if c.Target == nil || !c.isRootArgument(c.Target) {
		handed, c.reliedOnFound = c.found, true
	}
	return c.calleesAmong(call.WithoutValues(), handed)
}

func (c *Call) handedCode() (fns []*ssa.Function) {
	for i, arg := range c.Args {
		fns = append(fns, c.KnownCode(arg, c.Types[i])...)
	}
	return fns
}

// outOfReach reports whether fn is a function literal that no summarised callee can have got hold of.
func (c *Call) outOfReach(fn *ssa.Function) bool {
	if fn.Parent() == nil || slices.Contains(c.handedCode(), fn) {
		return false
	}
	for site := range c.Escaped {
		if made, ok := site.Instr.(*ssa.MakeClosure); ok && made.Fn == fn {
			return false
		}
	}
	return len(fn.FreeVars) > 0 || !slices.ContainsFunc(flow.Uses(fn), func(use ssa.Instruction) bool {
		call, ok := use.(ssa.CallInstruction)
		return !ok || call.Common().Value != fn
	})
}
