// Package reach says what a call may run, for the hunt: whether that can touch the world outside
// the process, how far it is from a loop, and whether it does the same each time.
//
// The call graph is that of rapid type analysis (Bacon and Sweeney, 1996). A call through an interface
// may run the method of any type that reachable code puts in an interface, and a call of a
// function value any function of its signature whose value reachable code takes. It is
// blind to what assembly code and unsafe pointers call; the child's sandbox covers that.
package reach

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/program"
)

// A Graph holds what each function does by itself, read when it is first needed.
type Graph struct {
	program *program.Program
	sources map[string]*program.Source // by path
	funcs   map[*ssa.Function]*Node
	hubs    typeutil.Map // from an interface or a signature to map[string]*Node, by method
	mirror  *Node
}

// A Node is a function, or a hub that stands for all the dynamic calls of one method or signature.
type Node struct {
	Func *ssa.Function // nil for a hub

	typ    types.Type  // of a hub: an interface or a signature; nil for calls by reflection
	method *types.Func // of an interface's hub
	loose  bool        // the type may have type parameters, so only names and counts can be matched

	read    bool
	outward string // the name of what it uses that reaches outside the process, or ""
	uses    []use
}

// A use is one thing that a function does which brings other code in.
type use struct {
	pos     token.Pos
	call    *Node
	value   *Node      // a function whose value is taken
	boxed   types.Type // a type that is put in the interface as
	as      *types.Interface
	foreign *ssa.Global // a variable of the standard library that holds code
}

// New returns the graph of a program.
func New(p *program.Program, sources *program.Sources) *Graph {
	g := &Graph{program: p, sources: map[string]*program.Source{}, funcs: map[*ssa.Function]*Node{}, mirror: &Node{}}
	for _, src := range sources.All() {
		g.sources[src.Path] = src
	}
	return g
}

// Standard reports whether path is a package of the standard library that the user has not named.
func (g *Graph) Standard(path string) bool {
	src := g.sources[path]
	return src != nil && !src.Main && src.GoVersion == "" // it is in no module
}

// standard reports whether n is a function of the standard library that the user has not named.
func (g *Graph) standard(n *Node) bool { return n.Func != nil && g.Standard(pathOf(n.Func)) }

// pathOf returns the package that holds the code of fn, or "" for a wrapper.
func pathOf(fn *ssa.Function) string {
	if fn = declared(fn); fn.Pkg != nil {
		return fn.Pkg.Pkg.Path()
	}
	return ""
}

func declared(fn *ssa.Function) *ssa.Function {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	if origin := fn.Origin(); origin != nil {
		return origin
	}
	return fn
}

// Func returns the node of a function.
func (g *Graph) Func(fn *ssa.Function) *Node {
	if g.funcs[fn] == nil {
		g.funcs[fn] = &Node{Func: fn}
	}
	return g.funcs[fn]
}

// Method returns the node that a selected method stands for: a hub, if it is an interface's.
func (g *Graph) Method(sel *types.Selection) *Node {
	method := sel.Obj().(*types.Func)
	if types.IsInterface(sel.Recv()) {
		return g.hub(sel.Recv(), method, false)
	}
	if fn := g.program.SSA.MethodValue(sel); fn != nil {
		return g.Func(fn)
	}
	if fn := g.program.SSA.FuncValue(method.Origin()); fn != nil {
		return g.Func(fn)
	}
	return g.hub(method.Signature().Recv().Type(), method, true)
}

// Inits returns the initialisers of the packages that are not standard.
func (g *Graph) Inits(sources []*program.Source) (inits []*Node) {
	for _, src := range sources {
		if pkg := g.program.SSA.ImportedPackage(src.Path); pkg != nil && !g.Standard(src.Path) && pkg.Func("init") != nil {
			inits = append(inits, g.Func(pkg.Func("init")))
		}
	}
	return inits
}

func (g *Graph) hub(t types.Type, method *types.Func, loose bool) *Node {
	t = t.Underlying()
	byMethod, _ := g.hubs.At(t).(map[string]*Node)
	if byMethod == nil {
		byMethod = map[string]*Node{}
		g.hubs.Set(t, byMethod)
	}
	id := ""
	if method != nil {
		id = method.Id()
	}
	if loose {
		id += " loose"
	}
	if byMethod[id] == nil {
		byMethod[id] = &Node{typ: t, method: method, loose: loose}
	}
	return byMethod[id]
}

// generic reports whether the types in fn may have type parameters.
func generic(fn *ssa.Function) bool { return fn.TypeParams().Len() > len(fn.TypeArgs()) }

func (g *Graph) usesOf(n *Node) []use {
	if n.Func == nil || n.read {
		return n.uses
	}
	n.read = true
	fn := n.Func
	switch {
	case g.isOutward(fn):
		n.outward = nameOf(fn)
	case g.isOpaque(fn):
		g.callBack(n)
	case !g.program.Build(fn):
		if !g.standard(n) && g.mayCallKernel(fn) {
			n.outward = "code that is not Go (" + nameOf(fn) + ")"
		}
	default:
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				g.readInstruction(n, instr)
			}
		}
	}
	return n.uses
}

// callBack takes a function whose body is not read to call all that it is handed.
func (g *Graph) callBack(n *Node) {
	if callsByReflection(n.Func) {
		n.uses = append(n.uses, use{call: g.mirror})
	}
	for param := range n.Func.Signature.Params().Variables() {
		switch t := param.Type().Underlying().(type) {
		case *types.Signature:
			n.uses = append(n.uses, use{call: g.hub(t, nil, generic(n.Func))})
		case *types.Interface:
			for method := range t.Methods() {
				n.uses = append(n.uses, use{call: g.hub(t, method, generic(n.Func))})
			}
		}
	}
}

func (g *Graph) readInstruction(n *Node, instr ssa.Instruction) {
	add := func(u use) {
		u.pos = instr.Pos()
		n.uses = append(n.uses, u)
	}
	var callee *ssa.Value
	switch instr := instr.(type) {
	case ssa.CallInstruction:
		call := instr.Common()
		callee = &call.Value
		if _, builtin := call.Value.(*ssa.Builtin); builtin {
			break
		}
		switch fn := call.StaticCallee(); {
		case fn != nil:
			add(use{call: g.Func(fn)})
		case call.IsInvoke():
			add(use{call: g.hub(call.Value.Type(), call.Method, generic(n.Func))})
		default:
			add(use{call: g.hub(call.Signature(), nil, generic(n.Func))})
		}
	case *ssa.MakeInterface:
		as, _ := instr.Type().Underlying().(*types.Interface)
		add(use{boxed: instr.X.Type(), as: as})
	}
	for _, operand := range instr.Operands(nil) {
		switch v := (*operand).(type) {
		case *ssa.Function:
			if operand != callee {
				add(use{value: g.Func(v)})
			}
		case *ssa.Global:
			if isOutwardVariable(v) {
				n.outward = v.Pkg.Pkg.Name() + "." + v.Name()
			} else if path := v.Pkg.Pkg.Path(); g.Standard(path) && !g.standard(n) && !steadyPackages[path] {
				add(use{foreign: v})
			}
		}
	}
}

// nameOf returns pkg.F or pkg.T.F.
func nameOf(fn *ssa.Function) string {
	fn = declared(fn)
	name := fn.Name()
	if recv := flow.ReceiverName(fn); recv != "" {
		name = recv + "." + name
	}
	if fn.Pkg != nil {
		name = fn.Pkg.Pkg.Name() + "." + name
	}
	return name
}
