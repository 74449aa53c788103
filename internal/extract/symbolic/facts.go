package symbolic

import (
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Facts holds what one step has recorded about its inputs. The zero value holds none.
type Facts struct {
	tb                  *term.Table
	known, allowed, far []*ts.Fact
	stated              []*ts.Fact // known and allowed, in order
}

// Stated lists the facts behind [Facts.Known] and [Facts.Allowed], in order. It must not be changed.
func (fs *Facts) Stated() []*ts.Fact { return slices.Clip(fs.stated) }

// languageRules is the origin of the facts that nothing else states.
var languageRules = ts.Provenance{Source: "fairprove's model of Go"}

// Citing runs f, and gives origin to the facts that it records.
func (d *Domain) Citing(origin ts.Provenance, f func()) {
	outer := d.origin
	defer func() { d.origin = outer }()
	d.origin = origin
	f()
}

// Records reports whether there is anything for [Facts.Known], [Facts.Allowed] or [Facts.Far].
func (fs *Facts) Records() bool { return len(fs.known)+len(fs.allowed)+len(fs.far) > 0 }

// NoteCounter records that x may run on past the limits of the machine, and is far from them in a counterexample.
func (s *State) NoteCounter(x *term.Term) {
	facts := s.domain.step.facts
	facts.far = append(facts.far, &ts.Fact{When: s.Path, Holds: s.tb.In(x, farFromLimit)})
}

// AssumeOfApprox records a fact about approximate inputs that holds whenever a real run gets here.
func (s *State) AssumeOfApprox(holds *term.Term) { s.record(&s.domain.step.facts.known, holds) }

// ConstrainInput limits the values that may be picked for inputs here. Some must remain.
func (s *State) ConstrainInput(holds *term.Term) { s.record(&s.domain.step.facts.allowed, holds) }

func (s *State) record(list *[]*ts.Fact, holds *term.Term) {
	if holds = s.Decide(holds); !holds.IsTrue() {
		fact, facts := &ts.Fact{When: s.Path, Holds: holds, Provenance: s.domain.origin}, s.domain.step.facts
		fact.Pos = s.position()
		*list, facts.stated = append(*list, fact), append(facts.stated, fact)
		s.Facts = s.tb.And(s.Facts, holds)
	}
}

// Known returns what the step knows of its approximate inputs, less what has no bearing under guard.
// It holds whether or not guard does, since a counterexample assumes it in order to show the guard.
func (fs *Facts) Known(guard *term.Term) *term.Term { return fs.under(guard, fs.known, false) }

// Allowed is like Known, for the limits on picked inputs. Simplified by guard, they could lose
// their link to the inputs that matter, and be sliced away.
func (fs *Facts) Allowed(guard *term.Term) *term.Term { return fs.under(guard, fs.allowed, false) }

// Far returns the condition that no counter is near the limit of the machine, in a form that holds under guard.
func (fs *Facts) Far(guard *term.Term) *term.Term { return fs.under(guard, fs.far, true) }

func (fs *Facts) under(guard *term.Term, facts []*ts.Fact, assumeGuard bool) *term.Term {
	tb := fs.tb
	var all []*term.Term
	for _, f := range facts {
		_, open := partition(f.When, guard)
		if slices.ContainsFunc(open, func(c *term.Term) bool { return guard.HasConjunct(tb.Not(c)) }) {
			continue
		}
		when := f.When
		if assumeGuard {
			when = tb.And(open...)
		}
		for _, c := range f.Holds.Conjuncts() {
			all = append(all, tb.Implies(when, c))
		}
	}
	return tb.And(all...)
}
