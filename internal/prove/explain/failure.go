package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/prove/invariant"
	"github.com/fairprove/fairprove/internal/prove/query"
	"github.com/fairprove/fairprove/internal/prove/rank"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Round describes a round on which a rank does not fall, or returns "" if there are no values to show.
func Round(g *graph.Graph, r rank.Round) string {
	if r.Model == nil {
		return ""
	}
	tb, e := g.Terms, r.Edge
	names := At(g.System, e.To.At)
	if len(r.Rank) == 0 || r.Hint == nil && !names.Writable(r.Rank...) {
		if state := State(g, e, r.Model); state != "" {
			return "it can go round again from " + state
		}
		return ""
	}
	var before, after, changes []*term.Term
	for _, t := range r.Rank {
		if loop := e.To.At.Loop; loop != nil {
			t = g.HintAt(e.From, loop, t)
		}
		next := g.After(e.Step, t)
		before, after, changes = append(before, r.Model(t)), append(after, r.Model(next)), append(changes, t, next)
	}
	what := fmt.Sprintf("takes `%s` from %s to %s", names.List(r.Rank), tuple(before), tuple(after))
	if slices.Equal(before, after) {
		what = fmt.Sprintf("leaves `%s` at %s", names.List(r.Rank), tuple(before))
	} else if len(before) == 1 && tb.Lt(after[0], before[0]).IsTrue() {
		what += ", which does not count, as it is below zero already"
	}
	return with(names.values(r.Model, changes...)) + "a round " + what
}

func tuple(values []*term.Term) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.String()
	}
	if len(texts) == 1 {
		return texts[0]
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

func with(values string) string {
	if values == "" {
		return ""
	}
	return "with " + values + ", "
}

// State writes the values that decide whether e is taken, or returns "" if there are none.
func State(g *graph.Graph, e *graph.Edge, state query.Model) string {
	return At(g.System, e.From.At).values(state, e.When, e.Step.Guard)
}

// Approximated names the first values in terms that are only approximate, or returns "".
func Approximated(sys *ts.System, run graph.Run, terms []*term.Term) string {
	const most = 2
	var texts []string
	for _, t := range terms {
		for _, v := range t.Vars() {
			info := sys.Info[cmp.Or(run.Inputs[v], v)]
			text := cmp.Or(info.Text, v.Name)
			if info.Pos.IsValid() {
				text += " (" + Place(info.Pos) + ")"
			}
			if info.Approx && !info.Internal && len(texts) < most && !slices.Contains(texts, text) {
				texts = append(texts, text)
			}
		}
	}
	return strings.Join(texts, " and ")
}

// BrokenInvariant says how an invariant hint fails.
func BrokenInvariant(g *graph.Graph, b invariant.BrokenHint) string {
	subject := "the invariant `" + strings.TrimSpace(b.Hint.Text) + "`"
	if b.Model == nil {
		return "the solver could not show that " + subject + " holds; it was left out"
	}
	e, names := b.Edge, At(g.System, b.Edge.To.At)
	holds := g.HintAt(e.To, e.To.At.Loop, b.Hint.Invariant)
	after := names.values(b.Model.After(g.Terms, e.Step), holds)
	if after != "" {
		after = ", with " + after
	}
	if e.From.ID < e.To.ID && e.From.At.Loop != e.To.At.Loop {
		return subject + " may be false when the loop is entered" + after + "; it was left out"
	}
	before := names.values(b.Model, holds, g.After(e.Step, holds))
	if before != "" {
		before = " from " + before
	}
	return subject + " may be false after a round" + before + ", which ends" + strings.TrimPrefix(cmp.Or(after, " there"), ",") + "; it was left out"
}

// BrokenRank says how a ranking hint fails.
func BrokenRank(g *graph.Graph, r rank.Round) string {
	subject := "`decreases " + strings.TrimSpace(r.Hint.Text) + "`"
	if round := Round(g, r); round != "" {
		return subject + " does not fall on every round: " + round
	}
	return subject + " was not shown to fall on every round"
}
