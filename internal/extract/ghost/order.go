package ghost

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// The directive `acyclic` gives each address a depth, for the whole run, such that a link leads to a lesser one.
// Code that moves links can break that order while the structure stays free of cycles.
//
// A loop that keeps adding nodes ahead of itself never ends, though its list never has a cycle. So a hidden counter
// holds the least depth at which a link was assigned out of order, and only links below that are known to lead down.
// A walk that changes only the nodes which it has passed, as a reversal does, stays below it.
// The directive `rewrites` takes that on trust, for a recursion that assigns links on its way back.

// OrderOptions say what is declared of links.
type OrderOptions struct {
	// Acyclic is set if any link is declared so, and Rewrites stands for that directive.
	Acyclic, Rewrites bool
	// Untracked is set if the objects of memory are not told apart.
	Untracked bool
}

// An Order is what has been learned about the depths of addresses.
type Order struct {
	heap    *memory.Heap
	options OrderOptions

	boxesNest bool
	descents  map[*term.Term]bool // the addresses that links have given
	// followed holds the regions that links were read from, and guarded is set once the pass has relied on that.
	followed []*memory.Region
	guarded  bool
	// tied is set once a call may have made a circle of new nodes.
	tied bool
}

// NewOrder returns an order of which nothing is known.
func NewOrder(heap *memory.Heap, options OrderOptions) *Order {
	return &Order{heap: heap, options: options, descents: map[*term.Term]bool{}}
}

// BeginPass forgets what the last pass relied on.
func (o *Order) BeginPass() { o.guarded = false }

// Start records that no link has been assigned yet.
func (o *Order) Start(run Run) {
	if o.options.Acyclic {
		run.State().Memory[o.relinked()] = o.heap.Terms.Zero
	}
}

// Depths returns the array that ranks addresses, or nil if no link is known to be acyclic.
func (o *Order) Depths() *term.Term {
	if !o.boxesNest && !o.options.Acyclic {
		return nil
	}
	return o.heap.Variable("depth", "the depth of the structure", symbolic.Rigid, symbolic.Shape{Sort: term.IntArray, Range: symbolic.LengthRange, Coded: true})
}

// Depth gives the depth of address.
func (o *Order) Depth(address *term.Term) *term.Term { return o.heap.Terms.Select(o.Depths(), address) }

// Constrain records a fact about depths.
func (o *Order) Constrain(run Run, holds *term.Term) {
	source := "the order in which interface values nest"
	if o.options.Acyclic {
		source = "the directive `acyclic`"
	}
	o.heap.Citing(ts.Provenance{Source: source}, func() { run.State().ConstrainInput(holds) })
}

// IsDescent reports whether some link has given address.
func (o *Order) IsDescent(address *term.Term) bool { return o.descents[address] }

// Unbox orders the interfaces in v below the box at address that holds them: they were made before it.
func (o *Order) Unbox(run Run, address *term.Term, leaves []layout.Leaf, v symbolic.Value) {
	o.boxesNest = true
	o.Descend(run, o.Depth(address), leaves, v, layout.Tag, o.heap.Terms.True)
}

// Follow orders the references in v, read from r, below their holder. Memory that is private needs no assumption.
func (o *Order) Follow(run Run, object *term.Term, r *memory.Region, holder *term.Term, v symbolic.Value) {
	o.RelyOn(r)
	o.Descend(run, o.Depth(holder), r.Leaves, v, layout.Object, o.IsIntact(run, object, holder))
}

// Descend orders the references in v that start with a leaf of the given class below a depth, where when holds.
func (o *Order) Descend(run Run, depth *term.Term, leaves []layout.Leaf, v symbolic.Value, first layout.Class, when *term.Term) {
	tb := o.heap.Terms
	for i, leaf := range leaves {
		if leaf.Class != first {
			continue
		}
		address := i + slices.IndexFunc(leaves[i:], func(l layout.Leaf) bool { return l.Class == layout.Address })
		// What the code is seen to have stored there needs no assumption, and might not bear one.
		term.Walk(func(child *term.Term) bool {
			if child.Sort == term.Int && (child.Op == term.OpSelect || child.Op == term.OpVar && o.heap.RoleOf(child) == symbolic.Input) {
				o.descents[child] = true
				o.Constrain(run, tb.Implies(tb.And(when, tb.Eq(v[address], child)), tb.Lt(o.Depth(v[address]), depth)))
			}
			return child.Op == term.OpIte
		}, v[address])
	}
}

// RelyOn records that the links in r are taken to lead down.
func (o *Order) RelyOn(r *memory.Region) {
	if !slices.Contains(o.followed, r) {
		if o.followed = append(o.followed, r); o.guarded {
			o.heap.Learn()
		}
	}
	o.heap.System.Assume("the fields declared acyclic never lead in a circle, and gain links only by assignments in the main module")
	if o.options.Rewrites {
		o.heap.System.Assume("the function rewrites those links in no way that makes a walk along them endless (rewrites)")
	}
}

// Followed lists the regions whose links are taken to lead down.
func (o *Order) Followed() []*memory.Region { return o.followed }

// GuardsLinks reports whether the assignments of links have to be accounted for.
func (o *Order) GuardsLinks() bool { return o.options.Acyclic && !o.options.Rewrites }

// Guard records that this pass has judged a write by the links that are followed so far.
func (o *Order) Guard() { o.guarded = true }

// Guarded reports whether it has.
func (o *Order) Guarded() bool { return o.guarded }

func (o *Order) relinked() memory.Cell { return o.heap.Ghost("relinked") }

// IntactBelow gives the depth below which no link has been assigned out of order.
func (o *Order) IntactBelow(run Run) *term.Term {
	return o.heap.Terms.Sub(o.heap.Terms.Int(symbolic.MaxLength+1), run.State().Contents(o.relinked()))
}

// IsIntact returns the condition that the links of the node at holder are known to lead down.
func (o *Order) IsIntact(run Run, object, holder *term.Term) *term.Term {
	tb := o.heap.Terms
	intact := tb.And(o.isOutside(object), tb.Lt(o.Depth(holder), o.IntactBelow(run)))
	if o.tied {
		return tb.And(intact, o.heap.IsObject(object, memory.EntryObject))
	}
	return intact
}

func (o *Order) isOutside(object *term.Term) *term.Term {
	tb := o.heap.Terms
	return tb.Or(tb.Bool(o.options.Untracked), tb.Lt(object, tb.Int(memory.FirstPrivate)))
}

// Relink accounts for the assignment of v, if when holds, to the link at index of r, which is part of the node at holder.
func (o *Order) Relink(run Run, object *term.Term, r *memory.Region, holder, index, when *term.Term, v symbolic.Value) {
	s, tb, depth := run.State(), o.heap.Terms, o.Depth(holder)
	if r.Field != nil && index != holder {
		// The link may be read through a pointer to the inner struct, which is less deep than its node.
		depth = tb.Min(depth, o.Depth(index))
	}
	inOrder := tb.True
	for i, leaf := range r.Leaves {
		if leaf.Class == layout.Object && !slices.Equal(o.heap.Cases(v[i]), []int64{memory.NoObject}) {
			inOrder = tb.And(inOrder, tb.Lt(o.Depth(v[i+1]), depth))
		}
	}
	breaks := tb.And(when, o.isOutside(object), tb.Not(inOrder), tb.Lt(depth, o.IntactBelow(run)))
	s.Memory[o.relinked()] = tb.Ite(breaks, tb.Sub(tb.Int(symbolic.MaxLength+1), depth), s.Contents(o.relinked()))
}

// RelinkAny accounts for code that may assign any link. None is then known to lead down.
func (o *Order) RelinkAny(run Run) {
	run.State().Memory[o.relinked()] = o.heap.Terms.Int(symbolic.MaxLength + 1)
}

// Tie accounts for code that may make a circle of new nodes. Then only the links of the input lead down.
func (o *Order) Tie() {
	if !o.tied {
		o.tied = true
		o.heap.Learn()
	}
}

// Tied reports whether there is such code.
func (o *Order) Tied() bool { return o.tied }
