package verify

import (
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/directive"
	"github.com/fairprove/fairprove/internal/spec/translate"
)

// draw returns the automaton of a claim in the form that reports show, or nil if it has none.
func draw(claim *directive.Claim) *report.Automaton {
	a := claim.Automaton
	if a == nil {
		var err error
		if a, err = translate.ForRuns(claim.Formula); err != nil {
			return nil
		}
	}
	drawn := &report.Automaton{}
	for q, state := range a.States {
		drawn.States = append(drawn.States, report.State{Initial: slices.Contains(a.Start, q), Accepting: state.Accepting})
		for _, e := range state.Edges {
			drawn.Edges = append(drawn.Edges, report.Edge{From: q, To: e.To, Label: labelText(e.Label, a.Props)})
		}
	}
	return drawn
}

func labelText(label []buchi.Cube, props []string) string {
	var cubes []string
	for _, cube := range label {
		var literals []string
		for i, prop := range props {
			if cube.Pos>>i&1 != 0 {
				literals = append(literals, prop)
			} else if cube.Neg>>i&1 != 0 {
				literals = append(literals, "!"+prop)
			}
		}
		if len(literals) == 0 {
			return "true"
		}
		cubes = append(cubes, strings.Join(literals, " & "))
	}
	return strings.Join(cubes, " | ")
}
