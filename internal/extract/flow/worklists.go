package flow

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A WorkList is a local slice that is used only as a stack or only as a queue: each item is read, and taken off, before the next.
type WorkList struct {
	Variable *ssa.Alloc
	// Reads are the loads of the next item and Pops the assignments that take it off.
	Reads, Pops []ssa.Instruction
	// Pushes are the stores of single items that are appended, and the calls of append that are given a slice.
	Pushes []ssa.Instruction
	// Starts holds the other values that the variable is given, all outside loops.
	Starts []ssa.Value
}

// WorkListsOf finds the work lists of fn.
func (c *Cache) WorkListsOf(fn *ssa.Function) (lists []*WorkList) {
	if known, ok := c.workLists.Load(fn); ok {
		return known.([]*WorkList)
	}
	for _, instr := range Instructions(fn, func(instr ssa.Instruction) bool { _, ok := instr.(*ssa.Alloc); return ok }) {
		if list := asWorkList(c.Of(fn), instr.(*ssa.Alloc)); list != nil {
			lists = append(lists, list)
		}
	}
	c.workLists.Store(fn, lists)
	return lists
}

type listReader struct {
	*WorkList
	front, back bool
	updates     []ssa.Instruction // the stores that pop or push
}

func asWorkList(body *Func, variable *ssa.Alloc) *WorkList {
	if _, isSlice := variable.Type().(*types.Pointer).Elem().Underlying().(*types.Slice); !isSlice {
		return nil
	}
	stores, loads, ok := Accesses(variable)
	r := &listReader{WorkList: &WorkList{Variable: variable}}
	if !ok || slices.ContainsFunc(loads, func(load *ssa.UnOp) bool { return load.Parent() != body.SSA || !r.read(load) }) {
		return nil
	}
	for _, store := range stores {
		if !slices.Contains(r.updates, ssa.Instruction(store)) {
			if store.Parent() != body.SSA || body.InLoop(store.Block()) {
				return nil
			}
			r.Starts = append(r.Starts, literalOf(store.Val))
		}
	}
	// On a stack, an item that is pushed hides the one that was read.
	if r.front == r.back || r.Reads == nil || r.Pops == nil || r.Pushes == nil || Reaches(r.Pops, r.Pops, r.Reads...) ||
		r.back && (Reaches(r.Pushes, r.Pops, r.Reads...) || Reaches(r.Reads, r.Pushes, r.Pops...)) {
		return nil
	}
	return r.WorkList
}

// read reports whether all the uses of load, a value of the variable, are those of a work list.
func (r *listReader) read(load *ssa.UnOp) bool {
	return !slices.ContainsFunc(*load.Referrers(), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.IndexAddr:
			item, ok := soleUse(use).(*ssa.UnOp)
			r.Reads = append(r.Reads, item)
			return !ok || !r.isEnd(use.Index, 0) || !r.isCurrent(load, item)
		case *ssa.Slice:
			store := r.storedBack(load, use)
			r.Pops = append(r.Pops, store)
			return store == nil || !r.takesOne(use)
		case *ssa.Call:
			builtin, _ := use.Call.Value.(*ssa.Builtin)
			return builtin == nil || builtin.Name() != "len" && (builtin.Name() != "append" || use.Call.Args[1] == load || !r.pushes(load, use))
		}
		return true
	})
}

// takesOne reports whether part is all but the first item, or all but the last.
func (r *listReader) takesOne(part *ssa.Slice) bool {
	if part.Low != nil {
		return part.High == nil && isConstant(part.Low, 1) && r.isEnd(part.Low, 1)
	}
	return part.High != nil && part.Max == nil && !isConstant(part.High, 1) && r.isEnd(part.High, 1)
}

// isEnd reports whether index is the constant first, which means the front, or the length less one, which means the back.
func (r *listReader) isEnd(index ssa.Value, first int64) bool {
	if isConstant(index, first) {
		r.front = true
		return true
	}
	last, ok := held(index).(*ssa.BinOp)
	if !ok || last.Op != token.SUB || !isConstant(last.Y, 1) {
		return false
	}
	length, ok := held(last.X).(*ssa.Call)
	if !ok {
		return false
	}
	if builtin, ok := length.Call.Value.(*ssa.Builtin); !ok || builtin.Name() != "len" {
		return false
	}
	load, isLoad := length.Call.Args[0].(*ssa.UnOp)
	user, isInstruction := index.(ssa.Instruction)
	r.back = true
	return isLoad && isInstruction && load.X == r.Variable && r.isCurrent(load, user)
}

// isCurrent reports whether the variable still has the value load at the instruction at, later in the same block.
func (r *listReader) isCurrent(load *ssa.UnOp, at ssa.Instruction) bool {
	instrs := load.Block().Instrs
	from, to := slices.Index(instrs, ssa.Instruction(load)), slices.Index(instrs, at)
	return from < to && !slices.ContainsFunc(instrs[from:to], func(instr ssa.Instruction) bool {
		store, ok := instr.(*ssa.Store)
		return ok && store.Addr == r.Variable
	})
}

// storedBack returns the store that gives the variable v, made from its value load, or nil if v has another use.
func (r *listReader) storedBack(load *ssa.UnOp, v ssa.Value) *ssa.Store {
	store, ok := soleUse(v).(*ssa.Store)
	if !ok || store.Addr != r.Variable || !r.isCurrent(load, store) {
		return nil
	}
	r.updates = append(r.updates, store)
	return store
}

func (r *listReader) pushes(load *ssa.UnOp, call *ssa.Call) bool {
	items := []ssa.Instruction{call}
	if listed, ok := call.Call.Args[1].(*ssa.Slice); ok {
		if array, ok := listed.X.(*ssa.Alloc); ok && array.Comment == "varargs" {
			items = nil
			for _, use := range *array.Referrers() {
				if element, ok := use.(*ssa.IndexAddr); ok {
					items = append(items, soleUse(element))
				}
			}
		}
	}
	r.Pushes = append(r.Pushes, items...)
	return r.storedBack(load, call) != nil && !slices.Contains(items, nil)
}

// held returns what v was given, if it is read from a variable that is assigned just once, earlier in its block.
func held(v ssa.Value) ssa.Value {
	if load, ok := v.(*ssa.UnOp); ok {
		if variable, ok := load.X.(*ssa.Alloc); ok {
			if stores, _, ok := Accesses(variable); ok && len(stores) == 1 && stores[0].Block() == load.Block() && variable.Block() == load.Block() {
				return stores[0].Val
			}
		}
	}
	return v
}

// literalOf returns the composite literal that v is, which may come by way of a variable of its own, or else v.
func literalOf(v ssa.Value) ssa.Value {
	if load, ok := v.(*ssa.UnOp); ok && soleUse(load) != nil {
		if variable, ok := load.X.(*ssa.Alloc); ok && variable.Comment == "complit" {
			return held(v)
		}
	}
	return v
}

func soleUse(v ssa.Value) ssa.Instruction {
	if uses := *v.Referrers(); len(uses) == 1 {
		return uses[0]
	}
	return nil
}

func isConstant(v ssa.Value, n int64) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.Value != nil && c.Int64() == n
}
