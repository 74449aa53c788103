package verify

import (
	"cmp"
	"go/token"
	"slices"
	"time"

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
	Written *directive.Claim // for the goal Temporal
}

// Implicit reports whether -all added c.
func (c Claim) Implicit() bool { return c.Goal == lower.Loops }

// Unknown returns the result for c before anything is known of it.
func (c Claim) Unknown() *report.Result {
	return &report.Result{Package: c.Func.Package, Func: c.Func.Name, Claim: c.Name, Pos: c.Pos, Implicit: c.Implicit(), Verdict: report.Unknown}
}

// Claims lists the claims of f in source order. With all, it adds `loops` where that applies.
// A claim is made in any case if it takes longer than patience to find out whether it applies.
func (v *Verifier) Claims(f *program.Func, all bool, patience time.Duration) []Claim {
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
			claims = append(claims, Claim{f, written.Name, v.program.Fset.Position(written.Pos), lower.Temporal, written})
		}
		if len(spec.Post) > 0 && !trusted {
			claims = append(claims, Claim{f, "ensures", v.program.Fset.Position(spec.Post[0].Pos), lower.Ensures, nil})
		}
		slices.SortStableFunc(claims, func(a, b Claim) int { return cmp.Compare(a.Pos.Offset, b.Pos.Offset) })
		if !trusted && holds(v.lowerer.OwesRequires, f) {
			claims = append(claims, Claim{f, "requires", f.Pos, lower.Requires, nil})
		}
	}
	if all && !trusted && holds(v.lowerer.HasLoops, f) {
		claims = append(claims, Claim{f, "loops", f.Pos, lower.Loops, nil})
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
