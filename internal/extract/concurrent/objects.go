package concurrent

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// siteOf returns the first object of the allocation site of the object id.
func (b *builder) siteOf(id int) int {
	if !exec.IsPrivate(id) || b.IsTable(id) {
		return id
	}
	site, ok := b.sites[id]
	if !ok {
		site = b.Instance(id, 0)
		b.sites[id] = site
	}
	return site
}

// A linkage says which objects each part of a world refers to.
type linkage struct {
	roots []reference
	links map[int][]int
	// pinned holds the objects that a variable may name, or a crowd does. They cannot be renumbered.
	pinned map[int]bool
}

type reference struct {
	from   holder
	object int
}

func (w *world) linkage(pieces []piece) linkage {
	h := linkage{links: map[int][]int{}, pinned: map[int]bool{}}
	for _, p := range pieces {
		if p.leaf.Class != layout.Object {
			continue
		}
		for _, c := range w.Cases(p.t) {
			id := int(c)
			if !exec.IsPrivate(id) || w.IsTable(id) {
				continue
			}
			if p.kind == inObject {
				h.links[p.a] = append(h.links[p.a], id)
			} else {
				h.roots = append(h.roots, reference{p.holder, id})
			}
			if !p.t.IsConst() {
				h.pinned[id] = true
			}
		}
	}
	for _, c := range w.crowds {
		for _, id := range c.shared {
			h.roots, h.pinned[id] = append(h.roots, reference{holder{inCrowd, c.id, 0}, id}), true
		}
	}
	return h
}

// reach lists, depth first, the objects that the chosen holders lead to.
func (h linkage) reach(chosen func(holder) bool) (order []int, seen map[int]bool) {
	var roots []int
	for _, r := range h.roots {
		if chosen(r.from) {
			roots = append(roots, r.object)
		}
	}
	return h.reachFrom(roots)
}

func (h linkage) reachFrom(roots []int) (order []int, seen map[int]bool) {
	seen = map[int]bool{}
	var visit func(id int)
	visit = func(id int) {
		if !seen[id] {
			seen[id], order = true, append(order, id)
			for _, next := range h.links[id] {
				visit(next)
			}
		}
	}
	for _, id := range roots {
		visit(id)
	}
	return order, seen
}

func anyHolder(holder) bool { return true }

// keep drops the private objects that are not live.
func (w *world) keep(live map[int]bool) {
	maps.DeleteFunc(w.s.Memory, func(cell exec.Cell, _ *term.Term) bool { return exec.IsPrivate(cell.Object) && !live[cell.Object] })
	w.syncObjects = slices.DeleteFunc(w.syncObjects, func(obj *syncObject) bool { return obj.object != outsideObject && !live[obj.object] })
}

// renaming numbers the objects of each site in the given order, so that worlds that differ in nothing else are equal.
func (w *world) renaming(order []int, pinned map[int]bool) (names map[int]int) {
	next := map[int]int{}
	for _, id := range order {
		site := w.siteOf(id)
		if id != site && !w.churns[site] {
			w.churns[site] = true
			if w.Model == Counted {
				w.Learn()
			}
		}
		if pinned[id] {
			continue
		}
		name := site
		for n := next[site]; ; n++ {
			if n > 0 {
				name = w.Instance(id, n)
			}
			if next[site] = n + 1; !pinned[name] {
				break
			}
		}
		if next[site] > w.limits.objects {
			w.overflow(id)
		}
		if name != id {
			if names == nil {
				names = map[int]int{}
			}
			names[id] = name
		}
	}
	return names
}

// overflow sees to a site with too many live objects. Plain memory can be kept in arrays instead.
func (w *world) overflow(id int) {
	if w.syncObjectAt(id) == nil && w.Pack(id) {
		w.Learn()
	}
	pos := w.Root.Pos()
	if instr := w.ObjectAt(id).Instr; instr != nil && instr.Pos().IsValid() {
		pos = instr.Pos()
	}
	w.exceed(pos, "more than %d of the values that this line creates are in use at once", w.limits.objects)
}

func (w *world) rename(names map[int]int) {
	name := func(id int) int {
		if other, ok := names[id]; ok {
			return other
		}
		return id
	}
	w.visit(func(p piece) *term.Term {
		if id, ok := p.t.Int64(); ok && p.leaf.Class == layout.Object && name(int(id)) != int(id) {
			return w.tb.Int(int64(name(int(id))))
		}
		return p.t
	})
	memory := make(map[exec.Cell]*term.Term, len(w.s.Memory))
	for cell, contents := range w.s.Memory {
		cell.Object = name(cell.Object)
		memory[cell] = contents
	}
	w.s.Memory = memory
	for i, obj := range w.syncObjects {
		if name(obj.object) != obj.object {
			renamed := *obj
			renamed.object, w.syncObjects[i] = name(obj.object), &renamed
		}
	}
}

// forgetChannels drops what is known of the outside channels that the code can no longer name.
func (w *world) forgetChannels(pieces []piece) bool {
	held := func(t *term.Term) bool {
		return slices.ContainsFunc(pieces, func(p piece) bool { return p.t == t && (p.kind != inOutside || p.a >= 0) })
	}
	before := len(w.syncObjects)
	w.syncObjects = slices.DeleteFunc(w.syncObjects, func(obj *syncObject) bool {
		return obj.object == outsideObject && obj.kind != aLock && !held(obj.address) &&
			slices.ContainsFunc(obj.address.Vars(), func(v *term.Term) bool { return w.RoleOf(v) != exec.Rigid && !held(v) })
	})
	return len(w.syncObjects) < before
}

// mostParts bounds the worlds into which one arrival is split.
const mostParts = 24

// tidy brings w into a normal form, in one or more parts, and hands each to done with its pieces.
func (w *world) tidy(parts *int, done func(*world, []piece)) {
	for _, cell := range w.outsideCells {
		w.s.Memory[cell] = w.s.Contents(cell)
	}
	w.dropVolatile()
	slices.SortFunc(w.goroutines, func(a, b *goroutine) int { return compareIdentities(a.identity, b.identity) })
	for w.end == nil {
		slices.SortFunc(w.syncObjects, compareSyncObjects)
		pieces := w.pieces()
		h := w.linkage(pieces)
		order, live := h.reach(anyHolder)
		w.keep(live)
		if pieces = slices.DeleteFunc(pieces, func(p piece) bool { return p.kind == inObject && !live[p.a] }); w.forgetChannels(pieces) {
			continue
		}
		if cond := w.splitter(pieces); cond != nil && *parts < mostParts {
			*parts++
			for _, part := range []*world{w.clone().assuming(cond), w.assuming(w.tb.Not(cond))} {
				if !part.guard.IsFalse() {
					part.tidy(parts, done)
				}
			}
			return
		}
		if names := w.renaming(order, h.pinned); names != nil {
			w.rename(names)
			slices.SortFunc(w.syncObjects, compareSyncObjects)
			pieces = w.pieces()
			h = w.linkage(pieces)
		}
		if w.end != nil || !w.fold(h) {
			done(w, pieces)
			return
		}
	}
	done(w, nil)
}

// splitter returns a condition on which it depends what w is like in a way that locations should tell apart.
func (w *world) splitter(pieces []piece) *term.Term {
	for _, p := range pieces {
		switch t := p.t; {
		case t.IsConst() || t.Sort.IsArray() || w.isMereData(p):
		case t.Sort == term.Bool:
			if t.Op != term.OpVar && !w.rigid(t) && w.pickable(t) {
				return t
			}
		case t.Op != term.OpIte:
		case p.leaf.Class == layout.Object && exec.IsPrivate(int(slices.Max(w.Cases(t)))),
			p.leaf.Class == layout.Tag && slices.Min(w.Cases(t)) < 0,
			p.leaf.Class == layout.Code && slices.Max(w.Cases(t)) > 1,
			!p.wide && (w.isSketch() || w.pickable(t.Args[0])) && (p.leaf.Reference() && chooses(t, w.rigid) || !p.leaf.Class.Enumerated() && chooses(t, (*term.Term).IsConst)):
			return t.Args[0]
		}
	}
	return nil
}

// chooses reports whether t is one of some terms that ok accepts.
func chooses(t *term.Term, ok func(*term.Term) bool) bool {
	if t.Op == term.OpIte {
		return chooses(t.Args[1], ok) && chooses(t.Args[2], ok)
	}
	return ok(t)
}

// pickable reports whether cond rests on no approximation that this transition makes.
func (b *builder) pickable(cond *term.Term) bool {
	exact := true
	term.Walk(func(t *term.Term) bool {
		exact = exact && !(t.Op == term.OpVar && b.System.Info[t].Approx)
		return exact
	}, cond)
	return exact
}

// assuming limits w to the states where cond holds, and simplifies it by that.
func (w *world) assuming(cond *term.Term) *world {
	w.require(cond)
	simplify := w.tb.Applier(term.Subst{cond: w.tb.True, w.tb.Not(cond): w.tb.False})
	w.visit(func(p piece) *term.Term { return simplify(p.t) })
	return w
}
