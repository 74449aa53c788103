package engine_test

import (
	"go/token"
	"testing"

	"pgregory.net/rapid"

	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/prove/finite"
	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/spec/spectest"
	"github.com/fairprove/fairprove/internal/spec/translate"
	"github.com/fairprove/fairprove/internal/ts"
)

func TestMain(m *testing.M) { spectest.Main(m, 1000) }

// machine draws an automaton with no dead end in which each event is followed by a silent letter,
// and returns it with the same thing as a system. If fair is set, only some states accept.
func machine(t *rapid.T, fair bool) (*buchi.Automaton, *ts.System) {
	tb, all := term.NewTable(), uint64(1)<<len(spectest.Props)-1
	a, sys := &buchi.Automaton{Props: spectest.Props, Start: []int{0}}, ts.New("machine", tb, spectest.Props)
	state := func() int {
		l := sys.AddLocation(ts.Normal, token.Position{}, "")
		l.Accepting = !fair || rapid.Bool().Draw(t, "accepting")
		a.States = append(a.States, buchi.State{Accepting: l.Accepting})
		return l.ID
	}
	edge := func(from, to, event int) {
		step, letter := sys.AddTransition(sys.Locations[from], sys.Locations[to], tb.True), uint64(0)
		if event >= 0 {
			step.Letter[event], letter = tb.True, 1<<event
		}
		a.States[from].Edges = append(a.States[from].Edges, buchi.Edge{Label: []buchi.Cube{{Pos: letter, Neg: all &^ letter}}, To: to})
	}
	n := rapid.IntRange(1, 4).Draw(t, "states")
	for range n {
		state()
	}
	for from := range n {
		for range rapid.IntRange(1, 2).Draw(t, "edges") {
			to, event := rapid.IntRange(0, n-1).Draw(t, "to"), rapid.IntRange(-1, len(spectest.Props)-1).Draw(t, "event")
			if event >= 0 {
				pause := state()
				edge(pause, to, -1)
				to = pause
			}
			edge(from, to, event)
		}
	}
	return a, sys
}

func assumption(t *rapid.T) *ltl.Formula {
	texts := []string{"G F a", "G F b", "F G !c", "G F a -> G F b", "F G !a -> G F c", "G(a -> F b)", "F c", "G !b"}
	f, err := ltl.Parse(rapid.SampledFrom(texts).Draw(t, "assumption"))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// On a finite system every claim is decided, and as the emptiness of an automaton says.
func TestFiniteSystemsAreDecided(t *testing.T) {
	session := solver.NewSession("")
	defer session.Close()
	rapid.Check(t, func(t *rapid.T) {
		a, sys := machine(t, false)
		claim := engine.Claim{Formula: spectest.Formula(t, rapid.IntRange(1, 5).Draw(t, "size"))}
		claim.Assumes = rapid.SliceOfN(rapid.Custom(assumption), 0, 3).Draw(t, "assumptions")
		bad, err := translate.ToBuchi(ltl.And(ltl.Not(claim.Formula), ltl.And(claim.Assumes...)))
		if err == nil {
			bad, err = buchi.Intersect(a, bad)
		}
		if err != nil {
			t.Skip(err)
		}
		want := engine.Proved
		for _, q := range bad.Start {
			if bad.Live()[q] {
				want = engine.Refuted
			}
		}
		out := engine.Decide(t.Context(), session, sys, claim, engine.Options{Infer: true, Refute: true})
		if out.Verdict() != want {
			t.Fatalf("%v assuming %v: got %v (%+v), want %v\n%v", claim.Formula, claim.Assumes, out.Verdict(), out.Stuck, want, sys)
		}
	})
}

// Against a deterministic automaton, the modes that are derived do as well as the fixed points of each rule.
func TestPinnedRulesAgreeWithFixedPoints(t *testing.T) {
	session := solver.NewSession("")
	defer session.Close()
	rapid.Check(t, func(t *rapid.T) {
		left, sys := machine(t, true)
		right := &buchi.Automaton{Props: spectest.Props[:1], Start: []int{0}}
		n := rapid.IntRange(1, 3).Draw(t, "right states")
		for range n {
			to := rapid.IntRange(0, n-1)
			right.States = append(right.States, buchi.State{Accepting: rapid.Bool().Draw(t, "final"), Edges: []buchi.Edge{
				{Label: []buchi.Cube{{Pos: 1}}, To: to.Draw(t, "on a")}, {Label: []buchi.Cube{{Neg: 1}}, To: to.Draw(t, "otherwise")},
			}})
		}
		game, err := finite.NewGame(left, right)
		if err != nil {
			t.Fatal(err)
		}
		for _, rule := range kernel.Rules() {
			answer, err := game.Decide(t.Context(), rule)
			out := engine.Decide(t.Context(), session, sys, engine.Claim{Automaton: right, Rule: rule}, engine.Options{Explain: true})
			if err != nil || (out.Proof != nil) != (answer.Proof != nil) || out.Proof != nil && out.Rule != rule {
				t.Fatalf("rule %s: got %v (%+v), but the fixed point says %v, %v\n%v", rule, out.Verdict(), out.Stuck, answer.Proof != nil, err, sys)
			}
		}
	})
}
