package engine

import (
	"slices"

	"github.com/fairprove/fairprove/internal/prove/simulation"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// vacuity warns if the claim holds for lack of runs, or of anything to answer.
// Each such fact is a claim of its own, which gets a little effort.
func (p *prover) vacuity(o Options) []Warning {
	warn := func(text string) []Warning { return []Warning{{p.Pos, "the claim holds vacuously: " + text}} }
	p.ask.Allow(sideWork)
	if o.Effort != Full {
		return nil
	}
	if p.ask.Never(p.system.Init, p.system.Start.Known) {
		return warn("no input meets the preconditions")
	}
	if len(p.Assumes) > 0 {
		if p.shows(ltl.False(), p.Assumes) {
			return warn("no run meets the assumptions")
		}
		exited := ltl.Atom{Kind: ltl.Exited}
		stays := ltl.Always(ltl.Not(ltl.Prop(exited)))
		if slices.Contains(p.system.Atoms, exited.String()) && p.shows(stays, p.Assumes) && !p.shows(stays, nil) {
			return warn("the assumptions rule out every run that exits")
		}
	}
	if f := p.Formula; f != nil && f.Op == ltl.OpEventually && f.L.Op == ltl.OpAtom && p.showsAt(simulation.Guessed, ltl.Always(ltl.Not(f.L)), nil) {
		return warn("every run crashes before `" + f.L.String() + "`")
	}
	var warnings []Warning
	for _, assumption := range p.Assumes {
		for _, atom := range assumption.Atoms() {
			if never := ltl.Always(ltl.Not(ltl.Prop(atom))); atom.Kind == ltl.Waiting && p.shows(never, p.Assumes) && !p.shows(never, nil) {
				warnings = append(warnings, Warning{p.Pos, "the assumptions rule out every run that has to wait at `" + atom.Arg + "`: such a wait never ends"})
			}
		}
	}
	if p.Formula != nil {
		for _, trigger := range p.Formula.Triggers() {
			if p.shows(ltl.Always(ltl.Not(trigger)), p.Assumes) {
				warnings = append(warnings, warn("`"+trigger.String()+"` never happens")...)
			}
		}
	}
	return slices.Compact(warnings)
}

// sideWork is the budget of each level for a claim that only serves a warning or a suggestion.
const sideWork = 200_000

// shows reports whether formula is easily proved of the system.
func (p *prover) shows(formula *ltl.Formula, assumes []*ltl.Formula) bool {
	const maxLocations = 500 // for invariants
	level := simulation.Linear
	if len(p.system.Locations) > maxLocations {
		level = simulation.Guessed
	}
	return p.showsAt(level, formula, assumes)
}

func (p *prover) showsAt(level simulation.Level, formula *ltl.Formula, assumes []*ltl.Formula) bool {
	q, err := newQuestion(p.system, Claim{Pos: p.Pos, Formula: formula, Assumes: assumes})
	if err != nil {
		return false
	}
	side, err := newProver(p.ctx, p.solver, p.ask, q, Quick)
	return err == nil && side.try(level, sideWork) != nil
}
