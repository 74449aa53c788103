package exec

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/lemma"
	"github.com/fairprove/fairprove/internal/extract/relation"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A reader evaluates relations in one state, for the given values of their roots.
type reader struct {
	*State
	values []Value
	types  []types.Type
}

func (r reader) measure(path relation.Path) *term.Term {
	tb, v, t := r.Terms, r.values[path.Root], r.types[path.Root]
	reached := tb.True
	var at *Pointer // where the struct is, if not in v
	for _, i := range path.Fields {
		if pointer, ok := t.Underlying().(*types.Pointer); ok {
			at, t = new(AsPointer(v)), pointer.Elem()
			reached = tb.And(reached, r.Decide(tb.Ne(at.Address, tb.Zero)))
		}
		field := relation.Struct(t).Field(i).Type()
		if at == nil && r.Layout(t).Large() {
			return r.GuessInt("a field of a large struct", term.Range{})
		} else if at == nil {
			from, to := r.Layout(t).Field(i)
			v = v[from:to]
		} else if *at = r.Field(*at, t, i); !r.Layout(field).Composite() {
			v, at = r.Load(*at, field), nil
		}
		t = field
	}
	measure := v[measuredLeaf(r.Layout(t))]
	if !r.Layout(t).Measurable() && !r.Layout(t).Is(layout.Integer) {
		measure = tb.Ite(r.isSet(measure), tb.One, tb.Zero)
	}
	return tb.Ite(reached, measure, tb.Zero)
}

func (r reader) sum(s relation.Sum) *term.Term {
	total := r.Terms.Int(s.Constant)
	for _, path := range s.Plus {
		total = r.Terms.Add(total, r.measure(path))
	}
	for _, path := range s.Minus {
		total = r.Terms.Sub(total, r.measure(path))
	}
	return total
}

func (r reader) test(t relation.Test) *term.Term {
	tb := r.Terms
	compare := map[token.Token]func(x, y *term.Term) *term.Term{
		token.EQL: tb.Eq, token.NEQ: tb.Ne, token.LSS: tb.Lt, token.LEQ: tb.Le, token.GTR: tb.Gt, token.GEQ: tb.Ge,
	}
	return compare[t.Op](r.sum(t.Sum), tb.Zero)
}

func (r reader) all(tests relation.All) *term.Term {
	holds := r.Terms.True
	for _, t := range tests {
		holds = r.Terms.And(holds, r.test(t))
	}
	return holds
}

func (r reader) some(tests relation.Any) *term.Term {
	holds := r.Terms.False
	for _, t := range tests {
		holds = r.Terms.Or(holds, r.test(t))
	}
	return holds
}

// A level is what a gauge shows.
type level struct {
	unread, left, more *term.Term
	pending            []*term.Term
}

func (r reader) level(g *lemma.Gauge) level {
	tb := r.Terms
	l := level{unread: r.sum(g.Unread), more: r.all(g.More)}
	l.left = tb.Ite(tb.Gt(l.unread, tb.Zero), l.unread, tb.Zero)
	for _, token := range g.Pending {
		open := r.all(token)
		l.left, l.pending = tb.Add(tb.Add(l.left, l.left), tb.Ite(open, tb.One, tb.Zero)), append(l.pending, open)
	}
	return l
}

func (r reader) each(relations []relation.Any) (holds []*term.Term) {
	for _, tests := range relations {
		holds = append(holds, r.some(tests))
	}
	return holds
}

// callReader reads the arguments of a call of fn and, if there are any, its results.
func (s *State) callReader(fn *ssa.Function, args []Value, results Value) reader {
	r := reader{s, slices.Clone(args), effects.ParamTypes(fn.Signature)}
	for i := 0; results != nil && i < fn.Signature.Results().Len(); i++ {
		from, to := s.Layout(fn.Signature.Results()).Field(i)
		r.values, r.types = append(r.values, results[from:to]), append(slices.Clip(r.types), fn.Signature.Results().At(i).Type())
	}
	return r
}
