package reach

import (
	"cmp"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/fairprove/fairprove/internal/scc"
)

// A World is all that can run when some functions are called, in any order, with each other's results.
type World struct {
	*Graph
	nodes   []*Node
	callees map[*Node][]*Node
	callers map[*Node][]*Node
	outward map[*Node]string

	live     typeutil.Map
	methods  map[string][]*types.Selection // of the live types, by Id
	invokes  map[string][]*Node            // hubs, by the Id of their method
	values   map[arity][]*Node
	dynamic  map[arity][]*Node
	taken    map[*Node]bool // functions used as values: true if by code that is not standard
	foreign  []*ssa.Global
	mirrored []*Node // what reflection can call, until it is found to be used
	exposed  []*types.Selection
}

type arity struct{ params, results int }

func arityOf(sig *types.Signature) arity { return arity{sig.Params().Len(), sig.Results().Len()} }

// World returns the world of some roots, whose arguments may hold the boxed types in interfaces.
func (g *Graph) World(roots []*Node, boxed []types.Type) *World {
	w := &World{
		Graph: g, callees: map[*Node][]*Node{}, callers: map[*Node][]*Node{}, taken: map[*Node]bool{},
		methods: map[string][]*types.Selection{}, invokes: map[string][]*Node{}, values: map[arity][]*Node{}, dynamic: map[arity][]*Node{},
	}
	for _, n := range roots {
		w.add(n)
	}
	for _, t := range boxed {
		w.box(t)
	}
	for i := 0; i < len(w.nodes); {
		for ; i < len(w.nodes); i++ {
			w.visit(w.nodes[i])
		}
		w.reflect()
	}
	w.blame()
	return w
}

// blame passes the names of outward calls back to all their callers.
func (w *World) blame() {
	w.outward = map[*Node]string{}
	queue := slices.DeleteFunc(slices.Clone(w.nodes), func(n *Node) bool { return n.outward == "" })
	for _, n := range queue {
		w.outward[n] = w.publicName(n, n.outward)
	}
	users := map[*Node]bool{} // those that get there through the user's code
	for ; len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		for _, caller := range w.callers[n] {
			if w.outward[caller] != "" {
				continue
			}
			w.outward[caller], queue = w.outward[n], append(queue, caller)
			if users[caller] = users[n] || n.Func != nil && !w.standard(n); !users[caller] {
				w.outward[caller] = w.publicName(caller, w.outward[n])
			}
		}
	}
}

// OutwardItself is like Outward for a package's initialiser, but leaves out those of its imports.
func (w *World) OutwardItself(init *Node) string {
	name := init.outward
	for _, callee := range w.callees[init] {
		if callee.Func == nil || !isInit(callee.Func) {
			name = cmp.Or(name, w.outward[callee])
		}
	}
	return name
}

// MayCall reports whether n is part of the world, and stays within the process.
func (w *World) MayCall(n *Node) bool { return w.Has(n) && w.outward[n] == "" }

// MayBox reports whether the world allows for values of t in interfaces.
func (w *World) MayBox(t types.Type) bool { return w.live.At(t) != nil }

// Outward returns the name of something that a call of n may use to reach outside the process, or "".
func (w *World) Outward(n *Node) string { return w.outward[n] }

// Has reports whether n can run.
func (w *World) Has(n *Node) bool {
	_, ok := w.callers[n]
	return ok
}

// Funcs returns the functions that can run and are not standard.
func (w *World) Funcs() (funcs []*ssa.Function) {
	for _, n := range w.nodes {
		if n.Func != nil && !w.standard(n) {
			funcs = append(funcs, n.Func)
		}
	}
	return funcs
}

func (w *World) add(n *Node) {
	if !w.Has(n) {
		w.callers[n], w.nodes = nil, append(w.nodes, n)
	}
}

func (w *World) link(caller, callee *Node) {
	w.add(callee)
	if callers := w.callers[callee]; len(callers) == 0 || callers[len(callers)-1] != caller {
		w.callees[caller], w.callers[callee] = append(w.callees[caller], callee), append(callers, caller)
	}
}

func (w *World) visit(n *Node) {
	if sig, ok := n.typ.(*types.Signature); ok {
		key := arityOf(sig)
		w.dynamic[key] = append(w.dynamic[key], n)
		for _, value := range w.values[key] {
			w.matchValue(n, value)
		}
	} else if n.method != nil {
		id := n.method.Id()
		w.invokes[id] = append(w.invokes[id], n)
		for _, sel := range w.methods[id] {
			w.matchMethod(n, sel)
		}
	}
	for _, u := range w.usesOf(n) {
		switch {
		case u.call != nil:
			w.link(n, u.call)
		case u.value != nil:
			w.take(u.value, !w.standard(n))
		case u.boxed != nil:
			w.box(u.boxed)
		case !slices.Contains(w.foreign, u.foreign):
			w.foreign = append(w.foreign, u.foreign)
		}
	}
}

func (w *World) matchValue(hub, value *Node) {
	if hub.loose || generic(value.Func) || types.Identical(hub.typ, value.Func.Signature) {
		w.link(hub, value)
	}
}

func (w *World) matchMethod(hub *Node, sel *types.Selection) {
	iface, ok := hub.typ.(*types.Interface)
	if hub.loose || !ok || types.Implements(sel.Recv(), iface) || w.program.SSA.MethodValue(sel) == nil {
		w.link(hub, w.Method(sel))
	}
}

func (w *World) take(value *Node, byUser bool) {
	before, seen := w.taken[value]
	if w.taken[value] = before || byUser; seen {
		return
	}
	key := arityOf(value.Func.Signature)
	w.values[key] = append(w.values[key], value)
	for _, hub := range w.dynamic[key] {
		w.matchValue(hub, value)
	}
}

// box makes a type live, with those that reflection can get out of it.
func (w *World) box(t types.Type) {
	if types.IsInterface(t) || w.live.Set(t, true) != nil {
		return
	}
	for sel := range w.program.SSA.MethodSets.MethodSet(t).Methods() {
		id := sel.Obj().Id()
		w.methods[id] = append(w.methods[id], sel)
		for _, hub := range w.invokes[id] {
			w.matchMethod(hub, sel)
		}
		if pkg := sel.Obj().Pkg(); sel.Obj().Exported() && pkg != nil && !w.Standard(pkg.Path()) {
			w.exposed = append(w.exposed, sel)
		}
	}
	if _, named := types.Unalias(t).(*types.Named); named {
		w.box(types.NewPointer(t))
	}
	switch u := t.Underlying().(type) {
	case *types.Signature:
		w.mirrored = append(w.mirrored, w.hub(u, nil, false))
	case *types.Struct:
		for field := range u.Fields() {
			if field.Exported() || field.Embedded() {
				w.box(field.Type())
			}
		}
	case *types.Map:
		w.box(u.Key())
		w.box(u.Elem())
	case interface{ Elem() types.Type }:
		w.box(u.Elem())
	}
}

// reflect lets calls by reflection, if there are any, run the user's exported methods and boxed functions.
func (w *World) reflect() {
	if !w.Has(w.mirror) {
		return
	}
	for _, sel := range w.exposed {
		w.link(w.mirror, w.Method(sel))
	}
	for _, hub := range w.mirrored {
		w.link(w.mirror, hub)
	}
	w.exposed, w.mirrored = nil, nil
}

// Recursive returns the functions that may call themselves, by whatever way.
func (w *World) Recursive() (funcs []*ssa.Function) {
	done := map[*Node]bool{}
	next := func(n *Node) []*Node { return w.callees[n] }
	for _, root := range w.nodes {
		scc.Walk(root, func(n *Node) bool { return done[n] }, next, func(members []*Node, cyclic bool) {
			for _, n := range members {
				if done[n] = true; cyclic && n.Func != nil {
					funcs = append(funcs, n.Func)
				}
			}
		})
	}
	return funcs
}

// Towards visits the nodes that may lead to one of the goals, nearest first, for as long as visit returns true.
func (w *World) Towards(goals []*ssa.Function, visit func(n *Node, distance int) bool) {
	distance := map[*Node]int{}
	var queue []*Node
	for _, fn := range goals {
		distance[w.Func(fn)], queue = 0, append(queue, w.Func(fn))
	}
	for i := 0; i < len(queue) && visit(queue[i], distance[queue[i]]); i++ {
		next := w.callers[queue[i]]
		// A closure that nothing here calls, such as an iterator, is for the client to call.
		if fn := queue[i].Func; fn != nil && fn.Parent() != nil {
			next = append(slices.Clip(next), w.Func(fn.Parent()))
		}
		for _, caller := range next {
			if _, seen := distance[caller]; !seen {
				distance[caller], queue = distance[queue[i]]+1, append(queue, caller)
			}
		}
	}
}

// Call returns the hub for the calls of function values of a signature.
func (g *Graph) Call(sig *types.Signature) *Node { return g.hub(sig, nil, true) }
