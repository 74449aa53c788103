package driver

import (
	"fmt"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/verify"
)

// suppress applies to result what the source says of its claim.
func (r *run) suppress(claim verify.Claim, result *report.Result) {
	if result.Generated = claim.Func.Generated; result.Generated && r.Auto && result.Implicit && result.Verdict != report.Proved {
		result.Suppressed.By = report.ByGenerator
	}
	for _, ignore := range claim.Func.Ignores {
		switch {
		case ignore.Claim != claim.Name:
		case result.Verdict == report.Proved:
			text := fmt.Sprintf("this //fair:ignore is needless, as %s is proved: remove it", claim.Name)
			result.Warnings = append(slices.Clip(result.Warnings), report.Warning{Pos: r.program.Fset.Position(ignore.Pos), Text: text})
		default:
			result.Suppressed = report.Suppression{By: report.ByDirective, Reason: ignore.Reason}
		}
	}
}

// idleIgnores warns of the directives of f that ignore a claim which this run would have made if it applied.
func (r *run) idleIgnores(f *program.Func, claims []verify.Claim) (warnings []report.Warning) {
	for _, ignore := range f.Ignores {
		if r.Makes(ignore.Claim) && !slices.ContainsFunc(claims, func(c verify.Claim) bool { return c.Name == ignore.Claim }) {
			text := fmt.Sprintf("this //fair:ignore is needless, as %s gets no claim %s: remove it", f.Name, ignore.Claim)
			warnings = append(warnings, report.Warning{Pos: r.program.Fset.Position(ignore.Pos), Text: text})
		}
	}
	return warnings
}

// Makes reports whether a run with cfg makes the claims of that name wherever they apply.
func (cfg *Config) Makes(claim string) bool {
	switch claim {
	case "loops":
		return cfg.All
	case "blocked", "stops", "rests", "unlocks", "closes":
		return cfg.Auto
	}
	return true
}
