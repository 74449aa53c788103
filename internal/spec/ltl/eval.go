package ltl

import "slices"

// Holds reports whether f is true of the word that reads stem once and then
// loop for ever; loop must not be empty. Bit i of a letter says whether the
// atom named props[i] holds, and atoms not in props never do.
//
// It follows the definition of each operator and builds no automaton, which
// makes it the oracle for translations.
func (f *Formula) Holds(props []string, stem, loop []uint64) bool {
	return lasso{props, slices.Concat(stem, loop), len(stem)}.truth(f)[0]
}

type lasso struct {
	props     []string
	letters   []uint64
	loopStart int
}

// truth returns the value of f at each position.
func (w lasso) truth(f *Formula) []bool {
	if f == nil {
		return nil
	}
	l, r := w.truth(f.L), w.truth(f.R)
	bit := -1
	if f.Op == OpAtom {
		bit = slices.Index(w.props, f.Atom.String())
	}
	// G, W and R are greatest fixed points, F and U least ones. Two sweeps from
	// the back reach them: the first gets the start of the loop right.
	greatest := f.Op == OpAlways || f.Op == OpWeakUntil || f.Op == OpRelease
	v := slices.Repeat([]bool{greatest}, len(w.letters))
	for range 2 {
		for i, letter := range slices.Backward(w.letters) {
			next := i + 1
			if next == len(v) {
				next = w.loopStart
			}
			switch f.Op {
			case OpTrue, OpFalse:
				v[i] = f.Op == OpTrue
			case OpAtom:
				v[i] = bit >= 0 && letter>>bit&1 == 1
			case OpNot:
				v[i] = !l[i]
			case OpAnd:
				v[i] = l[i] && r[i]
			case OpOr:
				v[i] = l[i] || r[i]
			case OpImplies:
				v[i] = !l[i] || r[i]
			case OpIff:
				v[i] = l[i] == r[i]
			case OpNext:
				v[i] = l[next]
			case OpEventually:
				v[i] = l[i] || v[next]
			case OpAlways:
				v[i] = l[i] && v[next]
			case OpUntil, OpWeakUntil:
				v[i] = r[i] || l[i] && v[next]
			case OpRelease:
				v[i] = r[i] && (l[i] || v[next])
			}
		}
	}
	return v
}
