package invariant

import (
	"math"
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Limits on the guesses at one node.
const (
	maxPaired     = 8  // atoms that are compared in pairs
	maxInHull     = 12 // atoms in the affine hull
	maxFlags      = 4  // booleans on the left of implications
	maxImplied    = 24 // tests on their right
	maxFactSize   = 40 // subterms of a guess
	maxLeafValues = 6  // constants among which a variable is guessed to lie
)

// A seeder makes the first guess at a node, from the first edge and state by which it is reached.
type seeder struct {
	*inference
	node        *graph.Node
	state       query.Model // may be nil
	facts, sums graph.Set
	rungs       map[*term.Term][]*big.Int
}

func (inf *inference) seed(e *graph.Edge, before query.Model) *guess {
	s := seeder{inference: inf, node: e.To, rungs: map[*term.Term][]*big.Int{}}
	g := &guess{tb: inf.Terms}
	if before != nil {
		s.state = before.After(inf.Terms, e.Step)
	}
	if len(e.To.Scope) > 0 {
		s.inherit(e)
		if s.depth >= Simple {
			s.simple()
			s.nesting()
		}
		if s.depth >= Rich {
			g.zeros = s.rich()
		}
	}
	for _, sum := range s.sums.List {
		g.bounds = append(g.bounds, bound{sum, s.ladder(sum)})
	}
	g.facts = s.facts.List
	// A set drops constants, and a hint that is plainly false must still be seen to fail.
	for _, h := range inf.Hints(e.To) {
		if h.Invariant != nil {
			g.facts = append(g.facts, inf.HintAt(e.To, e.To.At.Loop, h.Invariant).Conjuncts()...)
		}
	}
	return g
}

// inherit guesses that what held before e, or what e establishes, holds for good.
func (s *seeder) inherit(e *graph.Edge) {
	tb, source := s.Terms, s.guesses[e.From.ID]
	for _, v := range e.Step.Assigned() {
		value := e.Step.Update[v]
		if v.Sort != term.Int {
			continue
		}
		if s.depth >= Simple && s.pool.flows.Has(v) {
			s.entryBounds(v, value)
		}
		if values := leaves(value); len(values) > 1 && len(values) <= maxLeafValues && s.depth >= Simple && graph.Over(v, s.node.Scope) {
			among := tb.False
			for _, c := range values {
				among = tb.Or(among, tb.Eq(v, c))
			}
			s.propose(among)
		}
	}
	held := slices.Concat(source.facts, s.Enabled(e).Conjuncts())
	for _, b := range source.bounds {
		held = append(held, source.boundFormula(b))
	}
	for _, f := range slices.Concat(held, graph.Established(tb, e.Step, held)) {
		s.propose(f)
	}
	for _, h := range s.pool.hints {
		if s.node.At.Loop == nil || s.depth >= Simple {
			for _, c := range s.HintAt(s.node, h.loop, h.invariant).Conjuncts() {
				s.propose(c)
			}
		}
	}
}

// entryBounds guesses that v, which starts as value, stays on one side of each variable that goes into that.
func (s *seeder) entryBounds(v, value *term.Term) {
	term.Walk(func(t *term.Term) bool {
		if t.Sort == term.Int && t != v && (t.Op == term.OpVar && s.pool.assigned.Has(t) || t.Op == term.OpSelect) {
			s.propose(s.Terms.Eq(v, t))
		}
		return t.Sort == term.Int && t.Op != term.OpSelect
	}, value)
}

// leaves returns the constants among which t chooses, or nil if it may be anything else.
func leaves(t *term.Term) []*term.Term {
	var values []*term.Term
	open := false
	var visit func(t *term.Term)
	visit = func(t *term.Term) {
		switch {
		case open:
		case t.IsConst() && len(values) <= maxLeafValues:
			values = append(values, t)
		case t.Op == term.OpIte:
			visit(t.Args[1])
			visit(t.Args[2])
		default:
			open = true
		}
	}
	if visit(t); open {
		return nil
	}
	return values
}

// propose adds f to the guess, as a bound where it is one.
func (s *seeder) propose(f *term.Term) {
	at := s.node.At
	if f.IsConst() || !graph.Over(f, s.node.Scope) || at.Known.HasConjunct(f) || s.node.Invariant.HasConjunct(f) {
		return
	}
	switch {
	case s.depth == Hinted:
		// Saying something new about what a loop changes would be inference.
		if at.Loop == nil || !slices.ContainsFunc(f.Vars(), s.changes) {
			s.facts.Add(f)
		}
	case !graph.Small(f, maxFactSize) && slices.ContainsFunc(f.Vars(), s.changes):
	case s.depth < Rich && !s.pool.counts(f) && at.Loop != nil && slices.ContainsFunc(f.Vars(), s.changes):
	case (f.Op == term.OpLe || f.Op == term.OpEq) && (s.depth >= Rich || s.pool.counts(f)):
		sum, c := graph.Offset(s.Terms, f.Args[0])
		s.bound(s.Terms.Neg(sum), c)
		if f.Op == term.OpEq {
			s.bound(sum, new(big.Int).Neg(c))
		}
	default:
		s.facts.Add(f)
	}
}

// changes reports whether the loop at the node assigns v, or may.
func (s *seeder) changes(v *term.Term) bool {
	loop := s.node.At.Loop
	return loop == nil || !s.node.FirstRound && slices.Contains(loop.Carried, v)
}

func (s *seeder) bound(sum *term.Term, rungs ...*big.Int) {
	s.sums.Add(sum)
	s.rungs[sum] = append(s.rungs[sum], rungs...)
}

func (s *seeder) ladder(sum *term.Term) []*big.Int {
	ladder := slices.Concat(s.rungs[sum], s.pool.thresholds[sum], s.pool.nearZero)
	if len(sum.Linear().Atoms) == 1 && s.depth >= Rich {
		ladder = append(ladder, s.pool.constants...)
	}
	if s.state != nil && s.depth >= Rich {
		if value := s.state(sum); value.IsConst() && !graph.Huge(value.Value) {
			ladder = append(ladder, value.Value)
		}
	}
	slices.SortFunc(ladder, func(a, b *big.Int) int { return b.Cmp(a) })
	return slices.CompactFunc(ladder, func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
}

func (s *seeder) simple() {
	tb, here := s.Terms, s.pool.at(s.node.At)
	for _, atom := range here.atoms {
		if s.depth < Rich && !s.pool.flows.Has(atom) {
			continue
		}
		s.bound(atom)
		s.bound(tb.Neg(atom))
		if s.pool.wraps && s.pool.looping.Has(atom) {
			s.awayFromLimits(atom)
		}
		if s.pool.steps.Has(atom) {
			s.facts.Add(tb.Ne(atom, tb.Zero))
		}
	}
	for _, f := range here.flags {
		if s.depth >= Rich || s.pool.flows.Has(f) {
			s.facts.Add(f, tb.Not(f))
		}
	}
	for _, test := range here.tests {
		if s.depth < Rich && !s.pool.counts(test) {
			continue
		}
		if test.Op != term.OpLe {
			s.facts.Add(tb.Not(test))
		}
		if test.Op != term.OpLe && test.Op != term.OpEq {
			s.facts.Add(test)
			continue
		}
		sum, _ := graph.Offset(tb, test.Args[0])
		s.bound(sum)
		s.bound(tb.Neg(sum))
		if test.Op == term.OpEq {
			s.congruences(sum)
		}
	}
}

// nesting guesses the order of the depths that a loop holds: an inner loop may walk what lies several links below the outer one.
func (s *seeder) nesting() {
	const mostDepths = 5
	if s.node.At.Loop == nil {
		return
	}
	var depths graph.Set
	for _, t := range s.node.At.Loop.Measures {
		if t.Op == term.OpSelect && graph.Over(t, s.node.Scope) {
			depths.Add(t)
		}
	}
	for _, a := range depths.First(mostDepths) {
		for _, b := range depths.First(mostDepths) {
			if a != b && a.Args[0] == b.Args[0] {
				s.facts.Add(s.Terms.Lt(a, b))
			}
		}
	}
}

// awayFromLimits guesses that a variable keeps to the inner half of its type, or at least off its ends.
func (s *seeder) awayFromLimits(v *term.Term) {
	tb, limits, excused := s.Terms, v.Range, s.Terms.False
	if !limits.Finite() {
		if s.pool.runOn == nil {
			return
		}
		limits, excused = term.Between(math.MinInt64, math.MaxInt64), s.pool.runOn
	}
	lo, hi, two := tb.Big(limits.Lo), tb.Big(limits.Hi), tb.Int(2)
	s.facts.Add(tb.Or(excused, tb.Le(v, tb.Div(hi, two))), tb.Or(excused, tb.Ge(v, tb.Div(lo, two))))
	if s.depth >= Rich {
		s.facts.Add(tb.Or(excused, tb.Lt(v, hi)), tb.Or(excused, tb.Gt(v, lo)))
	}
}

// congruences guesses that sum keeps its remainder by each of the program's strides.
func (s *seeder) congruences(sum *term.Term) {
	if s.state == nil || slices.ContainsFunc(sum.Linear().Atoms, func(a *term.Term) bool { return a.Op == term.OpMod }) {
		return
	}
	for _, stride := range s.pool.strides {
		rest := s.Terms.Mod(sum, stride)
		if rest.Op == term.OpMod && rest.Args[0].Linear().Coefs[0].Sign() < 0 {
			rest = s.Terms.Mod(s.Terms.Neg(sum), stride) // the same, and easier to read
		}
		if s.state(rest).IsConst() {
			s.facts.Add(s.Terms.Eq(rest, s.state(rest)))
		}
	}
}

// rich adds the costly guesses, and returns the equations of the first state.
func (s *seeder) rich() (zeros []*term.Term) {
	tb, here := s.Terms, s.pool.at(s.node.At)
	paired := here.atoms[:min(len(here.atoms), maxPaired)]
	for i, a := range paired {
		if s.pool.compares {
			s.congruences(a)
		}
		for _, b := range paired[:i] {
			for _, sum := range []*term.Term{tb.Sub(a, b), tb.Add(a, b)} {
				s.bound(sum)
				s.bound(tb.Neg(sum))
			}
		}
	}
	for _, flag := range here.flags[:min(len(here.flags), maxFlags)] {
		for _, test := range here.tests[:min(len(here.tests), maxImplied)] {
			if known := s.node.At.Known; !known.HasConjunct(test) && !known.HasConjunct(tb.Not(test)) {
				s.facts.Add(tb.Or(flag, test), tb.Or(flag, tb.Not(test)), tb.Or(tb.Not(flag), test), tb.Or(tb.Not(flag), tb.Not(test)))
			}
		}
	}
	for _, a := range here.atoms[:min(len(here.atoms), maxInHull)] {
		if s.state != nil && s.state(a).IsConst() {
			zeros = append(zeros, tb.Sub(a, s.state(a)))
		}
	}
	return zeros
}
