package product_test

import (
	"fmt"
	"go/token"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fairprove/fairprove/internal/prove/product"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/spec/spectest"
	"github.com/fairprove/fairprove/internal/spec/translate"
	"github.com/fairprove/fairprove/internal/ts"
)

func TestMain(m *testing.M) { spectest.Main(m, 600) }

// A model is a small system whose steps each read three boolean inputs. The inputs decide the run,
// so a word of them names one run of the model, and those runs of a product that stand for it.
type model struct {
	*ts.System
	inputs []*term.Term
}

func pick[T any](t *rapid.T, choices ...T) T { return rapid.SampledFrom(choices).Draw(t, "choice") }

func drawModel(t *rapid.T) *model {
	tb := term.NewTable()
	m := &model{System: ts.New("f", tb, []string{"c", "other", "a", "b"})} // not in the automata's order
	values := []*term.Term{tb.True, tb.False}
	for i := range 3 {
		m.inputs = append(m.inputs, tb.Var(fmt.Sprint("in", i), term.Bool, term.Range{}))
		values = slices.Insert(values, 0, m.inputs[i], tb.Not(m.inputs[i]))
	}
	for range rapid.IntRange(1, 4).Draw(t, "locations") {
		m.AddLocation(ts.Normal, token.Position{}, "").Accepting = pick(t, true, true, false)
	}
	normal := slices.Clone(m.Locations)
	for _, kind := range []ts.Kind{ts.Crashed, ts.Failed, ts.Pruned, ts.Unmodelled} {
		if rapid.Bool().Draw(t, "has") {
			m.AddLocation(kind, token.Position{}, "")
		}
	}
	m.Fairness = []ts.Fairness{{Text: "the model's own"}}
	for _, from := range normal {
		rare := tb.And(m.inputs[0], m.inputs[1])
		for _, guard := range []*term.Term{rare, tb.Not(m.inputs[0]), tb.And(m.inputs[0], tb.Not(m.inputs[1]))} {
			targets := normal
			if guard == rare {
				targets = slices.Clone(m.Locations)
				slices.Reverse(targets)
			}
			step := m.AddTransition(from, pick(t, targets...), guard)
			step.Inputs, step.Requests, step.Grants = m.inputs, pick(t, nil, nil, []int{0}), pick(t, nil, []int{0})
			for i := range step.Letter {
				step.Letter[i] = pick(t, values...)
			}
		}
	}
	return m
}

func (m *model) holds(f *term.Term, input uint64) bool {
	values := term.Subst{}
	for i, v := range m.inputs {
		values[v] = m.Terms.Bool(input>>i&1 == 1)
	}
	return m.Terms.Apply(values, f).IsTrue()
}

// A point is a location, with an index into the inputs.
type point struct {
	at    *ts.Location
	index int
}

// steps returns the transitions that are enabled at p, and where they lead.
func (m *model) steps(p point, inputs spectest.Lasso) (taken []*ts.Transition, next []point) {
	input, index := inputs.At(p.index)
	for _, step := range p.at.Out {
		if m.holds(step.Guard, input) {
			taken, next = append(taken, step), append(next, point{step.To, index})
		}
	}
	return taken, next
}

// A run is the one that some inputs give in a deterministic system.
type run struct {
	word   spectest.Lasso // over spectest.Props, with no loop if the run ends
	end    ts.Kind        // Normal if it does not
	counts bool           // its loop passes an accepting location
	fair   bool           // its loop meets every fairness constraint
}

func (m *model) run(t *rapid.T, s *ts.System, inputs spectest.Lasso) run {
	var letters []uint64
	var path []*ts.Transition
	visited := map[point]int{}
	p := point{at: s.Start}
	for _, again := visited[p]; !again; _, again = visited[p] {
		if p.at.Kind != ts.Normal {
			return run{word: spectest.Lasso{Stem: letters}, end: p.at.Kind}
		}
		taken, next := m.steps(p, inputs)
		if len(taken) != 1 {
			t.Fatalf("%d transitions are enabled in\n%v", len(taken), s)
		}
		var letter uint64
		for bit, name := range spectest.Props {
			if input, _ := inputs.At(p.index); m.holds(taken[0].Letter[slices.Index(s.Atoms, name)], input) {
				letter |= 1 << bit
			}
		}
		visited[p], letters, path, p = len(path), append(letters, letter), append(path, taken[0]), next[0]
	}
	knot := visited[p]
	r := run{word: spectest.Lasso{Stem: letters[:knot], Loop: letters[knot:]}, fair: true}
	var requests, grants []int
	for _, step := range path[knot:] {
		r.counts, requests, grants = r.counts || step.From.Accepting, append(requests, step.Requests...), append(grants, step.Grants...)
	}
	for _, constraint := range requests {
		r.fair = r.fair && slices.Contains(grants, constraint)
	}
	return r
}

// outcomes reports whether some run of s on the inputs counts, and how those end that do not go on for ever.
func (m *model) outcomes(t *rapid.T, s *ts.System, inputs spectest.Lasso) (counts bool, ends map[ts.Kind]bool) {
	start := []point{{at: s.Start}}
	next := func(p point) []point {
		_, next := m.steps(p, inputs)
		if (next == nil) != (p.at.Kind != ts.Normal) || s.Locations[p.at.ID] != p.at {
			t.Fatalf("location %d is a dead end, or is malformed, in\n%v", p.at.ID, s)
		}
		return next
	}
	ends = map[ts.Kind]bool{}
	for p := range spectest.Reach(start, next) {
		ends[p.at.Kind] = true
	}
	return spectest.Recurs(start, next, func(p point) bool { return p.at.Accepting }), ends
}

func drawInputs(t *rapid.T) []spectest.Lasso { return spectest.Lassos(t, 12, spectest.Letters(3)...) }

// continues reports whether a accepts some word that begins with prefix.
func continues(a *buchi.Automaton, prefix []uint64) bool {
	successors := func(from []int, letters ...uint64) (to []int) {
		for _, q := range from {
			for _, letter := range letters {
				to = append(to, a.Next(q, letter)...)
			}
		}
		slices.Sort(to)
		return slices.Compact(to)
	}
	states := a.Start
	for _, letter := range prefix {
		states = successors(states, letter)
	}
	return spectest.Recurs(states, func(q int) []int { return successors([]int{q}, spectest.Letters(3)...) },
		func(q int) bool { return a.States[q].Accepting })
}

func TestWith(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, a := drawModel(t), spectest.Automaton(t, 3, 3)
		s, err := product.With(m.System, a)
		if err != nil {
			t.Fatal(err)
		}
		for _, inputs := range drawInputs(t) {
			r := m.run(t, m.System, inputs)
			counts, ends := m.outcomes(t, s, inputs)
			if want := r.counts && a.Accepts(r.word.Stem, r.word.Loop); counts != want {
				t.Fatalf("the run %+v counts: %v", r, counts)
			}
			for _, kind := range []ts.Kind{ts.Crashed, ts.Failed, ts.Unmodelled} {
				if want := r.end == kind && continues(a, r.word.Stem); ends[kind] != want {
					t.Fatalf("the run %+v ends as %v: %v", r, kind, ends[kind])
				}
			}
		}
	})
}

func automaton(t *rapid.T, f *ltl.Formula) *buchi.Automaton {
	a, err := translate.ToBuchi(f)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestViolations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, f := drawModel(t), spectest.Formula(t, rapid.IntRange(0, 4).Draw(t, "operators"))
		claim, negation := automaton(t, f), automaton(t, ltl.Not(f))
		s, err := product.Violations(m.System, claim, negation)
		if err != nil || product.Has(s, ts.Crashed) {
			t.Fatalf("%v: error %v, or a crash is left", f, err)
		}
		claim, negation = claim.Over(spectest.Props), negation.Over(spectest.Props)
		for _, inputs := range drawInputs(t) {
			r := m.run(t, m.System, inputs)
			counts, ends := m.outcomes(t, s, inputs)
			if want := r.counts && !f.Holds(spectest.Props, r.word.Stem, r.word.Loop); counts != want {
				t.Fatalf("%v: the run %+v counts: %v", f, r, counts)
			}
			if want := r.end == ts.Failed || r.end == ts.Crashed && !continues(claim, r.word.Stem); ends[ts.Failed] != want {
				t.Fatalf("%v: the run %+v fails: %v", f, r, ends[ts.Failed])
			}
			// Unseen code must stay in the way of a proof while it could break the claim or an assertion.
			open := continues(negation, r.word.Stem) || !continues(negation, nil) || product.Has(m.System, ts.Failed)
			if want := r.end == ts.Unmodelled && open; ends[ts.Unmodelled] != want {
				t.Fatalf("%v: the run %+v reaches unmodelled code: %v", f, r, ends[ts.Unmodelled])
			}
		}
	})
}

// drawAssumption returns a formula, and whether it has the shape of fairness.
func drawAssumption(t *rapid.T) (*ltl.Formula, bool) {
	fairness := []string{"G F p", "F G p", "G F p -> G F q", "F G p -> G F q", "G F p & F G q"}
	others := []string{"G F p -> F G q", "F G p -> F G q", "G(p -> F q)", "G F(p U q)", "F G X p", "G F p | G F q", "G F p & F q", "F p -> G F q"}
	shape := pick(t, slices.Concat(fairness, others)...)
	letters := []string{"a", "!b", "(a & c)", "(b | !c)", "(a -> b)", "(a <-> c)", "(b & true)", "(c | false)"}
	f, err := ltl.ParsePlain(strings.NewReplacer("p", pick(t, letters...), "q", pick(t, letters...)).Replace(shape))
	if err != nil {
		t.Fatal(err)
	}
	return f, slices.Contains(fairness, shape)
}

func TestConstrain(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawModel(t)
		before := m.String()
		f, first := drawAssumption(t)
		g, second := drawAssumption(t)
		s, rest, err := product.Constrain(m.System, []*ltl.Formula{f, g})
		if err != nil || first && second && len(rest) > 0 || len(s.Locations) != len(m.Locations) || m.String() != before {
			t.Fatalf("%v and %v: error %v with %v left, or locations were added, or the model has changed", f, g, err, rest)
		}
		for _, inputs := range drawInputs(t) {
			r, got := m.run(t, m.System, inputs), m.run(t, s, inputs)
			holds := func(fs ...*ltl.Formula) bool { return ltl.And(fs...).Holds(spectest.Props, r.word.Stem, r.word.Loop) }
			if got.end != r.end || got.counts != r.counts || r.end == ts.Normal && (got.fair && holds(rest...)) != (r.fair && holds(f, g)) {
				t.Fatalf("%v and %v, with %v left: the run %+v has become %+v", f, g, rest, r, got)
			}
		}
	})
}

func TestAnAtomThatIsNotObserved(t *testing.T) {
	s := ts.New("f", term.NewTable(), nil)
	s.AddLocation(ts.Pruned, token.Position{}, "")
	_, withErr := product.With(s, &buchi.Automaton{Props: []string{"a"}})
	_, _, constrainErr := product.Constrain(s, []*ltl.Formula{ltl.Always(ltl.Eventually(ltl.Prop(ltl.Atom{Arg: "a"})))})
	for _, err := range []error{withErr, constrainErr} {
		if err == nil || !strings.Contains(err.Error(), "does not observe a") {
			t.Errorf("got error %v", err)
		}
	}
}
