// Package affine computes with systems of linear equations over the rationals, as Karr's analysis needs.
//
// An equation whose numbers grow too large is dropped. That only makes a space larger.
package affine

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
)

// A Row says that the sum of its coefficients times their columns is zero. It has no zero coefficient.
type Row map[int]int64

// Constant is the column that stands for 1.
const Constant = 0

// A Space is the points that meet all its rows. A nil row says nothing.
type Space []Row

const largest = 1 << 30

// Add gives a column that r lacks a coefficient, and reports false if that is too large.
func (r Row) Add(column int, coefficient *big.Int) bool {
	if !coefficient.IsInt64() || coefficient.Int64() > largest || coefficient.Int64() < -largest {
		return false
	}
	if coefficient.Sign() != 0 {
		r[column] = coefficient.Int64()
	}
	return true
}

// cancel returns a combination of r and pivot that lacks the column.
func (r Row) cancel(pivot Row, column int) Row {
	if r[column] == 0 {
		return r
	}
	sum, divisor := Row{}, int64(0)
	for _, row := range []Row{r, pivot} {
		for c := range row {
			if n := r[c]*pivot[column] - pivot[c]*r[column]; n != 0 {
				sum[c], divisor = n, gcd(divisor, n)
			}
		}
	}
	for c := range sum {
		if sum[c] /= divisor; sum[c] > largest || sum[c] < -largest {
			return nil
		}
	}
	return sum
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// reduce runs Gauss-Jordan elimination on the columns that pivots accepts, taking them in the given order.
// It returns the rows that have a pivot, and those that have none of those columns.
func (s Space) reduce(pivots func(int) bool, order func(a, b int) int) (solved, rest Space) {
	present := map[int]bool{}
	for _, row := range s {
		for c := range row {
			if pivots(c) {
				present[c] = true
			}
		}
	}
	rest = slices.Clone(s)
	for _, c := range slices.SortedFunc(maps.Keys(present), order) {
		i := slices.IndexFunc(rest, func(r Row) bool { return r[c] != 0 })
		if i < 0 {
			continue
		}
		pivot := rest[i]
		rest = slices.Delete(rest, i, i+1)
		for _, rows := range []Space{solved, rest} {
			for k, row := range rows {
				rows[k] = row.cancel(pivot, c)
			}
		}
		solved = append(solved, pivot)
	}
	trivial := func(r Row) bool { return len(r) == 0 }
	return slices.DeleteFunc(solved, trivial), slices.DeleteFunc(rest, trivial)
}

func isVariable(column int) bool { return column != Constant }

// Solve returns independent rows for s, each with a column that no other has: the first in the given order that will do.
func (s Space) Solve(order func(a, b int) int) Space {
	solved, _ := s.reduce(isVariable, order)
	return solved
}

// Empty reports whether no point meets all the rows of s.
func (s Space) Empty() bool {
	_, rest := s.reduce(isVariable, cmp.Compare)
	return len(rest) > 0
}

// Project returns independent rows for what s says of the columns that keep accepts.
func (s Space) Project(keep func(column int) bool) Space {
	_, rest := s.reduce(func(c int) bool { return c != Constant && !keep(c) }, cmp.Compare)
	return rest.Solve(cmp.Compare)
}

// Join returns independent rows for the least space that holds a and b, neither of which is empty.
// They span the intersection of the two row spaces, which is found by Zassenhaus's method.
func Join(a, b Space) Space {
	var both Space
	for i, row := range slices.Concat(a, b) {
		doubled := Row{}
		for c, n := range row {
			if doubled[2*c+1] = n; i < len(a) {
				doubled[2*c] = n
			}
		}
		both = append(both, doubled)
	}
	_, rest := both.reduce(func(c int) bool { return c&1 != 0 }, cmp.Compare)
	for i, row := range rest {
		rest[i] = Row{}
		for c, n := range row {
			rest[i][c/2] = n
		}
	}
	return rest.Solve(cmp.Compare)
}
