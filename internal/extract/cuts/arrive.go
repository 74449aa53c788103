package cuts

import (
	"fmt"
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A lesson is what earlier passes found to vary at one location.
type lesson struct {
	id      int
	shapes  map[part]exec.Shape
	cells   []exec.Cell
	indexes map[exec.Cell][]*term.Term
	// unsure holds the facts that some arrival does not bring.
	unsure map[*term.Term]bool
}

// A part of a state is a leaf of a frame, one entry of a cell, or a whole cell.
type part struct {
	site  exec.Site
	cell  exec.Cell
	index *term.Term
	whole bool
}

// variables holds the variables of one location in one pass.
type variables struct {
	of   map[part]*term.Term
	list []*term.Term
	// pointers marks those that hold addresses which the code can follow.
	pointers map[*term.Term]bool
}

func (b *builder) lesson(key string) *lesson {
	if b.lessons[key] == nil {
		b.lessons[key] = &lesson{id: len(b.lessons), shapes: map[part]exec.Shape{}, indexes: map[exec.Cell][]*term.Term{}, unsure: map[*term.Term]bool{}}
	}
	return b.lessons[key]
}

// An arrival is one transition's way into a node.
type arrival struct {
	*builder
	to *node
	t  *ts.Transition
	s  *exec.State
	// inLoop says that it stays in some loop. Otherwise the runs that outgrew the machine are left behind.
	inLoop bool
	// asInput turns the variables that keep this transition's inputs back into those inputs.
	asInput func(*term.Term) *term.Term
}

func (b *builder) arrive(from *node, stop *exec.Stop, t *ts.Transition) {
	s := stop.State
	if len(s.Stack) == 0 {
		clear(s.Memory)
	}
	key := fmt.Sprint(stop.Kind, stop.Events, s.Key())
	a := &arrival{builder: b, to: b.nodes[key], t: t, s: s, inLoop: len(from.enclosing(s)) > 0, asInput: func(t *term.Term) *term.Term { return t }}
	if a.to == nil {
		a.to = &node{lesson: b.lesson(key), Stop: *stop, parent: from}
		a.to.entry = b.System.AddLocation(ts.Normal, token.Position{}, "")
		if a.to.exit = a.to.entry; stop.Kind == exec.AtEvent {
			a.to.exit = b.System.AddLocation(ts.Normal, token.Position{}, "")
		}
		b.nodes[key], b.order = a.to, append(b.order, a.to)
		a.settle()
	} else {
		a.join()
	}
	t.To = a.to.entry
}

// settle makes the state of a node from its first arrival.
func (a *arrival) settle() {
	n := a.to
	a.keepInputs()
	n.State, n.own.of, n.own.pointers = a.s.Clone(), map[part]*term.Term{}, map[*term.Term]bool{}
	n.scope = map[*term.Term]bool{}
	inScope := func(t *term.Term) {
		for _, v := range t.Vars() {
			n.scope[v] = true
		}
	}
	for sc := range a.s.Scalars {
		if p := (part{site: sc.Site}); a.varies(p) {
			n.State.Set(sc.Site, a.declare(p, a.s.NameOf(sc), sc.Leaf, sc.Term))
		} else {
			inScope(sc.Term)
		}
	}
	for _, contents := range a.s.Memory {
		inScope(contents)
	}
	for _, cell := range n.cells {
		contents, leaf := a.s.Contents(cell), a.CellLeaf(cell)
		if p := (part{cell: cell, whole: true}); a.varies(p) {
			n.State.Memory[cell] = a.declare(p, a.CellName(cell, nil), leaf, contents)
			continue
		}
		for _, index := range n.indexes[cell] {
			if a.stable(index) {
				v := a.declare(part{cell: cell, index: index}, a.CellName(cell, index), leaf, a.tb.Select(contents, index))
				n.State.Memory[cell] = a.tb.Store(n.State.Contents(cell), index, v)
			}
		}
	}
	a.keepFacts()
}

// keepInputs rewrites the arriving state over variables that keep the inputs of its transition.
func (a *arrival) keepInputs() {
	inputs := term.Subst{}
	keep := a.tb.Rewriter(func(t *term.Term) *term.Term {
		if !slices.ContainsFunc(t.Vars(), func(v *term.Term) bool { return a.RoleOf(v) == exec.Input }) {
			return t
		}
		if t.Op != term.OpVar {
			return nil
		}
		twin := a.Twin(t)
		inputs[twin], a.t.Update[twin] = t, t
		return twin
	})
	a.s.Rewrite(keep)
	facts := slices.DeleteFunc(slices.Concat(a.s.Path.Conjuncts(), a.s.Facts.Conjuncts()), isBulky)
	a.s.Path, a.s.Facts = a.tb.True, keep(a.tb.And(facts...))
	a.asInput = a.tb.Applier(inputs)
}

// isBulky picks out the conditions that merged paths leave behind, which would cost more than they tell.
func isBulky(fact *term.Term) bool {
	const mostVariables, mostCases = 6, 3
	return len(fact.Vars()) > mostVariables || fact.Op == term.OpOr && (len(fact.Args) > mostCases ||
		slices.ContainsFunc(fact.Args, func(t *term.Term) bool { return t.Op == term.OpAnd && len(t.Args) > mostCases }))
}

// stable reports whether t has the same meaning on every arrival at the node.
func (a *arrival) stable(t *term.Term) bool {
	return !slices.ContainsFunc(t.Vars(), func(v *term.Term) bool { return !a.to.scope[v] && a.RoleOf(v) != exec.Rigid })
}

func (a *arrival) keepFacts() {
	n := a.to
	for _, head := range n.parent.enclosing(a.s) {
		for _, v := range head.own.list {
			n.scope[v] = true
		}
	}
	facts := slices.DeleteFunc(slices.Clone(a.s.Facts.Conjuncts()), func(fact *term.Term) bool { return n.unsure[fact] || !a.stable(fact) })
	if !a.inLoop {
		for _, v := range sortedVariables(n.scope) {
			if leaf, isWide := a.wide[v]; isWide && v.Sort == term.Int {
				if fits := a.tb.In(v, a.RangeOf(leaf)); !slices.ContainsFunc(fits.Conjuncts(), func(c *term.Term) bool { return n.unsure[c] }) {
					facts = append(facts, fits)
				}
			}
		}
	}
	n.State.Path, n.State.Facts = a.tb.True, a.tb.And(facts...)
	n.entry.Known, n.exit.Known = n.State.Facts, n.State.Facts
}

func (a *arrival) varies(p part) bool {
	_, ok := a.to.shapes[p]
	return ok
}

func (a *arrival) declare(p part, name string, leaf layout.Leaf, value *term.Term) *term.Term {
	n := a.to
	a.widen(p, leaf, value)
	purpose := fmt.Sprint(n.id, p.site, p.cell, p.whole)
	if p.index != nil {
		purpose += fmt.Sprint(p.index.ID)
	}
	v := a.Variable(purpose, name, exec.Carried, n.shapes[p])
	if !v.Range.Within(a.RangeOf(leaf)) {
		a.wide[v] = leaf
	}
	n.own.pointers[v] = leaf.Class == layout.Address && !p.whole
	n.own.of[p], n.own.list = v, append(n.own.list, v)
	a.assign(v, leaf, value)
	return v
}

func (a *arrival) assign(v *term.Term, leaf layout.Leaf, value *term.Term) {
	if value = a.WithoutSplices(v, a.asInput(value)); value != v {
		a.t.Update[v] = value
	}
	if !a.inLoop && v.Sort == term.Int && a.outgrows(leaf, value) {
		a.t.Allowed = a.tb.And(a.t.Allowed, a.tb.In(value, a.RangeOf(leaf)))
	}
}
