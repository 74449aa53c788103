package quick

import "slices"

// The simplex method in the form of Dutertre and de Moura: every sum has a variable of its own, all constraints
// are bounds on variables, and taking a bound back costs nothing, since the values go on meeting the equations.

// A variable is an index into simplex.variables.
type variable int32

// A summand is a coefficient times a variable.
type summand struct {
	x variable
	k number
}

// The sides of a variable.
const (
	lower = 0
	upper = 1
)

type bound struct {
	at     number
	reason literal // always for one that is never taken back
	set    bool
}

type unknown struct {
	value  number
	bounds [2]bound
	row    int32 // that defines it, or -1
}

// A row says that its basic variable is a sum of some that are not basic, which are in order.
type row struct {
	basic variable
	sum   []summand
	has   uint64 // a bit for each variable, modulo 64
	dirty bool   // the basic variable may be out of bounds
}

type replacedBound struct {
	x    variable
	side int8
	old  bound
}

type simplex struct {
	variables []unknown
	rows      []row
	replaced  []replacedBound
	merged    []summand
	work      int64
}

func (s *simplex) reset() {
	s.variables, s.rows, s.replaced, s.work = s.variables[:0], s.rows[:0], s.replaced[:0], 0
}

func (s *simplex) newVariable() variable {
	s.variables = append(s.variables, unknown{row: -1})
	return variable(len(s.variables) - 1)
}

// define makes x, which no row has yet, stand for sum.
func (s *simplex) define(x variable, sum []summand) {
	i := len(s.rows)
	s.rows = slices.Grow(s.rows, 1)[:i+1]
	r := &s.rows[i]
	*r = row{basic: x, sum: r.sum[:0], dirty: true}
	value := number{}
	for _, part := range sum {
		v := &s.variables[part.x]
		if value = value.add(part.k.mul(v.value)); v.row >= 0 {
			s.addTo(r, part.k, s.rows[v.row].sum, -1)
		} else {
			s.addTo(r, part.k, []summand{{part.x, one}}, -1)
		}
	}
	s.variables[x].value, s.variables[x].row = value, int32(i)
}

// addTo adds k times sum to r, and drops the variable gone from it.
func (s *simplex) addTo(r *row, k number, sum []summand, gone variable) {
	merged, old, has := s.merged[:0], r.sum, uint64(0)
	s.work += int64(len(old) + 2*len(sum))
	for len(old)+len(sum) > 0 {
		var next summand
		switch {
		case len(sum) == 0 || len(old) > 0 && old[0].x < sum[0].x:
			next, old = old[0], old[1:]
		case len(old) == 0 || sum[0].x < old[0].x:
			next, sum = summand{sum[0].x, k.mul(sum[0].k)}, sum[1:]
		default:
			next, old, sum = summand{old[0].x, old[0].k.add(k.mul(sum[0].k))}, old[1:], sum[1:]
		}
		if next.k.large != nil {
			s.work += largeCost
		}
		if next.x != gone && !next.k.isZero() {
			merged, has = append(merged, next), has|1<<(next.x%64)
		}
	}
	r.sum, s.merged, r.has = merged, r.sum, has
}

// largeCost is the work of computing with a large number.
const largeCost = 20

func (r *row) coefficient(x variable) (number, bool) {
	if r.has&(1<<(x%64)) != 0 {
		for i := range r.sum {
			if r.sum[i].x == x {
				return r.sum[i].k, true
			}
		}
	}
	return number{}, false
}

// beyond reports whether n is strictly past the bound of v on the given side.
func (v *unknown) beyond(side int8, n number) bool {
	return v.bounds[side].set && n.compare(v.bounds[side].at) == int(2*side-1)
}

// atEnd reports whether v cannot move toward the given side.
func (v *unknown) atEnd(side int8) bool {
	return v.bounds[side].set && v.value.compare(v.bounds[side].at) != int(1-2*side)
}

// limit bounds x on one side. If that contradicts its other bound, it returns the clause that forbids the two.
func (s *simplex) limit(x variable, side int8, at number, reason literal) (conflict []literal) {
	v := &s.variables[x]
	switch {
	case v.bounds[side].set && at.compare(v.bounds[side].at) != int(1-2*side):
		return nil
	case v.beyond(1-side, at):
		return []literal{reason.not(), v.bounds[1-side].reason.not()}
	}
	s.replaced = append(s.replaced, replacedBound{x, side, v.bounds[side]})
	if v.bounds[side] = (bound{at, reason, true}); v.row >= 0 {
		s.rows[v.row].dirty = true
	} else if v.beyond(side, v.value) {
		s.move(x, at.sub(v.value))
	}
	return nil
}

// restore takes back bounds until only so many replacements are left.
func (s *simplex) restore(count int) {
	for _, r := range slices.Backward(s.replaced[count:]) {
		s.variables[r.x].bounds[r.side] = r.old
	}
	s.replaced = s.replaced[:count]
}

// move changes x, which is not basic.
func (s *simplex) move(x variable, by number) {
	s.variables[x].value = s.variables[x].value.add(by)
	s.work += int64(len(s.rows) / 4)
	for i := range s.rows {
		if k, ok := s.rows[i].coefficient(x); ok {
			v := &s.variables[s.rows[i].basic]
			if v.value, s.rows[i].dirty = v.value.add(k.mul(by)), true; v.value.large != nil {
				s.work += largeCost
			}
		}
	}
}

// repair brings all variables within their bounds, or returns a clause that forbids some of the bounds together.
// It reports false if it ran out of work first.
func (s *simplex) repair(limit int64) (conflict []literal, finished bool) {
	// From then on the first variable is always picked, which cannot go in circles (Bland's rule).
	const freePivots = 30
	for pivots := 0; s.work < limit; pivots++ {
		r, side := s.violated()
		if r == nil {
			return nil, true
		}
		entering, ok := s.entering(r, side, pivots >= freePivots)
		if !ok {
			return s.explain(r, side), true
		}
		basic, inverse := &s.variables[r.basic], entering.k.inverse()
		s.move(entering.x, basic.bounds[side].at.sub(basic.value).mul(inverse))
		s.pivot(r, entering.x, inverse)
	}
	return nil, false
}

// violated returns the row of the first variable that is out of bounds, and the side, or nil.
func (s *simplex) violated() (first *row, side int8) {
	s.work += int64(len(s.rows) / 8)
	for i := range s.rows {
		r := &s.rows[i]
		if !r.dirty || first != nil && first.basic < r.basic {
			continue
		}
		switch v := &s.variables[r.basic]; {
		case v.beyond(lower, v.value):
			first, side = r, lower
		case v.beyond(upper, v.value):
			first, side = r, upper
		default:
			r.dirty = false
		}
	}
	return first, side
}

// needed gives the side toward which part must move, for its row to come back from the given side.
func (part summand) needed(side int8) int8 {
	if part.k.negative() {
		return side
	}
	return 1 - side
}

// entering picks a part of r that has room to move. It prefers one that keeps the values whole, and then a late one, which few rows have.
func (s *simplex) entering(r *row, side int8, first bool) (best summand, ok bool) {
	for _, part := range r.sum {
		if s.variables[part.x].atEnd(part.needed(side)) {
			continue
		}
		if first {
			return part, true
		}
		if !ok || isUnit(part.k) || !isUnit(best.k) {
			best, ok = part, true
		}
	}
	return best, ok
}

func isUnit(k number) bool { return k == one || k == minusOne }

func (s *simplex) explain(r *row, side int8) []literal {
	conflict := append(make([]literal, 0, len(r.sum)+1), s.variables[r.basic].bounds[side].reason.not())
	for _, part := range r.sum {
		conflict = append(conflict, s.variables[part.x].bounds[part.needed(side)].reason.not())
	}
	return conflict
}

// pivot solves r for x, whose coefficient has the given inverse, and puts that into the other rows.
func (s *simplex) pivot(r *row, x variable, inverse number) {
	leaving, scale := r.basic, inverse.neg()
	for i := range r.sum {
		r.sum[i].k = r.sum[i].k.mul(scale)
	}
	s.addTo(r, inverse, []summand{{leaving, one}}, x)
	r.basic, r.dirty = x, true
	s.variables[x].row, s.variables[leaving].row = s.variables[leaving].row, -1
	for i := range s.rows {
		if k, ok := s.rows[i].coefficient(x); ok {
			s.addTo(&s.rows[i], k, r.sum, x)
		}
	}
}
