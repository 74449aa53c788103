package convention

import (
	"go/ast"
	"go/types"
	"regexp"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// A lockName is the field or the package variable that holds a lock. It is nil for all other locks.
type lockName types.Object

func nameOfLock(v ssa.Value) lockName {
	switch v := v.(type) {
	case *ssa.UnOp:
		return nameOfLock(v.X)
	case *ssa.Global:
		return v.Object()
	case *ssa.FieldAddr:
		if field := fieldAt(v); field != nil {
			return field
		}
	}
	return nil
}

// isLockMethod reports whether method is package sync's verb, or its form for readers.
func isLockMethod(method *types.Func, verb string) bool {
	return method.Pkg() != nil && method.Pkg().Path() == "sync" && (method.Name() == verb || method.Name() == "R"+verb)
}

func (h *habits) noteLocks(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.MakeClosure:
		if method, ok := instr.Fn.(*ssa.Function).Object().(*types.Func); ok && isLockMethod(method, "Unlock") {
			h.defers = append(h.defers, nameOfLock(instr.Bindings[0]))
		}
	case ssa.CallInstruction:
		call := instr.Common()
		method, lock := calledBy(call), call.Value
		if !call.IsInvoke() && len(call.Args) > 0 {
			lock = call.Args[0]
		}
		switch name := nameOfLock(lock); {
		case method == nil:
		case isLockMethod(method, "Lock"):
			h.takes = append(h.takes, name)
		case !isLockMethod(method, "Unlock"):
		case isKeptForLater(instr.Parent()) && !takesLock(instr.Parent()):
			h.defers = append(h.defers, name)
		default:
			h.releases = append(h.releases, name)
		}
	}
}

// isKeptForLater reports whether fn is a literal that is not simply called, deferred or started.
func isKeptForLater(fn *ssa.Function) bool {
	return fn.Parent() != nil && !flow.OnlyCalled(fn) && slices.ContainsFunc(flow.Uses(fn), func(use ssa.Instruction) bool {
		closure, ok := use.(*ssa.MakeClosure)
		return ok && slices.ContainsFunc(*closure.Referrers(), func(use ssa.Instruction) bool {
			call, ok := use.(ssa.CallInstruction)
			return !ok || call.Common().Value != closure
		})
	})
}

func takesLock(fn *ssa.Function) bool {
	for _, block := range fn.Blocks {
		for _, instr := range block.Instrs {
			if call, ok := instr.(*ssa.Call); ok && calledBy(call.Common()) != nil && isLockMethod(calledBy(call.Common()), "Lock") {
				return true
			}
		}
	}
	return false
}

// handedOver lists the locks that h takes for another function to release, or the other way round.
func (h *habits) handedOver() []lockName {
	return slices.DeleteFunc(slices.Concat(h.takes, h.releases, h.defers), func(name lockName) bool {
		return slices.Contains(h.takes, name) && slices.Contains(h.releases, name) && !slices.Contains(h.defers, name)
	})
}

var meansToHold = regexp.MustCompile(`Lock|(^|\.)lock|[aA]cquire`)

// balancesLocks reports whether the functions reached from f take locks, and leave none of them to others by design.
func (x *Finder) balancesLocks(f *program.Func, reached []*habits) bool {
	if meansToHold.MatchString(f.Decl.Name.Name) || !slices.ContainsFunc(reached, func(h *habits) bool { return len(h.takes) > 0 }) {
		return false
	}
	passed := x.customsOf(f.SSA.Pkg).passedLocks
	return !slices.ContainsFunc(reached, func(h *habits) bool {
		return len(h.handedOver()) > 0 || slices.ContainsFunc(h.takes, func(name lockName) bool { return name != nil && passed[name] })
	})
}

// lockPins gives a directive for the locks that f itself takes, as far as a formula can name them.
func (x *Finder) lockPins(f *program.Func) []string {
	var each []string
	for n := range ast.Preorder(f.Decl.Body) {
		if method, ok := n.(*ast.SelectorExpr); ok && (method.Sel.Name == "Lock" || method.Sel.Name == "RLock") {
			if lock := types.ExprString(method.X); x.canName(f, ltl.Held, lock) {
				each = append(each, "G(held("+lock+") -> F !held("+lock+"))")
			}
		}
	}
	return conjunction("unlocks", each)
}
