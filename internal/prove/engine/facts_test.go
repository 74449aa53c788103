package engine

import (
	"go/token"
	"testing"

	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

func TestContradictoryFacts(t *testing.T) {
	tb := term.NewTable()
	x, y, sliced := tb.Var("x", term.Int, term.Range{}), tb.Var("y", term.Int, term.Range{}), tb.Var("sliced", term.Int, term.Range{})
	positive, below, above := tb.Gt(x, tb.Zero), tb.Lt(y, tb.Zero), tb.Gt(y, x)
	for name, test := range map[string]struct {
		facts   []ts.Fact
		culprit int // its number, from 1
	}{
		"consistent":              {[]ts.Fact{{When: tb.True, Holds: below}, {When: tb.True, Holds: above}}, 0},
		"false":                   {[]ts.Fact{{When: positive, Holds: tb.False}}, 1},
		"against its path":        {[]ts.Fact{{When: positive, Holds: tb.And(below, above)}}, 1},
		"against an earlier fact": {[]ts.Fact{{When: tb.True, Holds: below}, {When: positive, Holds: above}, {When: positive, Holds: tb.Ne(y, tb.One)}}, 2},
		"on another path":         {[]ts.Fact{{When: tb.Not(positive), Holds: below}, {When: positive, Holds: above}}, 0},
		"on a dead path":          {[]ts.Fact{{When: tb.True, Holds: below}, {When: tb.And(positive, above), Holds: tb.False}}, 0},
		"a lemma":                 {[]ts.Fact{{When: positive, Holds: tb.False, Provenance: ts.Provenance{Lemma: true}}, {When: positive, Holds: below}}, 0},
		"sliced away":             {[]ts.Fact{{When: tb.True, Holds: tb.Gt(sliced, x)}, {When: positive, Holds: tb.Lt(sliced, tb.Zero)}}, 0},
	} {
		sys := ts.New(name, tb, nil)
		head := sys.AddLocation(ts.Normal, token.Position{}, "loop")
		step := sys.AddTransition(head, head, tb.True)
		head.Vars, step.Inputs = []*term.Term{x}, []*term.Term{y}
		for i, fact := range test.facts {
			fact.Pos.Line = i + 1
			step.Facts = append(step.Facts, &fact)
		}
		got := 0
		if stuck := contradicted(sys); stuck != nil {
			got = stuck.Pos.Line
		}
		if got != test.culprit {
			t.Errorf("%s: fact %d is blamed, want %d", name, got, test.culprit)
		}
	}
}
