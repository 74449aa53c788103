package exec

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// unmodelled is what a machine has learned about the goroutines that it does not model.
type unmodelled struct {
	// started holds what those that the run starts may write. It is in use once waited is set.
	started *effects.Summary
	waited  bool
}

// synchronise runs an instruction that involves other goroutines. With no hooks, a wait
// ends at once with any outcome, and others may have written what they can reach.
func (s *State) synchronise(instr ssa.Instruction) {
	if s.Hooks != nil {
		s.Hooks.Instruction(s, instr)
		return
	}
	if Waits(instr) {
		// It is given that the wait ends, which is no ground for a counterexample.
		s.Check(s.GuessBool("whether a wait ends"))
	}
	tb := s.Terms
	switch instr := instr.(type) {
	case *ssa.MakeChan:
		p, _ := s.Reserve("channel", tb.One)
		s.Complete(p.Value())
	case *ssa.Go:
		if s.start(instr).Has(effects.Exits|effects.Panics) || instr.Call.StaticCallee() != nil && stdlib.Ending(instr.Call.StaticCallee()) != stdlib.Returns {
			s.Check(s.GuessBool("whether a goroutine ends the program"))
		}
		if s.Goal == Requires {
			s.checkStarted(instr)
		}
		s.Complete(nil)
	case *ssa.Send:
		s.Escape(s.Value(instr.X), instr.X.Type())
		s.afterWaiting()
		s.Complete(nil)
	case *ssa.UnOp:
		s.afterWaiting()
		open := tb.And(s.GuessBool("whether a channel is open"), tb.Not(s.Exhausted(s.Spelling(instr))))
		elem := layout.Elem(instr.X.Type())
		received := s.Choose(open, s.GuessValue("a received value", elem), s.Zero(elem))
		if instr.CommaOk {
			received = append(received[:len(received):len(received)], open)
		}
		s.Complete(received)
	case *ssa.Select:
		s.Complete(s.anyCase(instr))
	}
}

func (s *State) anyCase(instr *ssa.Select) Value {
	tb, first := s.Terms, int64(0)
	if !instr.Blocking {
		first = -1
	}
	if len(instr.States) == 0 && instr.Blocking {
		s.Prune()
		return nil
	}
	taken := s.GuessInt("the case that a select takes", term.Between(first, int64(len(instr.States))-1))
	outcome := Value{taken, s.GuessBool("whether a channel is open")}
	for _, state := range instr.States {
		if state.Dir == types.SendOnly {
			s.Escape(s.Value(state.Send), state.Send.Type())
		} else {
			outcome = append(outcome, s.GuessValue("a received value", layout.Elem(state.Chan.Type()))...)
		}
	}
	s.afterWaiting()
	for i, state := range instr.States {
		if state.Dir == types.RecvOnly && s.repeating() {
			chosen := tb.Eq(taken, tb.Int(int64(i)))
			outcome[1] = tb.And(outcome[1], tb.Not(tb.And(chosen, s.closesInTheEnd(s.ChannelSpelling(state.Pos), chosen))))
		}
	}
	return outcome
}

// start accounts for a go statement whose goroutine is not modelled, and returns what that may do.
func (s *State) start(instr *ssa.Go) *effects.Summary {
	var code []*ssa.Function
	for _, operand := range operandsOf(&instr.Call) {
		s.Escape(s.Value(operand), operand.Type())
		code = append(code, s.KnownCode(s.Value(operand), operand.Type())...)
	}
	work := s.Effects.OfCall(instr)
	s.leaveWork(work, code)
	return work
}

// leaveWork records the writes of a goroutine that does work, and may call code.
func (s *State) leaveWork(work *effects.Summary, code []*ssa.Function) {
	all := effects.Nothing()
	all.Add(work)
	for _, fn := range code {
		all.Add(s.Effects.Of(fn))
	}
	s.noteMade(all)
	s.noteLaterWrites(all)
	s.noteLaterWrites(s.callees(all).Effects)
}

// noteStarted records what a call may write later on, if it starts goroutines that are not modelled.
func (m *Machine) noteStarted(summary *effects.Summary) {
	if m.Hooks == nil && summary.Has(effects.Starts) {
		m.noteLaterWrites(summary)
	}
}

func (m *Machine) noteLaterWrites(summary *effects.Summary) {
	if m.started.AddWrites(summary) && m.waited {
		m.learned = true
	}
}

// letStartedWrite accounts for a call that may wait for those goroutines, in a way that is not in sight.
func (s *State) letStartedWrite() {
	if s.Detail != Outline {
		s.waited = true
		s.Clobber(s.started, s.Terms.True, "memory that a goroutine of the function may write")
	}
}

// afterWaiting lets others change memory while s waited. A callee that is done with the lock or the channel
// when it returns sees changes only to its own package's state: its callers read the rest with no lock, and races are assumed absent.
func (s *State) afterWaiting() {
	fn := s.Top().Func.SSA
	if s.letStartedWrite(); !s.Top().Excused || s.Effects.Of(fn).Has(effects.Acquires) {
		s.Interfere()
		return
	}
	s.System.Assume("there are no data races")
	s.interfere(func(r *memory.Region) bool {
		return r.Field == nil || r.Field.Pkg() == nil || r.Field.Pkg().Path() == flow.PackagePath(fn)
	})
}

// closesInTheEnd accounts for one case of a select, which is taken if chosen holds. If its channel is declared
// finite, it is passed over only so many times in a row. It returns the condition that the channel is drained.
func (s *State) closesInTheEnd(channel string, chosen *term.Term) *term.Term {
	tb, before := s.Terms, s.Clone()
	drained := s.Exhausted(channel)
	if drained.IsFalse() {
		return drained
	}
	for _, cell := range s.Cells() {
		if cell.IsGhost() {
			s.Memory[cell] = tb.Ite(chosen, s.Memory[cell], before.Contents(cell))
		}
	}
	cell := s.Ghost("the number of times that the select may still pass over " + channel)
	turns := s.Contents(cell)
	s.PruneUnless(tb.Or(chosen, tb.Gt(turns, tb.Zero)))
	s.Memory[cell] = tb.Ite(chosen, s.GuessInt("how long a select passes over a case", symbolic.NaturalRange), tb.AddInt(turns, -1))
	return drained
}

// Waits reports whether instr can wait for another goroutine or for time to pass.
func Waits(instr ssa.Instruction) bool {
	if instr, ok := instr.(*ssa.Call); ok {
		if fn := instr.Call.StaticCallee(); fn != nil {
			switch fn.String() {
			case "time.Sleep", "(*sync.Cond).Wait", "(*sync.WaitGroup).Wait":
				return true
			}
		}
	}
	return flow.WaitsOnChannel(instr)
}

// MayWait is [Waits], and also takes in calls that wait further down or for a connection.
func (w *World) MayWait(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok || Waits(instr) {
		return Waits(instr)
	}
	callee := flow.Callee(&call.Call)
	if callee == nil {
		return call.Call.IsInvoke() && acceptsConnection(call.Call.Method)
	}
	return w.Program.InMainModule(callee) && w.Effects.Of(callee).Has(effects.Waits)
}

// acceptsConnection tells a listener's Accept from others of that name, such as a visitor's.
func acceptsConnection(method *types.Func) bool {
	results := method.Signature().Results()
	return method.Name() == "Accept" && results.Len() > 0 && stdlib.IsNamed(results.At(0).Type(), "net", "Conn")
}
