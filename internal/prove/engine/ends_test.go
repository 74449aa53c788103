package engine_test

import (
	"go/token"
	"strings"
	"testing"

	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
)

func parse(t *testing.T, text string) *ltl.Formula {
	t.Helper()
	f, err := ltl.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// firesThenEnds returns a system whose one run fires event a and then reaches a location of the given kind.
func firesThenEnds(kind ts.Kind) *ts.System {
	tb := term.NewTable()
	sys := ts.New("ends", tb, []string{"a", "b"})
	at := func(kind ts.Kind, line int) *ts.Location {
		return sys.AddLocation(kind, token.Position{Filename: "ends.go", Line: line}, "it is "+kind.String())
	}
	start, fired := at(ts.Normal, 1), at(ts.Normal, 2)
	sys.AddTransition(start, fired, tb.True).Letter[0] = tb.True
	sys.AddTransition(fired, at(kind, 3), tb.True)
	return sys
}

func TestRunsThatEnd(t *testing.T) {
	session := solver.NewSession("")
	defer session.Close()
	for _, test := range []struct {
		end           ts.Kind
		claim, assume string
		want          engine.Verdict
		warning       string
	}{
		{ts.Crashed, "F b", "true", engine.Proved, "every run crashes"},
		{ts.Crashed, "F G !b", "true", engine.Proved, ""},
		{ts.Crashed, "G !a", "true", engine.Refuted, ""},
		{ts.Crashed, "G !a & F G !b", "true", engine.Refuted, ""},
		{ts.Crashed, "G !a", "G F b", engine.Refuted, ""},
		{ts.Crashed, "G !a", "!a U b", engine.Proved, "no run meets the assumptions"},
		{ts.Crashed, "G(b -> F a)", "true", engine.Proved, "`b` never happens"},
		{ts.Pruned, "G !a", "true", engine.Proved, ""},
		{ts.Failed, "true", "true", engine.Refuted, ""},
		{ts.Failed, "F a", "true", engine.Refuted, ""},
		{ts.Failed, "true", "G !a", engine.Proved, "no run meets the assumptions"},
		{ts.Unmodelled, "F b", "true", engine.Unknown, ""},
		{ts.Unmodelled, "true", "true", engine.Unknown, ""},
		{ts.Unmodelled, "F a", "true", engine.Proved, ""},
		{ts.Unmodelled, "F b", "G !a", engine.Proved, "no run meets the assumptions"},
	} {
		claim := engine.Claim{Formula: parse(t, test.claim)}
		if test.assume != "true" {
			claim.Assumes = []*ltl.Formula{parse(t, test.assume)}
		}
		out := engine.Decide(t.Context(), session, firesThenEnds(test.end), claim, engine.Options{Infer: true, Refute: true})
		warned := len(out.Warnings) == 1 && test.warning != "" && strings.Contains(out.Warnings[0].Text, test.warning)
		if out.Verdict() != test.want || !warned && (test.warning != "" || len(out.Warnings) > 0) {
			t.Errorf("%+v: got %v, %+v, %+v", test, out.Verdict(), out.Warnings, out.Stuck)
		}
		if test.want == engine.Unknown && (out.Stuck.Pos.Line != 3 || out.Stuck.Reason != "it is unmodelled") {
			t.Errorf("%+v: stuck at %+v", test, out.Stuck)
		}
	}
}
