package verify

import (
	"cmp"
	"go/token"
	"slices"
	"time"

	"github.com/fairprove/fairprove/internal/extract/convention"
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/spec/directive"
)

// A Claim is one thing to decide about one function.
type Claim struct {
	Func    *program.Func
	Name    string
	Pos     token.Position
	Goal    lower.Goal
	Written *directive.Claim // for the goal Temporal, unless Convention is set
	// Convention is set for a claim that -auto adds, which is Unwritten, and for //fair:closes.
	Convention *convention.Claim
	Unwritten  bool
	// driver is set once the claim has been refuted of the last call that one makes.
	driver *program.Driver
}

// Implicit reports whether -all or -auto added c.
func (c Claim) Implicit() bool { return c.Goal == lower.Loops || c.Unwritten }

// Unknown returns the result for c before anything is known of it.
func (c Claim) Unknown() *report.Result {
	return &report.Result{Package: c.Func.Package, Func: c.Func.Name, Claim: c.Name, Pos: c.Pos, Implicit: c.Implicit(), Verdict: report.Unknown}
}

// Claims lists the claims of f in source order. With all, it adds `loops` where that applies.
// A claim is made in any case if it takes longer than patience to find out whether it applies.
func (v *Verifier) Claims(f *program.Func, all bool, patience time.Duration) []Claim {
	if f.Type != nil {
		if f.Type.Closes == nil {
			return nil
		}
		return []Claim{{Func: f, Name: "closes", Pos: v.program.Fset.Position(f.Type.Closes.Pos), Convention: new(convention.Closes(f))}}
	}
	var claims []Claim
	spec := f.Spec
	holds := func(test func(*program.Func) bool, f *program.Func) bool {
		// Building a package is a part of loading it, however long that takes.
		build := func(f *program.Func) bool { return v.program.Build(f.SSA) }
		return safely(build, f) && holdsInTime(test, f, patience)
	}
	trusted := spec != nil && spec.Trusted != nil
	if spec != nil {
		for _, written := range spec.Claims {
			claims = append(claims, Claim{Func: f, Name: written.Name, Pos: v.program.Fset.Position(written.Pos), Written: written})
		}
		if len(spec.Post) > 0 && !trusted {
			claims = append(claims, Claim{Func: f, Name: "ensures", Pos: v.program.Fset.Position(spec.Post[0].Pos), Goal: lower.Ensures})
		}
		slices.SortStableFunc(claims, func(a, b Claim) int { return cmp.Compare(a.Pos.Offset, b.Pos.Offset) })
		if !trusted && holds(v.lowerer.OwesRequires, f) {
			claims = append(claims, Claim{Func: f, Name: "requires", Pos: f.Pos, Goal: lower.Requires})
		}
	}
	if all && !trusted && holds(v.lowerer.HasLoops, f) {
		claims = append(claims, Claim{Func: f, Name: "loops", Pos: f.Pos, Goal: lower.Loops})
	}
	return claims
}

// holdsInTime is test(f), or true if that takes too long.
func holdsInTime(test func(*program.Func) bool, f *program.Func, patience time.Duration) bool {
	answer := make(chan bool, 1)
	go func() { answer <- safely(test, f) }()
	select {
	case holds := <-answer:
		return holds
	case <-time.After(patience):
		return true
	}
}

// safely is test(f), or true if that panics: the claim is then made, and checking it reports the fault.
func safely(test func(*program.Func) bool, f *program.Func) (answer bool) {
	defer func() { answer = recover() != nil || answer }()
	return test(f)
}
