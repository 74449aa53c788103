package exec

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Heuristics are not trusted. They see a state through a [View], which changes nothing in it,
// and whatever they answer can cost a proof but not make one.

// A Policy chooses how much code is followed. With none, only what must be is.
type Policy interface {
	// Inlines reports whether to follow the call into body rather than summarise it.
	// needed says that the goal has to look inside, so that a summary will not do by itself.
	Inlines(call CallView, body *flow.Func, needed bool) bool
	// Matters reports whether an instruction should be added to a focus.
	Matters(f *Focus, instr ssa.Instruction) bool
}

// An Adviser is told of the places where a directive or a lemma could apply, and leaves leads to them.
type Adviser interface {
	// Source is told of a receive, or of a call that a contract knows to read input.
	Source(v View, spelling string)
	// Results is told of a call that is passed over, whose results could report the end of an input.
	Results(call CallView)
	// Skipped is told of each call that is summarised.
	Skipped(call CallView)
	// Completed is told of each instruction that has given a result.
	Completed(v View, instr ssa.Instruction)
	// Retry is told of a call that may fail.
	Retry(v View, call *ssa.Call)
	// Limit is told of a loop's test against a limit that source gives anew on each round.
	Limit(v View, test *ssa.BinOp, counter, limit ssa.Value, source ssa.Instruction)
	// Grows is told of a range over a map that may gain entries.
	Grows(v View, r *ssa.Range)
	// Set is told of an assignment that marks something as seen.
	Set(v View, spelling string)
	// Field is told of a field with a reference in it that is read again and again, and Link of any other link.
	Field(v View, field *types.Var, r layout.Region)
	Link(v View, link types.Object)
	// Relinks is told of code that assigns links. assigns reports whether a store is to one.
	Relinks(v View, assigns func(*ssa.Store) bool)
}

// A View shows a state to a heuristic.
type View struct {
	*World
	Options
	Leads  *ts.Leads
	Lender Lender
	Duty   *Duty
	s      *State
}

// A CallView is a [View] of a call.
type CallView struct {
	View
	CallInfo
}

// A CallInfo describes a call.
type CallInfo struct {
	Instr  ssa.CallInstruction
	Common *ssa.CallCommon
	Callee *ssa.Function // nil if it is not known
	Types  []types.Type
	c      *Call
}

func (s *State) view() View { return View{s.World, s.Options, &s.System.Leads, s.Lender, s.Duty, s} }

func (c *Call) site() CallView {
	return CallView{c.view(), CallInfo{c.Site, c.Common, c.Callee, c.Types, c}}
}

// advise tells the adviser something, if there is one.
func (s *State) advise(tell func(Adviser, View)) {
	if s.Adviser != nil {
		tell(s.Adviser, s.view())
	}
}

// Layout returns the layout of t.
func (v View) Layout(t types.Type) *layout.Layout { return v.s.Layout(t) }

// Depth gives the number of calls in progress.
func (v View) Depth() int { return len(v.s.Stack) }

// Frame returns the function of call i of those, from the outermost.
func (v View) Frame(i int) *flow.Func { return v.s.Stack[i].Func }

// Body returns the innermost function.
func (v View) Body() *flow.Func { return v.Frame(v.Depth() - 1) }

// Excused reports whether the loops of the innermost function need no proof.
func (v View) Excused() bool { return v.s.Stack[v.Depth()-1].Excused }

// Activations counts the calls of fn in progress.
func (v View) Activations(fn *ssa.Function) int { return v.s.activations(fn) }

// Repeating reports whether the code can run more than once in one call of the root.
func (v View) Repeating() bool { return v.s.repeating() }

// OutOfFocus reports whether the code does not seem to matter.
func (v View) OutOfFocus() bool { return v.s.outOfFocus() }

// InBulk reports whether the system is one of the thousands that -all makes.
func (v View) InBulk() bool { return v.s.usesBulkBudget() }

// RunsOwnCode reports whether instr is a call that can run a loop or the recursion of the root.
func (v View) RunsOwnCode(instr ssa.Instruction) bool { return v.s.runsOwnCode(instr) }

// Spelling is [Machine.Spelling].
func (v View) Spelling(instr ssa.Instruction) string { return v.s.Spelling(instr) }

// SourceSpelling gives a call, or the place that a load reads, as it is written.
func (v View) SourceSpelling(source ssa.Instruction) string { return v.s.sourceSpelling(source) }

// AddressSpelling gives the variable or the field at an address as it is written.
func (v View) AddressSpelling(address ssa.Value) string { return v.s.addressSpelling(address) }

// DeclaresAcyclic reports whether any link is declared acyclic.
func (v View) DeclaresAcyclic() bool { return v.s.declaresAcyclic() }

// LinkName writes a field, a method or a type as a directive of the root would, or returns "" if it cannot.
func (v View) LinkName(link types.Object) string { return v.s.linkName(link) }

// IsSettling reports whether a directive says what instr gives in the end.
func (v View) IsSettling(instr ssa.Instruction) bool { return v.s.settlesAs(instr) != nil }

// IsWork reports whether instr reads, pops or pushes to a list of nodes that are still to be visited.
func (v View) IsWork(instr ssa.Instruction) bool { return v.s.workListAt(instr) != nil }

// Varies reports whether the integer operand can change during the run.
func (v View) Varies(operand ssa.Value) bool {
	return slices.ContainsFunc(v.s.scalar(operand).Vars(), func(x *term.Term) bool { return v.s.RoleOf(x) != Rigid })
}

// IsRead reports whether the run has read the region so far.
func (v View) IsRead(r layout.Region) bool { return v.s.readRegions[v.s.RegionByKey[r]] }

// Name gives the callee as messages call it.
func (s CallInfo) Name() string { return s.c.Name() }

// Results gives the types of the results.
func (s CallInfo) Results() *types.Tuple { return s.c.Results() }

// HandedCode lists the functions that followed code has put in the arguments.
func (s CallInfo) HandedCode() []*ssa.Function { return s.c.handedCode() }

// WalksDown reports whether a summary keeps what is known of the depth of the result.
func (s CallInfo) WalksDown() bool { return s.c.walksDown() }

// Idle reports whether nothing that was read so far can depend on the call.
func (s CallInfo) Idle() bool { return s.c.idle() }

// MayRunModule reports whether the target is not known, did not come with the input, and may be code of the main module.
func (s CallInfo) MayRunModule() bool {
	c := s.c
	return c.Callee == nil && c.Detail != Outline && c.Target != nil && !c.Decide(c.IsObject(c.Target[1], EntryObject)).IsTrue() && c.calleesOfTarget(false).All != nil
}
