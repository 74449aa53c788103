package exec

import (
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/limit"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// StopKind says why a state stopped.
type StopKind uint8

// The kinds of stops. From Returned on, the state has no frames.
const (
	AtLoop     StopKind = iota // at the head of a loop
	AtEntry                    // at the entry of a descended call
	AtEvent                    // just after an event
	AtChange                   // just after a statement that may have changed an observed value
	Paused                     // by a hook, before an operation
	Returned                   // the bottom frame returned
	Panicked                   // or a panic left it
	Goexited                   // or runtime.Goexit did
	Quit                       // the program ended, by os.Exit or the like
	Crashed                    // an unrecovered run-time error left the bottom frame
	Pruned                     // the run does not count
	Failed                     // an assertion of the goal is false
	Unmodelled                 // what comes next is not known
)

// A Stop is where one step may end. Its guard is State.Path.
type Stop struct {
	Kind  StopKind
	State *State
	Pos   token.Pos
	// Detail is the reason for Failed and Unmodelled, and whatever the hook gave for Paused.
	Detail string
	Events []string // the atoms that fire, for AtEvent
}

// A Step is everything that a goroutine can do from one state up to its next stop.
type Step struct {
	// Stops have guards that exclude each other. Runs that meet none of them
	// have crashed or, under the goal Loops, have no loop left to run.
	Stops []*Stop
	// Observed holds the values of [Machine.Observe] before the step.
	Observed Value
	Trail    []Mark
	// Measures holds terms that the step is known to lower, and Likely conditions that may hold whenever it begins.
	Measures, Likely []*term.Term

	symbolic.Facts

	tb *term.Table
}

// A Mark is a line that a step may run.
type Mark struct {
	Pos  token.Pos
	When *term.Term
	Text string
	// Call, Type and Value are set for an answer of the environment.
	Call  *ssa.CallCommon
	Type  types.Type
	Value Value
	// After, if not nil, is the state after an answer that may have filled a buffer among Args.
	After *State
	Args  []Value
	// Channel is set, to its address, if the environment acts on an outside channel. It may deliver Value.
	Channel *term.Term
	Act     ChannelAct
}

type run struct {
	*Step
	waiting []*State
	stopped map[string]*stopGroup
	groups  []*stopGroup
}

type stopGroup struct {
	Stop
	states []*State
}

// ErrTooLarge is returned when a function takes more work than a pass may do.
var ErrTooLarge = errors.New("the function is too large to model")

const (
	cellsPerStep = 4
	checkEvery   = 32
	maxSteps     = 20_000_000
	maxTerms     = 4_000_000
)

// Run takes one step from the given states, whose paths exclude each other and which it leaves as
// they are. name must be the same in every pass and differ between the steps of one pass.
func (m *Machine) Run(name string, from ...*State) (*Step, error) {
	r := m.begin()
	m.BeginStep(name, &r.Facts)
	for _, s := range from {
		s = s.Clone()
		s.Wrote, s.line = false, 0
		s.beginStep()
		r.waiting = append(r.waiting, s)
	}
	if m.Observe != nil {
		r.Observed = r.waiting[0].observe()
	}
	for len(r.waiting) > 0 {
		s := r.next()
		if m.usesBulkBudget() {
			m.steps += (len(r.waiting) + len(s.Path.Conjuncts())) / cellsPerStep
		}
		for s.parked = false; s.running(); m.steps++ {
			if m.steps >= m.nextCheck {
				m.Terms.Meter.Charge(int64(m.steps-m.nextCheck+checkEvery), limit.Step)
				m.nextCheck = m.steps + checkEvery
				if err := m.exhausted(); err != nil {
					return nil, err
				}
			}
			s.stepWithLemmas()
		}
	}
	for _, g := range r.groups {
		g.State = mergeAll(g.states)
		r.Stops = append(r.Stops, &g.Stop)
	}
	return r.Step, nil
}

// usesBulkBudget reports whether the system serves a claim `loops` or a lemma, of which there are thousands.
func (m *Machine) usesBulkBudget() bool {
	return m.Goal == Loops || m.Detail == Focused || m.Duty != nil
}

// exhausted returns an error if the machine has done all the work that it may.
func (m *Machine) exhausted() error {
	const loopsShare, mostShares = 300, 8
	share := 1
	if m.usesBulkBudget() {
		share = loopsShare
		if m.Part == Recursion {
			share /= min(len(m.Flows.Cycle(m.Root)), mostShares)
		} else if m.Lender != nil {
			share /= 2 // a lemma serves many claims
		} else if m.Goal == Ensures {
			share += share / 4 // a promise is a long shot
		}
	}
	switch {
	case m.steps*share > maxSteps:
		return fmt.Errorf("%w: with the calls that are followed, it runs past the limit of %d steps", ErrTooLarge, maxSteps/share)
	case m.Terms.Size()*share > maxTerms:
		return fmt.Errorf("%w: what it computes takes more than the limit of %d terms", ErrTooLarge, maxTerms/share)
	}
	return m.ctx.Err()
}

// Bounded runs build, and stops it even inside one instruction if the machine has done all the work that it may.
func (m *Machine) Bounded(build func() error) (err error) {
	type overrun struct{ error }
	m.Terms.Watch = func() {
		if err := m.exhausted(); err != nil {
			panic(overrun{err})
		}
	}
	defer func() {
		m.Terms.Watch = nil
		switch value := recover().(type) {
		case nil:
		case overrun:
			err = value.error
		default:
			panic(value)
		}
	}()
	return build()
}

// Timeless runs f outside any step: what it draws has one value for the whole run.
// It returns the facts that f recorded.
func (m *Machine) Timeless(name string, f func()) *term.Term {
	outer := m.run
	defer func() { m.run = outer }()
	m.begin()
	return m.Domain.Timeless(name, f)
}

func (m *Machine) begin() *run {
	m.run = &run{Step: &Step{tb: m.Terms}, stopped: map[string]*stopGroup{}}
	return m.run
}

// next merges and removes the waiting states that are least advanced.
func (r *run) next() *State {
	first := slices.MinFunc(r.waiting, CompareProgress)
	var same []*State
	r.waiting = slices.DeleteFunc(r.waiting, func(s *State) bool {
		if CompareProgress(s, first) != 0 {
			return false
		}
		same = append(same, s)
		return true
	})
	return mergeAll(same)
}

func (s *State) running() bool { return !s.parked && !s.Path.IsFalse() }

// Yield lets s wait for other paths to catch up. A fork that is to run on must yield.
func (s *State) Yield() {
	if s.running() {
		s.run.waiting = append(s.run.waiting, s)
	}
	s.parked = true
}

// Abandon ends s, all of whose runs its forks have taken over.
func (s *State) Abandon() { s.parked = true }

// Pause stops s before its current instruction, which is run again when it resumes.
func (s *State) Pause(detail string) { s.stop(Stop{Kind: Paused, Pos: s.Pos(), Detail: detail}) }

// GiveUp stops s at something that is not modelled.
func (s *State) GiveUp(format string, args ...any) {
	s.stop(Stop{Kind: Unmodelled, Pos: s.Pos(), Detail: fmt.Sprintf(format, args...)})
}

// Prune stops s because its runs do not count.
func (s *State) Prune() { s.stop(Stop{Kind: Pruned}) }

func (s *State) stop(stop Stop) {
	if !s.running() {
		return
	}
	s.parked = true
	if stop.Kind >= Returned && stop.Kind <= Quit {
		s.freeze()
	}
	if stop.Kind >= Returned && (stop.Kind >= Crashed || !s.KeepFrame) {
		s.Stack = nil
	}
	if stop.Kind >= Crashed {
		s.Frozen, s.Memory = nil, map[Cell]*term.Term{}
	}
	s.dropDeadSlots()
	key := fmt.Sprint(stop.Kind, stop.Detail, stop.Events, s.Key(), len(s.Frozen))
	if stop.Kind >= Failed {
		key += fmt.Sprint(" ", stop.Pos)
	}
	g := s.run.stopped[key]
	if g == nil {
		g = &stopGroup{Stop: stop}
		s.run.stopped[key], s.run.groups = g, append(s.run.groups, g)
	}
	g.states = append(g.states, s)
}

// Remainder returns the condition under which the step meets none of its stops.
func (st *Step) Remainder() *term.Term {
	some := st.tb.False
	for _, stop := range slices.Backward(st.Stops) {
		if some.IsFalse() {
			some = stop.State.Path
		} else {
			some, _ = symbolic.JoinPaths(st.tb, stop.State.Path, some)
		}
	}
	return st.tb.Not(some)
}

// Note adds a remark to the trail at the current line.
func (s *State) Note(mark Mark) {
	mark.Pos, mark.When = s.Pos(), s.Path
	s.run.Trail = append(s.run.Trail, mark)
}

// trace adds the line of instr to the trail, unless s is on it already.
func (s *State) trace(instr ssa.Instruction) {
	switch instr.(type) {
	case *ssa.Store, *ssa.Call, *ssa.BinOp, *ssa.Return, *ssa.Panic, *ssa.MapUpdate, *ssa.Send, *ssa.Select, *ssa.Go, *ssa.Defer:
	default:
		return
	}
	pos := instr.Pos()
	if !pos.IsValid() || instr.Parent().Syntax() == nil {
		return
	}
	file := s.Program.Fset.File(pos)
	if line := file.Base() + file.Line(pos); line != s.line && s.Program.InMainModule(instr.Parent()) {
		s.line = line
		s.run.Trail = append(s.run.Trail, Mark{Pos: pos, When: s.Path})
	}
}
