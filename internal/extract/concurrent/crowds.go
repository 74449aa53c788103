package concurrent

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// In the model Counted, the goroutines of a statement that starts many are not listed. Those that are alike
// form a crowd, of which a world has only the number. What differs among them is forgotten.

// A class is the state of each goroutine of a crowd.
type class struct {
	id     int
	lesson *lesson // of the number of its goroutines
	// sample holds one of them, with the objects that are its alone.
	sample *world
	owned  []int
	shared []int // the other objects that it refers to
}

// A crowd is some goroutines of one class: at least one.
type crowd struct {
	*class
	count *term.Term
}

// counts reports whether g joins a crowd when it can.
func (b *builder) counts(g *goroutine) bool {
	return b.Model == Counted && g.site != 0 && b.sources[g.site].many && g.op.primitive != ringing
}

// computes reports whether g stays out of its crowd, so that it keeps its data through a loop. Others wait meanwhile.
// If the loop never ends, that run stands for all in which it does not, which is right for a claim that something ends.
func (b *builder) computes(g *goroutine) bool {
	return b.Eventual && b.counts(g) && g.op.primitive == looping
}

// fold moves one goroutine of w into its crowd, and reports whether there was one to move.
func (w *world) fold(h linkage) bool {
	for i, g := range w.goroutines {
		if !w.counts(g) || w.computes(g) {
			continue
		}
		me := holder{inGoroutine, g.site, g.number}
		reached, _ := h.reach(func(from holder) bool { return from == me })
		_, others := h.reach(func(from holder) bool { return from != me })
		// The one object of its site keeps its name and its data, even if this is the last goroutine to hold it.
		alone := func(id int) bool { return !others[id] && w.churns[w.siteOf(id)] }
		_, common := h.reachFrom(slices.DeleteFunc(slices.Clone(reached), alone))
		owned := slices.DeleteFunc(slices.Clone(reached), func(id int) bool { return common[id] })
		shared := slices.DeleteFunc(reached, func(id int) bool { return !common[id] })
		// An object of which there will be more has no lasting name. The goroutine waits until it is the last to hold it.
		direct := w.directly(h, me, owned, shared)
		if slices.ContainsFunc(direct, func(id int) bool { return w.churns[w.siteOf(id)] }) || slices.ContainsFunc(owned, func(id int) bool { return h.pinned[id] }) {
			continue
		}
		w.join(w.classOf(g, owned, direct), w.tb.One)
		w.goroutines = slices.Delete(w.goroutines, i, i+1)
		return true
	}
	return false
}

// directly returns those of shared that the goroutine me, or one of the objects that it owns, refers to.
func (w *world) directly(h linkage, me holder, owned, shared []int) []int {
	return slices.DeleteFunc(shared, func(id int) bool {
		return !slices.Contains(h.roots, reference{me, id}) && !slices.ContainsFunc(owned, func(o int) bool { return slices.Contains(h.links[o], id) })
	})
}

func (w *world) classOf(g *goroutine, owned, shared []int) *class {
	sample := &world{builder: w.builder, s: w.s.Clone(), journey: journey{guard: w.tb.True}}
	member := *g
	member.number, member.moved, member.counted = 0, false, true
	sample.goroutines = []*goroutine{&member}
	maps.DeleteFunc(sample.s.Memory, func(cell exec.Cell, _ *term.Term) bool { return !slices.Contains(owned, cell.Object) })
	sample.syncObjects = slices.DeleteFunc(slices.Clone(w.syncObjects), func(obj *syncObject) bool { return !slices.Contains(owned, obj.object) })
	names := sample.renaming(owned, nil)
	sample.rename(names)
	for i, id := range owned {
		if name, ok := names[id]; ok {
			owned[i] = name
		}
	}
	slices.SortFunc(sample.syncObjects, compareSyncObjects)
	sample.visit(func(p piece) *term.Term {
		if w.remembers(p, !g.counted) {
			return p.t
		}
		p.unbounded = p.unbounded || !p.count && w.outgrows(p)
		v := w.Variable("forgotten", "forgotten", exec.Carried, w.shapeFor(p))
		w.forgotten[v] = true
		return v
	})
	return w.classFor(sample, owned, shared)
}

// remembers reports whether p is part of the class of a goroutine. What tells new goroutines apart is not.
func (w *world) remembers(p piece, isNew bool) bool {
	switch {
	case p.t.IsConst() && (p.t.Sort == term.Bool || p.leaf.Class.Enumerated()):
		return true
	case p.t.Sort.IsArray() || !w.rigid(p.t):
		return false
	case isNew && !p.wide:
		if p.born == nil {
			p.born = p.t
		} else if p.born != p.t {
			p.wide = true
			w.Learn()
		}
	}
	return w.admits(p.lesson, p.t)
}

func (b *builder) classFor(sample *world, owned, shared []int) *class {
	pieces := sample.pieces()
	key := sample.structure(pieces)
	for _, p := range pieces {
		key = appendInts(key, p.t.ID)
	}
	c := b.classes[string(key)]
	if c == nil {
		c = &class{id: len(b.classes), sample: sample, owned: owned, shared: shared}
		c.lesson = b.lesson(origin{what: "crowd", a: c.id}, countLeaf, func() string {
			return "goroutines(" + b.line(b.position(sample.goroutines[0])) + ")"
		})
		c.lesson.count, c.lesson.wide, b.classes[string(key)] = true, true, c
	}
	return c
}

// join adds count goroutines of class c.
func (w *world) join(c *class, count *term.Term) {
	i, found := slices.BinarySearchFunc(w.crowds, c.id, func(other crowd, id int) int { return other.id - id })
	if found {
		w.crowds[i].count = w.tb.Add(w.crowds[i].count, count)
	} else {
		w.crowds = slices.Insert(w.crowds, i, crowd{c, count})
	}
}

// crowdOwns reports whether each goroutine of some crowd has an object of the site of id to itself.
func (w *world) crowdOwns(id int) bool {
	return slices.ContainsFunc(w.crowds, func(c crowd) bool {
		return slices.ContainsFunc(c.owned, func(own int) bool { return w.siteOf(own) == w.siteOf(id) })
	})
}

// firstVolunteer is the number of the first goroutine that steps forward, clear of those that are listed.
const firstVolunteer = 1000

// stepForward lists one goroutine of each crowd, with objects of its own and any values for what was forgotten.
func (w *world) stepForward() {
	for k, c := range w.crowds {
		member, names := c.sample.clone(), map[int]int{}
		for _, id := range c.owned {
			names[id], _ = w.s.FreeInstance(id)
			w.s.Claim(names[id])
		}
		member.rename(names)
		member.visit(func(p piece) *term.Term {
			if !w.forgotten[p.t] {
				return p.t
			}
			v := w.s.Guess(p.name+", in one of many goroutines", w.shapeFor(p))
			if p.unbounded {
				w.unbounded[v] = p.leaf
			}
			return v
		})
		g := member.edit(0)
		g.number, g.from = firstVolunteer+k, c.class
		maps.Copy(w.s.Memory, member.s.Memory)
		w.goroutines, w.syncObjects = append(w.goroutines, g), append(w.syncObjects, member.syncObjects...)
	}
}

// stepBack takes goroutine i out of its crowd, if it is in one.
func (w *world) stepBack(i int) {
	from := w.goroutines[i].from
	if from == nil {
		return
	}
	k := slices.IndexFunc(w.crowds, func(c crowd) bool { return c.class == from })
	if count := w.crowds[k].count; w.decide(w.tb.Le(count, w.tb.One)) {
		w.crowds = slices.Delete(w.crowds, k, k+1)
	} else {
		w.crowds[k].count = w.tb.AddInt(count, -1)
	}
	who := identity{site: w.goroutines[i].site}
	for slices.ContainsFunc(w.goroutines, func(g *goroutine) bool { return g.identity == who }) {
		who.number++
	}
	g := w.edit(i)
	g.identity, g.from = who, nil
}

// disperse keeps those that stepped forward and moved, and drops the others.
func (w *world) disperse() {
	for i, g := range w.goroutines {
		if g.moved {
			w.stepBack(i)
		}
	}
	w.goroutines = slices.DeleteFunc(w.goroutines, func(g *goroutine) bool { return g.from != nil })
}

// wakeCrowd lets a broadcast reach all the goroutines of class c.
func (w *world) wakeCrowd(c *class) {
	k := slices.IndexFunc(w.crowds, func(other crowd) bool { return other.class == c })
	count, sample := w.crowds[k].count, c.sample.clone()
	sample.edit(0).woken = true
	w.crowds = slices.Delete(w.crowds, k, k+1)
	w.join(w.classFor(sample, c.owned, c.shared), count)
}
