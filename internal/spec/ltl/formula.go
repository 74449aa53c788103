// Package ltl holds formulas of linear temporal logic: their syntax tree, how
// they are read and printed, and what they mean on a word that ends in a loop.
package ltl

// An Op says what kind of node a Formula is.
type Op uint8

// The operators.
const (
	OpTrue Op = iota
	OpFalse
	OpAtom
	OpNot
	OpNext
	OpEventually
	OpAlways
	OpAnd
	OpOr
	OpImplies
	OpIff
	OpUntil
	OpWeakUntil
	OpRelease
)

// A Formula is a node of a syntax tree. It is never changed once built, so
// trees may share nodes.
type Formula struct {
	Op   Op
	L, R *Formula // the operands; a unary operator has only L
	Atom Atom     // for OpAtom

	// Where the parser found the atom or operator, and the atom's argument.
	offset, argOffset int
	argText           string
}

// True returns the formula that every word satisfies.
func True() *Formula { return &Formula{Op: OpTrue} }

// False returns the formula that no word satisfies.
func False() *Formula { return &Formula{Op: OpFalse} }

// Prop returns the formula that holds where a does.
func Prop(a Atom) *Formula { return &Formula{Op: OpAtom, Atom: a} }

// Not returns !f.
func Not(f *Formula) *Formula { return &Formula{Op: OpNot, L: f} }

// Next returns X f.
func Next(f *Formula) *Formula { return &Formula{Op: OpNext, L: f} }

// Eventually returns F f.
func Eventually(f *Formula) *Formula { return &Formula{Op: OpEventually, L: f} }

// Always returns G f.
func Always(f *Formula) *Formula { return &Formula{Op: OpAlways, L: f} }

// And returns the conjunction of fs, which is true if there are none.
func And(fs ...*Formula) *Formula { return chain(OpAnd, True(), fs) }

// Or returns the disjunction of fs, which is false if there are none.
func Or(fs ...*Formula) *Formula { return chain(OpOr, False(), fs) }

// Implies returns l -> r.
func Implies(l, r *Formula) *Formula { return &Formula{Op: OpImplies, L: l, R: r} }

// Until returns l U r.
func Until(l, r *Formula) *Formula { return &Formula{Op: OpUntil, L: l, R: r} }

func chain(op Op, empty *Formula, fs []*Formula) *Formula {
	if len(fs) == 0 {
		return empty
	}
	f := fs[0]
	for _, next := range fs[1:] {
		f = &Formula{Op: op, L: f, R: next}
	}
	return f
}

// Operands flattens the chain of the binary operator op that f is the top of.
func (f *Formula) Operands(op Op) []*Formula {
	if f.Op != op {
		return []*Formula{f}
	}
	return append(f.L.Operands(op), f.R.Operands(op)...)
}

// A Use is one place where a parsed formula names an atom.
type Use struct {
	Atom      Atom
	Offset    int    // of the atom, in bytes from the start of the formula's text
	ArgOffset int    // of ArgText
	ArgText   string // the atom's argument as it was written
}

// Uses lists every occurrence of an atom in f, from left to right.
//
//fair:acyclic Formula.L, Formula.R
//fair:terminates
func (f *Formula) Uses() []Use {
	var uses []Use
	var visit func(*Formula)
	visit = func(f *Formula) {
		if f == nil {
			return
		}
		if f.Op == OpAtom {
			uses = append(uses, Use{f.Atom, f.offset, f.argOffset, f.argText})
		}
		visit(f.L)
		visit(f.R)
	}
	visit(f)
	return uses
}

// Atoms lists the distinct atoms of f in the order in which they first occur.
func (f *Formula) Atoms() []Atom {
	var atoms []Atom
	seen := map[Atom]bool{}
	for _, use := range f.Uses() {
		if !seen[use.Atom] {
			seen[use.Atom] = true
			atoms = append(atoms, use.Atom)
		}
	}
	return atoms
}

// Propositional reports whether f has no temporal operator, and so speaks of one letter.
func (f *Formula) Propositional() bool {
	switch f.Op {
	case OpTrue, OpFalse, OpAtom:
		return true
	case OpNot:
		return f.L.Propositional()
	case OpAnd, OpOr, OpImplies, OpIff:
		return f.L.Propositional() && f.R.Propositional()
	}
	return false
}

// Triggers returns the conditions on which f asks for something: the p of
// G(p -> q), of p -> q and of G(!p | q), also where these are nested or joined
// by &. If no run satisfies F p, that part of f holds for nothing.
// The triggers of G(p -> q) are mostly propositional, but G F a is one of G F a -> G F b.
func (f *Formula) Triggers() []*Formula {
	switch f.Op {
	case OpAlways, OpNext, OpEventually, OpUntil, OpWeakUntil:
		return f.L.Triggers()
	case OpRelease:
		return f.R.Triggers()
	case OpAnd:
		return append(f.L.Triggers(), f.R.Triggers()...)
	case OpImplies:
		return append([]*Formula{f.L}, f.R.Triggers()...)
	case OpOr:
		for _, pair := range [][2]*Formula{{f.L, f.R}, {f.R, f.L}} {
			if guard, rest := pair[0], pair[1]; guard.Op == OpNot && guard.Propositional() && !rest.Propositional() {
				return append([]*Formula{guard.L}, rest.Triggers()...)
			}
		}
	}
	return nil
}
