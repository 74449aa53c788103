package effects

import (
	"go/token"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
)

// packageFacts says what the code of one package assigns after construction.
type packageFacts struct {
	once     sync.Once
	fields   map[*types.Var]string
	assigned map[*types.Var]bool  // fields, by origin
	written  map[*ssa.Global]bool // outside the package initializer
	initial  map[*ssa.Global]*Initial
	shared   map[*ssa.Global]bool // what it refers to is put to other uses than reading
}

// Settled reports whether the package that declares field never assigns it after construction.
func (a *Analysis) Settled(field *types.Var) bool {
	pkg := a.program.SSA.Package(field.Pkg())
	return pkg != nil && !a.facts(pkg).assigned[field.Origin()]
}

// FieldName gives "T.f" for a field of a struct type that is declared at package level, and otherwise "".
func (a *Analysis) FieldName(field *types.Var) string {
	if pkg := a.program.SSA.Package(field.Pkg()); pkg != nil {
		return a.facts(pkg).fields[field]
	}
	return ""
}

// Fixed reports whether nothing in its package but the initializer writes g, and
// whether the same goes for the elements of the slice or map that it holds.
func (a *Analysis) Fixed(g *ssa.Global) (variable, elements bool) {
	facts := a.facts(g.Pkg)
	return !facts.written[g], !facts.shared[g]
}

func (a *Analysis) facts(pkg *ssa.Package) *packageFacts {
	stored, _ := a.packages.LoadOrStore(pkg, &packageFacts{})
	facts := stored.(*packageFacts)
	facts.once.Do(func() {
		a.program.BuildPackage(pkg)
		facts.assigned, facts.written, facts.shared = map[*types.Var]bool{}, map[*ssa.Global]bool{}, map[*ssa.Global]bool{}
		facts.initial, facts.fields = initialValues(pkg.Func("init")), map[*types.Var]string{}
		for _, member := range pkg.Members {
			switch member := member.(type) {
			case *ssa.Function:
				facts.scan(member)
			case *ssa.Type:
				if named, ok := member.Type().(*types.Named); ok {
					facts.nameFields(named)
					for method := range named.Methods() {
						facts.scan(pkg.Prog.FuncValue(method))
					}
				}
			}
		}
	})
	return facts
}

func (facts *packageFacts) nameFields(named *types.Named) {
	if fields, ok := named.Underlying().(*types.Struct); ok {
		for f := range fields.Fields() {
			// Types that are defined by one another share their fields.
			if name := named.Obj().Name() + "." + f.Name(); facts.fields[f] == "" || name < facts.fields[f] {
				facts.fields[f] = name
			}
		}
	}
}

func (facts *packageFacts) scan(fn *ssa.Function) {
	if fn == nil {
		return
	}
	for _, literal := range fn.AnonFuncs {
		facts.scan(literal)
	}
	initializer := fn.Synthetic == packageInitializer
	var operands []*ssa.Value
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			facts.scanFields(instr)
			operands = instr.Operands(operands[:0])
			for _, operand := range operands {
				g, ok := (*operand).(*ssa.Global)
				if !ok {
					continue
				}
				if !readsOnly(instr, g, initializer) {
					facts.written[g] = true
				}
				if load, ok := instr.(*ssa.UnOp); ok && !usedOnlyToRead(load, false) {
					facts.shared[g] = true
				}
			}
			// The initializer reaches the variables of the declared init functions only by calling them.
			if call, ok := instr.(*ssa.Call); ok && initializer {
				if callee := call.Call.StaticCallee(); callee != nil && callee.Pkg == fn.Pkg && fn.Pkg.Members[callee.Name()] == nil && callee.Signature.Recv() == nil {
					facts.scan(callee)
				}
			}
		}
	}
}

func (facts *packageFacts) scanFields(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.FieldAddr:
		if !isFresh(instr, freshDepth) && !usedOnlyToRead(instr, false) {
			if owner, ok := layout.Core(layout.Elem(instr.X.Type())).(*types.Struct); ok {
				facts.assigned[owner.Field(instr.Field).Origin()] = true
			}
		}
	case *ssa.Store:
		if !isFresh(instr.Addr, freshDepth) {
			facts.assignAll(instr.Val.Type())
		}
	}
}

func (facts *packageFacts) assignAll(t types.Type) {
	switch t := layout.Core(t).(type) {
	case *types.Struct:
		for f := range t.Fields() {
			facts.assigned[f.Origin()] = true
			facts.assignAll(f.Type())
		}
	case *types.Array:
		facts.assignAll(t.Elem())
	}
}

func usedOnlyToRead(v ssa.Value, mayStore bool) bool {
	for _, use := range *v.Referrers() {
		if !readsOnly(use, v, mayStore) {
			return false
		}
	}
	return true
}

// readsOnly reports whether use neither writes through the address, slice or map v nor passes it on.
func readsOnly(use ssa.Instruction, v ssa.Value, mayStore bool) bool {
	switch use := use.(type) {
	case *ssa.UnOp:
		return use.Op == token.MUL
	case *ssa.Store:
		return mayStore && use.Val != v
	case *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Slice:
		return usedOnlyToRead(use.(ssa.Value), mayStore)
	case *ssa.Lookup:
		return use.Index != v
	case *ssa.Range:
		return true
	case *ssa.Call:
		builtin, ok := use.Call.Value.(*ssa.Builtin)
		return ok && (builtin.Name() == "len" || builtin.Name() == "cap")
	}
	return false
}

// KeepsValue reports whether nothing changes the variable that holds the parameter p.
func KeepsValue(p *ssa.Parameter) bool {
	for _, use := range *p.Referrers() {
		if first, ok := use.(*ssa.Store); ok && !isOnlyRead(first.Addr, first) {
			return false
		}
	}
	return true
}

// isOnlyRead reports whether all uses of address but first only read it, in function literals too.
func isOnlyRead(address ssa.Value, first ssa.Instruction) bool {
	return !slices.ContainsFunc(*address.Referrers(), func(use ssa.Instruction) bool {
		if closure, ok := use.(*ssa.MakeClosure); ok {
			fn := closure.Fn.(*ssa.Function)
			return fn.Parent() == nil || !isOnlyRead(fn.FreeVars[slices.Index(closure.Bindings, address)], nil)
		}
		return use != first && !readsOnly(use, address, false)
	})
}
