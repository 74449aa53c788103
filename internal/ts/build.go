package ts

import (
	"fmt"
	"go/token"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// New returns a system with no locations over the given atoms.
func New(name string, tb *term.Table, atoms []string) *System {
	return &System{
		Name: name, Terms: tb, Atoms: atoms, Init: tb.True,
		Info: map[*term.Term]VarInfo{}, Names: map[*term.Term]string{}, Coded: map[*term.Term]bool{},
	}
}

// AddLocation adds an accepting location of which nothing is known. The first one is the start.
func (s *System) AddLocation(kind Kind, pos token.Position, text string) *Location {
	l := &Location{ID: len(s.Locations), Kind: kind, Pos: pos, Text: text, Known: s.Terms.True, Accepting: true}
	s.Locations = append(s.Locations, l)
	if s.Start == nil {
		s.Start = l
	}
	return l
}

// AddTransition adds a transition that assigns nothing and whose letter has every atom false.
func (s *System) AddTransition(from, to *Location, guard *term.Term) *Transition {
	t := &Transition{
		From: from, To: to, Known: s.Terms.True, Allowed: s.Terms.True, Guard: guard,
		Update: term.Subst{}, Letter: slices.Repeat([]*term.Term{s.Terms.False}, len(s.Atoms)),
	}
	from.Out = append(from.Out, t)
	return t
}

// Assume records an assumption, once.
func (s *System) Assume(text string) {
	if !slices.Contains(s.Assumes, text) {
		s.Assumes = append(s.Assumes, text)
	}
}

// AssumeAt records an assumption about one place, once, ahead of the general ones.
func (s *System) AssumeAt(text string, at token.Position) {
	if text += ", "; !slices.ContainsFunc(s.Assumes, func(old string) bool { return strings.HasPrefix(old, text) }) {
		s.Assumes = slices.Insert(s.Assumes, s.particular, fmt.Sprintf("%s%s:%d", text, filepath.Base(at.Filename), at.Line))
		s.particular++
	}
}

// ForgetAssumptions empties Assumes.
func (s *System) ForgetAssumptions() { s.Assumes, s.particular = nil, 0 }

// Assigned returns the variables that t assigns, in order of ID.
func (t *Transition) Assigned() []*term.Term {
	return slices.SortedFunc(maps.Keys(t.Update), term.ByID)
}

// Text writes the value of b. eval gives the value of a term.
func (b Binding) Text(eval func(*term.Term) *term.Term) string {
	return b.Brief(eval, func(*term.Term) bool { return true })
}

// Brief is Text without the fields whose terms are not relevant.
func (b Binding) Brief(eval func(*term.Term) *term.Term, relevant func(*term.Term) bool) string {
	if b.Show != nil {
		return b.Show(eval, relevant)
	}
	if v := eval(b.Terms[0]); v.IsConst() {
		return v.String()
	}
	return "?"
}

// Size counts the distinct terms of the transitions of s.
func (s *System) Size() (n int) {
	var roots []*term.Term
	for _, l := range s.Locations {
		for _, t := range l.Out {
			roots = slices.AppendSeq(append(roots, t.Known, t.Allowed, t.Guard), maps.Values(t.Update))
		}
	}
	term.Walk(func(*term.Term) bool { n++; return true }, roots...)
	return n
}
