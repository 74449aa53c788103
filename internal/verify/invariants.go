package verify

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/relation"
	"github.com/fairprove/fairprove/internal/report"
)

// The most functions that are checked for the lemmas about one type or one function.
const (
	mostWriters = 40
	mostCallers = 12
)

// likelyInvariants lists the hints on the type t, and then the guesses.
func (v *Verifier) likelyInvariants(t *types.Named) (all []relation.Any) {
	for _, hint := range v.program.Invariants(t) {
		all = append(all, hint.Any)
	}
	return append(all, v.lowerer.Guesser.Invariants(t)...)
}

// invariantsOf returns the likely invariants of t that each update of a value keeps.
func (c *check) invariantsOf(t *types.Named) *finished[relation.Any] {
	v := c.verifier
	if known, ok := v.shelf.invariants.Load(t); ok {
		return known.(*finished[relation.Any])
	}
	found, updates := &finished[relation.Any]{v.likelyInvariants(t), &basis{}}, v.lowerer.Updates(t)
	drop := func(broken func(int) bool, why string) {
		flags := make([]bool, len(found.lemmas))
		for i, invariant := range found.lemmas {
			flags[i] = broken(i)
			for _, hint := range v.program.Invariants(t) {
				if flags[i] && hint.String() == invariant.String() {
					text := fmt.Sprintf("the invariant %v of %s is not used: %s", hint.Any, t.Obj().Name(), why)
					found.warnings = appendNew(found.warnings, report.Warning{Pos: v.program.Fset.Position(hint.Pos), Text: text})
				}
			}
		}
		found.lemmas = without(found.lemmas, flags)
	}
	breaksZero := func(invariant relation.Any) bool { return !slices.ContainsFunc(invariant, relation.Test.HoldsOfZero) }
	drop(func(i int) bool {
		return updates == nil || slices.ContainsFunc(relation.PathsOf(found.lemmas[i]), func(p relation.Path) bool { return !slices.Contains(updates.Private, p.Fields[0]) })
	}, "one of its fields can be assigned unseen, through its address or by a conversion")
	drop(func(i int) bool { return updates.Zero && breaksZero(found.lemmas[i]) }, "the zero value, which the package can make, breaks it")
	drop(func(int) bool { return len(updates.Writers) > mostWriters && v.program.Invariants(t) == nil }, "")

	var writers []*ssa.Function
	for size := -1; size != len(found.lemmas) && len(found.lemmas) > 0; {
		size, found.assumes, writers = len(found.lemmas), nil, nil
		for _, writer := range slices.SortedStableFunc(slices.Values(updates.Writers), bySize) {
			if slices.ContainsFunc(updates.Assigned[writer], func(field int) bool { return reads(found.lemmas, field) }) {
				broken := c.siftWriter(t, writer, found)
				drop(func(i int) bool { return broken[i] }, v.place(writer)+" may break it")
				writers = append(writers, writer)
			}
		}
	}
	if len(found.lemmas) > 0 {
		text := fmt.Sprintf("%s in every %s", conjunction(found.lemmas), t.Obj().Name())
		if updates.MadeBy != "" && slices.ContainsFunc(found.lemmas, breaksZero) {
			text += " (made by " + updates.MadeBy + ")"
		}
		found.assumes, found.says = append(found.assumes, text), []string{text + ", kept by " + v.places(writers)}
	}
	if !c.interrupted() {
		v.shelf.invariants.Store(t, found)
	}
	return found
}

// bySize puts short functions first, which break a false guess at least cost.
func bySize(f, g *ssa.Function) int { return len(f.Blocks) - len(g.Blocks) }

// siftWriter tells which of the invariants that are left writer may break. A helper that only
// undoes a step, as a lexer's backup does, is judged within each of the functions that call it.
func (c *check) siftWriter(t *types.Named, writer *ssa.Function, found *finished[relation.Any]) []bool {
	within := func(root *ssa.Function) []bool {
		l := &lender{check: c, noProgress: true, owner: t, invariants: found.lemmas}
		s := l.siftDuty(root, lower.Duty{Relations: found.lemmas, Type: t, Writer: writer}, len(found.lemmas), 1, fmt.Sprint(found.lemmas))
		found.absorb(s)
		return slices.Clone(s.broken)
	}
	alone := within(writer)
	callers, ok := c.verifier.lowerer.Callers(writer)
	if !ok || len(callers) > mostCallers || !c.verifier.lowerer.IsStraight(writer) {
		return alone
	}
	broken := make([]bool, len(alone))
	for _, caller := range callers {
		if slices.Equal(broken, alone) {
			break
		}
		for i, lost := range within(caller) {
			broken[i] = broken[i] || lost && alone[i]
		}
	}
	return broken
}

// preconditionsOf returns the likely bounds on the arguments of fn that all its calls keep.
// Up to the given depth, callers may rely on those of their own.
func (c *check) preconditionsOf(fn *ssa.Function, depth int) *finished[relation.Any] {
	v := c.verifier
	found := &finished[relation.Any]{basis: &basis{}}
	callers, ok := v.lowerer.Callers(fn)
	if !ok || len(callers) > mostCallers || depth < 0 {
		return found
	}
	c.shared, found.lemmas = true, v.lowerer.Guesser.Preconditions(fn)
	for size := -1; size != len(found.lemmas); {
		size = len(found.lemmas)
		for _, caller := range callers {
			if len(found.lemmas) == 0 {
				return found
			}
			l := &lender{check: c, noProgress: true, preconditions: found.lemmas}
			if caller != fn {
				own := c.preconditionsOf(caller, depth-1)
				l.preconditions = own.lemmas
				l.borrowed.restOn(own.basis)
			}
			s := l.siftDuty(caller, lower.Duty{Relations: found.lemmas, Callee: fn}, len(found.lemmas), 1, fmt.Sprint(found.lemmas, l.preconditions))
			found.lemmas = without(found.lemmas, s.broken)
			found.absorb(s)
		}
		if !slices.Contains(callers, fn) {
			break
		}
	}
	if len(found.lemmas) > 0 {
		text := fmt.Sprintf("%s in every call that the package makes of %s", conjunction(found.lemmas), fn.Name())
		found.assumes, found.says = append(found.assumes, text), []string{text + ", from " + v.places(callers)}
	}
	return found
}

func conjunction(relations []relation.Any) string {
	var texts []string
	for _, tests := range relations {
		if len(tests) > 1 && len(relations) > 1 {
			texts = appendNew(texts, "("+tests.String()+")")
		} else {
			texts = appendNew(texts, tests.String())
		}
	}
	return strings.Join(texts, " && ")
}
