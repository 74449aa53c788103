package effects

import (
	"go/token"
	"go/types"
	"strings"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// A run may find code of the main module that it has not made: a constructor has put it in a field, or an initializer
// in a table. A flow analysis of each package says which. It is field-based, like variable type analysis: one node
// stands for a field in all structs, and a slice, a map or a pointer stands for all that it holds outside such fields.

// A storeGraph holds the flow of code through one package of the main module.
type storeGraph struct {
	*Analysis
	once  sync.Once
	pkg   *ssa.Package
	nodes map[flowKey]*flowNode
	// made holds the code that the package makes into values.
	made bitset
}

// A flowKey is a value or a variable, a field, the results of a function, or the operands or results of the calls with one selector.
type flowKey struct {
	value    ssa.Value
	field    *types.Var
	selector int
	role     flowRole
}

type flowRole uint8

const (
	holder flowRole = iota
	results
	operands
	registered // what initializers hand to other packages
)

type flowNode struct {
	holds bitset
	next  []*flowNode
	// ofClient is set if an argument of an exported function flows here.
	ofClient bool
}

var noFlows = &storeGraph{}

// flowsOf returns the graph of pkg, which is empty outside the main module.
func (a *Analysis) flowsOf(pkg *types.Package) *storeGraph {
	members := a.program.SSA.Package(pkg)
	if members == nil || !a.program.InMainModule(members.Func("init")) {
		return noFlows
	}
	stored, ok := a.graphs.Load(pkg)
	if !ok {
		stored, _ = a.graphs.LoadOrStore(pkg, &storeGraph{Analysis: a, pkg: members, nodes: map[flowKey]*flowNode{}})
	}
	g := stored.(*storeGraph)
	g.once.Do(g.build)
	return g
}

func (g *storeGraph) held(key flowKey) bitset {
	if n := g.nodes[key]; n != nil {
		return n.holds
	}
	return nil
}

// implementers returns the values of the package that have the unexported method, which no other package can declare.
func (g *storeGraph) implementers(method *types.Func) (found bitset) {
	if g.pkg == nil {
		return nil
	}
	g.valueMu.Lock()
	defer g.valueMu.Unlock()
	for _, t := range g.targets[g.selector(method.Id())] {
		if g.made.has(t.value) {
			found.add(t.value)
		}
	}
	return found
}

// noteFound records the code that the main module may have stored in a field or a package variable that instr names.
func (a *Analysis) noteFound(s *Summary, instr ssa.Instruction) {
	note := func(key flowKey, owner *types.Package, t types.Type) {
		if a.carriesCode(t) {
			s.find(a.flowsOf(owner).held(key))
			if user := flow.Outermost(instr.Parent()).Pkg; user != nil && user.Pkg != owner {
				s.find(a.flowsOf(user.Pkg).held(key))
			}
		}
	}
	if field := selectedField(instr); field != nil && a.ownsField(field) {
		note(flowKey{field: field}, field.Pkg(), field.Type())
	}
	var space [8]*ssa.Value
	for _, operand := range instr.Operands(space[:0]) {
		if g, ok := (*operand).(*ssa.Global); ok {
			note(flowKey{value: g}, g.Pkg.Pkg, g.Type())
		}
	}
	if call, ok := instr.(ssa.CallInstruction); ok && call.Common().StaticCallee() != nil && flow.IsInstantiationWrapper(call.Common().StaticCallee()) {
		// Generic code calls the methods of its type arguments as it does a client's.
		made := Nothing()
		for _, t := range call.Common().StaticCallee().TypeArgs() {
			a.MakesInterface(made, t)
		}
		s.find(made.makes)
	}
}

// Finds returns the code that the instructions of fn itself may find where the main module has stored it.
func (a *Analysis) Finds(fn *ssa.Function) *Summary {
	if known, ok := a.found.Load(fn); ok {
		return known.(*Summary)
	}
	s := Nothing()
	if a.program.InMainModule(fn) {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				a.noteFound(s, instr)
			}
		}
	}
	a.found.Store(fn, s)
	return s
}

// Registered returns the code that the initializers of pkg, and of the main module's packages below it, hand to other packages.
func (a *Analysis) Registered(pkg *types.Package) *Summary {
	if known, ok := a.registries.Load(pkg); ok {
		return known.(*Summary)
	}
	s := Nothing()
	if g := a.flowsOf(pkg); g != noFlows {
		s.find(g.held(flowKey{role: registered}))
		for _, imported := range pkg.Imports() {
			s.find(a.Registered(imported).finds)
		}
	}
	a.registries.Store(pkg, s)
	return s
}

func selectedField(instr ssa.Instruction) *types.Var {
	var owner types.Type
	var index int
	switch instr := instr.(type) {
	case *ssa.FieldAddr:
		owner, index = layout.Elem(instr.X.Type()), instr.Field
	case *ssa.Field:
		owner, index = instr.X.Type(), instr.Field
	default:
		return nil
	}
	if fields, ok := layout.Core(owner).(*types.Struct); ok {
		return fields.Field(index).Origin()
	}
	return nil
}

// carriesCode reports whether a value of type t may hold code that is not in a field of the main module's.
func (a *Analysis) carriesCode(t types.Type) bool {
	for range 8 {
		switch core := t.Underlying().(type) {
		case *types.Basic:
			return false
		case *types.Struct:
			return core.NumFields() > 0 && !a.ownsField(core.Field(0)) && a.Reach(t).Has(Dynamic)
		case *types.Map:
			return a.Reach(t).Has(Dynamic)
		case interface{ Elem() types.Type }:
			t = core.Elem()
		default:
			return true
		}
	}
	return true
}

func (a *Analysis) ownsField(field *types.Var) bool {
	pkg := a.program.SSA.Package(field.Pkg())
	return pkg != nil && a.program.InMainModule(pkg.Func("init"))
}

func (g *storeGraph) build() {
	g.program.BuildPackage(g.pkg)
	for fn := range flow.Functions(g.pkg) {
		// A client can put a value of an exported type in an interface that only the package can implement.
		if recv := fn.Signature.Recv(); recv != nil && fn.Parent() == nil && !fn.Object().Exported() && isOfExportedType(recv.Type()) {
			made := Nothing()
			g.MakesInterface(made, recv.Type())
			g.make(&flowNode{}, made)
		}
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				g.instruction(instr)
			}
		}
	}
	g.admitClients()
	var work []*flowNode
	for _, n := range g.nodes {
		if len(n.holds) > 0 {
			work = append(work, n)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		for _, next := range work[0].next {
			if unseen := work[0].holds.without(next.holds); unseen != nil {
				next.holds.addAll(unseen)
				work = append(work, next)
			}
		}
	}
	for key, n := range g.nodes {
		if _, isGlobal := key.value.(*ssa.Global); len(n.holds) == 0 || key.role == holder && key.value != nil && !isGlobal {
			delete(g.nodes, key)
		}
		n.next = nil
	}
}

func (g *storeGraph) admitClients() {
	var work []*flowNode
	for fn := range flow.Functions(g.pkg) {
		if fn.Parent() == nil && token.IsExported(fn.Name()) && len(fn.Blocks) > 0 {
			for _, p := range fn.Params[len(fn.Params)-fn.Signature.Params().Len():] {
				work = append(work, g.nodes[flowKey{value: p}])
			}
		}
	}
	for ; len(work) > 0; work = work[1:] {
		if n := work[0]; n != nil && !n.ofClient {
			n.ofClient, work = true, append(work, n.next...)
		}
	}
}

// MayBeOfClient reports whether call goes through a field in which a client can put code of its own.
func (a *Analysis) MayBeOfClient(call *ssa.CallCommon) bool {
	load, ok := call.Value.(*ssa.UnOp)
	if !ok {
		return false
	}
	address, _ := load.X.(ssa.Instruction)
	field := selectedField(address)
	if field == nil {
		return false
	}
	if methods, ok := field.Type().Underlying().(*types.Interface); ok {
		for method := range methods.Methods() {
			if !method.Exported() {
				return false
			}
		}
	}
	n := a.flowsOf(field.Pkg()).nodes[flowKey{field: field}]
	return n != nil && n.ofClient
}

func (g *storeGraph) node(key flowKey) *flowNode {
	if g.nodes[key] == nil {
		g.nodes[key] = &flowNode{}
	}
	return g.nodes[key]
}

// of returns the node of v, or nil if v holds no code.
func (g *storeGraph) of(v ssa.Value) *flowNode {
	switch v.(type) {
	case *ssa.Const, *ssa.Builtin, nil:
		return nil
	}
	if !g.carriesCode(v.Type()) {
		return nil
	}
	_, known := g.nodes[flowKey{value: v}]
	n := g.node(flowKey{value: v})
	if global, ok := v.(*ssa.Global); ok && !known && global.Pkg != g.pkg {
		n.holds.addAll(g.flowsOf(global.Pkg.Pkg).held(flowKey{value: v}))
	} else if fn, ok := v.(*ssa.Function); ok && !known {
		made := Nothing()
		g.MakesFunction(made, fn)
		g.make(n, made)
	}
	return n
}

// make puts new values in n, and lets the calls with their selectors reach them.
func (g *storeGraph) make(n *flowNode, made *Summary) {
	n.holds.addAll(made.makes)
	fresh := made.makes.without(g.made)
	if g.made.addAll(fresh); fresh == nil {
		return
	}
	for _, t := range g.targetsIn(fresh) {
		if t.fn != nil && g.declares(t.fn) {
			fn := origin(t.fn)
			for _, p := range fn.Params[len(fn.Params)-fn.Signature.Params().Len():] {
				g.link(g.node(flowKey{selector: t.selector, role: operands}), g.of(p), p.Type())
			}
			if len(fn.Params) > fn.Signature.Params().Len() {
				g.link(n, g.of(fn.Params[0]), fn.Params[0].Type())
			}
			g.link(g.node(flowKey{value: fn, role: results}), g.node(flowKey{selector: t.selector, role: results}), nil)
		}
	}
}

// declares reports whether the body that a call of fn runs is one of the package's.
func (g *storeGraph) declares(fn *ssa.Function) bool {
	return flow.Outermost(origin(fn)).Pkg == g.pkg && len(origin(fn).Blocks) > 0 && origin(fn).Syntax() != nil
}

func origin(fn *ssa.Function) *ssa.Function {
	if generic := fn.Origin(); generic != nil {
		return generic
	}
	return fn
}

// link lets code flow from one node to another. If a value of type t is a reference, both ends then share what is put in it.
func (g *storeGraph) link(from, to *flowNode, t types.Type) {
	if from == nil || to == nil {
		return
	}
	if from.next = append(from.next, to); t != nil && layout.Elem(t) != nil {
		to.next = append(to.next, from)
	}
}

func (g *storeGraph) copy(from, to ssa.Value) {
	if n := g.of(from); n != nil {
		g.link(n, g.of(to), from.Type())
	}
}

func (g *storeGraph) instruction(instr ssa.Instruction) {
	if field := selectedField(instr); field != nil && g.ownsField(field) {
		g.selects(instr.(ssa.Value), field)
		return
	}
	switch instr := instr.(type) {
	case *ssa.Store:
		if g.copy(instr.Val, instr.Addr); g.initializes(instr.Parent()) {
			if global, ok := instr.Addr.(*ssa.Global); ok && global.Pkg != g.pkg {
				g.link(g.of(instr.Val), g.node(flowKey{role: registered}), nil)
			}
		}
	case *ssa.MapUpdate:
		g.copy(instr.Key, instr.Map)
		g.copy(instr.Value, instr.Map)
	case *ssa.Send:
		g.copy(instr.X, instr.Chan)
	case *ssa.Select:
		for _, state := range instr.States {
			g.copy(state.Send, state.Chan)
			g.link(g.of(state.Chan), g.of(instr), nil)
		}
	case *ssa.Return:
		for _, v := range instr.Results {
			g.link(g.of(v), g.node(flowKey{value: instr.Parent(), role: results}), v.Type())
		}
	case *ssa.MakeClosure:
		fn := instr.Fn.(*ssa.Function)
		g.copy(fn, instr)
		for i, binding := range instr.Bindings {
			if g.copy(binding, fn.FreeVars[i]); fn.Parent() == nil {
				g.link(g.of(binding), g.of(instr), nil)
			}
		}
	case *ssa.MakeInterface:
		made := Nothing()
		g.MakesInterface(made, instr.X.Type())
		g.make(g.of(instr), made)
		g.copy(instr.X, instr)
		g.passesOn(instr)
	case *ssa.UnOp:
		if instr.Op == token.MUL || instr.Op == token.ARROW {
			g.link(g.of(instr.X), g.of(instr), instr.Type())
		}
	case ssa.CallInstruction:
		g.call(instr)
	case *ssa.Alloc, *ssa.BinOp:
	case ssa.Value:
		if to := g.of(instr); to != nil {
			var space [8]*ssa.Value
			for _, operand := range instr.(ssa.Instruction).Operands(space[:0]) {
				g.link(g.of(*operand), to, instr.Type())
			}
		}
	}
}

// passesOn lets made hold what is in the interfaces that its value embeds, since their methods are its own.
func (g *storeGraph) passesOn(made *ssa.MakeInterface) {
	for method := range g.program.SSA.MethodSets.MethodSet(made.X.Type()).Methods() {
		t, path := made.X.Type(), method.Index()
		var field *types.Var
		for _, i := range path[:len(path)-1] {
			if pointer, ok := layout.Core(t).(*types.Pointer); ok {
				t = pointer.Elem()
			}
			field = layout.Core(t).(*types.Struct).Field(i)
			t = field.Type()
		}
		if field != nil && types.IsInterface(t) && g.ownsField(field) {
			g.link(g.fieldNode(field.Origin()), g.of(made), nil)
		}
	}
}

// fieldNode returns the node of a field, which starts with what the package that declares it puts there.
func (g *storeGraph) fieldNode(field *types.Var) *flowNode {
	_, known := g.nodes[flowKey{field: field}]
	held := g.node(flowKey{field: field})
	if !known && field.Pkg() != g.pkg.Pkg {
		held.holds.addAll(g.flowsOf(field.Pkg()).held(flowKey{field: field}))
	}
	return held
}

// selects makes v one with the node of a field.
func (g *storeGraph) selects(v ssa.Value, field *types.Var) {
	if n := g.of(v); n != nil {
		g.link(g.fieldNode(field), n, v.Type())
	}
}

func (g *storeGraph) initializes(fn *ssa.Function) bool {
	name := flow.Outermost(fn).Name()
	return name == "init" && fn.Signature.Recv() == nil || strings.HasPrefix(name, "init#")
}

func (g *storeGraph) call(site ssa.CallInstruction) {
	call := site.Common()
	var result *flowNode
	if site.Value() != nil {
		result = g.of(site.Value())
	}
	returns := func(from *flowNode) {
		if result != nil {
			g.link(from, result, site.Value().Type())
		}
	}
	_, isBuiltin := call.Value.(*ssa.Builtin)
	switch callee := call.StaticCallee(); {
	case callee != nil && g.declares(callee):
		g.of(call.Value)
		for i, arg := range call.Args {
			g.copy(arg, origin(callee).Params[i])
		}
		returns(g.node(flowKey{value: origin(callee), role: results}))
	case callee == nil && !isBuiltin:
		selector := g.selectorOf(call)
		for _, arg := range call.Args {
			g.link(g.of(arg), g.node(flowKey{selector: selector, role: operands}), nil)
		}
		g.link(g.node(flowKey{selector: selector, role: results}), result, nil)
	default:
		// Another package may return what it is handed, or put it in its first argument.
		for i, arg := range call.Args {
			if g.link(g.of(arg), result, nil); i > 0 && layout.Elem(call.Args[0].Type()) != nil {
				g.link(g.of(arg), g.of(call.Args[0]), nil)
			}
			if !isBuiltin && g.initializes(site.Parent()) {
				g.link(g.of(arg), g.node(flowKey{role: registered}), nil)
			}
		}
		if callee == nil || result == nil {
			return
		}
		made := Nothing()
		if other := flow.Outermost(origin(callee)).Pkg; other != nil && other != g.pkg && g.program.InMainModule(callee) {
			made.makes = g.flowsOf(other.Pkg).held(flowKey{value: origin(callee), role: results})
		} else {
			g.Adapt(made, callee)
		}
		result.holds.addAll(made.makes)
	}
}

func isOfExportedType(receiver types.Type) bool {
	if pointer, ok := types.Unalias(receiver).(*types.Pointer); ok {
		receiver = pointer.Elem()
	}
	named, ok := types.Unalias(receiver).(*types.Named)
	return ok && named.Obj().Exported()
}
