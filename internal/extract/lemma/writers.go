package lemma

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/relation"
)

// An invariant of a struct type holds of each of its values at all times, except within an update: a stretch of one block
// that assigns fields of one value, and in which no other code can come to see that value. So it also holds
// at each call, which may come back in, at each release of a lock, and at each panic.

// Updates says where the invariants of one type are owed, and where they may be relied on.
type Updates struct {
	Type *types.Named
	// Private lists the fields that nothing but these updates assigns, and of which an invariant may therefore speak.
	Private []int
	// Writers lists the functions with updates, and Assigned the fields to which each gives a value.
	Writers  []*ssa.Function
	Assigned map[*ssa.Function][]int
	// Ends holds the last instruction of each update.
	Ends map[ssa.Instruction]bool
	// Zero is set if a zero value may come about without an update. Otherwise MadeBy names a constructor if a client could declare one.
	Zero   bool
	MadeBy string

	inside map[ssa.Instruction]bool
}

// HoldsBefore reports whether the invariants hold just before instr, of the value whose field it reads or assigns.
func (u *Updates) HoldsBefore(instr ssa.Instruction) bool { return !u.inside[instr] }

// Subject returns the pointer to the value that an instruction of an update works on.
func Subject(instr ssa.Instruction) ssa.Value {
	if alloc, ok := instr.(*ssa.Alloc); ok {
		return alloc
	}
	return Accessed(instr).X
}

// Accessed returns the field that instr loads or stores, or nil.
func Accessed(instr ssa.Instruction) (field *ssa.FieldAddr) {
	switch instr := instr.(type) {
	case *ssa.Store:
		field, _ = instr.Addr.(*ssa.FieldAddr)
	case *ssa.UnOp:
		field, _ = instr.X.(*ssa.FieldAddr)
	}
	return field
}

// OwnerOf returns the declared type that has the field, or nil if it has no name or is generic.
func OwnerOf(field *ssa.FieldAddr) *types.Named {
	named, _ := types.Unalias(layout.Elem(field.X.Type())).(*types.Named)
	if named == nil || named.TypeParams().Len() > 0 || named.Obj().Pkg() == nil || named.Obj().Parent() != named.Obj().Pkg().Scope() {
		return nil
	}
	return named
}

// Governs reports whether root gets only such values of the field's type as the package has made.
func (pr *Prover) Governs(root *ssa.Function, field *ssa.FieldAddr) bool {
	ix, _ := pr.indexFor(root, flow.FieldOf(field), field.Field)
	return ix != nil
}

// Updates returns those of the struct type t, or nil if it is no type of the main module.
func (pr *Prover) Updates(t *types.Named) *Updates {
	if known, ok := pr.updates.Load(t); ok {
		return known.(*Updates)
	}
	var u *Updates
	if ix := pr.indexOf(t.Obj()); ix != nil {
		u = ix.updatesOf(t)
	}
	stored, _ := pr.updates.LoadOrStore(t, u)
	return stored.(*Updates)
}

func (ix *index) updatesOf(t *types.Named) *Updates {
	owner := t.Underlying().(*types.Struct)
	u := &Updates{Type: t, Assigned: map[*ssa.Function][]int{}, Ends: map[ssa.Instruction]bool{}, inside: map[ssa.Instruction]bool{}, Zero: true}
	for i := range owner.NumFields() {
		uses := ix.fields[keyOf(owner, i)]
		if field := owner.Field(i); uses == nil || field.Exported() || field.Pkg() != ix.pkg.Pkg || uses.open || !uses.made {
			continue
		}
		u.Private = append(u.Private, i)
		// Whatever makes a zero value is noted for all its fields.
		if !uses.zero && (!uses.exported || uses.constructor != "") {
			if u.Zero = false; uses.exported {
				u.MadeBy = uses.constructor
			}
		}
	}
	for fn := range flow.Functions(ix.pkg) {
		for _, b := range fn.Blocks {
			u.findIn(b)
		}
		if u.Assigned[fn] != nil {
			u.Writers = append(u.Writers, fn)
		}
	}
	return u
}

// converts reports whether a pointer of type t may point to a value of u's type. A struct of the same shape
// under another name, or a generic one, can be converted to it: an update of that leaves no field private.
func (u *Updates) converts(t types.Type) bool {
	other, own := structOf(t), u.Type.Underlying().(*types.Struct)
	if other == nil || other.NumFields() != own.NumFields() {
		return false
	}
	for i := range own.NumFields() {
		if other.Field(i).Name() != own.Field(i).Name() {
			return false
		}
	}
	if !types.Identical(layout.Elem(t), u.Type) {
		u.Private = nil
	}
	return true
}

// assigns returns the private field that instr assigns, or nil.
func (u *Updates) assigns(instr ssa.Instruction) *ssa.FieldAddr {
	_, stores := instr.(*ssa.Store)
	if field := Accessed(instr); stores && field != nil && u.converts(field.X.Type()) && slices.Contains(u.Private, field.Field) {
		return field
	}
	return nil
}

func (u *Updates) findIn(b *ssa.BasicBlock) {
	for i, instr := range b.Instrs {
		alloc, isNew := instr.(*ssa.Alloc)
		if isNew && relation.Struct(alloc.Type()) != nil && u.converts(alloc.Type()) {
			u.follow(b.Instrs[i:], &construction{names: []ssa.Value{alloc}})
		} else if field := u.assigns(instr); field != nil && !u.inside[instr] {
			u.follow(b.Instrs[i:], assignment{field.X})
		}
	}
}

// An update decides how far it goes.
type update interface {
	// isSubject reports whether the pointer v is known to lead to the value that is updated.
	isSubject(v ssa.Value) bool
	// hides reports whether instr, which comes next, gives nobody a sight of that value.
	hides(instr ssa.Instruction) bool
}

// follow records the update that begins with the first of instrs.
func (u *Updates) follow(instrs []ssa.Instruction, up update) {
	last, assigned := 0, []int(nil)
	_, isNew := instrs[0].(*ssa.Alloc)
	for i, instr := range instrs {
		if store, ok := instr.(*ssa.Store); ok && isNew && last == 0 && store.Addr == instrs[0].(ssa.Value) {
			return // it is a copy of another value, and was never seen to be zero
		}
		if i > 0 && !up.hides(instr) {
			break
		}
		if field := u.assigns(instr); field != nil && up.isSubject(field.X) {
			last, assigned = i, append(assigned, field.Field)
		}
	}
	for _, instr := range instrs[1 : last+1] {
		if field := Accessed(instr); field != nil && up.isSubject(field.X) {
			u.inside[instr] = true
		}
	}
	if isNew {
		assigned = u.Private
	}
	fn := instrs[0].Parent()
	u.Ends[instrs[last]], u.Assigned[fn] = true, append(u.Assigned[fn], assigned...)
}

// A construction is the update of a new value, which lasts until its address is handed on.
type construction struct {
	// names holds the address, the local variables that are given it, and what is loaded from those.
	names, variables []ssa.Value
}

func (c *construction) isSubject(v ssa.Value) bool { return slices.Contains(c.names, v) }

func (c *construction) hides(instr ssa.Instruction) bool {
	// After a recovered panic a result is returned as it stands.
	if slices.ContainsFunc(*c.names[0].Referrers(), func(use ssa.Instruction) bool { return use.Block() == use.Parent().Recover }) {
		return false
	}
	switch instr := instr.(type) {
	case *ssa.FieldAddr:
		return !c.isSubject(instr.X) || !slices.ContainsFunc(*instr.Referrers(), func(use ssa.Instruction) bool { return Accessed(use) != instr })
	case *ssa.Store:
		if variable := onlyVariable(instr); variable != nil && !variable.Heap && c.isSubject(instr.Val) {
			c.variables = append(c.variables, variable)
			return true
		}
	case *ssa.UnOp:
		if slices.Contains(c.variables, instr.X) {
			c.names = append(c.names, instr)
			return true
		}
	}
	return !c.isUsedBy(instr)
}

func (c *construction) isUsedBy(instr ssa.Instruction) bool {
	return slices.ContainsFunc(instr.Operands(nil), func(operand *ssa.Value) bool { return c.isSubject(*operand) || slices.Contains(c.variables, *operand) })
}

// An assignment is the update of a value that others may hold. It lasts while nothing can panic, call, or read through another pointer.
type assignment struct{ pointer ssa.Value }

func (a assignment) isSubject(v ssa.Value) bool {
	variable := localRead(v)
	return v == a.pointer || variable != nil && variable == localRead(a.pointer) && v.(*ssa.UnOp).Block() == a.pointer.(*ssa.UnOp).Block() && isAssignedOnce(variable)
}

// localRead returns the local variable that v is loaded from, or nil.
func localRead(v ssa.Value) (variable *ssa.Alloc) {
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		variable, _ = load.X.(*ssa.Alloc)
	}
	return variable
}

func isAssignedOnce(variable *ssa.Alloc) bool {
	stores, _, ok := flow.Accesses(variable)
	return ok && len(stores) == 1 && onlyVariable(stores[0]) != nil
}

func (a assignment) hides(instr ssa.Instruction) bool {
	isPlain := func(address ssa.Value) bool {
		field, isField := address.(*ssa.FieldAddr)
		_, isLocal := address.(*ssa.Alloc)
		switch layout.Elem(address.Type()).Underlying().(type) {
		case *types.Struct, *types.Array:
			return isField && a.isSubject(field.X)
		}
		return isLocal || isField && a.isSubject(field.X)
	}
	switch instr := instr.(type) {
	case *ssa.FieldAddr:
		return a.isSubject(instr.X)
	case *ssa.Store:
		return isPlain(instr.Addr)
	case *ssa.UnOp:
		return instr.Op != token.ARROW && (instr.Op != token.MUL || isPlain(instr.X))
	case *ssa.BinOp:
		return instr.Op == token.ADD || instr.Op == token.SUB || instr.Op == token.MUL
	case *ssa.Convert:
		return relation.IsNumber(instr.Type()) && relation.IsNumber(instr.X.Type())
	case *ssa.Call:
		builtin, ok := instr.Call.Value.(*ssa.Builtin)
		return ok && builtin.Name() == "len" && relation.IsSequence(instr.Call.Args[0].Type())
	}
	return false
}

// Callers lists the functions that call fn. It reports false unless those make all its calls, as plain calls by name.
func (pr *Prover) Callers(fn *ssa.Function) (callers []*ssa.Function, ok bool) {
	ix := pr.indexOf(fn.Object())
	if ix == nil || !ix.isClosed(fn) {
		return nil, false
	}
	for _, call := range ix.calls[fn.Object().(*types.Func).Origin()] {
		if _, plain := call.(*ssa.Call); !plain || call.Common().StaticCallee() != fn {
			return nil, false
		}
		if !slices.Contains(callers, call.Parent()) {
			callers = append(callers, call.Parent())
		}
	}
	return callers, true
}
