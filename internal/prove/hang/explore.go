package hang

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/hang/streett"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// An explorer builds part of the graph of states, breadth first, from a few small inputs.
// A value that is approximate is left open, and a step is taken only if it is enabled whatever that is.
type explorer struct {
	*Search
	nodes    []stateNode
	index    map[string]int
	links    []streett.Edge
	picks    []term.Subst // of each link
	expanded int
	choices  map[choiceKey][]term.Subst
	gap      *term.Term // that a climber wants to narrow, or nil
}

type stateNode struct {
	at     *ts.Location
	values []*term.Term // of at.Vars; nil where it is open
	via    int          // the link that found it, or -1
}

type choiceKey struct {
	enabled *term.Term
	variant int
}

// variants are the values that integers are first given, one for each try.
var variants = []int64{0, 1, 2, -1, 3}

// explore goes on from where the last stage stopped.
func (h *Search) explore() {
	if h.explorer == nil {
		h.explorer = h.newExplorer(nil)
	}
	e := h.explorer
	limit, checked := h.states+2*len(h.sys.Locations), e.expanded
	for e.expanded < min(len(e.nodes), limit) && h.going() {
		e.expand(e.expanded)
		if e.expanded++; e.expanded >= 4*checked+256 {
			e.findLasso()
			checked = e.expanded
		}
	}
	if e.expanded > checked && h.alive() {
		e.findLasso()
	}
}

func (h *Search) newExplorer(gap *term.Term) *explorer {
	e := &explorer{Search: h, index: map[string]int{}, choices: map[choiceKey][]term.Subst{}, gap: gap}
	e.addRoots()
	return e
}

func (e *explorer) addRoots() {
	start := e.sys.Start
	for _, n := range variants {
		var wishes []*term.Term
		for _, v := range start.Vars {
			if !v.Sort.IsArray() && v != e.sys.RunOn {
				wishes = append(wishes, e.tb.Eq(v, e.near(v, n)))
			}
		}
		model := e.wishedModel(e.initially(), wishes)
		if model == nil {
			return
		}
		if e.add(start, e.initialValues(model), -1); len(wishes) == 0 {
			return
		}
	}
}

// initially returns what holds of the initial values of a run whose counters wrap.
func (h *Search) initially() *term.Term {
	f := h.tb.And(h.sys.Init, h.sys.Start.Known)
	if h.sys.RunOn != nil && within(h.sys.RunOn, h.sys.Start) {
		f = h.tb.And(f, h.tb.Not(h.sys.RunOn))
	}
	return f
}

// initialValues returns the part of model that a counterexample states.
func (h *Search) initialValues(model term.Subst) term.Subst {
	initial := term.Subst{}
	for _, v := range h.sys.Start.Vars {
		if !h.sys.Info[v].Approx {
			initial[v] = valueOr(model, v, h.tb.Default(v))
		}
	}
	return h.madePlausible(initial)
}

// madePlausible raises a number in memory if that makes initial plausible: the
// solver does not know that a map is at least as long as it has keys.
func (h *Search) madePlausible(initial term.Subst) term.Subst {
	if h.sys.Plausible == nil || h.sys.Plausible(initial) {
		return initial
	}
	tb := h.tb
	for by := int64(1); by <= 4; by++ {
		for _, v := range keys(initial) {
			for cell := initial[v]; v.Sort == term.IntArray && cell.Op == term.OpStore; cell = cell.Args[0] {
				raised := maps.Clone(initial)
				raised[v] = tb.Store(initial[v], cell.Args[1], tb.AddInt(cell.Args[2], by))
				if cell.Args[2].Range.Positive() && raised[v].Range.Within(v.Range) && h.sys.Plausible(raised) {
					return raised
				}
			}
		}
	}
	return initial
}

// near returns n as a value of v if it is one, and else the default. An odd n stands for true.
func (h *Search) near(v *term.Term, n int64) *term.Term {
	if value := h.tb.Int(n); v.Sort == term.Int && v.Range.Contains(value.Value) {
		return value
	}
	if v.Sort == term.Bool {
		return h.tb.Bool(n&1 != 0)
	}
	return h.tb.Default(v)
}

func (e *explorer) add(at *ts.Location, values term.Subst, via int) int {
	n := stateNode{at, make([]*term.Term, len(at.Vars)), via}
	key := binary.AppendUvarint(nil, uint64(at.ID))
	for i, v := range at.Vars {
		id := 0
		if value := values[v]; value != nil && isGround(value) {
			n.values[i], id = value, value.ID
		}
		key = binary.AppendUvarint(key, uint64(id))
	}
	i, ok := e.index[string(key)]
	if !ok {
		i, e.nodes = len(e.nodes), append(e.nodes, n)
		e.index[string(key)] = i
	}
	return i
}

func (n stateNode) known() term.Subst {
	values := make(term.Subst, len(n.values))
	for i, value := range n.values {
		if value != nil {
			values[n.at.Vars[i]] = value
		}
	}
	return values
}

func (e *explorer) expand(from int) {
	n := e.nodes[from]
	if n.at.Kind == ts.Failed {
		e.submit(e.stemTo(from))
		return
	}
	values := n.known()
	eval := e.tb.Applier(values)
	for _, t := range n.at.Out {
		if !e.useful(t) {
			continue
		}
		for _, picks := range e.waysToTake(t, eval) {
			step := eval
			if len(picks) > 0 {
				step = overlay(e.tb, picks, values)
			}
			if len(values)+len(picks) > 0 {
				e.executed += e.cost(t) / 4
			}
			next := after(t, step)
			if !slices.ContainsFunc(t.To.Vars, func(v *term.Term) bool { return tooBig(next[v]) }) {
				e.links = append(e.links, streett.Edge{From: from, To: e.add(t.To, next, len(e.links)), Transition: t})
				e.picks = append(e.picks, picks)
			}
		}
	}
}

// waysToTake returns picks that enable t: several if the state remembers them.
func (e *explorer) waysToTake(t *ts.Transition, eval func(*term.Term) *term.Term) (ways []term.Subst) {
	guard := eval(t.Guard)
	if guard.IsFalse() {
		return nil
	}
	if guard.IsTrue() && len(t.Inputs) == 0 && t.Known.IsTrue() {
		return []term.Subst{nil}
	}
	fact, rest := kernel.SplitKnown(e.sys, t)
	facts := eval(e.tb.And(fact, t.From.Known))
	enabled := e.tb.And(guard, eval(t.Allowed), eval(rest))
	picked := e.picked(t)
	remembered := slices.DeleteFunc(slices.Clone(picked), func(in *term.Term) bool {
		return !slices.ContainsFunc(t.Assigned(), func(v *term.Term) bool { return t.Update[v].Mentions(in) })
	})
	if picks := e.wayDown(t, eval, facts, enabled); picks != nil {
		return []term.Subst{picks}
	}
	for variant := range variants[:4] {
		if variant > 0 && len(remembered) == 0 {
			break
		}
		picks := e.picksFor(t, facts, enabled, variant)
		if picks == nil {
			break
		}
		if !slices.ContainsFunc(ways, func(w term.Subst) bool { return sameOn(remembered, w, picks) }) {
			ways = append(ways, picks)
		}
	}
	return ways
}

// picksFor returns values for all that t picks which make enabled true, or nil.
func (e *explorer) picksFor(t *ts.Transition, facts, enabled *term.Term, variant int) term.Subst {
	key, picked, n := choiceKey{e.tb.Implies(facts, enabled), variant}, e.picked(t), variants[variant]
	found, ok := e.choices[key]
	if !ok {
		found = e.choose(facts, enabled, picked, n)
		e.choices[key] = found
	}
	if len(found) == 0 {
		return nil
	}
	picks := term.Subst{}
	for _, in := range picked {
		picks[in] = valueOr(found[0], in, e.near(in, n))
	}
	return picks
}

// choose returns no or one way to make enabled true, with values near n for those of picked that occur in it.
func (e *explorer) choose(facts, enabled *term.Term, picked []*term.Term, n int64) []term.Subst {
	tb := e.tb
	astray := tb.And(facts, tb.Not(enabled))
	guess := term.Subst{}
	var free, wishes []*term.Term
	for _, v := range astray.Vars() {
		if !slices.Contains(picked, v) {
			free = append(free, v)
		} else if guess[v] = e.near(v, n); !v.Sort.IsArray() {
			wishes = append(wishes, tb.Eq(v, guess[v]))
		}
	}
	for _, c := range enabled.Conjuncts() {
		// An equation leaves no choice, and needs no solver.
		if v := c.Vars(); c.Op == term.OpEq && len(v) == 1 && guess[v[0]] != nil {
			if l := c.Args[0].Linear(); len(l.Atoms) == 1 && l.Atoms[0] == v[0] {
				guess[v[0]] = tb.Neg(tb.Scale(l.Coefs[0], tb.Big(l.Const)))
			}
		}
	}
	switch {
	case tb.Apply(guess, astray).IsFalse():
	case len(guess) == 0:
		if e.solver.Decide(e.ctx, astray) != solver.Unsat {
			return nil
		}
	default:
		if guess = e.wishedModel(tb.And(facts, enabled), wishes); guess != nil && len(free) > 0 {
			guess = e.robustModel(facts, astray, free, guess)
		}
		if guess == nil {
			return nil
		}
	}
	return []term.Subst{guess}
}

func sameOn(vars []*term.Term, a, b term.Subst) bool {
	return !slices.ContainsFunc(vars, func(v *term.Term) bool { return a[v] != b[v] })
}

func (e *explorer) stemTo(node int) kernel.Counterexample {
	var steps []kernel.Step
	for ; e.nodes[node].via >= 0; node = e.links[e.nodes[node].via].From {
		via := e.nodes[node].via
		steps = append(steps, kernel.Step{Transition: e.links[via].Transition, Picks: e.picks[via]})
	}
	slices.Reverse(steps)
	return kernel.Counterexample{Initial: e.nodes[node].known(), Stem: []kernel.Leg{{Steps: steps}}}
}

// maxLassos bounds how many of the cycles found at one time go to the kernel, which may reject random picks.
const maxLassos = 8

func (e *explorer) findLasso() {
	regions := streett.Regions(e.links)
	for _, region := range regions[:min(len(regions), maxLassos)] {
		cycle := streett.Cycle(e.links, region)
		run := e.stemTo(e.links[cycle[0]].From)
		for i, link := range cycle {
			n := e.nodes[e.links[link].From]
			run.Trap = append(run.Trap, kernel.TrapNode{
				At: n.at, Fixed: n.known(), Holds: e.tb.True, Picks: e.picks[link],
				Moves: []kernel.TrapMove{{Transition: e.links[link].Transition, To: (i + 1) % len(cycle)}},
			})
		}
		if e.submit(run) {
			return
		}
	}
}
