package catalog

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/fairprove/fairprove/internal/hunt/reach"
)

// A Catalog is some entry points, with all that their arguments are made of.
type Catalog struct {
	Items []*Item
	Boxed []types.Type // may be put in interfaces

	api     *API
	guard   Guard
	entry   map[*Item]bool
	maker   map[*Item]bool
	listed  map[string]bool
	plain   []types.Type
	wanted  typeutil.Map
	queue   []want
	foreign map[string]bool // the standard library's types that are wanted
}

type want struct {
	typ   types.Type
	depth int
}

// These keep the catalog of a large module small.
const (
	maxDepth    = 5
	mostMakers  = 24
	mostData    = 64
	mostBoxed   = 48
	mostMethods = 64
)

// A Guard says what is safe.
type Guard interface {
	MayCall(*reach.Node) bool
	MayBox(types.Type) bool
}

func (c *Catalog) safe(nodes []*reach.Node) bool {
	return !slices.ContainsFunc(nodes, func(n *reach.Node) bool { return !c.guard.MayCall(n) })
}

// Choose returns the catalog for some entries. It adds to them only what the guard allows.
func (a *API) Choose(entries []*Item, guard Guard) *Catalog {
	c := &Catalog{api: a, guard: guard, entry: map[*Item]bool{}, maker: map[*Item]bool{}, listed: map[string]bool{}, foreign: map[string]bool{}}
	for _, item := range entries {
		c.entry[item] = true
		c.add(item, 0)
	}
	for i := 0; i < len(c.queue); i++ {
		c.provide(c.queue[i].typ, c.queue[i].depth)
	}
	return c
}

// Nodes returns what the items of the catalog run.
func (c *Catalog) Nodes() (nodes []*reach.Node) {
	for _, item := range c.Items {
		nodes = append(nodes, item.Nodes...)
	}
	return nodes
}

func (c *Catalog) add(item *Item, depth int) {
	if c.listed[item.Name] {
		return
	}
	c.listed[item.Name], c.Items = true, append(c.Items, item)
	for _, param := range item.params() {
		c.want(param, depth)
	}
}

func (c *Catalog) want(t types.Type, depth int) {
	if t = types.Unalias(t); c.wanted.Set(t, true) == nil {
		c.queue = append(c.queue, want{t, depth})
	}
}

func (c *Catalog) provide(t types.Type, depth int) {
	named, _ := t.(*types.Named)
	standard := named != nil && named.Obj().Pkg() != nil && c.api.graph.Standard(named.Obj().Pkg().Path())
	if standard {
		c.foreign[t.String()] = true
	} else if named != nil && named.Obj().Pkg() != nil && depth < maxDepth {
		c.addMakers(named, depth+1)
	}
	switch u := t.Underlying().(type) {
	case *types.Interface:
		if u.NumMethods() > 0 && depth < maxDepth && (named == nil || named.Obj().Pkg() != nil) {
			c.implement(t, u, depth+1)
		}
	case *types.Struct:
		if !c.api.nameable(t) || c.sealed(named, u, standard) {
			break
		}
		c.plain = append(c.plain, t)
		for field := range u.Fields() {
			if field.Exported() {
				c.want(field.Type(), depth+1)
			}
		}
	case *types.Signature:
		for result := range u.Results().Variables() {
			c.want(result.Type(), depth+1)
		}
	case *types.Map:
		c.want(u.Key(), depth)
		c.want(u.Elem(), depth)
	case interface{ Elem() types.Type }:
		c.want(u.Elem(), depth)
	}
}

// sealed reports whether a struct has private state that a constructor is there to set up.
func (c *Catalog) sealed(named *types.Named, fields *types.Struct, standard bool) bool {
	if !slices.ContainsFunc(slices.Collect(fields.Fields()), func(field *types.Var) bool { return !field.Exported() }) {
		return false
	}
	return standard || slices.ContainsFunc(c.api.exportsOf(named.Obj().Pkg()).funcs, func(item *Item) bool { return item.constructs(named) })
}

// addMakers adds what gives values of a type, and the methods by which a client brings one into other states.
func (c *Catalog) addMakers(named *types.Named, depth int) {
	home := named.Obj().Pkg()
	var funcs, data []*Item
	for i, pkg := range append([]*types.Package{home}, c.api.named...) {
		if c.api.importable(pkg) && (i == 0 || pkg != home) {
			e := c.api.exportsOf(pkg)
			funcs = append(funcs, slices.DeleteFunc(slices.Clone(e.funcs), func(item *Item) bool { return !item.makes(named) || !c.safe(item.Nodes) })...)
			data = append(data, slices.DeleteFunc(slices.Clone(e.data), func(item *Item) bool { return !item.makes(named) || !c.api.nameable(named) })...)
		}
	}
	slices.SortStableFunc(funcs, simplestFirst)
	for _, item := range slices.Concat(funcs[:min(len(funcs), mostMakers)], data[:min(len(data), mostData)]) {
		c.maker[item] = true
		c.add(item, depth)
	}
	if slices.Contains(c.api.named, home) && c.api.nameable(named) {
		methods := c.api.methodsOf(named, home)
		for _, item := range methods[:min(len(methods), mostMethods)] {
			if c.safe(item.Nodes) {
				c.add(item, depth)
			}
		}
	}
}

// implement adds the module's types and variables that implement an interface.
func (c *Catalog) implement(t types.Type, iface *types.Interface, depth int) {
	boxed := 0
	for _, pkg := range c.api.module {
		e := c.api.exportsOf(pkg)
		for _, candidate := range e.types {
			_, isStruct := candidate.Underlying().(*types.Struct)
			if isStruct || !types.Implements(candidate, iface) {
				candidate = types.NewPointer(candidate)
			}
			if boxed < mostBoxed && types.Implements(candidate, iface) && c.box(candidate) {
				boxed++
				c.want(candidate, depth)
			}
		}
		if !c.api.nameable(t) {
			continue
		}
		for _, item := range e.data {
			if boxed < 2*mostBoxed && !types.Identical(item.Type, t) && types.Implements(item.Type, iface) && (types.IsInterface(item.Type) || c.box(item.Type)) {
				boxed++
				as := &Item{Name: item.Name + " as " + t.String(), Short: item.Short, Object: item.Object, Type: t, Package: pkg}
				c.maker[as] = true
				c.add(as, depth)
			}
		}
	}
	// What the named packages return as another's interface is made by them alone.
	if packageOf(t) != nil && c.api.graph.Standard(packageOf(t).Path()) {
		for _, item := range c.api.Entries {
			if item.makes(t) && slices.Contains(c.api.named, item.Package) && c.safe(item.Nodes) {
				c.maker[item] = true
				c.add(item, depth)
			}
		}
	}
}

func (c *Catalog) box(t types.Type) bool {
	if slices.ContainsFunc(c.Boxed, func(other types.Type) bool { return types.Identical(t, other) }) {
		return true
	}
	safe := c.guard.MayBox(t)
	if safe {
		c.Boxed = append(c.Boxed, t)
	}
	return safe
}
