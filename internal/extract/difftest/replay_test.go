package difftest

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// An outcome says how a system stands to a real run. The later ones settle a search.
type outcome int

const (
	rejected   outcome = iota
	undecided          // the search or the solver ran out of its budget
	unmodelled         // the system follows the run to where it knows nothing
	admitted           // for some approximate values
	exact
)

func (o outcome) String() string {
	return [...]string{"rejected", "undecided", "unmodelled", "admitted", "exact"}[o]
}

// A replay looks for a run of a system with a given trace.
type replay struct {
	ctx     context.Context
	sys     *ts.System
	tb      *term.Table
	solver  *solver.Solver
	request lower.Request
	sample  *sample
	trace   []record
	// target, if set, is a probe in a helper that comes next after trace. However the helper is
	// modelled, some run must get there, or a hang in it would be missed.
	target record
	runOn  bool
	spare  int64 // the capacity that append adds, where the trace does not depend on it

	used                        map[*term.Term]bool // the variables of the transitions
	steps, queries, termsBefore int
	furthest                    int
	complaints                  []string // why the runs that matched most of the trace got no further
}

// A point is a state of the search.
type point struct {
	ts.State
	next     int    // the records before it are matched
	observed string // the value of the atom, or "" before the first record of it
	needs    *term.Term
}

const (
	mostSteps   = 2000
	mostQueries = 25
	mostTerms   = 100_000
)

func (r *replay) run(in input) outcome {
	r.trace = slices.DeleteFunc(slices.Clone(r.trace), func(rec record) bool {
		return r.sample.inHelper(rec) || rec.kind == "event" && !slices.Contains(r.sys.Atoms, rec.text) || rec.kind == "atom" && !slices.ContainsFunc(r.sys.Atoms, isExpression)
	})
	if r.target.kind != "" {
		r.trace = append(r.trace, r.target)
	}
	tb := r.tb
	values := term.Subst{}
	for i, value := range []*term.Term{tb.Int(in.a), tb.Int(in.b), tb.Bool(in.c)} {
		values[r.sys.Arguments[i].Terms[0]] = value
	}
	if r.sys.RunOn != nil {
		values[r.sys.RunOn] = tb.Bool(r.runOn)
	}
	memory := r.solver.Check(r.ctx, tb.Apply(values, r.sys.Init))
	if memory.Status != solver.Sat {
		return r.unsatisfied(point{}, memory.Status, "no input meets the precondition")
	}
	for _, v := range r.sys.Start.Vars {
		if values[v] == nil && !r.sys.Info[v].Approx {
			values[v] = solver.Eval(tb, memory.Model)(v)
		}
	}
	return r.visit(point{State: ts.State{At: r.sys.Start, Values: values}, needs: tb.True})
}

func isExpression(atom string) bool { return strings.HasPrefix(atom, "{") }

func (r *replay) reject(p point, format string, args ...any) outcome {
	if p.next > r.furthest {
		r.furthest, r.complaints = p.next, nil
	}
	if complaint := fmt.Sprintf(format, args...); p.next == r.furthest && !slices.Contains(r.complaints, complaint) {
		r.complaints = append(r.complaints, complaint)
	}
	return rejected
}

func (r *replay) unsatisfied(p point, status solver.Status, why string) outcome {
	if status == solver.Unknown {
		return undecided
	}
	return r.reject(p, "%s", why)
}

func (r *replay) check(p point) solver.Status {
	if p.needs.IsTrue() {
		return solver.Sat
	}
	if r.queries++; r.queries > mostQueries {
		return solver.Unknown
	}
	status := r.solver.Check(r.ctx, p.needs).Status
	if status == solver.Unknown {
		r.queries = mostQueries + 1 // the queries that follow would be harder still
	}
	return status
}

// accept ends the search with the given outcome, if there are approximate values that lead to p.
func (r *replay) accept(p point, o outcome) outcome {
	if status := r.check(p); status != solver.Sat {
		return r.unsatisfied(p, status, fmt.Sprintf("no approximate values meet %.2000s", p.needs))
	}
	if !p.needs.IsTrue() {
		return min(o, admitted)
	}
	return o
}

func (r *replay) visit(p point) outcome {
	if r.steps++; r.steps > mostSteps || r.queries > mostQueries || r.tb.Size()-r.termsBefore > mostTerms {
		return undecided
	}
	tb, at, want := r.tb, p.At, r.trace[p.next]
	eval := tb.Applier(p.Values)
	if p.needs = tb.And(p.needs, eval(at.Known)); p.needs.IsFalse() {
		return r.reject(p, "at location %d, what is known does not hold: %v", at.ID, at.Known)
	}
	switch {
	case at.Kind == ts.Unmodelled:
		return r.accept(p, unmodelled)
	case at.Kind == ts.Crashed && want.text == "crashed" && !r.request.Strict, r.request.Goal == lower.Loops && want.kind == "end":
		return r.accept(p, exact)
	case at.Kind != ts.Normal || at.Text == "done":
		return r.reject(p, "the system ends at location %d (%s)", at.ID, at.Text)
	case at.Loop == nil || at.Loop.Recursion || len(at.Loop.Hints) == 0:
	case at.Pos.Line > r.sample.rootLines:
		if there := p; want.kind == "probe" && want.text == strconv.Itoa(at.Pos.Line) && r.matchProbe(&there, eval) {
			if o := r.accept(there, exact); o != rejected {
				return o
			}
		}
	default:
		if want.kind != "probe" || want.text != strconv.Itoa(at.Pos.Line) {
			return r.reject(p, "the system is at the probe on line %d", at.Pos.Line)
		}
		if !r.matchProbe(&p, eval) {
			return rejected
		}
	}
	var successors []point
	best := rejected
	for _, t := range at.Out {
		next, o := r.take(p, t)
		if best = max(best, o); best > undecided {
			return best
		}
		successors = append(successors, next...)
	}
	for _, next := range successors {
		if len(successors) > 1 && next.needs != p.needs && r.check(next) == solver.Unsat {
			r.reject(next, "no approximate values lead from location %d to %d", at.ID, next.At.ID)
		} else if best = max(best, r.visit(next)); best > undecided {
			break
		}
	}
	return best
}

func (r *replay) matchProbe(p *point, eval func(*term.Term) *term.Term) bool {
	var shown []*term.Term
	var texts []string
	for _, h := range p.At.Loop.Hints {
		texts = append(texts, strings.Split(h.Text, ", ")...)
		if shown = append(shown, h.Rank...); h.Invariant != nil {
			shown = append(shown, h.Invariant)
		}
	}
	p.Values = maps.Clone(p.Values)
	for i, text := range r.trace[p.next].values {
		if text == "_" || slices.ContainsFunc(shown[i].Vars(), r.isOnlyInHints) {
			continue
		}
		real := r.tb.Bool(text == "true")
		if n, ok := new(big.Int).SetString(text, 10); ok {
			real = r.tb.Big(n)
		}
		if p.needs = r.tb.And(p.needs, r.tb.Eq(eval(shown[i]), real)); p.needs.IsFalse() {
			r.reject(*p, "%s is %s, but the system has %.500s", texts[i], text, eval(shown[i]))
			return false
		}
		if shown[i].Op == term.OpVar {
			p.Values[shown[i]] = real
		}
	}
	p.next++
	return true
}

// isOnlyInHints reports whether v stands for something that a hint could not compute, on whichever round.
func (r *replay) isOnlyInHints(v *term.Term) bool {
	if r.used == nil {
		r.used = map[*term.Term]bool{}
		for _, l := range r.sys.Locations {
			for _, t := range l.Out {
				for _, e := range slices.AppendSeq([]*term.Term{t.Guard, t.Known}, maps.Values(t.Update)) {
					for _, v := range e.Vars() {
						r.used[v] = true
					}
				}
			}
		}
	}
	return r.sys.Info[v].Approx && !r.used[v]
}

// input gives the value of an input: a new variable if the search may choose it.
func (r *replay) input(v *term.Term) *term.Term {
	info := r.sys.Info[v]
	isSpare := info.Text == "spare capacity"
	switch {
	case isSpare && !slices.Contains(r.sample.features, "capacity"):
		return r.tb.Int(r.spare)
	case slices.Contains(r.sample.features, "environment") && !info.Internal:
		return r.tb.Fresh(v)
	case info.Approx || info.Unforced != "" || info.Internal && r.target.kind != "":
		return r.tb.Fresh(v)
	}
	return r.tb.Default(v)
}

// take returns the points to which t may lead in keeping with the trace, or an outcome if it settles the search.
func (r *replay) take(p point, t *ts.Transition) (next []point, o outcome) {
	tb, before, inputs := r.tb, p.Values, term.Subst{}
	for _, v := range t.Inputs {
		inputs[v] = r.input(v)
	}
	eval := tb.Rewriter(func(v *term.Term) *term.Term {
		if value, ok := inputs[v]; ok {
			return value
		}
		return before[v]
	})
	if eval(t.Guard).IsFalse() {
		return nil, rejected
	}
	if r.runOn && t.Far != nil && !eval(t.Far).IsTrue() {
		return nil, undecided
	}
	state, enabled := r.sys.Take(p.State, t, inputs)
	if p.State, p.needs = state, tb.And(p.needs, enabled); p.needs.IsFalse() {
		return nil, r.reject(p, "from location %d to %d, what is known or allowed does not hold", t.From.ID, t.To.ID)
	}
	for _, v := range t.Assigned() {
		if v.Sort != term.Int {
			continue
		}
		if p.needs = tb.And(p.needs, tb.In(state.Values[v], v.Range)); p.needs.IsFalse() {
			return nil, r.reject(p, "at location %d, %v is %v, outside its range", t.To.ID, v, state.Values[v])
		}
	}
	next = []point{p}
	if i := slices.IndexFunc(r.sys.Atoms, isExpression); i >= 0 {
		next = r.matchAtom(p, eval(t.Letter[i]))
	}
	for i, atom := range r.sys.Atoms {
		if isExpression(atom) || !t.Letter[i].IsTrue() {
			continue
		}
		var matched []point
		for _, p := range next {
			switch want := r.trace[p.next]; {
			case want.kind == "event" && want.text == atom:
				p.next++
				matched = append(matched, p)
			case want.kind == "end" && (want.text == atom || want.text == "crashed" && atom == "panicked" && r.request.Strict):
				o = max(o, r.accept(p, exact))
			default:
				r.reject(p, "the system has %s at location %d", atom, t.From.ID)
			}
		}
		next = matched
	}
	return next, o
}

// matchAtom lets the observed expression keep its value, or take the next that the trace has.
func (r *replay) matchAtom(p point, holds *term.Term) (next []point) {
	add := func(p point) {
		if p.needs = r.tb.And(p.needs, r.tb.Eq(holds, r.tb.Bool(p.observed == "true"))); p.needs.IsFalse() {
			r.reject(p, "the atom is %v before location %d", holds, p.At.ID)
		} else {
			next = append(next, p)
		}
	}
	want := r.trace[p.next]
	if want.kind == "atom" {
		add(point{p.State, p.next + 1, want.text, p.needs})
	}
	if p.observed != "" {
		add(p)
	} else if want.kind != "atom" {
		return []point{p}
	}
	return next
}
