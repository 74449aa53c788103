package exec

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
)

// A helper such as ast.Unparen only walks down from its argument. That is read off its source, so that
// a call which is passed over keeps the order of depths.

// A derivation says that the first result of a function is nil, or is reached from one parameter by some links.
type derivation struct {
	parameter int
	regions   []*memory.Region
	methods   []types.Object
	strict    bool // it takes at least one link
	orNil     bool // a nil need not come from a link
}

// derivationOf returns the derivation of fn, or nil if it has none.
func (m *Machine) derivationOf(fn *ssa.Function) *derivation {
	const largest = 300 // instructions
	d, known := m.derivations[fn]
	if known {
		return d
	}
	m.derivations[fn] = nil
	if results := fn.Signature.Results(); results.Len() == 0 || !m.hasDepth(results.At(0).Type()) {
		return nil
	}
	body := m.Flows.Of(fn)
	if body == nil || body.Size > largest || fn.Recover != nil {
		return nil
	}
	t := tracer{Machine: m, derivation: &derivation{parameter: -1, strict: true}, seen: map[traced]bool{}}
	for _, b := range fn.Blocks {
		if exit, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return); ok && !t.trace(exit.Results[0], false) {
			return nil
		}
	}
	if t.parameter >= 0 {
		m.derivations[fn] = t.derivation
	}
	return m.derivations[fn]
}

// hasDepth reports whether values of type t take part in the order of depths as a whole.
func (m *Machine) hasDepth(t types.Type) bool {
	switch l := m.Layout(t); l.Type.(type) {
	case *types.Pointer, *types.Interface:
		return hasClass(l.Leaves, layout.Address)
	case *types.Struct:
		return m.isWalker(t)
	}
	return false
}

type tracer struct {
	*Machine
	*derivation
	seen map[traced]bool
	// onNil is set where the next link is a call, which may get past a nil.
	onNil bool
}

type traced struct {
	value         ssa.Value
	linked, onNil bool
}

// trace reports whether v comes from the parameter. linked says that a link lies between v and the result.
func (t tracer) trace(v ssa.Value, linked bool) bool {
	if t.seen[traced{v, linked, t.onNil}] {
		return true
	}
	t.seen[traced{v, linked, t.onNil}] = true
	same := func(from ssa.Value, to types.Type) bool {
		return t.hasDepth(from.Type()) && !t.isWalker(from.Type()) && t.hasDepth(to) && !t.isWalker(to) && t.trace(from, linked)
	}
	switch v := v.(type) {
	case *ssa.Const:
		t.orNil = true
		return v.IsNil() && !linked
	case *ssa.Parameter:
		i := slices.Index(v.Parent().Params, v)
		first := t.parameter < 0 || t.parameter == i
		t.parameter, t.strict = i, t.strict && linked
		return first && t.hasDepth(v.Type())
	case *ssa.Phi:
		return !slices.ContainsFunc(v.Edges, func(edge ssa.Value) bool { return !t.trace(edge, linked) })
	case *ssa.ChangeInterface:
		return same(v.X, v.Type())
	case *ssa.MakeInterface:
		return same(v.X, v.Type())
	case *ssa.TypeAssert:
		// What a failed assertion gives is nil, and a link from that is a crash.
		t.orNil = t.orNil || v.CommaOk && !linked
		return same(v.X, v.AssertedType) && (!v.CommaOk || !t.onNil)
	case *ssa.Extract:
		return v.Index == 0 && t.trace(v.Tuple, linked)
	case *ssa.UnOp:
		return v.Op == token.MUL && t.traceLoad(v.X, linked)
	case *ssa.Call:
		return t.traceCall(&v.Call, linked)
	}
	return false
}

func (t tracer) traceLoad(address ssa.Value, linked bool) bool {
	switch address := address.(type) {
	case *ssa.Alloc:
		stores, loads, ok := flow.Accesses(address)
		if len(stores) == 0 || slices.ContainsFunc(loads, func(load *ssa.UnOp) bool { return !flow.Precedes(stores[0], load) }) {
			// It may be read while it is zero.
			t.orNil, ok = true, ok && !linked && !t.isWalker(layout.Elem(address.Type()))
		}
		return ok && !slices.ContainsFunc(stores, func(store *ssa.Store) bool { return store.Parent() != address.Parent() || !t.trace(store.Val, linked) })
	case *ssa.FieldAddr:
		owner := t.Layout(layout.Elem(address.X.Type()))
		if _, isStruct := owner.Type.(*types.Struct); !isStruct || owner.Parts[address.Field].Composite() {
			return false
		}
		t.derivation.regions = appendNew(t.derivation.regions, t.FieldRegion(owner, address.Field))
		t.onNil = false
		return t.trace(flow.OuterStruct(address), true)
	}
	return false
}

func (t tracer) traceCall(call *ssa.CallCommon, linked bool) bool {
	link, callee := LinkOf(call), call.StaticCallee()
	if _, isField := link.(*types.Var); link != nil && !isField && (t.isAccessor(call) || callee == nil || t.derivationOf(callee) == nil) {
		t.methods, t.onNil = appendNew(t.methods, link), !call.IsInvoke()
		return t.trace(operandsOf(call)[0], true)
	}
	if callee == nil || t.derivationOf(callee) == nil {
		return false
	}
	inner := t.derivationOf(callee)
	t.derivation.regions, t.methods = append(t.derivation.regions, inner.regions...), append(t.methods, inner.methods...)
	t.orNil, t.onNil = t.orNil || inner.orNil, true
	return (!inner.orNil || !linked) && t.trace(call.Args[inner.parameter], linked || inner.strict)
}

// walksDown reports whether the callee has a derivation whose links are all declared acyclic.
func (c *Call) walksDown() bool {
	if !c.declaresAcyclic() {
		return false
	}
	d := c.derivationOf(c.Callee)
	return d != nil && !slices.ContainsFunc(d.methods, func(link types.Object) bool { return !c.isAcyclic(link) }) &&
		!slices.ContainsFunc(d.regions, func(r *memory.Region) bool { return !c.isAcyclic(c.linkFor(r)) })
}

// linkFor returns the link that stands for the field r: its family if it has one, unless the field itself is declared.
func (m *Machine) linkFor(r *memory.Region) types.Object {
	if family := m.familyOf(r); family != nil && !m.isAcyclic(r.Field.Origin()) {
		return family
	}
	return r.Field.Origin()
}

// noteDerivation orders the results of a call that is passed over below its argument, or offers the links that would.
func (c *Call) noteDerivation(results Value) {
	if !c.repeating() || c.outOfFocus() || c.Callee.Signature.Results().Len() == 0 || c.derivationOf(c.Callee) == nil {
		return
	}
	tb, d := c.Terms, c.derivationOf(c.Callee)
	if !c.walksDown() {
		for _, r := range d.regions {
			c.offerLink(c.linkFor(r))
		}
		for _, method := range d.methods {
			c.offerLink(method)
		}
		c.System.Leads.Indirect = c.System.Leads.Indirect || len(d.methods) > 0
		return
	}
	argument, from, to := c.Args[d.parameter], c.Layout(c.Types[d.parameter]), c.Layout(c.Results().At(0).Type())
	result, above := results[:len(to.Leaves)], c.depthOf(argument, from)
	holds := tb.Le(c.depthOf(result, to), tb.Sub(above, tb.Ite(tb.Bool(d.strict), tb.One, tb.Zero)))
	if d.orNil {
		holds = tb.Or(holds, tb.Eq(result[len(result)-1], tb.Zero))
	}
	if len(d.methods) > 0 {
		c.System.Assume(chainsEnd)
		holds = tb.Or(holds, c.isNilNode(argument, from))
	}
	for _, r := range d.regions {
		c.order.RelyOn(r)
		holds = tb.Implies(tb.And(tb.Lt(above, c.order.IntactBelow(host{c.State})), tb.Bool(!c.order.Tied())), holds)
	}
	c.order.Constrain(host{c.State}, holds)
}
