package hang

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// fuzz runs inputs that are drawn at random: small numbers, and those that the program mentions.
func (h *Search) fuzz() {
	if h.seeds == 0 {
		return
	}
	if h.constants == nil {
		h.constants = h.interesting()
	}
	var inputs []*term.Term
	for _, e := range h.edges {
		inputs = append(inputs, h.picked(e.Transition)...)
	}
	slices.SortFunc(inputs, term.ByID)
	inputs = slices.Compact(inputs)
	tried := map[*term.Term]bool{}
	for i := 0; i < h.seeds && h.going(); i++ {
		s := seed{initial: h.initialValues(h.draw(h.sys.Start.Vars, i)), picks: h.draw(inputs, i), order: i}
		var wishes []*term.Term
		for _, v := range keys(s.initial) {
			if !v.Sort.IsArray() {
				wishes = append(wishes, h.tb.Eq(v, s.initial[v]))
			}
		}
		if len(inputs) == 0 && len(wishes) == len(s.initial) {
			key := h.tb.And(wishes...)
			if tried[key] {
				continue
			}
			tried[key] = true
		}
		if i%4 == 3 || h.tb.Apply(s.initial, h.initially()).IsFalse() {
			// The solver gets past the checks before the loop, which chance seldom does.
			lasts := h.lastsAWhile(1 + i/4%4)
			for _, u := range h.unknowns(lasts) {
				if u.Op == term.OpSelect && h.random.IntN(2) == 0 {
					wishes = append(wishes, h.tb.Eq(u, h.drawValue(u, i)))
				}
			}
			model := h.wishedModel(lasts, wishes)
			if model == nil {
				continue
			}
			s.initial = h.initialValues(model)
		}
		h.pursue(s)
	}
}

// lastsAWhile returns the condition that a run is still of interest so many steps after it could be in a loop.
func (h *Search) lastsAWhile(steps int) *term.Term {
	u, depth := h.unrollers[0], h.distance[h.sys.Start.ID]+steps
	if u == nil {
		return h.initially()
	}
	some := h.tb.False
	for _, l := range h.sys.Locations {
		if a := u.arrival(l, depth); a != nil {
			some = h.tb.Or(some, a.when)
		}
	}
	if some.IsFalse() {
		return h.initially()
	}
	return some
}

// interesting returns the constants that the system compares with, and their neighbours.
func (h *Search) interesting() []*term.Term {
	tb := h.tb
	found := []*term.Term{tb.Int(64), tb.Int(100), tb.Int(256)}
	add := func(atoms []*term.Term) {
		for _, atom := range atoms {
			if isComparison(atom) {
				n := tb.Big(new(big.Int).Abs(atom.Args[0].Linear().Const))
				for _, d := range []int64{-1, 0, 1} {
					found = append(found, tb.AddInt(n, d), tb.AddInt(tb.Neg(n), d))
				}
			}
		}
	}
	add(atomsIn(h.sys.Init))
	for _, e := range h.edges[:min(len(h.edges), maxRegionEdges)] {
		add(h.atomsOf(e.Transition))
	}
	slices.SortFunc(found, func(a, b *term.Term) int { return a.Value.Cmp(b.Value) })
	return slices.Compact(found)
}

func (h *Search) draw(vars []*term.Term, try int) term.Subst {
	values := term.Subst{}
	for _, v := range vars {
		switch {
		case v == h.sys.RunOn || h.sys.Info[v].Sparse:
			values[v] = h.tb.Default(v)
		case v.Sort.IsArray():
			values[v] = h.tb.Fill(h.drawValue(h.tb.Select(v, h.tb.Zero), try))
		default:
			values[v] = h.drawValue(v, try)
		}
	}
	return values
}

// drawValue returns a value for the scalar v. Later tries draw from further afield.
func (h *Search) drawValue(v *term.Term, try int) *term.Term {
	tb := h.tb
	if v.Sort == term.Bool {
		return tb.Bool(h.random.IntN(2) == 0)
	}
	for range 4 {
		spread := int64(2) << h.random.IntN(min(1+try/8, 5))
		value := tb.Int(h.random.Int64N(2*spread+1) - spread/2*int64(1+try%2))
		switch kind := h.random.IntN(12); {
		case try < 8:
		case kind < 3:
			value = h.constants[h.random.IntN(len(h.constants))]
		case kind == 5:
			value = tb.Mul(value, tb.Int(1<<50))
		case kind == 3 && v.Range.Hi != nil:
			value = tb.Big(v.Range.Hi)
		case kind == 4 && v.Range.Lo != nil:
			value = tb.Big(v.Range.Lo)
		}
		if v.Range.Contains(value.Value) {
			return value
		}
	}
	return tb.Default(v)
}
