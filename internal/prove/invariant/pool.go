package invariant

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Limits on what is read off a program.
const (
	maxTests     = 60 // at one node
	maxConstants = 8
	maxStrides   = 3
	maxStride    = 1 << 16
)

// A pool holds the raw material for guesses: what the program tests, and its constants.
type pool struct {
	tb    *term.Table
	runOn *term.Term
	hints []hint
	tests graph.Set
	// looping holds the variables that change from round to round.
	looping graph.Set
	// steps holds the atoms that are added to other variables.
	steps graph.Set
	// assigned holds the variables that some step assigns, and flows the atoms that matter most.
	assigned, flows graph.Set
	thresholds      map[*term.Term][]*big.Int // by sum
	nearZero        []*big.Int
	constants       []*big.Int
	strides         []*term.Term // the moduli for congruences
	compares        bool         // some test is an equation or takes a remainder
	wraps           bool         // some sum may pass a limit of the machine

	material map[*ts.Location]material
}

type hint struct {
	loop      *ts.Loop
	invariant *term.Term
}

// material is the part of a pool that speaks of the variables of one location.
type material struct {
	atoms []*term.Term // integers, those that a loop changes first
	flags []*term.Term // booleans
	tests []*term.Term
}

func newPool(g *graph.Graph, nodes []*graph.Node, depth Depth, about []*term.Term) *pool {
	p := &pool{
		tb: g.Terms, runOn: g.System.RunOn, thresholds: map[*term.Term][]*big.Int{}, material: map[*ts.Location]material{},
		nearZero: []*big.Int{big.NewInt(1), big.NewInt(0), big.NewInt(-1)},
	}
	var roots, hinted graph.Set
	var assigning []*ts.Transition
	// What is tested late is what the proof is stuck on.
	for _, n := range slices.Backward(nodes) {
		if n.At.Loop != nil {
			p.looping.Add(n.At.Loop.Carried...)
		}
		for _, h := range g.Hints(n) {
			if h.Invariant != nil && !hinted.Has(h.Invariant) {
				hinted.Add(h.Invariant)
				p.hints = append(p.hints, hint{n.At.Loop, h.Invariant})
			}
		}
		for _, e := range n.Out {
			roots.Add(e.Step.Guard, e.When)
			if len(e.Step.Update) > 0 && depth > Hinted {
				roots.Add(graph.Effects(e.Step)...)
				assigning = append(assigning, e.Step)
			}
		}
	}
	if depth == Hinted {
		return p
	}
	p.addTests(roots.List...)
	if depth == Rich {
		p.addLaterForms(assigning)
		p.addEarlierForms(assigning)
	}
	p.readUpdates(assigning, roots.List)
	p.traceFlows(assigning, about)
	for _, test := range p.tests.List {
		p.readTest(test)
	}
	return p
}

func (p *pool) addTests(roots ...*term.Term) {
	for _, test := range graph.IdealTests(p.tb, roots...) {
		// That a map has a key is one fact, however the key is spelt.
		if test.Op == term.OpSelect || graph.SmallIn(test, maxFactSize, p.looping.Has) {
			p.tests.Add(test)
		}
	}
}

// addLaterForms adds what the tests of a loop say about the state after a round.
func (p *pool) addLaterForms(steps []*ts.Transition) {
	ideal := graph.Idealizer(p.tb)
	for _, step := range steps[:min(len(steps), maxTests)] {
		meant := *step
		meant.Update = term.Subst{}
		for _, v := range step.Assigned() {
			meant.Update[v] = ideal(step.Update[v])
		}
		p.addTests(graph.Established(p.tb, &meant, graph.Tests(ideal(step.Guard)))...)
	}
}

// addEarlierForms adds what the tests say about the state before a step that enters another location.
func (p *pool) addEarlierForms(steps []*ts.Transition) {
	for _, step := range steps[:min(len(steps), maxTests)] {
		for _, test := range p.tests.First(4 * maxTests) {
			if step.From != step.To && graph.Over(test, step.To.Vars) && graph.Changes(step, test) {
				p.addTests(p.tb.Apply(step.Update, test))
			}
		}
	}
}

func (p *pool) readUpdates(steps []*ts.Transition, roots []*term.Term) {
	var strides, values graph.Set
	var numbers []*big.Int
	for _, step := range steps {
		values.Add(graph.Effects(step)...)
		for _, value := range graph.Effects(step) {
			if value.Sort == term.Int && value.Range.Finite() {
				p.addConstant(value.Range.Lo)
				p.addConstant(value.Range.Hi)
			}
		}
	}
	term.Walk(func(t *term.Term) bool {
		if t.Op == term.OpSum {
			numbers = append(append(numbers, t.Value), t.Coefs...)
			if len(t.Args) > 1 {
				p.steps.Add(t.Args...)
			}
		} else if t.IsConst() && t.Sort == term.Int {
			p.addConstant(t.Value)
		}
		return t.Sort != term.Bool && t.Op != term.OpSelect
	}, values.List...)
	term.Walk(func(t *term.Term) bool {
		if t.Op == term.OpMod && t.Args[1].IsConst() && t.Args[1].Value.BitLen() < 8 {
			numbers, p.compares = append(numbers, t.Args[1].Value), true
		}
		p.wraps = p.wraps || t.Op == term.OpSum && t.Value.BitLen() > 7 && (graph.Huge(t.Value) || t.Range.Finite())
		return true
	}, roots...)
	for _, n := range numbers {
		stride := p.tb.Big(new(big.Int).Abs(n))
		if k, ok := stride.Int64(); ok && k > 1 && k < maxStride && !slices.Contains(strides.List, stride) && len(strides.List) < maxStrides {
			strides.List = append(strides.List, stride)
		}
	}
	p.strides = strides.List
}

// traceFlows finds the atoms that the values of terms are made of. With no terms, all variables count.
func (p *pool) traceFlows(steps []*ts.Transition, terms []*term.Term) {
	values := map[*term.Term][]*term.Term{}
	for _, step := range steps {
		for _, v := range step.Assigned() {
			p.assigned.Add(v)
			values[v] = append(values[v], step.Update[v])
		}
	}
	if len(terms) == 0 {
		terms = p.assigned.List
	}
	for len(terms) > 0 {
		var next []*term.Term
		term.Walk(func(t *term.Term) bool {
			if (t.Op == term.OpVar || t.Op == term.OpSelect) && !p.flows.Has(t) {
				p.flows.Add(t)
				next = append(next, values[t]...)
			}
			return t.Sort != term.Bool && t.Op != term.OpSelect
		}, terms...)
		terms = next
	}
}

// counts reports whether test is a plain comparison of something that the program counts with.
// Most tests in real code are about contents instead, and bounds on those only slow the solver down.
func (p *pool) counts(test *term.Term) bool {
	if test.Op != term.OpLe && test.Op != term.OpEq {
		return false
	}
	atoms := test.Args[0].Linear().Atoms
	return slices.ContainsFunc(atoms, func(a *term.Term) bool { return p.flows.Has(a) && (p.assigned.Has(a) || p.steps.Has(a)) }) &&
		!slices.ContainsFunc(atoms, func(a *term.Term) bool { return a.Op == term.OpIte })
}

func (p *pool) addConstant(c *big.Int) {
	known := slices.ContainsFunc(p.constants, func(d *big.Int) bool { return c.CmpAbs(d) == 0 })
	if !known && c.BitLen() > 1 && !graph.Huge(c) && len(p.constants) < 2*maxConstants {
		p.constants = append(p.constants, c, new(big.Int).Neg(c))
	}
}

// readTest notes the values at and next to which a comparison changes its mind.
func (p *pool) readTest(test *term.Term) {
	if test.Op != term.OpLe && test.Op != term.OpEq {
		return
	}
	p.compares = p.compares || test.Op == term.OpEq
	sum, c := graph.Offset(p.tb, test.Args[0])
	p.addConstant(c)
	opposite := p.tb.Neg(sum)
	for _, d := range p.nearZero {
		if len(p.thresholds[sum]) < 3*maxConstants {
			p.thresholds[sum] = append(p.thresholds[sum], new(big.Int).Sub(d, c))
			p.thresholds[opposite] = append(p.thresholds[opposite], new(big.Int).Add(d, c))
		}
	}
}

// byPromise returns the tests with those first that speak of what the loop at l changes, and limits of the machine last.
func (p *pool) byPromise(l *ts.Location) []*term.Term {
	if l.Loop == nil {
		return p.tests.List
	}
	var groups [4][]*term.Term
	for _, test := range p.tests.List {
		group := 2
		switch changes := slices.ContainsFunc(l.Loop.Carried, test.Mentions); {
		case test.Op == term.OpLe && test.Args[0].Linear().Const.BitLen() > 46:
			group = 3
		case changes && test.Op == term.OpSelect:
			group = 0
		case changes:
			group = 1
		}
		groups[group] = append(groups[group], test)
	}
	return slices.Concat(groups[:]...)
}

func (p *pool) at(l *ts.Location) material {
	if m, ok := p.material[l]; ok {
		return m
	}
	var atoms, flags graph.Set
	add := func(t *term.Term) {
		if t.Sort == term.Bool && t != p.runOn {
			flags.Add(t)
		} else if t.Sort == term.Int {
			atoms.Add(t)
		}
	}
	var m material
	if l.Loop != nil {
		for _, v := range l.Loop.Carried {
			add(v)
		}
	}
	for _, test := range p.byPromise(l) {
		if len(m.tests) < maxTests && test != p.runOn && graph.Over(test, l.Vars) {
			m.tests = append(m.tests, test)
			if test.Op == term.OpLe || test.Op == term.OpEq {
				for _, atom := range test.Args[0].Linear().Atoms {
					if atom.Op == term.OpVar || atom.Op == term.OpSelect {
						add(atom)
					}
				}
			}
		}
	}
	for _, v := range slices.Backward(l.Vars) {
		add(v)
	}
	m.atoms, m.flags = atoms.First(maxTests), flags.First(maxTests)
	p.material[l] = m
	return m
}
