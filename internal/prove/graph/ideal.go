package graph

import (
	"math/big"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// Width returns n if the size of m is 2 to the n for the width n of an integer type, and otherwise 0.
func Width(m *big.Int) int {
	if n := m.BitLen() - 1; (n == 8 || n == 16 || n == 32 || n == 64) && m.TrailingZeroBits() == uint(n) {
		return n
	}
	return 0
}

// wraps reports whether a remainder by m is likely to be wrap-around. A factor of two may have come out of it.
func wraps(m *big.Int) bool {
	return Width(m) > 0 || m.BitLen() > 24 && m.TrailingZeroBits() == uint(m.BitLen()-1)
}

// Idealizer returns a function that writes terms as their author meant them, with no wrap-around.
// The results are for guessing with: they need not be equal to what they come from.
func Idealizer(tb *term.Table) func(*term.Term) *term.Term {
	var ideal func(*term.Term) *term.Term
	ideal = tb.Rewriter(func(t *term.Term) *term.Term {
		if t.Op == term.OpMod && t.Args[1].IsConst() && wraps(t.Args[1].Value) {
			return ideal(t.Args[0])
		}
		if t.Op != term.OpIte || t.Sort != term.Int {
			return nil
		}
		x, y := ideal(t.Args[1]), ideal(t.Args[2])
		if gap := tb.Sub(x, y); !gap.IsConst() || Width(gap.Value) == 0 {
			return nil
		}
		if x.Linear().Const.CmpAbs(y.Linear().Const) < 0 {
			return x
		}
		return y
	})
	return ideal
}

// IdealTests returns the tests in roots as they would be with no wrap-around, and then as they are.
func IdealTests(tb *term.Table, roots ...*term.Term) []*term.Term {
	ideal := Idealizer(tb)
	var meant, all Set
	for _, t := range roots {
		meant.Add(ideal(t))
	}
	all.Add(Tests(meant.List...)...)
	all.Add(Tests(roots...)...)
	return all.List
}
