package lower

import (
	"context"
	"errors"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/cuts"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/lemma"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Lender gives the lemmas that a system may rely on, and a Duty lists those that it is to prove.
type (
	Lender = exec.Lender
	Duty   = exec.Duty
)

// LowerDuty returns the system in which fn fails wherever it breaks one of the guesses of duty.
func (l *Lowerer) LowerDuty(ctx context.Context, fn *ssa.Function, duty Duty, lender Lender, effort int) (_ *ts.System, err error) {
	defer layout.CatchTooLarge(&err)
	if !l.world.IsPlain(fn) {
		return nil, errors.New("no lemma can be proved about " + fn.Name())
	}
	opts := exec.Options{Root: fn, Goal: Ensures, Detail: Focused, Effort: effort}
	if fn.Recover != nil {
		opts.Detail = Whole // a focus leaves out the crashes from which it may recover
	}
	m := exec.New(ctx, l.world, fn.Name(), opts)
	m.Lender, m.Duty = lender, &duty
	if err := m.Bounded(func() error { return cuts.Build(m) }); err != nil {
		return nil, err
	}
	return m.System, nil
}

// Updates returns the places that assign the private fields of t, or nil if it is no type of the main module.
func (l *Lowerer) Updates(t *types.Named) *lemma.Updates { return l.world.Lemmas.Updates(t) }

// Callers lists the functions that call fn. It reports false unless a duty of each of those would see all its calls.
func (l *Lowerer) Callers(fn *ssa.Function) ([]*ssa.Function, bool) {
	if !l.world.IsPlain(fn) || l.world.Flows.NeverReturns(fn) {
		return nil, false
	}
	return l.world.Lemmas.Callers(fn)
}

// IsStraight reports whether fn has neither a loop nor recursion.
func (l *Lowerer) IsStraight(fn *ssa.Function) bool {
	return !flow.HasCycle(fn) && l.CycleOf(fn) == nil
}

// CycleOf lists the functions that fn is recursive with, itself included.
func (l *Lowerer) CycleOf(fn *ssa.Function) []*ssa.Function { return l.world.Flows.Cycle(fn) }

// CallsInCycle lists the functions of its own cycle that fn calls. It returns nil unless a duty of fn would see all those calls.
func (l *Lowerer) CallsInCycle(fn *ssa.Function) (callees []*ssa.Function) {
	cycle := l.CycleOf(fn)
	if slices.ContainsFunc(cycle, func(member *ssa.Function) bool { return !l.world.IsPlain(member) }) {
		return nil
	}
	for _, instr := range flow.Instructions(fn, func(instr ssa.Instruction) bool { _, ok := instr.(ssa.CallInstruction); return ok }) {
		callee := flow.Callee(instr.(ssa.CallInstruction).Common())
		if !slices.Contains(cycle, callee) {
			continue
		}
		if call, ok := instr.(*ssa.Call); !ok || call.Call.StaticCallee() == nil {
			return nil
		}
		if !slices.Contains(callees, callee) {
			callees = append(callees, callee)
		}
	}
	return callees
}
