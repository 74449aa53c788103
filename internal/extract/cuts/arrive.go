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
	if s.Collect(); len(s.Stack) == 0 {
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
	for _, sc := range a.s.Scalars() {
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

// join checks a later arrival against the state of the node, and learns from where they differ.
func (a *arrival) join() {
	n := a.to
	here := map[exec.Site]*term.Term{}
	for _, sc := range n.State.Scalars() {
		here[sc.Site] = sc.Term
	}
	for _, sc := range a.s.Scalars() {
		if kept := here[sc.Site]; kept != nil {
			a.match(part{site: sc.Site}, sc.Leaf, kept, sc.Term)
		}
	}
	cells := n.State.Cells()
	for _, cell := range a.s.Cells() {
		if n.State.Memory[cell] == nil {
			cells = append(cells, cell)
		}
	}
	for _, cell := range cells {
		if a.s.HasObject(cell.Object) {
			a.joinCell(cell)
		}
	}
	for _, fact := range n.State.Facts.Conjuncts() {
		if !a.s.Decide(fact).IsTrue() {
			n.unsure[fact] = true
			a.revise(a.to)
		}
	}
}

// match assigns the variable of p, or learns that p needs one.
func (a *arrival) match(p part, leaf layout.Leaf, kept, arriving *term.Term) {
	if v := a.to.own.of[p]; v != nil {
		if a.widen(p, leaf, arriving) {
			a.revise(a.to)
		}
		a.assign(v, leaf, arriving)
	} else if kept != arriving {
		a.widen(p, leaf, arriving)
		a.revise(a.to)
	}
}

// mostEntries is the number of entries of one cell that may become scalars.
const mostEntries = 16

func (a *arrival) joinCell(cell exec.Cell) {
	n, leaf := a.to, a.CellLeaf(cell)
	kept, arriving := n.State.Contents(cell), a.s.Contents(cell)
	whole := part{cell: cell, whole: true}
	if kept != arriving && !slices.Contains(n.cells, cell) {
		n.cells = append(n.cells, cell)
	}
	if !kept.Sort.IsArray() || a.varies(whole) {
		a.match(whole, leaf, kept, arriving)
		return
	}
	if kept == arriving && len(n.indexes[cell]) == 0 {
		return
	}
	if read, few := a.OnlyReadAt(cell); few {
		for _, index := range read {
			if n.own.of[part{cell: cell, index: index}] != nil || a.tb.Select(kept, index) != a.tb.Select(arriving, index) {
				a.matchEntry(cell, index)
			}
		}
		return
	}
	var indexes []*term.Term
	for _, index := range n.indexes[cell] {
		if n.own.of[part{cell: cell, index: index}] != nil {
			indexes = append(indexes, index)
		}
	}
	if without(a.tb, kept, indexes) != without(a.tb, arriving, indexes) {
		indexes = a.changedEntries(kept, arriving, indexes)
		if len(indexes) > mostEntries || without(a.tb, kept, indexes) != without(a.tb, arriving, indexes) {
			a.match(whole, leaf, kept, arriving)
			return
		}
		a.revise(a.to)
	}
	for _, index := range indexes {
		a.matchEntry(cell, index)
	}
}

func (a *arrival) matchEntry(cell exec.Cell, index *term.Term) {
	n, p, leaf := a.to, part{cell: cell, index: index}, a.CellLeaf(cell)
	if !slices.Contains(n.indexes[cell], index) {
		n.indexes[cell] = append(n.indexes[cell], index)
	}
	a.widen(p, leaf, a.tb.Select(n.State.Contents(cell), index))
	a.match(p, leaf, nil, a.tb.Select(a.s.Contents(cell), index))
}

// changedEntries adds to indexes the stable ones at which the two arrays are not written alike.
func (a *arrival) changedEntries(kept, arriving *term.Term, indexes []*term.Term) []*term.Term {
	stores := func(array *term.Term) (all [][2]*term.Term) {
		term.Walk(func(t *term.Term) bool {
			if t.Op == term.OpStore {
				all = append(all, [2]*term.Term{t.Args[1], t.Args[2]})
			}
			return t.Op == term.OpStore || t.Op == term.OpIte && t.Sort.IsArray()
		}, array)
		return all
	}
	before, after := stores(kept), stores(arriving)
	for _, store := range slices.Concat(before, after) {
		index := store[0]
		if (!slices.Contains(before, store) || !slices.Contains(after, store) || a.tb.Select(kept, index) != a.tb.Select(arriving, index) && index.IsConst()) &&
			a.stable(index) && !slices.Contains(indexes, index) {
			indexes = append(indexes, index)
		}
	}
	return indexes
}

// without returns an array that agrees with the given one except at indexes, where it has no stores.
func without(tb *term.Table, array *term.Term, indexes []*term.Term) *term.Term {
	if len(indexes) == 0 {
		return array
	}
	done := map[*term.Term]*term.Term{}
	var strip func(t *term.Term) *term.Term
	strip = func(t *term.Term) *term.Term {
		if done[t] == nil {
			switch done[t] = t; {
			case t.Op == term.OpIte:
				done[t] = tb.Ite(t.Args[0], strip(t.Args[1]), strip(t.Args[2]))
			case t.Op == term.OpStore && slices.Contains(indexes, t.Args[1]):
				done[t] = strip(t.Args[0])
			case t.Op == term.OpStore:
				done[t] = tb.Store(strip(t.Args[0]), t.Args[1], t.Args[2])
			}
		}
		return done[t]
	}
	return strip(array)
}
