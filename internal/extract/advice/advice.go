// Package advice picks the directives and lemmas that are worth a try. It is not trusted: each of its leads
// is proved with, or dropped. So every guess from a name lives here.
package advice

import (
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// Standard is the adviser of fairprove, for one program. It is safe for concurrent use.
type Standard struct {
	mu      sync.Mutex
	touched map[*ssa.Function]contacts
	markers sync.Map // the constants of each *types.Package that stand for the end of an input
}

// New returns an adviser.
func New() *Standard { return &Standard{touched: map[*ssa.Function]contacts{}} }

// A scout looks at one place of a run.
type scout struct {
	exec.View
	*Standard
}

// A callScout looks at a call.
type callScout struct {
	scout
	exec.CallInfo
}

func (a *Standard) call(site exec.CallView) callScout {
	return callScout{scout{site.View, a}, site.CallInfo}
}

// Completed implements [exec.Adviser].
func (a *Standard) Completed(v exec.View, instr ssa.Instruction) {
	s := scout{v, a}
	if call, ok := instr.(*ssa.Call); ok {
		s.offerAccessor(call)
	}
	if len(s.Settles) == 0 && s.Goal == exec.Loops && s.Detail != exec.Whole {
		s.offerSettling(instr)
	}
}

// offer adds word to a list of leads. outside says that it speaks of something which the main module does not decide.
func (s scout) offer(list *[]string, word string, outside bool) {
	if !slices.Contains(*list, word) {
		*list = append(*list, word)
	}
	s.noteOrigin(word, outside)
}

func (s scout) noteOrigin(word string, outside bool) {
	if !outside && !slices.Contains(s.Leads.Internal, word) {
		s.Leads.Internal = append(s.Leads.Internal, word)
	}
}

// isOutsideCall reports whether call is answered by a library or a client.
func (s scout) isOutsideCall(call *ssa.CallCommon) bool {
	if callee := flow.Callee(call); callee != nil {
		return !s.Program.InMainModule(callee) || s.Library.Function(callee) != nil || stdlib.Sealed(callee, s.Root)
	}
	return !call.IsInvoke() || call.Method.Exported()
}

// isOutsideLink reports whether a client or a library decides where link leads.
func (s scout) isOutsideLink(link types.Object) bool {
	if link.Pkg() == nil || !s.Program.InMainModule(s.Program.SSA.Package(link.Pkg()).Func("init")) {
		return true
	}
	method, isMethod := link.(*types.Func)
	return link.Exported() && (!isMethod || types.IsInterface(method.Signature().Recv().Type()) || stdlib.IsSealed(link.Pkg().Path()))
}

// isOutside reports whether a client or a library decides the value v.
func (s scout) isOutside(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Call:
		if field, ok := exec.LinkOf(&v.Call).(*types.Var); ok {
			return field.Exported()
		}
		return s.isOutsideCall(&v.Call)
	case *ssa.UnOp:
		switch address := v.X.(type) {
		case *ssa.FieldAddr:
			return flow.FieldOf(address).Exported()
		case *ssa.Global:
			return address.Object().Exported()
		}
	}
	return true
}
