package exec

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/ghost"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// isFinite reports whether the call is declared to be a finite source of input.
func (c *Call) isFinite() bool {
	return len(c.Finite) > 0 && c.finiteIndex(c.Spelling(c.Site)) >= 0 && c.endOfInput(c.Zero(c.Results())) != nil
}

func (m *Machine) finiteIndex(spelling string) int {
	return slices.IndexFunc(m.Finite, func(name string) bool { return MatchesName(strings.TrimSuffix(spelling, "()"), name) })
}

// endOfInput returns the condition that results report the end of the input, or nil if they have no way to.
func (c *Call) endOfInput(results Value) *term.Term {
	tb, tuple := c.Terms, c.Layout(c.Results())
	last := len(tuple.Parts) - 1
	if last < 0 {
		return nil
	}
	from, _ := tuple.Field(last)
	switch part := tuple.Parts[last]; {
	case isError(c.Results().At(last).Type()):
		// A read counts what it has put in a buffer, and at the end that is nothing. Any other number may be anything then.
		if last == 1 && types.Identical(c.Results().At(0).Type(), types.Typ[types.Int]) && c.countsItems() {
			return tb.And(tb.Ne(results[from], tb.Zero), tb.Eq(results[0], tb.Zero))
		}
		return tb.Ne(results[from], tb.Zero)
	case part.Is(layout.Bool):
		return tb.Not(results[from])
	case last == 0 && isPointerShaped(part):
		return tb.Eq(results[1], tb.Zero)
	case last == 0 && types.IsInterface(part.Type):
		return tb.Eq(results[0], tb.Zero)
	}
	return nil
}

// limitInput makes a finite source report its end after some unknown number of calls.
// isInput is false for a call that no directive should be offered for.
func (c *Call) limitInput(results Value, isInput bool) Value {
	ended, spelling := c.endOfInput(results), ""
	if ended != nil && c.repeating() {
		if c.limitPull(ended) {
			return results
		}
		spelling = c.Spelling(c.Site)
	}
	if spelling != "" && c.finiteIndex(spelling) >= 0 {
		c.Citing(ts.Provenance{Source: "the directive `finite`"}, func() { c.Ensure(c.Terms.Implies(c.exhausts(spelling), ended)) })
	} else if spelling != "" && isInput {
		c.advise(func(a Adviser, _ View) { a.Results(c.site()) })
	}
	return results
}

// limitFollowed is [Call.limitInput] for a call of fn that the claim had to see, and that has now returned.
func (s *State) limitFollowed(fn *ssa.Function, results Value) {
	site, ok := s.Top().Instruction().(*ssa.Call)
	if !ok || len(s.Finite) == 0 || s.Goal != Temporal || !s.Program.InMainModule(fn) || site.Call.StaticCallee() != fn || isWrapper(fn) {
		return
	}
	if c := (&Call{State: s, Site: site, Common: &site.Call, Callee: fn}); c.isFinite() && c.repeating() {
		s.PruneUnless(s.Terms.Implies(s.Exhausted(s.Spelling(site)), c.endOfInput(results)))
	}
}

// Exhausted takes one item from the source that is written spelling. It returns the condition
// that there was none left, which is false unless the source is declared finite.
func (s *State) Exhausted(spelling string) *term.Term { return s.exhaustedIf(spelling, s.Terms.True) }

// exhaustedIf is [State.Exhausted] for an operation that takes an item only where when holds.
func (s *State) exhaustedIf(spelling string, when *term.Term) *term.Term {
	tb, i := s.Terms, s.finiteIndex(spelling)
	if i < 0 {
		s.advise(func(a Adviser, v View) { a.Source(v, spelling) })
		return tb.False
	}
	s.System.Assume("the input of " + s.Finite[i] + " ends (finite)")
	return ghost.SourceNamed(s.Heap, s.Finite[i]).Take(host{s}, when)
}

// exhausts is [State.Exhausted] for a call. Where the directive is only being tried, a read into
// an empty buffer takes nothing and reports no end, as with a file: no condition may excuse a loop of those.
func (c *Call) exhausts(spelling string) *term.Term {
	params := c.Common.Signature().Params()
	if i := c.finiteIndex(spelling); i < 0 || i >= c.tried || params.Len() != 1 || !types.Identical(params.At(0).Type(), types.NewSlice(types.Typ[types.Byte])) {
		return c.Exhausted(spelling)
	}
	return c.exhaustedIf(spelling, c.Decide(c.Terms.Gt(AsSlice(c.Args[len(c.Args)-1]).Len, c.Terms.Zero)))
}

// limitNewEntries drops the runs on which a range over a map that is declared finite goes beyond
// its first length, as it does where beyond holds, more often than some unknown number.
func (s *State) limitNewEntries(r *ssa.Range, beyond *term.Term) {
	// A proof about recursion takes the loops to end, and the count would only hinder it.
	if len(s.Finite) == 0 && s.Goal != Loops || beyond.IsFalse() || s.Part == Recursion {
		return
	}
	tb, spelling := s.Terms, s.Spelling(r)
	if i := s.finiteIndex(spelling); i >= 0 {
		s.System.Assume("a range over " + s.Finite[i] + " visits only finitely many entries that are added meanwhile (finite)")
		s.PruneUnless(tb.Not(tb.And(ghost.SourceNamed(s.Heap, s.Finite[i]).Take(host{s}, tb.True), beyond)))
	} else {
		s.advise(func(a Adviser, v View) { a.Grows(v, r) })
	}
}

// DirectiveName shortens an expression to the NAME or x.NAME that it ends in, or to "".
func DirectiveName(spelling string) string {
	parts := strings.Split(strings.TrimSuffix(spelling, "()"), ".")
	for parts = parts[max(0, len(parts)-2):]; slices.ContainsFunc(parts, func(p string) bool { return !token.IsIdentifier(p) }); {
		parts = parts[1:]
	}
	return strings.Join(parts, ".")
}

// countsItems reports whether the call is handed a buffer or a list of operands, so that an int which it returns is a count.
func (c *Call) countsItems() bool {
	for param := range c.Common.Signature().Params().Variables() {
		if l := c.Layout(param.Type()); hasClass(l.Leaves, layout.Length) {
			return true
		}
	}
	return false
}
