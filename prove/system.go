package prove

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/fairprove/fairprove/extract"
	"github.com/fairprove/fairprove/internal/driver"
	"github.com/fairprove/fairprove/internal/handle"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/report"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/spec/ltl"
	"github.com/fairprove/fairprove/internal/ts"
	"github.com/fairprove/fairprove/internal/verify"
	"github.com/fairprove/fairprove/spec"
)

// System decides whether every run of s that meets the assumptions satisfies the claim.
// s must have been extracted with all the atoms of these formulas: see [spec.Formula.Atoms].
// Of c it reads Solver, Explain and Timeout, which is a minute by default. The result has no Package.
//
// The function's //fair:requires lines and its hints are part of s, but its //fair:assume lines are not.
// Where s is too coarse the verdict is Unknown, though [Packages], which goes on to finer systems, may decide the claim.
func System(ctx context.Context, c Config, s *extract.System, claim *spec.Formula, assumes ...*spec.Formula) (result Result, err error) {
	sys := handle.Unwrap((*handle.System)(s))
	formulas, err := observed(sys, append([]*spec.Formula{claim}, assumes...))
	if err = cmp.Or(err, c.validate()); err != nil {
		return Result{}, err
	}
	session := solver.NewSession(c.Solver)
	defer session.Close()
	if _, err := session.Version(ctx); err != nil {
		return Result{}, err
	}
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal error in the proof about %s, please report it: %v", sys.Name, fault)
		}
	}()

	limited, cancel := context.WithTimeout(ctx, cmp.Or(c.Timeout, driver.DefaultTimeout))
	defer cancel()
	question := engine.Claim{Name: claim.String(), Pos: sys.Start.Pos, Formula: formulas[0], Assumes: formulas[1:]}
	r := verify.CheckSystem(limited, session, sys, question, c.Explain)
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	return newResult(r, &report.Text{Explain: c.Explain}), nil
}

// observed returns the trees of formulas, all of whose atoms must be among those of sys.
func observed(sys *ts.System, formulas []*spec.Formula) (trees []*ltl.Formula, err error) {
	for _, f := range formulas {
		for _, atom := range f.Atoms() {
			if !slices.Contains(sys.Atoms, atom) {
				return nil, fmt.Errorf("the system of %s was extracted without the atom %s", sys.Name, atom)
			}
		}
		tree, err := ltl.Parse(f.String())
		if err != nil {
			return nil, err
		}
		trees = append(trees, tree)
	}
	return trees, nil
}
