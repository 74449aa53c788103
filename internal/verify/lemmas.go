package verify

import (
	"fmt"
	"go/types"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/lemma"
	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/relation"
	"github.com/fairprove/fairprove/internal/limit"
	"github.com/fairprove/fairprove/internal/prove/engine"
	"github.com/fairprove/fairprove/internal/report"
)

// Lemmas about a module are proved when a claim first asks for them, and kept for all others. They come in layers,
// each of which may rest on those before: invariants of types, preconditions from callers, and progress of helpers.
// Within a layer guesses are dropped until the rest prove each other (Houdini).

// A shelf holds the lemmas that have been proved. No lock is held during a proof: two workers may both make it, with the same result.
type shelf struct {
	invariants sync.Map // the *finished[relation.Any] of each *types.Named
	progress   sync.Map // the *finished[lemma.Progress] of each *ssa.Function
	sifted     sync.Map // the sifting of each question, so that a study which runs out of time is not lost
}

// finished holds the lemmas about one subject.
type finished[L any] struct {
	lemmas []L
	*basis
}

// A basis is what some lemmas say and rest on, for users.
type basis struct {
	says     []string // the lemmas, each with the places that establish it
	assumes  []string
	warnings []report.Warning
	rests    []*basis
}

func (b *basis) restOn(others ...*basis) {
	for _, other := range others {
		if other != nil && !slices.Contains(b.rests, other) {
			b.rests = append(b.rests, other)
		}
	}
}

// closure lists b and all that it rests on.
func (b *basis) closure() []*basis {
	all := basis{rests: []*basis{b}}
	for i := 0; i < len(all.rests); i++ {
		all.restOn(all.rests[i].rests...)
	}
	return all.rests
}

func appendNew[T comparable](list []T, more ...T) []T {
	for _, x := range more {
		if !slices.Contains(list, x) {
			list = append(list, x)
		}
	}
	return list
}

// A lender is the [lower.Lender] of one system. It records what the system has borrowed.
type lender struct {
	*check
	borrowed basis

	// These limit it to the layers below a study, and give the guesses of that study.
	noProgress bool
	owner      *types.Named
	invariants []relation.Any
	progress   map[*ssa.Function][]lemma.Progress
	reliedOn   []*ssa.Function // the keys of progress that it has lent
	// preconditions hold of the root.
	preconditions []relation.Any
}

func (l *lender) Cursor(fn *ssa.Function) *lemma.Cursor { return l.verifier.lowerer.Guesser.Cursor(fn) }

func (l *lender) Preconditions(*ssa.Function) []relation.Any { return l.preconditions }

func (l *lender) Progress(fn *ssa.Function) []lemma.Progress {
	if cursor := l.Cursor(fn); l.noProgress || cursor == nil || cursor.After == nil {
		return nil
	}
	guessed, studied := l.progress[fn]
	if l.shared = true; studied {
		l.reliedOn = appendNew(l.reliedOn, fn)
		return atReturn(guessed)
	}
	found := l.progressOf(fn)
	if len(atReturn(found.lemmas)) > 0 {
		l.borrowed.restOn(found.basis)
	}
	return atReturn(found.lemmas)
}

func (l *lender) ConsumesInRounds(fn *ssa.Function) bool {
	if l.noProgress || !slices.ContainsFunc(l.Progress(fn), func(p lemma.Progress) bool { return p.Implies(lemma.Progress{Move: lemma.NotBack, IfMore: true}) }) {
		return false
	}
	found := l.roundsOf(fn)
	l.borrowed.restOn(found)
	return found != nil
}

func atReturn(lemmas []lemma.Progress) []lemma.Progress {
	return slices.DeleteFunc(lemma.Strongest(lemmas), func(p lemma.Progress) bool { return p.Callee != nil })
}

func (l *lender) Invariants(t *types.Named, field int) []relation.Any {
	if l.shared = true; l.owner == t {
		return l.invariants
	} else if l.owner != nil || !reads(l.verifier.likelyInvariants(t), field) {
		return nil
	}
	found := l.invariantsOf(t)
	if reads(found.lemmas, field) || found.warnings != nil {
		l.borrowed.restOn(found.basis)
	}
	if !reads(found.lemmas, field) {
		return nil
	}
	return found.lemmas
}

// reads reports whether one of the invariants reads the field.
func reads(invariants []relation.Any, field int) bool {
	return slices.ContainsFunc(invariants, func(tests relation.Any) bool {
		return slices.ContainsFunc(relation.PathsOf(tests), func(p relation.Path) bool { return p.Fields[0] == field })
	})
}

// A sifting is the outcome of the check of a duty.
type sifting struct {
	broken   []bool // by the index of the guess
	coarse   bool   // a higher effort would follow more code
	assumes  []string
	borrowed basis
	reliedOn []*ssa.Function
}

// mostTermsSifted is the size of the largest system from which a lemma is sought.
const mostTermsSifted = 3 * mostGlancedAt / 2

// siftDuty finds out which of the n guesses of duty fn may break. question tells it from all other checks of fn.
func (l *lender) siftDuty(fn *ssa.Function, duty lower.Duty, n, effort int, question string) sifting {
	type key struct {
		fn, writer, callee *ssa.Function
		owner              *types.Named
		effort             int
		question           string
	}
	asked := key{fn, duty.Writer, duty.Callee, duty.Type, effort, question}
	if known, ok := l.verifier.shelf.sifted.Load(asked); ok {
		return known.(sifting)
	}
	out := sifting{broken: slices.Repeat([]bool{true}, n)}
	if l.interrupted() {
		return out
	}
	// No claim pays for a lemma, or its result would depend on whether another had asked first.
	ctx := limit.Without(l.ctx)
	sys, err := l.verifier.lowerer.LowerDuty(ctx, fn, duty, l, effort)
	if err == nil && sys.Size() <= mostTermsSifted {
		if broken, proved := engine.Sift(ctx, l.session, sys, engine.Options{Infer: true, Effort: engine.Quick}); proved {
			for i := range n {
				out.broken[i] = slices.Contains(broken, strconv.Itoa(i))
			}
			out.coarse, out.assumes, out.borrowed, out.reliedOn = sys.Leads.Coarse && sys.Size() <= mostWorkedOn, sys.Assumes, l.borrowed, l.reliedOn
		}
	}
	if !l.interrupted() {
		l.verifier.shelf.sifted.Store(asked, out)
	}
	return out
}

// interrupted reports whether the clock or a fault of the solver may have shaped an outcome, which must then not be kept.
func (c *check) interrupted() bool { return c.ctx.Err() != nil || c.session.Faults() != c.faults }

// absorb makes b rest on all that a check did.
func (b *basis) absorb(s sifting) {
	b.assumes = appendNew(b.assumes, s.assumes...)
	b.restOn(s.borrowed.rests...)
}

// without returns the guesses that are not broken.
func without[L any](guesses []L, broken []bool) (kept []L) {
	for i, guess := range guesses {
		if !broken[i] {
			kept = append(kept, guess)
		}
	}
	return kept
}

// place names fn with its line.
func (v *Verifier) place(fn *ssa.Function) string {
	pos := v.program.Fset.Position(fn.Pos())
	if !pos.IsValid() {
		return "the initializers of the package"
	}
	return fmt.Sprintf("%s (%s:%d)", fn.Name(), filepath.Base(pos.Filename), pos.Line)
}

func (v *Verifier) places(fns []*ssa.Function) string {
	var texts []string
	for _, fn := range fns {
		texts = append(texts, v.place(fn))
	}
	return strings.Join(texts, ", ")
}
