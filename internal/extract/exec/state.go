package exec

import (
	"cmp"
	"fmt"
	"go/token"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A State is one goroutine at one point, with the memory that it sees.
type State struct {
	*Machine
	memory.State
	Stack []*Frame // innermost last
	// Frozen holds the observed values once the root function's frame is gone.
	Frozen Value
	// Then, if set, is run before the next instruction.
	Then func(*State)

	owner   *byte     // frames with this owner are not shared
	parked  bool      // it has stopped, or waits to be merged
	wroteAt token.Pos // of the write that set Wrote, which an assignment to a variable does too
	line    int
}

// A Frame is one call in progress.
type Frame struct {
	Func  *flow.Func
	Block *ssa.BasicBlock // nil while the frame runs its deferred calls after a panic
	Index int
	Slots map[int]Value
	// Defers holds the deferred calls, of which the last may be running.
	Defers []Deferred
	Panic  Panic
	// Thrown is the interface value of the panic.
	Thrown Value
	// Descended marks a call that is studied apart from its callers: its return counts for nothing.
	Descended bool
	// Excused marks a call whose loops are assumed to end.
	Excused bool

	announced bool // the event of the call that it is at has fired
	onePass   bool // see [Call.splitAtRounds]
	isState   bool // see [Call.enterState]
	context   int
	starts    ssa.CallInstruction // see [State.Starter]
	owner     *byte
}

// A Deferred is a call that waits for its frame to end.
type Deferred struct {
	Site *ssa.Defer
	// Operands holds the value that is called, if it is no constant, and then the arguments.
	Operands []Value
	// Repeated says that a loop deferred further calls from the same site.
	Repeated bool
}

// Panic says why a frame is unwinding.
type Panic uint8

// The reasons to unwind. A frame whose panic was recovered has NoPanic.
const (
	NoPanic Panic = iota
	Explicit
	RuntimeError
	Goexit
)

type callContext struct {
	parent int
	site   ssa.Instruction
	fn     *ssa.Function
}

// NewState returns a state with no frames, in which memory is as it was at entry.
func (m *Machine) NewState() *State {
	s := &State{Machine: m, owner: new(byte)}
	s.State = m.AtEntry(host{s})
	return s
}

// Clone returns an independent copy of s.
func (s *State) Clone() *State {
	if s.usesBulkBudget() {
		// A large memory makes every step dear.
		s.steps += len(s.Memory) / cellsPerStep
	}
	c := *s
	c.Stack, c.State = slices.Clone(s.Stack), s.CopyFor(host{&c})
	c.owner, s.owner, c.parked = new(byte), new(byte), false
	return &c
}

// Fork returns a copy of s for the case that cond holds.
func (s *State) Fork(cond *term.Term) *State {
	c := s.Clone()
	c.Restrict(cond)
	return c
}

// Top returns the innermost frame, ready to be changed.
func (s *State) Top() *Frame { return s.frame(len(s.Stack) - 1) }

func (s *State) frame(i int) *Frame {
	if s.Stack[i].owner != s.owner {
		f := *s.Stack[i]
		// maps.Clone would copy the room of all the slots that the frame ever had.
		f.Slots, f.Defers, f.owner = make(map[int]Value, len(f.Slots)), slices.Clone(f.Defers), s.owner
		maps.Copy(f.Slots, s.Stack[i].Slots)
		s.Stack[i] = &f
	}
	return s.Stack[i]
}

// Instruction returns what f is about to do or is in the middle of, or nil if it is unwinding.
func (f *Frame) Instruction() ssa.Instruction {
	if f.Block == nil {
		return nil
	}
	return f.Block.Instrs[f.Index]
}

// deferring reports whether the call that f makes is its last deferred one.
func (f *Frame) deferring() bool {
	_, running := f.Instruction().(*ssa.RunDefers)
	return running || f.Block == nil
}

// Pos gives the source position of f, as nearly as it is known.
func (f *Frame) Pos() token.Pos {
	if f.deferring() && len(f.Defers) > 0 {
		return f.Defers[len(f.Defers)-1].Site.Pos()
	}
	if f.Block != nil {
		for _, instr := range slices.Backward(f.Block.Instrs[:f.Index+1]) {
			if instr.Pos().IsValid() {
				return instr.Pos()
			}
		}
	}
	return f.Func.SSA.Pos()
}

// Pos gives the innermost position of s that is in the main module.
func (s *State) Pos() token.Pos {
	for _, f := range slices.Backward(s.Stack) {
		if f.Func.SSA.Syntax() != nil && s.Program.InMainModule(f.Func.SSA) {
			return f.Pos()
		}
	}
	return s.Root.Pos()
}

// Key is equal for two states just if their stacks have the same shape, so that they can be merged.
func (s *State) Key() string { return StackKey(s.Stack) }

// StackKey describes the control state of a stack.
func StackKey(stack []*Frame) string {
	var key strings.Builder
	for _, f := range stack {
		fmt.Fprintf(&key, "%d:%d.%d.%d%t", f.context, f.position(), f.Index, f.Panic, f.announced)
		for _, d := range f.Defers {
			fmt.Fprintf(&key, ",%d%t", d.Site.Pos(), d.Repeated)
		}
		key.WriteByte(' ')
	}
	return key.String()
}

// position orders the blocks of a frame. Unwinding comes after all but the recovery block.
func (f *Frame) position() int {
	switch last := 2 * len(f.Func.Blocks); f.Block {
	case nil:
		return last
	case f.Func.SSA.Recover:
		return last + 1
	}
	return f.Func.Order(f.Block)
}

// CompareProgress orders states so that none can reach an earlier one without a cut.
func CompareProgress(a, b *State) int {
	for i := range min(len(a.Stack), len(b.Stack)) {
		f, g := a.Stack[i], b.Stack[i]
		if f == g {
			continue
		}
		if c := cmp.Or(f.context-g.context, f.position()-g.position(), f.Index-g.Index, len(g.Defers)-len(f.Defers),
			int(f.Panic)-int(g.Panic), compareBool(f.announced, g.announced)); c != 0 {
			return c
		}
		if c := slices.CompareFunc(f.Defers, g.Defers, func(d, e Deferred) int {
			return cmp.Or(int(d.Site.Pos()-e.Site.Pos()), compareBool(d.Repeated, e.Repeated))
		}); c != 0 {
			return c
		}
	}
	return len(b.Stack) - len(a.Stack)
}

func compareBool(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

// Within reports whether s is inside the loop at whose head the state head is.
func (s *State) Within(head *State) bool {
	depth := len(head.Stack) - 1
	if depth < 0 || depth >= len(s.Stack) {
		return false
	}
	f, h := s.Stack[depth], head.Stack[depth]
	if f.context != h.context {
		return h.Descended && s.Stack[0].Descended && h.Func.LoopAt(h.Block) == nil
	}
	loop := h.Func.LoopAt(h.Block)
	return loop == nil || f.Block != nil && loop.Contains(f.Block)
}

// repeating reports whether the code at s can run more than once in one call of the root.
func (s *State) repeating() bool {
	return slices.ContainsFunc(s.Stack, func(f *Frame) bool { return f.Descended || f.Block != nil && f.Func.InLoop(f.Block) })
}
