package program

// The specification orders the calls and receives of a statement, but not the reads of variables among them.
// go/ssa reads from left to right. gc (cmd/compile/internal/walk/order.go) first makes the calls, and puts off
// each read until an operation needs its value: in `return x, parse(&x)` it reads x last. This file moves
// the instructions of a function into gc's order, which the difftest compares with the compiler's.

import (
	"go/token"
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// An epoch is a stretch of a block with no call in it. It begins after the block's phis, or after a call.
type epoch struct {
	block   *ssa.BasicBlock
	start   int               // an index of block.Instrs
	arrived []ssa.Instruction // those that move here, the last first
}

// A scheduler reorders one function.
type scheduler struct {
	*Program
	epochs  []epoch // an instruction's epoch comes no later than those of its uses
	epochOf map[ssa.Instruction]int
	// exposed holds the instructions whose outcome a call could change or forestall, and the literals that hold one.
	exposed map[ssa.Instruction]bool
	needed  map[*ssa.Alloc]int // the epoch in which a literal is first used
}

// reorder puts the instructions of fn and of its function literals into the order of gc.
func (p *Program) reorder(fn *ssa.Function) {
	for _, literal := range fn.AnonFuncs {
		p.reorder(literal)
	}
	if !slices.ContainsFunc(fn.Blocks, hasOperandCall) {
		return
	}
	s := &scheduler{Program: p, epochOf: map[ssa.Instruction]int{}, exposed: map[ssa.Instruction]bool{}, needed: map[*ssa.Alloc]int{}}
	var movable []ssa.Instruction
	for _, b := range fn.DomPreorder() {
		s.epochs = append(s.epochs, epoch{block: b})
		for i, instr := range b.Instrs {
			s.epochOf[instr] = len(s.epochs) - 1
			if _, isPhi := instr.(*ssa.Phi); isPhi {
				s.epochs[len(s.epochs)-1].start = i + 1
			} else if isSequenced(instr) {
				s.epochs = append(s.epochs, epoch{block: b, start: i + 1})
			} else if s.isLazy(instr) && s.expose(instr) {
				movable = append(movable, instr)
			}
		}
	}
	moved := map[ssa.Instruction]bool{}
	for _, instr := range slices.Backward(movable) {
		if to := s.firstNeed(instr); to > s.epochOf[instr] {
			s.epochOf[instr], moved[instr] = to, true
			s.epochs[to].arrived = append(s.epochs[to].arrived, instr)
		}
	}
	if len(moved) > 0 {
		s.rebuild(moved)
	}
}

func hasOperandCall(b *ssa.BasicBlock) bool {
	return slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
		return isSequenced(instr) && !isVoid(instr.(ssa.Value))
	})
}

func isVoid(v ssa.Value) bool { t, ok := v.Type().(*types.Tuple); return ok && t.Len() == 0 }

// isSequenced reports whether instr is a call or a receive, during which memory may change.
func isSequenced(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Call:
		builtin, ok := instr.Call.Value.(*ssa.Builtin)
		return !ok || builtin.Name() == "append" || builtin.Name() == "copy" || builtin.Name() == "recover"
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	}
	return false
}

// isLazy reports whether gc puts off instr, as a rule, until its result is needed.
func (s *scheduler) isLazy(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.UnOp, *ssa.BinOp, *ssa.FieldAddr, *ssa.Field, *ssa.IndexAddr, *ssa.Index, *ssa.Lookup, *ssa.Extract, *ssa.MakeClosure,
		*ssa.ChangeType, *ssa.ChangeInterface, *ssa.MakeInterface, *ssa.SliceToArrayPointer, *ssa.MultiConvert:
		return true
	case *ssa.Convert:
		_, toSlice := instr.Type().Underlying().(*types.Slice)
		return !toSlice
	case *ssa.TypeAssert:
		return s.isPointerShaped(instr.AssertedType) || isNilCheck(instr)
	case *ssa.Slice:
		literal, ok := instr.X.(*ssa.Alloc)
		return ok && literal.Comment == "slicelit" && s.isLiteral(literal)
	case *ssa.Store:
		return s.literalOf(instr.Addr) != nil
	case *ssa.Call:
		builtin, ok := instr.Call.Value.(*ssa.Builtin)
		return ok && types.Unsafe.Scope().Lookup(builtin.Name()) != nil
	}
	return false
}

// isNilCheck reports whether instr is there only to panic on nil, as go/ssa has it for &*p and for the method value of an interface.
func isNilCheck(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.TypeAssert:
		return len(*instr.Referrers()) == 0 && len(*referrersOf(instr.X)) > 1
	case *ssa.UnOp:
		_, isLoaded := instr.X.(*ssa.UnOp)
		return instr.Op == token.MUL && isLoaded && len(*instr.Referrers()) == 0 && len(*referrersOf(instr.X)) > 1
	}
	return false
}

func referrersOf(v ssa.Value) *[]ssa.Instruction {
	if uses := v.Referrers(); uses != nil {
		return uses
	}
	return new([]ssa.Instruction)
}

// expose records and reports whether it matters when instr runs. Leaving the others alone keeps the code close to its source.
func (s *scheduler) expose(instr ssa.Instruction) bool {
	exposed := readsSharedMemory(instr) || mayPanic(instr)
	for _, operand := range instr.Operands(make([]*ssa.Value, 0, 4)) {
		if def, ok := (*operand).(ssa.Instruction); ok && s.exposed[def] {
			exposed = true
		}
	}
	if store, ok := instr.(*ssa.Store); ok {
		def, ok := store.Val.(ssa.Instruction)
		if exposed = ok && s.exposed[def]; exposed {
			s.exposed[s.literalOf(store.Addr)] = true
		}
	}
	if exposed {
		s.exposed[instr] = true
	}
	return exposed
}

func readsSharedMemory(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.UnOp:
		local, ok := variableOf(instr.X).(*ssa.Alloc)
		return instr.Op == token.MUL && (!ok || local.Heap)
	case *ssa.Convert:
		_, fromSlice := instr.X.Type().Underlying().(*types.Slice)
		return fromSlice
	case *ssa.Lookup, *ssa.MultiConvert:
		return true
	}
	return false
}

func mayPanic(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp:
		_, isConstant := instr.Y.(*ssa.Const)
		_, isBasic := instr.X.Type().Underlying().(*types.Basic)
		return !isConstant && (!isBasic || slices.Contains([]token.Token{token.QUO, token.REM, token.SHL, token.SHR}, instr.Op))
	case *ssa.FieldAddr:
		_, ok := variableOf(instr).(*ssa.Alloc)
		return !ok
	case *ssa.IndexAddr:
		_, isConstant := instr.Index.(*ssa.Const)
		_, ok := variableOf(instr).(*ssa.Alloc)
		return !ok || !isConstant
	case *ssa.Index, *ssa.TypeAssert, *ssa.SliceToArrayPointer, *ssa.Call:
		return true
	}
	return false
}

// variableOf returns the address of the outermost struct or array that address is a part of.
func variableOf(address ssa.Value) ssa.Value {
	switch part := address.(type) {
	case *ssa.FieldAddr:
		return variableOf(part.X)
	case *ssa.IndexAddr:
		return variableOf(part.X)
	}
	return address
}

// literalOf returns the composite literal that address is, or is a part of, or else nil.
func (s *scheduler) literalOf(address ssa.Value) *ssa.Alloc {
	if alloc, ok := variableOf(address).(*ssa.Alloc); ok && s.isLiteral(alloc) {
		return alloc
	}
	return nil
}

// isLiteral looks at the source too, since the comment of a variable is its name.
func (s *scheduler) isLiteral(alloc *ssa.Alloc) bool {
	return (alloc.Comment == "complit" || alloc.Comment == "slicelit") && !s.spells(alloc.Pos(), alloc.Comment)
}

// initialises reports whether use, which is handed the address of a literal or of a part of one, only helps to fill it.
func (s *scheduler) initialises(use ssa.Instruction) bool {
	switch use := use.(type) {
	case *ssa.Store:
		return s.literalOf(use.Addr) != nil
	case *ssa.FieldAddr, *ssa.IndexAddr:
		part := use.(ssa.Value)
		return s.literalOf(part) != nil && !slices.ContainsFunc(*part.Referrers(), func(next ssa.Instruction) bool {
			store, ok := next.(*ssa.Store)
			return ok && store.Addr != part || !s.initialises(next)
		})
	}
	return false
}

// firstNeed returns the epoch in which gc runs instr.
func (s *scheduler) firstNeed(instr ssa.Instruction) int {
	if store, ok := instr.(*ssa.Store); ok {
		literal := s.literalOf(store.Addr)
		if _, known := s.needed[literal]; !known {
			s.needed[literal] = s.earliest(instr, literal, func(use ssa.Instruction) bool {
				if store, ok := use.(*ssa.Store); ok {
					return store.Val == literal
				}
				return !s.initialises(use)
			})
		}
		return s.needed[literal]
	}
	if isNilCheck(instr) {
		return s.earliest(instr, *instr.Operands(nil)[0], func(use ssa.Instruction) bool { return use != instr })
	}
	return s.earliest(instr, instr.(ssa.Value), func(use ssa.Instruction) bool { return !isNilCheck(use) })
}

// earliest returns the first epoch of the uses of v that count, or that of instr if it has to stay.
func (s *scheduler) earliest(instr ssa.Instruction, v ssa.Value, counts func(ssa.Instruction) bool) int {
	own, first := s.epochOf[instr], -1
	var blocks []*ssa.BasicBlock
	for _, use := range *v.Referrers() {
		if !counts(use) {
			continue
		}
		at := s.epochOf[use]
		if at <= own || s.takesAtOnce(use, v) {
			return own
		}
		if blocks = append(blocks, s.epochs[at].block); first < 0 || at < first {
			first = at
		}
	}
	if first < 0 {
		return own
	}
	// A statement goes on in another block only after && or ||.
	if to := s.epochs[first].block; to != s.epochs[own].block {
		phi, ok := to.Instrs[0].(*ssa.Phi)
		if !ok || phi.Comment != "&&" && phi.Comment != "||" || slices.ContainsFunc(blocks, func(b *ssa.BasicBlock) bool { return b != to }) {
			return own
		}
	}
	return first
}

func (s *scheduler) rebuild(moved map[ssa.Instruction]bool) {
	for i := 0; i < len(s.epochs); {
		b, done := s.epochs[i].block, 0
		var instrs []ssa.Instruction
		keep := func(upTo int) {
			for ; done < upTo; done++ {
				if !moved[b.Instrs[done]] {
					instrs = append(instrs, b.Instrs[done])
				}
			}
		}
		for ; i < len(s.epochs) && s.epochs[i].block == b; i++ {
			keep(s.epochs[i].start)
			for _, instr := range slices.Backward(s.epochs[i].arrived) {
				instrs = append(instrs, instr)
				setBlock(instr, b)
			}
		}
		keep(len(b.Instrs))
		b.Instrs = instrs
	}
}

// setBlock does what go/ssa has no exported way to do. If the field is ever renamed it panics, and TestOperandOrder fails.
func setBlock(instr ssa.Instruction, b *ssa.BasicBlock) {
	if instr.Block() != b {
		field := reflect.ValueOf(instr).Elem().FieldByName("block")
		reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem().Set(reflect.ValueOf(b))
	}
}

// Unsequenced returns the calls that gc makes before read, a load or a map lookup, and that another compiler might make after it.
func Unsequenced(read ssa.Instruction) []*ssa.Call {
	if !readsSharedMemory(read) {
		return nil
	}
	var calls []*ssa.Call
	instrs := read.Block().Instrs
	for _, instr := range slices.Backward(instrs[:slices.Index(instrs, read)]) {
		switch instr := instr.(type) {
		case *ssa.Store:
			if temporary, ok := variableOf(instr.Addr).(*ssa.Alloc); !ok || !slices.Contains([]string{"complit", "slicelit", "varargs"}, temporary.Comment) {
				return calls
			}
		case *ssa.MapUpdate, *ssa.Send, *ssa.Go, *ssa.Defer, *ssa.RunDefers:
			return calls
		case *ssa.Call:
			if len(*instr.Referrers()) == 0 {
				return calls
			}
			if isSequenced(instr) && !dependsOn(read, instr) {
				calls = append(calls, instr)
			}
		}
	}
	return calls
}

func dependsOn(instr ssa.Instruction, call *ssa.Call) bool {
	return instr == call || slices.ContainsFunc(instr.Operands(nil), func(operand *ssa.Value) bool {
		def, ok := (*operand).(ssa.Instruction)
		_, isPhi := def.(*ssa.Phi)
		return ok && !isPhi && dependsOn(def, call)
	})
}
