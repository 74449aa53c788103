package concurrent

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// This file tells whether an operation of the function's own goroutine is on what a waiting or held atom names.

// isLock reports whether subject i is l, at which the function's own goroutine is.
func (w *world) isLock(i int, l lock) bool {
	sub, wt := w.subjects[i], w.watches[i]
	switch {
	case sub.expr == nil:
		for site := range w.ownCalls {
			return w.receiverAt(site) == sub.Arg
		}
	case wt.lost:
		for site := range w.ownCalls {
			if sub.Kind == ltl.Waiting && w.receiverAt(site) == sub.Arg && sub.isInScope(site.Pos()) {
				return true
			}
		}
		w.loseSight(i)
	case wt.at != nil:
		return w.decide(w.tb.And(w.tb.Eq(wt.at[0], l.at.Object), w.tb.Eq(wt.at[1], l.at.Address)))
	}
	return false
}

// ownCalls yields the calls of the main module that the function's own goroutine is in, the innermost first.
func (w *world) ownCalls(yield func(ssa.Instruction) bool) {
	if w.own() == nil {
		return
	}
	for _, f := range slices.Backward(w.own().stack) {
		site := instructionOf(f)
		if _, isCall := site.(ssa.CallInstruction); isCall && w.Spelling(site) != "" && !yield(site) {
			return
		}
	}
}

// instructionOf returns the instruction that f is at, or the defer statement whose call it is making.
func instructionOf(f *exec.Frame) ssa.Instruction {
	site := f.Instruction()
	if _, running := site.(*ssa.RunDefers); (running || site == nil) && len(f.Defers) > 0 {
		return f.Defers[len(f.Defers)-1].Site
	}
	return site
}

// receiverAt gives the receiver of a call as it is written.
func (b *builder) receiverAt(site ssa.Instruction) string {
	spelling := b.Spelling(site)
	return spelling[:max(strings.LastIndexByte(spelling, '.'), 0)]
}

// findAwaited finds the waiting atoms that name what the function's own goroutine is at.
func (t *turn) findAwaited() {
	for i, sub := range t.subjects {
		if sub.Kind == ltl.Waiting && t.isAt(i) {
			t.awaits = append(t.awaits, i)
		}
	}
}

func (t *turn) isAt(i int) bool {
	sub := t.subjects[i]
	switch {
	case t.op.primitive == communicating:
		return t.hasCaseOn(i)
	case sub.expr == nil && exec.MatchesName(t.Spelling(t.op.site), sub.Arg):
		return true
	case t.op.primitive == blocked || sub.elem != nil:
		return false
	case t.op.callee == nil:
		return t.isLock(i, lock{at: exec.AsPointer(t.args[1:])})
	}
	return t.isLock(i, lock{at: exec.AsPointer(t.args)})
}

// hasCaseOn reports whether a case is on the channel of subject i. All nil channels are alike, so one of those goes by its variable.
func (t *turn) hasCaseOn(i int) bool {
	sub, at, unsure := t.subjects[i], t.watches[i].at, false
	if sub.expr != nil && sub.elem == nil {
		return false
	}
	for k, c := range t.op.cases {
		switch written := c.spelling == sub.Arg; {
		case t.channels[k] != nil:
			if t.names(i, t.channels[k], c.spelling) {
				return true
			}
		case written && (sub.expr == nil || sub.isInScope(c.pos)):
			return true
		case sub.expr != nil && flow.Outermost(t.op.site.Parent()) != t.Root && t.sameElements(sub.elem, c.elem):
			// A callee may have been handed the variable, or its value when that was nil.
			unsure = unsure || written || at == nil || at[1] == t.tb.Zero
		}
	}
	if unsure {
		t.loseSight(i)
	}
	return false
}
