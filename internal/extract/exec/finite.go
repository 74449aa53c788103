package exec

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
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
// readsInput says that the call is of a kind that could be declared one.
func (c *Call) limitInput(results Value, readsInput bool) Value {
	if ended := c.endOfInput(results); ended != nil && c.repeating() {
		if spelling := c.Spelling(c.Site); spelling != "" && (readsInput && c.canReportEnd() || c.finiteIndex(spelling) >= 0) {
			c.Ensure(c.Terms.Implies(c.Exhausted(spelling), ended))
		}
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
		s.Presume(s.Terms.Implies(s.Exhausted(s.Spelling(site)), c.endOfInput(results)))
	}
}

// canReportEnd reports whether the caller seems to take nil or false from the call for an end. A getter such as
// reflect.Type's Elem never gives nil, and a loop would end under `finite` only by crashing on that.
func (c *Call) canReportEnd() bool {
	results := c.Results()
	switch last := results.At(results.Len() - 1).Type(); {
	case isError(last):
		// What Unwrap returns is a node, and no report.
		return linkOf(c.Common) != errorChain
	case c.Layout(last).Is(layout.Bool):
		// A method that is given something and only says yes or no, as Less does, answers a question.
		return results.Len() > 1 || !c.Common.IsInvoke() || len(c.Common.Args) == 0 || consumerName.MatchString(c.Common.Method.Name())
	default:
		// A recursion asks for the types of all that it meets.
		inLoop := c.Flows.Of(c.Site.Parent()).InLoop(c.Site.Block())
		return c.HasInstruction(c.Site.Parent(), func(instr ssa.Instruction) bool {
			_, asserts := instr.(*ssa.TypeAssert)
			return (inLoop || !asserts) && testsForNil(instr, last)
		})
	}
}

// testsForNil reports whether instr compares a value of type t with nil, or asks for its dynamic type.
func testsForNil(instr ssa.Instruction, t types.Type) bool {
	switch instr := instr.(type) {
	case *ssa.BinOp:
		c, isConstant := instr.Y.(*ssa.Const)
		return isConstant && c.IsNil() && types.Identical(c.Type(), t)
	case *ssa.TypeAssert:
		return instr.CommaOk && types.Identical(instr.X.Type(), t)
	}
	return false
}

// Exhausted takes one item from the source that is written spelling. It returns the condition
// that there was none left, which is false unless the source is declared finite.
func (s *State) Exhausted(spelling string) *term.Term {
	tb, i := s.Terms, s.finiteIndex(spelling)
	if i < 0 {
		if name := lastNames(spelling); name != "" && !s.Top().Excused && !s.outOfFocus() {
			s.System.Leads.Coarse = s.System.Leads.Coarse || s.Detail == Outline
			s.System.Leads.Sources = appendNew(s.System.Leads.Sources, name)
		}
		return tb.False
	}
	s.System.Assume("the input of " + s.Finite[i] + " ends (finite)")
	return s.takeFrom(s.Finite[i])
}

// takeFrom counts a finite source down, and returns the condition that nothing was left.
func (s *State) takeFrom(source string) *term.Term {
	tb, cell := s.Terms, s.Ghost("left("+source+")")
	left := s.Contents(cell)
	s.Memory[cell] = tb.Max(tb.AddInt(left, -1), tb.Zero)
	return tb.Eq(left, tb.Zero)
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
		s.Presume(tb.Not(tb.And(s.takeFrom(s.Finite[i]), beyond)))
	} else if name := lastNames(spelling); name != "" && !s.Top().Excused && !s.outOfFocus() && !s.feedsItself(r) {
		s.System.Leads.Maps = appendNew(s.System.Leads.Maps, name)
	}
}

// feedsItself reports whether the body of r assigns to the map by the name that r gives it. No condition should excuse that.
func (m *Machine) feedsItself(r *ssa.Range) (found bool) {
	for _, n := range m.Program.Enclosing(r.Pos()) {
		if loop, ok := n.(*ast.RangeStmt); ok {
			for n := range ast.Preorder(loop.Body) {
				if assignment, ok := n.(*ast.AssignStmt); ok {
					found = found || slices.ContainsFunc(assignment.Lhs, func(e ast.Expr) bool {
						entry, ok := e.(*ast.IndexExpr)
						return ok && types.ExprString(entry.X) == types.ExprString(loop.X)
					})
				}
			}
			break
		}
	}
	return found
}

// lastNames shortens an expression to the NAME or x.NAME that it ends in, or to "".
func lastNames(spelling string) string {
	parts := strings.Split(strings.TrimSuffix(spelling, "()"), ".")
	for parts = parts[max(0, len(parts)-2):]; slices.ContainsFunc(parts, func(p string) bool { return !token.IsIdentifier(p) }); {
		parts = parts[1:]
	}
	return strings.Join(parts, ".")
}

// readsInput reports whether a call that is not followed may be offered as a finite source.
func (c *Call) readsInput(summary *effects.Summary) bool {
	return (summary.Has(effects.Reads) || effects.ReadsInput(c.Callee, c.Common) || c.follows() || c.consumes()) && !slices.Contains(c.cycle(), c.Root)
}

var consumerName = regexp.MustCompile(`^(?i:read|next|parse|scan|pop|consume|decode|skip|step|advance|dequeue|token|getc)`)

// consumes reports whether the call is of a method that seems to take the next item from its receiver.
func (c *Call) consumes() bool {
	call, ok := c.Site.(*ssa.Call)
	return ok && c.Callee != nil && c.Callee.Signature.Recv() != nil && c.advances(call) &&
		(consumerName.MatchString(c.Callee.Name()) || len(c.Args) == 1 && loopLeftBy(c.Flows.Of(call.Parent()), call.Block()) != nil)
}

// loopLeftBy returns the loop that the branch at the end of b may leave, or nil.
func loopLeftBy(body *flow.Func, b *ssa.BasicBlock) *flow.Loop {
	for _, l := range body.Loops {
		if l.Contains(b) && len(b.Succs) == 2 && l.Contains(b.Succs[0]) != l.Contains(b.Succs[1]) {
			return l
		}
	}
	return nil
}

// follows reports whether the call is of a method that gives one reference, as the step along a list does.
func (c *Call) follows() bool {
	results := c.Results()
	return c.Callee != nil && c.Callee.Signature.Recv() != nil && len(c.Args) == 1 && results.Len() == 1 && c.leadsOn(results.At(0).Type())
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
