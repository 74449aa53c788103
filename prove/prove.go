// Package prove decides the //fair: claims in Go packages, as the fairprove
// command does, and compares Büchi automata by simulation, as fairsim does.
// Every positive answer has passed the same small kernel.
package prove

import (
	"cmp"
	"context"
	"go/token"
	"time"

	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/verify"
)

// Config says where and how to check. The zero Config does what the command does with no flags, but keeps no cache.
type Config struct {
	Dir     string        // where patterns are resolved; "" is the current folder
	All     bool          // also claim of each function with a loop that its loops end
	Timeout time.Duration // for one claim; 0 for the default
	Solver  string        // the Z3 to run; "" for z3 on PATH
}

// A Verdict is the answer to a claim.
type Verdict string

// The verdicts.
const (
	Proved      Verdict = "proved"
	Conditional Verdict = "conditional" // only under Config.All
	Refuted     Verdict = "refuted"
	Unknown     Verdict = "unknown"
)

// A Result is the verdict on one claim. Its texts are for people, and their wording may change.
type Result struct {
	Package string // the import path
	Func    string // F, or T.F for a method
	Claim   string
	Pos     token.Position
	Verdict Verdict

	Rule    string   // of a proof
	Assumes []string // what a proof takes for granted
	// Condition holds directives under which the claim was proved, if it does not hold as it is.
	Condition string
	// Details holds the lines that the command prints under the verdict, such as a counterexample.
	Details  []string
	Warnings []string // each starts with file:line:col
}

// Packages decides the claims of the packages that patterns name, and returns the results in source order.
// It fails if a package does not compile, an annotation is faulty, or Z3 cannot be run.
func Packages(ctx context.Context, c Config, patterns ...string) ([]Result, error) {
	sources, err := program.List(ctx, program.Config{Dir: c.Dir, Patterns: patterns})
	if err != nil {
		return nil, err
	}
	var results []Result
	text := report.Text{}
	collect := func(r *report.Result) error {
		result := Result{
			Package: r.Package, Func: r.Func, Claim: r.Claim, Pos: r.Pos, Verdict: Verdict(r.Verdict),
			Rule: r.Rule, Assumes: r.Assumes, Condition: cmp.Or(r.Condition, r.Mend), Details: text.Details(r),
		}
		for _, w := range r.Warnings {
			result.Warnings = append(result.Warnings, text.Warning(w))
		}
		results = append(results, result)
		return nil
	}
	config := driver.Config{Options: verify.Options{Infer: true}, All: c.All, Timeout: c.Timeout, Solver: c.Solver}
	if err := driver.Run(ctx, config, sources, driver.Listener{Result: collect}); err != nil {
		return nil, err
	}
	return results, nil
}
