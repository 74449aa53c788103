package trace

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/prove/kernel"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Input gives the value of a term at the start. What does not matter to the run has its default value.
func (r *Replay) Input(t *term.Term) *term.Term {
	tb := r.System.Terms
	return tb.Rewriter(func(v *term.Term) *term.Term {
		if value, ok := r.Initial[v]; ok || v.Op != term.OpVar || r.System.Info[v].Approx {
			return value
		}
		return tb.Default(v)
	})(t)
}

// Reads reports whether the run depends on the value that b has at the start.
func (r *Replay) Reads(b ts.Binding) bool {
	return slices.ContainsFunc(b.Terms, func(t *term.Term) bool {
		return slices.ContainsFunc(t.Vars(), func(v *term.Term) bool { return r.Initial[v] != nil })
	})
}

// inputs returns the arguments, and the package variables that the run reads, each with only the fields that its steps mention.
func (r *Replay) inputs() (inputs []report.Value) {
	bindings := r.System.Arguments
	if r.System.Globals != nil {
		bindings = slices.Concat(bindings, slices.DeleteFunc(r.System.Globals(), func(b ts.Binding) bool { return !r.Reads(b) }))
	}
	for _, b := range bindings {
		inputs = appendKnown(inputs, b.Name, b.Brief(r.Input, r.isRelevant))
	}
	return inputs
}

func (r *Replay) isRelevant(t *term.Term) bool {
	return !t.IsConst() && !slices.ContainsFunc(t.Vars(), func(v *term.Term) bool { return !r.mentioned[v] })
}

// mentioned returns the variables that the steps of a run test, emit or copy.
func mentioned(stem []Moment, trap []kernel.TrapNode) map[*term.Term]bool {
	taken := map[*ts.Transition]bool{}
	for _, m := range stem {
		taken[m.Transition] = true
	}
	for _, node := range trap {
		for _, move := range node.Moves {
			taken[move.Transition] = true
		}
	}
	vars := map[*term.Term]bool{}
	for t := range taken {
		for _, read := range slices.AppendSeq(slices.Concat(t.Letter, []*term.Term{t.Guard}), maps.Values(t.Update)) {
			for _, v := range read.Vars() {
				vars[v] = true
			}
		}
	}
	return vars
}
