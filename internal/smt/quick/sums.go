package quick

import "slices"

// A definition says what a variable of the simplex stands for.
type definition struct {
	parts []summand // nil unless it is a sum; in order of their variables
	// needs holds the literals that give its value a meaning.
	needs []literal
	// onUse, if not nil, is called when it is first bounded.
	onUse   func()
	integer bool
	live    bool
	bounds  []literal // that say that it is at most something
}

func (s *search) newUnknown(d definition) variable {
	s.sums = append(s.sums, d)
	return s.newVariable()
}

// enliven gives x, and what it is made of, their rows. Most sums of a query never need one.
func (s *search) enliven(x variable) {
	d := s.sums[x]
	if d.live {
		return
	}
	s.sums[x].live = true
	for _, part := range d.parts {
		s.enliven(part.x)
	}
	if d.parts != nil {
		s.define(x, d.parts)
	}
	if d.onUse != nil {
		d.onUse()
	}
}

// estimate gives the value that x has, or would have if it were live.
func (s *search) estimate(x variable) number {
	if d := &s.sums[x]; !d.live && d.parts != nil {
		return s.total(d.parts)
	}
	return s.variables[x].value
}

func (s *search) total(parts []summand) (sum number) {
	for _, part := range parts {
		sum = sum.add(part.k.mul(s.estimate(part.x)))
	}
	return sum
}

// needsOf joins what the variables of parts need.
func (s *search) needsOf(parts []summand) (needs []literal) {
	for _, part := range parts {
		for _, l := range s.sums[part.x].needs {
			if !slices.Contains(needs, l) {
				needs = append(needs, l)
			}
		}
	}
	return needs
}

// atMost returns the literal for x <= n, where x is an integer.
func (s *search) atMost(x variable, n number) literal {
	for _, l := range s.sums[x].bounds {
		if s.meanings[l].at.compare(n) == 0 {
			return l
		}
	}
	l := s.newLiteral(meaning{bounds: true, side: upper, x: x, at: n}, meaning{bounds: true, side: lower, x: x, at: n.add(one)})
	s.sums[x].bounds = append(s.sums[x].bounds, l)
	return l
}

// tidy sorts parts by variable, and adds up those that share one.
func tidy(parts []summand) []summand {
	slices.SortFunc(parts, func(a, b summand) int { return int(a.x - b.x) })
	kept := parts[:0]
	for _, part := range parts {
		if last := len(kept) - 1; last >= 0 && kept[last].x == part.x {
			kept[last].k = kept[last].k.add(part.k)
		} else {
			kept = append(kept, part)
		}
	}
	return slices.DeleteFunc(kept, func(part summand) bool { return part.k.isZero() })
}
