package advice

import (
	"go/ast"
	"go/types"
	"regexp"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// Source implements [exec.Adviser].
func (a *Standard) Source(v exec.View, spelling string) { scout{v, a}.offerSource(spelling, true) }

// Results implements [exec.Adviser].
func (a *Standard) Results(site exec.CallView) {
	if c := a.call(site); c.readsInput() && c.canReportEnd() {
		c.offerSource(c.Spelling(c.Instr), c.isOutsideCall(c.Common) && !c.MayRunModule())
	}
}

// looksAhead matches the calls that tell whether there is more input, and take none: they need never report an end.
var looksAhead = regexp.MustCompile(`(^|\.)(?i:more|peek\w*|buffered)$`)

func (s scout) offerSource(spelling string, outside bool) {
	// In a helper, only what the main module cannot answer for is worth a condition.
	if name := exec.DirectiveName(spelling); name != "" && !looksAhead.MatchString(name) && (!s.Excused() || outside) && !s.OutOfFocus() {
		s.Leads.Coarse = s.Leads.Coarse || s.Detail == exec.Outline
		s.offer(&s.Leads.Sources, name, outside)
	}
}

// Set implements [exec.Adviser]. What a search meets is as finite as its input, wherever it keeps its marks.
func (a *Standard) Set(v exec.View, spelling string) {
	if s, name := (scout{v, a}), exec.DirectiveName(spelling); name != "" && !s.Excused() {
		s.offer(&s.Leads.Sets, name, true)
	}
}

// Grows implements [exec.Adviser].
func (a *Standard) Grows(v exec.View, r *ssa.Range) {
	if s, name := (scout{v, a}), exec.DirectiveName(v.Spelling(r)); name != "" && !s.Excused() && !s.OutOfFocus() && !s.feedsItself(r) {
		s.offer(&s.Leads.Maps, name, s.isOutside(r.X))
	}
}

// canReportEnd reports whether the caller seems to take nil or false from the call for an end. A getter such as
// reflect.Type's Elem never gives nil, and a loop would end under `finite` only by crashing on that.
func (c callScout) canReportEnd() bool {
	results := c.Results()
	switch last := results.At(results.Len() - 1).Type(); {
	case layout.IsError(last):
		// What Unwrap returns is a node, and no report.
		return exec.LinkOf(c.Common) != exec.ErrorChain
	case c.Layout(last).Is(layout.Bool):
		// A method that is given something and only says yes or no, as Less does, answers a question.
		return results.Len() > 1 || !c.Common.IsInvoke() || len(c.Common.Args) == 0 || consumerName.MatchString(c.Common.Method.Name())
	default:
		// A recursion asks for the types of all that it meets.
		inLoop := c.Flows.Of(c.Instr.Parent()).InLoop(c.Instr.Block())
		return c.HasInstruction(c.Instr.Parent(), func(instr ssa.Instruction) bool {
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

// feedsItself reports whether the body of r assigns to the map by the name that r gives it. No condition should excuse that.
func (m scout) feedsItself(r *ssa.Range) (found bool) {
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

// readsInput reports whether a call that is not followed may be offered as a finite source.
func (c callScout) readsInput() bool {
	if c.Callee == nil {
		// That a call which is asked something fails in the end would only restate the claim.
		asked := c.Common.Signature().Params().Len() > 0 && layout.IsError(c.Results().At(c.Results().Len()-1).Type())
		return !asked || looksLikeInput(nil, c.Common) || c.Common.IsInvoke() && consumerName.MatchString(c.Common.Method.Name()) || c.fillsBuffer()
	} else if c.Library.Function(c.Callee) != nil {
		return true
	}
	return (c.contacts(c.Callee).reads || looksLikeInput(c.Callee, c.Common) || c.follows() || c.consumes()) && !slices.Contains(c.Flows.Cycle(c.Callee), c.Root)
}

var consumerName = regexp.MustCompile(`^(?i:read|next|parse|scan|pop|consume|decode|skip|step|advance|dequeue|token|getc)`)

// consumes reports whether the call is of a method that seems to take the next item from its receiver.
func (c callScout) consumes() bool {
	call, ok := c.Instr.(*ssa.Call)
	return ok && c.Callee != nil && c.Callee.Signature.Recv() != nil && c.advances(call) &&
		(consumerName.MatchString(c.Callee.Name()) || len(c.Types) == 1 && c.Flows.Of(call.Parent()).LoopLeftBy(call.Block()) != nil)
}

// follows reports whether the call is of a method that gives one reference, as the step along a list does.
func (c callScout) follows() bool {
	results := c.Results()
	return c.Callee != nil && c.Callee.Signature.Recv() != nil && len(c.Types) == 1 && results.Len() == 1 && c.leadsOn(results.At(0).Type())
}

func (c callScout) fillsBuffer() bool {
	return !c.Common.IsInvoke() && types.Identical(c.Common.Signature().Params().At(0).Type(), types.NewSlice(types.Typ[types.Byte]))
}
