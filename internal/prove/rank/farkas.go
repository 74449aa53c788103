package rank

import (
	"math/big"

	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// farkas builds a linear problem by Farkas' lemma: a sum is at least zero all
// over a polyhedron just if it is a combination of its rows with no negative weight.
type farkas struct{ solver.LinearSystem }

// A form is a sum of atoms whose coefficients are linear in the unknowns of the problem.
type form []entry

type entry struct {
	atom *term.Term // nil for the constant 1
	solver.Summand
}

// fresh returns the first of n new unknowns.
func (f *farkas) fresh(n int) int {
	f.Unknowns += n
	return f.Unknowns - n
}

func atLeast(unknown int, n int64) solver.Row {
	return solver.Row{Sum: []solver.Summand{{Coef: big.NewInt(1), Unknown: unknown}}, Const: big.NewInt(-n)}
}

// times returns sign * unknown * t.
func times(unknown int, t *term.Term, sign int64) (product form) {
	l := t.Linear()
	add := func(atom *term.Term, c *big.Int) {
		if c.Sign() != 0 {
			product = append(product, entry{atom, solver.Summand{Coef: new(big.Int).Mul(c, big.NewInt(sign)), Unknown: unknown}})
		}
	}
	for i, atom := range l.Atoms {
		add(atom, l.Coefs[i])
	}
	add(nil, l.Const)
	return product
}

// combination returns sign times the sum of values and 1, weighted by the unknowns from first on.
func combination(first int, values []*term.Term, sign int64) (sum form) {
	for i, value := range values {
		sum = append(sum, times(first+i, value, sign)...)
	}
	return append(sum, entry{nil, solver.Summand{Coef: big.NewInt(sign), Unknown: first + len(values)}})
}

func (f form) less(unknown int) form {
	return append(f, entry{nil, solver.Summand{Coef: big.NewInt(-1), Unknown: unknown}})
}

// implied returns the constraints under which sum is at least zero all over p.
func (f *farkas) implied(p *path, sum form) (rows []solver.Row) {
	for _, row := range p.rows {
		weight := f.fresh(1)
		f.Rows = append(f.Rows, atLeast(weight, 0))
		sum = append(sum, times(weight, row, -1)...)
	}
	place := map[*term.Term]int{}
	for _, e := range sum {
		i, ok := place[e.atom]
		if !ok {
			i, place[e.atom], rows = len(rows), len(rows), append(rows, solver.Row{Equal: e.atom != nil})
		}
		rows[i].Sum = append(rows[i].Sum, e.Summand)
	}
	return rows
}
