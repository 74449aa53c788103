package concurrent

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A node is a location: all the worlds that agree in structure and in the values that are few.
// It starts as the first of them, and is weakened and expanded again as others arrive.
type node struct {
	id    int
	world *world
	data  []datum
	edges []*edge
	// letter holds the state atoms, over the node's variables.
	letter []*term.Term

	queued, expanded bool
	weakened         int
	weight           int // the rounds of open-ended loops on the way here
	// reduced says that some moves were put off, and settled is the last time
	// at which no chain of such nodes was found to lead from here to an open one.
	reduced bool
	settled int

	location *ts.Location
}

// A datum is a piece that a variable can stand for.
type datum struct {
	variable *term.Term
	value    *term.Term // in a node, the variable itself unless all arrivals have had one value
}

// An arrival is a tidy world on its way into a node.
type arrival struct {
	*world
	key []byte
	// terms holds what the node has for each piece, or nil for a datum.
	terms []*term.Term
	data  []datum
	// inverse says the terms before the transition in those after it.
	inverse term.Subst
}

func appendInts(key []byte, numbers ...int) []byte {
	for _, n := range numbers {
		key = binary.AppendVarint(key, int64(n))
	}
	return key
}

func bits(flags ...bool) (n int) {
	for _, f := range flags {
		if n <<= 1; f {
			n++
		}
	}
	return n
}

// structure describes all of w but the values of its pieces.
func (w *world) structure(pieces []piece) []byte {
	key := appendInts(make([]byte, 0, 4*len(pieces)+32), int(w.root), bits(w.leaked, w.silent, w.overdrawn), len(w.goroutines), len(w.syncObjects), len(w.crowds))
	for _, wt := range w.watches {
		key = appendInts(key, len(wt.at), wt.held, bits(wt.lost, wt.fresh))
	}
	for _, g := range w.goroutines {
		key = appendInts(key, g.site, g.number, g.op.id, w.shapeOf(g).slots, bits(g.parked, g.announced, g.woken, g.sleepsOn != nil, g.frozen != nil, g.follows, g.holds, g.owes != nil))
	}
	key = w.describeTests(key)
	for _, c := range w.crowds {
		key = appendInts(key, c.id)
	}
	for _, obj := range w.syncObjects {
		key = appendInts(key, int(obj.kind), obj.object, bits(obj.closed, obj.drained, obj.reached, obj.propagated, obj.armed, obj.stale, obj.ticks, obj.isFlag, obj.seenClosed, obj.takenAt.IsValid()), int(obj.memory), int(obj.cause), obj.timer.site, obj.timer.number, len(obj.counts), len(obj.items))
	}
	for _, p := range pieces {
		if p.kind == inObject || p.kind == inOutside {
			key = appendInts(key, p.a, p.id)
		}
	}
	return append(key, 0xff)
}

// classify sorts the pieces into those that tell nodes apart and the data.
func (w *world) classify(pieces []piece) *arrival {
	a := &arrival{world: w, key: w.structure(pieces), terms: make([]*term.Term, len(pieces))}
	variables := make([]*term.Term, len(pieces))
	// An address that is derived from others comes after those, so that it can be said in their terms.
	rank := func(p piece) int {
		switch {
		case !p.leaf.Reference() || p.t.Op != term.OpSelect && !isFieldAddress(p.t) || w.rigid(p.t):
			return 0
		case p.t.Op == term.OpSelect:
			return 1
		}
		return 2
	}
	for turn := range 3 {
		for i, p := range pieces {
			if rank(p) != turn {
				continue
			}
			if a.terms[i] = a.discrete(p); a.terms[i] == nil {
				variables[i] = w.variable(p)
				a.invert(p.t, variables[i])
			}
		}
	}
	for i, t := range a.terms {
		if t == nil {
			t, a.data = variables[i], append(a.data, datum{variables[i], pieces[i].t})
		}
		a.key = appendInts(a.key, t.ID)
	}
	return a
}

// discrete returns what all worlds of the node have for p, or nil if that is a datum.
func (a *arrival) discrete(p piece) *term.Term {
	t := p.t
	switch {
	case t.Sort.IsArray() || a.isMereData(p):
		return nil
	case t.IsConst() && (t.Sort == term.Bool || p.leaf.Class.Enumerated()):
		return t
	case a.rigid(t):
		if p.leaf.Reference() && slices.ContainsFunc(a.watches, func(wt watch) bool { return wt.at != nil && wt.at[1] == t }) || a.admits(p.lesson, t) {
			return t
		}
	case !p.leaf.Reference():
	case a.inverse[t] != nil:
		// Two names of one object stay aliases.
		return a.inverse[t]
	case t.Op == term.OpSelect || isFieldAddress(t):
		if after := a.translate(t); after != nil && a.admits(p.lesson, after) {
			return after
		}
	}
	return nil
}

// isFieldAddress reports whether the address t is a multiple of another, as that of a field is of its struct's.
func isFieldAddress(t *term.Term) bool {
	return t.Op == term.OpSum && len(t.Args) == 1 && t.Coefs[0].BitLen() > 1
}

// fewValues bounds the values of what changes with the rounds of an open-ended loop.
const fewValues = 4

// admits reports whether t is among the few values of l.
func (w *world) admits(l *lesson, t *term.Term) bool {
	if l.wide {
		return false
	}
	if slices.Contains(l.values, t) {
		return true
	}
	most := w.limits.values
	if l.leaf.Reference() {
		most = max(most, w.limits.objects)
	} else if w.atExit || w.Model == Listed && w.startsMany() || l.leaf.Class == layout.Length && len(w.openEnded) > 0 {
		most = min(most, fewValues)
	}
	if l.values = append(l.values, t); len(l.values) > most {
		l.values, l.wide = nil, true
		w.Learn()
	}
	return !l.wide
}

// invert records that the variable v takes the value t.
func (a *arrival) invert(t, v *term.Term) {
	if a.rigid(t) {
		return
	}
	if a.inverse == nil {
		a.inverse = term.Subst{}
	}
	if a.inverse[t] == nil {
		a.inverse[t] = v
	}
	if t.Op == term.OpSum && len(t.Args) == 1 && t.Coefs[0].IsInt64() && t.Coefs[0].Int64() == 1 && a.inverse[t.Args[0]] == nil && t.Args[0].Op == term.OpVar {
		a.inverse[t.Args[0]] = a.tb.Sub(v, a.tb.Big(t.Value))
	}
}

// translate says t in terms of the variables of the node, or returns nil if it cannot.
func (a *arrival) translate(t *term.Term) *term.Term {
	if a.rigid(t) {
		return t
	}
	lost := false
	after := a.tb.Rewriter(func(t *term.Term) *term.Term {
		if a.inverse[t] == nil && t.Op == term.OpVar && !a.rigid(t) {
			lost = true
		}
		return a.inverse[t]
	})(t)
	if lost {
		return nil
	}
	return after
}

type variableKey struct {
	holder
	depth, lesson    int
	unbounded, count bool
	computed         bool
	kind             string
}

// variable returns the variable for p. It is the same wherever the same holder has the same origin.
func (w *world) variable(p piece) *term.Term {
	if !p.unbounded && !p.count && w.outgrows(p) {
		p.unbounded = true
		w.Learn()
	}
	key := variableKey{holder: p.holder, depth: p.depth, lesson: p.id, unbounded: p.unbounded, count: p.count}
	if p.leaf.Class.Enumerated() {
		key.kind = fmt.Sprint(w.casesOf(p))
	} else if p.leaf.Reference() && !w.rigid(p.t) {
		key.kind = w.provenance(p.t)
	}
	key.computed = len(w.subjects) > 0 && p.leaf.Reference() && !p.t.Sort.IsArray() && w.isComputed(p.t)
	v := w.variables[key]
	if v == nil {
		v = w.Variable(fmt.Sprint(key), p.name, exec.Carried, w.shapeFor(p))
		if w.variables[key] = v; p.unbounded {
			w.unbounded[v] = p.leaf
		}
		if p.leaf.Reference() {
			w.readFrom[v], w.computed[v] = key.kind, key.computed
		}
	}
	return v
}

// casesOf gives the cases of an enumerated piece, with all that a value from outside can have.
func (b *builder) casesOf(p piece) []int64 {
	if p.leaf.Class == layout.Object {
		return exec.UnionCases(b.Cases(p.t), []int64{exec.NoObject, exec.EntryObject, exec.ForeignObject})
	}
	return exec.UnionCases(b.Cases(p.t), []int64{0, 1})
}

func (b *builder) shapeFor(p piece) (sh exec.Shape) {
	switch {
	case p.kind == inCrowd:
		sh.Range = term.AtLeast(1)
	case p.count:
		sh = natural
	case p.leaf.Class.Enumerated():
		sh = b.ShapeOf(p.leaf, b.casesOf(p)...)
	case p.leaf.Class != layout.Bool:
		if sh.Range = b.RangeOf(p.leaf); p.unbounded {
			if sh.Range.Hi = nil; !sh.Range.NonNegative() {
				sh.Range.Lo = nil
			}
		}
	}
	sh.Sort = p.t.Sort
	return sh
}

// outgrows reports whether p can be outside the range of its leaf on a run that ignores the limits of the machine.
func (w *world) outgrows(p piece) bool {
	if p.leaf.Class != layout.Integer && p.leaf.Class != layout.Length {
		return false
	}
	r := w.RangeOf(p.leaf)
	return !p.t.Range.Within(r) && slices.ContainsFunc(p.t.Vars(), func(v *term.Term) bool {
		leaf, unbounded := w.unbounded[v]
		if p.leaf.Class == layout.Length {
			return w.Growing(v) || leaf.Class == layout.Length
		}
		return unbounded || v == w.System.RunOn
	}) && (p.t.Sort != term.Int || !w.s.Bounds(p.t).Within(r))
}
