package exec

import (
	"fmt"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
)

// noteOrder says so if read is an operand that a call in its statement may write: the language leaves their order open.
func (s *State) noteOrder(read ssa.Instruction) {
	if !s.Program.InMainModule(read.Parent()) || s.readsOwnVariable(read) {
		return
	}
	for _, call := range program.Unsequenced(read) {
		summary := s.Effects.OfCall(call)
		if summary.Has(effects.Dynamic) || slices.ContainsFunc(s.regionsRead(read), func(r layout.Region) bool { return s.Effects.Writes(summary, r) }) {
			at := s.Position(call.Pos())
			s.System.Assume(fmt.Sprintf("as in the standard compiler, a statement makes its calls before it reads its variables, %s:%d", filepath.Base(at.Filename), at.Line))
		}
	}
}

// readsOwnVariable reports whether read loads a variable that no callee can assign.
func (s *State) readsOwnVariable(read ssa.Instruction) bool {
	load, ok := read.(*ssa.UnOp)
	if !ok {
		return false
	}
	_, inRegister := s.Top().Func.PlaceOf(load.X)
	free, isCaptured := load.X.(*ssa.FreeVar)
	return inRegister || isCaptured && isFixed(free)
}

// regionsRead lists the regions of a load or a map lookup.
func (m *Machine) regionsRead(read ssa.Instruction) (regions []layout.Region) {
	load, ok := read.(*ssa.UnOp)
	if !ok {
		return []layout.Region{layout.MapRegion(m.Layout(read.(*ssa.Lookup).X.Type()), layout.MapValues)}
	}
	l := m.Layout(load.Type())
	if l.Composite() {
		for _, span := range l.Spans {
			regions = append(regions, span.Region)
		}
		return regions
	}
	switch address := load.X.(type) {
	case *ssa.FieldAddr:
		return []layout.Region{layout.FieldRegion(m.Layout(layout.Elem(address.X.Type())), address.Field)}
	case *ssa.IndexAddr:
		return []layout.Region{layout.ElementRegion(l)}
	case *ssa.Global:
		return []layout.Region{layout.PackageRegion(address.String(), l)}
	}
	return []layout.Region{layout.VariableRegion(l), layout.ElsewhereRegion(l.Key)}
}
