package quick

import "math/big"

// A Summand is a coefficient times an unknown, which is given by its index.
type Summand struct {
	Coef    *big.Int
	Unknown int
}

// A Row says that a sum of rational unknowns, plus a constant, is at least zero. An unknown may occur more than once.
type Row struct {
	Sum   []Summand
	Const *big.Int // nil for zero
	Equal bool     // it is just zero
}

// SolveRational looks for values that meet all the rows of one alternative of each choice, in at most so many steps.
func (s *Solver) SolveRational(unknowns int, choices [][][]Row, limit int64) ([]*big.Rat, Status) {
	s.begin(limit)
	for range unknowns {
		s.newUnknown(definition{})
	}
	for _, choice := range choices {
		s.assert(s.gate(func(g literal) {
			alternatives := []literal{never}
			for _, rows := range choice {
				alternatives = append(alternatives, s.gate(func(g literal) {
					for _, row := range rows {
						s.imply(g, s.meeting(row))
					}
				}))
			}
			s.require(g, alternatives...)
		}))
	}
	if status := s.solve(); status != Sat {
		return nil, status
	}
	values := make([]*big.Rat, unknowns)
	for i := range values {
		values[i] = s.variables[i].value.rat()
	}
	return values, Sat
}

// meeting returns literals that together imply row. Their negations imply nothing, so no bound is ever strict.
func (s *Solver) meeting(row Row) []literal {
	parts, least := make([]summand, len(row.Sum)), number{}
	for i, part := range row.Sum {
		parts[i] = summand{variable(part.Unknown), numberOf(part.Coef)}
	}
	if row.Const != nil {
		least = numberOf(row.Const).neg()
	}
	bound := meaning{bounds: true, side: lower, at: least}
	switch parts = tidy(parts); {
	case len(parts) == 0 && (least.isZero() || least.negative() && !row.Equal):
		return nil
	case len(parts) == 0:
		return []literal{never}
	case len(parts) == 1 && parts[0].k == one:
		bound.x = parts[0].x
	default:
		bound.x = s.newUnknown(definition{parts: parts})
	}
	all := []literal{s.newLiteral(bound, meaning{})}
	if bound.side = upper; row.Equal {
		all = append(all, s.newLiteral(bound, meaning{}))
	}
	return all
}
