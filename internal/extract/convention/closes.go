package convention

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/concurrent"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// Closes returns the claim of that name about the type f, which has drivers for it.
func Closes(f *program.Func) Claim {
	written := f.Type.Closes != nil
	begins := ltl.Prop(ltl.Atom{Kind: ltl.Call, Arg: program.ClosingCall})
	formula := ltl.Always(ltl.Implies(begins, ltl.Eventually(ltl.Prop(ltl.Atom{Kind: ltl.Finished}))))
	claim := Claim{Name: "closes", Pins: []string{"//fair:closes"}}
	// The small clients come first, as most faults show with them.
	for _, client := range []program.Client{program.NoCalls, program.AnyCalls, program.FewCalls} {
		for _, d := range f.Type.Drivers {
			if d.Client != client {
				continue
			}
			q := Question{Formula: formula, Driver: d.Name, Partial: client != program.AnyCalls}
			// A client that starts a value twice, or not at all, is more likely to be at fault than the type is.
			q.Refutes, q.Wary = written || q.Partial && d.Public, !written
			claim.Questions = append(claim.Questions, q)
		}
	}
	return claim
}

// closes returns that claim if the type f starts goroutines.
func (x *Finder) closes(f *program.Func) []Claim {
	i := slices.IndexFunc(f.Type.Drivers, func(d program.Driver) bool { return d.Client == program.AnyCalls })
	if i < 0 || !slices.ContainsFunc(f.Type.Code, x.startsGoroutines) {
		return nil
	}
	return []Claim{Closes(f)}
}

func (x *Finder) startsGoroutines(fn *ssa.Function) bool {
	reached := x.reachedFrom(fn, func(*ssa.Function) bool { return true })
	return slices.ContainsFunc(reached, func(h *habits) bool { return h.deeds&starts != 0 })
}

// onLiveValue asks whether the method f leaves a goroutine stuck when its receiver comes from a constructor, and is running.
func (x *Finder) onLiveValue(f *program.Func) (questions []Question) {
	if f.Receiver == nil {
		return nil
	}
	for _, d := range f.Receiver.Drivers {
		if d.Client == program.OneCall && d.Public && d.Method == f.Decl.Name.Name && (d.Runs || slices.ContainsFunc(f.Receiver.Code, x.startsGoroutines)) {
			q := watching(concurrent.Deadlocks)
			q.Driver, q.Partial = d.Name, true
			questions = append(questions, q)
		}
	}
	return questions
}
