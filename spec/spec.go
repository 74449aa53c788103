// Package spec reads what fairprove is asked to prove: formulas of linear
// temporal logic, Büchi automata in HOA format, and the claims in Go source.
// The syntax of formulas is described in docs/formulas.md.
package spec

import (
	"errors"
	"go/ast"
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/spec/buchi"
	"github.com/fairprove/fairprove/internal/spec/directive"
	"github.com/fairprove/fairprove/internal/spec/hoa"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/spec/translate"
)

// A Formula is a formula of linear temporal logic. It is safe for concurrent use.
type Formula struct{ tree *ltl.Formula }

// ParseFormula reads a formula as it would stand after //fair:prove.
func ParseFormula(text string) (*Formula, error) {
	tree, err := ltl.Parse(text)
	if err != nil {
		return nil, err
	}
	return &Formula{tree}, nil
}

// String returns f in a canonical spelling.
func (f *Formula) String() string { return f.tree.String() }

// Atoms returns the events and states that f speaks of, each in its canonical spelling.
func (f *Formula) Atoms() (atoms []string) {
	for _, atom := range f.tree.Atoms() {
		atoms = append(atoms, atom.String())
	}
	return atoms
}

// Automaton returns a small automaton for the words that satisfy f. It is
// deterministic where it can be. A formula whose automaton would explode is an error.
func (f *Formula) Automaton() (*Automaton, error) {
	a, err := translate.ToBuchi(f.tree)
	if err != nil {
		return nil, err
	}
	return &Automaton{a}, nil
}

// An Automaton is a Büchi automaton with acceptance on states. It is safe for concurrent use.
type Automaton struct{ states *buchi.Automaton }

// ParseHOA reads an automaton with Büchi or generalised Büchi acceptance in the
// Hanoi Omega-Automata format. The file name is only used in errors.
func ParseHOA(filename string, data []byte) (*Automaton, error) {
	file, err := hoa.Parse(filename, data)
	if err != nil {
		return nil, err
	}
	return &Automaton{file.Automaton}, nil
}

// HOA returns a in the Hanoi Omega-Automata format.
func (a *Automaton) HOA() string { return hoa.Format(a.states, "") }

// Atoms returns the names of the propositions that a reads.
func (a *Automaton) Atoms() []string { return slices.Clone(a.states.Props) }

// Deterministic reports whether a has at most one run on each word.
func (a *Automaton) Deterministic() bool { return a.states.Deterministic() }

// Accepts reports whether a accepts the word that reads stem once and then loop
// for ever. A letter lists the atoms that hold in it, spelt as Atoms spells
// them; other names are ignored. With an empty loop the word is finite, and not accepted.
func (a *Automaton) Accepts(stem, loop [][]string) bool {
	return a.states.Accepts(a.encode(stem), a.encode(loop))
}

func (a *Automaton) encode(word [][]string) []uint64 {
	letters := make([]uint64, len(word))
	for i, names := range word {
		for bit, prop := range a.states.Props {
			if slices.Contains(names, prop) {
				letters[i] |= 1 << bit
			}
		}
	}
	return letters
}

// A Claim is a temporal claim about a function: a //fair:terminates, noleaks, prove or automaton.
type Claim struct {
	Func *ast.FuncDecl
	Name string
	Pos  token.Pos

	// Just one of these two is set.
	Formula   *Formula
	Automaton *Automaton

	Assumes []*Formula // the function's //fair:assume lines
}

// Claims returns, in source order, the claims in a file that was parsed with
// its comments. It checks the syntax and placement of every directive, but not
// names or types. The error has a line for each fault, which starts with file:line:col.
func Claims(fset *token.FileSet, file *ast.File) ([]Claim, error) {
	found, faults := directive.Scan(fset, file)
	var err error
	for _, fault := range faults {
		err = errors.Join(err, fault)
	}
	if err != nil {
		return nil, err
	}
	var claims []Claim
	for _, decl := range file.Decls {
		if decl, ok := decl.(*ast.FuncDecl); ok && found.Funcs[decl] != nil {
			claims = append(claims, claimsOf(found.Funcs[decl])...)
		}
	}
	return claims, nil
}

func claimsOf(fn *directive.Func) (claims []Claim) {
	for _, c := range fn.Claims {
		claim := Claim{Func: fn.Decl, Name: c.Name, Pos: c.Pos}
		if c.Formula != nil {
			claim.Formula = &Formula{c.Formula}
		} else {
			claim.Automaton = &Automaton{c.Automaton}
		}
		for _, assume := range fn.Assumes {
			claim.Assumes = append(claim.Assumes, &Formula{assume.Formula})
		}
		claims = append(claims, claim)
	}
	return claims
}
