package exec

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// Detail says how much of the bottom frame is computed under the goal Loops, or for promises. Most loops end for
// reasons that a few instructions hold. Leaving out the rest only adds runs, so any choice is sound.
type Detail uint8

// The levels of detail.
const (
	Whole   Detail = iota
	Focused        // numbers and conditions that no loop's exit depends on are approximated
	Outline        // nothing else is run at all, and memory holds anything at each read
)

// A Focus is the part of a function that is computed. It is closed under what its instructions read,
// and holds the calls that run the root's own code, whatever a policy adds to it.
type Focus struct {
	View
	// Loads holds its reads of memory. Opaque is set if it also reads memory in other ways.
	Loads  []*ssa.UnOp
	Opaque bool

	body    *flow.Func
	wanted  map[ssa.Instruction]bool
	values  map[ssa.Value]bool
	dropped map[ssa.Value]bool // see dropsVariable
	hinted  bool
	unsafe  bool // the function makes pointers with unsafe
}

// Body returns the function.
func (f *Focus) Body() *flow.Func { return f.body }

// Has reports whether v is computed.
func (f *Focus) Has(v ssa.Value) bool { return f.values[v] }

// Runs reports whether instr is run.
func (f *Focus) Runs(instr ssa.Instruction) bool { return f.wanted[instr] }

// needs reports whether no focus can do without instr.
func (f *Focus) needs(instr ssa.Instruction) bool {
	if f.s.endsUpdate(instr) {
		return true
	}
	if store, ok := instr.(*ssa.Store); ok {
		place, inRegister := f.body.PlaceOf(store.Addr)
		return inRegister && f.values[place.Variable]
	}
	return f.RunsOwnCode(instr)
}

// focusOf returns the focus of the bottom frame if s is in it and does not run it in whole.
func (s *State) focusOf() *Focus {
	if s.Detail == Whole || len(s.Stack) > 1 {
		return nil
	}
	body := s.Stack[0].Func
	if s.foci[body] == nil {
		f := &Focus{View: s.view(), body: body, wanted: map[ssa.Instruction]bool{}, values: map[ssa.Value]bool{}, dropped: map[ssa.Value]bool{}}
		f.hinted, f.unsafe = len(s.annotationsOf(body)) > 0, s.reinterprets(body.SSA)
		for slot := range s.pins(body) {
			f.Want(body.Values[slot])
		}
		for size := -1; size != len(f.wanted); {
			size = len(f.wanted)
			for _, b := range slices.Backward(body.Blocks) {
				for _, instr := range b.Instrs {
					if !f.wanted[instr] && (f.needs(instr) || s.Policy != nil && s.Policy.Matters(f, instr)) {
						f.wantInstruction(instr)
					}
				}
			}
		}
		s.foci[body] = f
	}
	return s.foci[body]
}

// Want adds v, with all that it is computed from.
func (f *Focus) Want(v ssa.Value) {
	if place, ok := f.body.PlaceOf(v); ok {
		v = place.Variable
	}
	if f.values[v] {
		return
	}
	f.values[v] = true
	if instr, ok := v.(ssa.Instruction); ok {
		f.wantInstruction(instr)
	}
}

func (f *Focus) wantInstruction(instr ssa.Instruction) {
	if f.wanted[instr] {
		return
	}
	f.wanted[instr] = true
	switch instr := instr.(type) {
	case *ssa.UnOp:
		if _, inRegister := f.body.PlaceOf(instr.X); instr.Op == token.MUL && !inRegister {
			f.Loads = append(f.Loads, instr)
		}
	case *ssa.Lookup:
		f.Opaque = true
		if counter := flow.NumberIn(instr); counter != nil {
			f.Want(counter)
		}
	case *ssa.Range:
		f.Opaque = true
	case *ssa.Phi:
		for _, from := range instr.Block().Preds {
			f.wantBranch(from)
		}
	case *ssa.Store:
		// A flag says what the test said under which it is set.
		if _, ok := instr.Val.(*ssa.Const); ok && f.Layout(instr.Val.Type()).Is(layout.Bool) && len(instr.Block().Preds) == 1 {
			f.wantBranch(instr.Block().Preds[0])
		}
	case *ssa.Call:
		if _, isBuiltin := instr.Call.Value.(*ssa.Builtin); !isBuiltin {
			if f.Opaque = true; f.guessesResult(instr) {
				return
			}
		}
	}
	for _, operand := range instr.Operands(nil) {
		if *operand != nil {
			f.Want(*operand)
		}
	}
}

func (f *Focus) wantBranch(b *ssa.BasicBlock) {
	if branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If); ok {
		f.wantInstruction(branch)
	}
}

// guessesResult reports whether an outline makes up the result of a call that is no builtin.
func (f *Focus) guessesResult(call *ssa.Call) bool {
	callee := call.Call.StaticCallee()
	return f.Detail == Outline && f.Effort == 0 && !f.s.runsOwnCode(call) && (callee == nil || f.Library.Function(callee) == nil) &&
		!f.s.isAccessor(&call.Call) && f.s.settlesAs(call) == nil
}
