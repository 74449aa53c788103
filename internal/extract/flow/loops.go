package flow

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/program"
)

// A Loop is a block that some edge goes back to, with the blocks on the way round.
type Loop struct {
	Head   *ssa.BasicBlock
	Pos    token.Pos
	Source *program.Loop // nil if no statement of the source matches
	body   []bool
}

// Contains reports whether b is in the loop.
func (l *Loop) Contains(b *ssa.BasicBlock) bool { return l.body[b.Index] }

// LoopAt returns the loop of which b is the head, or nil.
func (f *Func) LoopAt(b *ssa.BasicBlock) *Loop { return f.heads[b] }

// InLoop reports whether b is in some loop.
func (f *Func) InLoop(b *ssa.BasicBlock) bool {
	return slices.ContainsFunc(f.Loops, func(l *Loop) bool { return l.Contains(b) })
}

func (f *Func) findLoops(p *program.Program) {
	f.heads = map[*ssa.BasicBlock]*Loop{}
	for _, head := range f.Blocks {
		loop := &Loop{Head: head, Pos: f.SSA.Pos()}
		var climb func(b *ssa.BasicBlock)
		climb = func(b *ssa.BasicBlock) {
			if !loop.body[b.Index] && f.Order(b) > f.Order(head) {
				loop.body[b.Index] = true
				for _, before := range b.Preds {
					climb(before)
				}
			}
		}
		for _, from := range head.Preds {
			if f.Order(from) >= f.Order(head) {
				if loop.body == nil {
					loop.body = make([]bool, len(f.SSA.Blocks))
					loop.body[head.Index] = true
					f.heads[head], f.Loops = loop, append(f.Loops, loop)
				}
				climb(from)
			}
		}
	}
	for _, loop := range f.Loops {
		f.matchSource(loop, p)
	}
}

// matchSource finds the first loop marker on the way round, which is the loop's own.
func (f *Func) matchSource(loop *Loop, p *program.Program) {
	for _, b := range f.Blocks[f.Order(loop.Head):] {
		if !loop.Contains(b) {
			continue
		}
		for _, instr := range b.Instrs {
			if call, ok := instr.(*ssa.Call); ok {
				if marker := p.Marker(&call.Call); marker != nil && marker.Loop != nil {
					loop.Source, loop.Pos = marker.Loop, marker.Loop.Stmt.Pos()
					return
				}
			}
		}
	}
}

// HasCycle reports whether the built function fn has a loop, at less cost than a full description.
func HasCycle(fn *ssa.Function) bool {
	f := &Func{SSA: fn}
	f.orderBlocks()
	return slices.ContainsFunc(f.Blocks, func(b *ssa.BasicBlock) bool {
		return slices.ContainsFunc(b.Succs, func(next *ssa.BasicBlock) bool { return f.Order(next) <= f.Order(b) })
	})
}

// Counted reports whether the form of l shows that it ends, whatever the calls in it answer: it ranges over
// something other than a channel or a function, or tests the order of a variable that only its post statement steps.
func (l *Loop) Counted() bool {
	switch l.Head.Comment {
	case "rangeindex.loop", "rangeiter.loop", "rangeint.body":
		return true
	}
	branch, ok := l.Head.Instrs[len(l.Head.Instrs)-1].(*ssa.If)
	if !ok || l.Head.Comment != "for.loop" {
		return false
	}
	test, ok := branch.Cond.(*ssa.BinOp)
	if !ok || !slices.Contains([]token.Token{token.LSS, token.LEQ, token.GTR, token.GEQ}, test.Op) {
		return false
	}
	load, ok := test.X.(*ssa.UnOp)
	if !ok || load.X.Referrers() == nil {
		return false
	}
	stores, _, ok := Accesses(load.X)
	stepped := false
	for _, store := range stores {
		if store.Parent() != l.Head.Parent() || l.Contains(store.Block()) {
			// The builder merges the post statement into the last block of the body.
			step, isStep := store.Val.(*ssa.BinOp)
			if !isStep || !slices.Contains(store.Block().Succs, l.Head) || len(l.Head.Preds) != 2 {
				return false
			}
			_, stepped = step.Y.(*ssa.Const)
			ok = ok && stepped
		}
	}
	return ok && stepped
}

// LoopLeftBy returns the loop that the branch at the end of b may leave, or nil.
func (f *Func) LoopLeftBy(b *ssa.BasicBlock) *Loop {
	for _, l := range f.Loops {
		if l.Contains(b) && len(b.Succs) == 2 && l.Contains(b.Succs[0]) != l.Contains(b.Succs[1]) {
			return l
		}
	}
	return nil
}
