package exec

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// LetsOthersRun holds the effects by which a call may write more than its summary lists.
const LetsOthersRun = effects.Dynamic | effects.Synchronises | effects.Starts | effects.Blocks

// mayGrow reports whether the text of a range loop lets its map gain a key. If not, even an outline can count its rounds.
func (s *State) mayGrow(next *ssa.Next) bool {
	r := next.Iter.(*ssa.Range)
	l := s.Layout(r.X.Type())
	return s.Goal != Loops || s.Generic || flow.Between(next, func(instr ssa.Instruction) bool {
		switch instr := instr.(type) {
		case *ssa.MapUpdate:
			return s.Layout(instr.Map.Type()).Key == l.Key && !isUnsharedAt(instr.Map, r)
		case *ssa.Call:
			summary := s.SummaryOfSite(instr)
			return summary.Has(LetsOthersRun) || s.Effects.Writes(summary, layout.MapRegion(l, layout.MapInsertions))
		case *ssa.Convert:
			return effects.IsUnsafePointer(instr.X.Type())
		}
		return MeetsOthers(instr)
	}, r)
}

// MeetsOthers reports whether instr, which is no call, lets another goroutine write memory without a race.
func MeetsOthers(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Go, *ssa.Send, *ssa.Select:
		return true
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	}
	return false
}

// isUnsharedAt reports whether v is a map that the function has made, and has only filled and read when it comes to r.
func isUnsharedAt(v ssa.Value, r *ssa.Range) bool {
	made, reads := flow.Sole(v)
	if _, ok := made.(*ssa.MakeMap); !ok || reads == nil || len(*made.Referrers()) != 1 {
		return false
	}
	for _, read := range reads {
		for _, use := range *read.Referrers() {
			update, fills := use.(*ssa.MapUpdate)
			if _, looks := use.(*ssa.Lookup); looks || fills && update.Value != read {
				continue
			}
			if use == r || use.Parent() != r.Parent() || flow.Reaches([]ssa.Instruction{use}, []ssa.Instruction{r}) {
				return false
			}
		}
	}
	return true
}

// SummaryOfSite bounds what a call does from its text alone.
func (s *State) SummaryOfSite(site *ssa.Call) *effects.Summary {
	callee := site.Call.StaticCallee()
	if _, isBuiltin := site.Call.Value.(*ssa.Builtin); isBuiltin || s.Program.Marker(&site.Call) != nil {
		return effects.Nothing()
	}
	if callee == nil || stdlib.Synchronising(callee, &site.Call) || stdlib.IsPrimitive(callee) {
		return &effects.Summary{}
	}
	contract := s.Library.Function(callee)
	if contract == nil && (stdlib.Sealed(callee, site.Parent()) || flow.IsInstantiationWrapper(callee)) {
		return &effects.Summary{}
	} else if contract == nil {
		return s.Effects.Of(callee)
	}
	summary, library := effects.Nothing(), s.Effects.OfLibraryCall(callee)
	summary.Add(library.Handed)
	summary.Add(library.Ambient)
	for i, arg := range site.Call.Args {
		if slices.Contains(contract.Written, i) {
			summary.Add(s.Effects.Reach(arg.Type()))
		}
	}
	return summary
}
