// Package flow holds what the extractor reads off one SSA function before it runs it:
// the order of its blocks, its loops, which variables can live in registers, and when they are live.
//
// The SSA is in naive form, where every source variable is an Alloc. That keeps source
// names at hand for annotations and traces; this package does the work of lifting.
package flow

import (
	"go/constant"
	"go/token"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/program"
)

// A Func describes a function with a body. It is immutable.
type Func struct {
	SSA    *ssa.Function
	Blocks []*ssa.BasicBlock // in reverse postorder, so only edges into loop heads go back; Recover is last
	Loops  []*Loop           // in the order of their heads
	Size   int               // instructions

	// Values holds what each slot of a frame stands for. The slot of a register
	// variable holds its value, and that of any other Alloc its address.
	Values []ssa.Value

	order  []int
	heads  map[*ssa.BasicBlock]*Loop
	slots  map[ssa.Value]int
	places map[ssa.Value]Place
	named  map[token.Pos][]ssa.Value
	liveIn []SlotSet
}

// A Cache analyses each function once. It is safe for concurrent use.
type Cache struct {
	// Returns reports false for the functions that end the program or the goroutine, whose calls close no cycle.
	Returns func(*ssa.Function) bool

	program   *program.Program
	funcs     sync.Map
	stops     sync.Map
	marks     sync.Map
	workLists sync.Map

	cycleMu sync.Mutex
	cycles  map[*ssa.Function][]*ssa.Function
}

// NewCache returns an empty cache for p.
func NewCache(p *program.Program) *Cache {
	return &Cache{Returns: func(*ssa.Function) bool { return true }, program: p, cycles: map[*ssa.Function][]*ssa.Function{}}
}

// Of returns the description of fn, or nil if it has no body.
func (c *Cache) Of(fn *ssa.Function) *Func {
	if f, ok := c.funcs.Load(fn); ok {
		return f.(*Func)
	}
	if !c.program.Build(fn) {
		return nil
	}
	f := &Func{SSA: fn}
	f.orderBlocks()
	f.findLoops(c.program)
	f.assignSlots()
	f.findLiveness()
	stored, _ := c.funcs.LoadOrStore(fn, f)
	return stored.(*Func)
}

// Order gives the index of b in Blocks.
func (f *Func) Order(b *ssa.BasicBlock) int { return f.order[b.Index] }

func (f *Func) orderBlocks() {
	seen := make([]bool, len(f.SSA.Blocks))
	var visit func(b *ssa.BasicBlock)
	visit = func(b *ssa.BasicBlock) {
		if b == nil || seen[b.Index] {
			return
		}
		seen[b.Index] = true
		for _, next := range slices.Backward(b.Succs) {
			visit(next)
		}
		f.Blocks = append(f.Blocks, b)
		f.Size += len(b.Instrs)
	}
	visit(f.SSA.Recover)
	visit(f.SSA.Blocks[0])
	slices.Reverse(f.Blocks)
	f.order = make([]int, len(f.SSA.Blocks))
	for i, b := range f.Blocks {
		f.order[b.Index] = i
	}
}

// Reaching reports, for each block in order, whether a loop head or an instruction that
// satisfies wanted can be reached from its start.
func (f *Func) Reaching(wanted func(ssa.Instruction) bool) []bool {
	reaches := make([]bool, len(f.Blocks))
	for i, b := range slices.Backward(f.Blocks) {
		reaches[i] = f.heads[b] != nil || slices.ContainsFunc(b.Instrs, wanted) ||
			slices.ContainsFunc(b.Succs, func(next *ssa.BasicBlock) bool { return f.heads[next] != nil || reaches[f.Order(next)] })
	}
	return reaches
}

// Constants lists the small integer constants that f adds, subtracts or stores, in order of size.
func (f *Func) Constants() (all []int64) {
	for _, b := range f.Blocks {
		for _, instr := range b.Instrs {
			var operand ssa.Value
			switch instr := instr.(type) {
			case *ssa.BinOp:
				if instr.Op == token.ADD || instr.Op == token.SUB {
					operand = instr.Y
				}
			case *ssa.Store:
				operand = instr.Val
			}
			if c, ok := operand.(*ssa.Const); ok && c.Value != nil && c.Value.Kind() == constant.Int {
				if n, exact := constant.Int64Val(c.Value); exact && max(n, -n) < 1<<20 {
					all = append(all, max(n, -n))
				}
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}
