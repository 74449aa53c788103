package ts

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/smt/term"
)

// Slice removes what can influence no guard, letter or hint, and sets the Vars of
// every location and the Inputs of every transition. isInput tells inputs from state
// variables. The terms in keep count as read at their locations.
//
// Known facts are dropped when they speak of removed variables only. That is safe
// on both sides: it only adds values for which a proof or a counterexample must hold.
func (s *System) Slice(isInput func(*term.Term) bool, keep map[*Location][]*term.Term) {
	sl := slicer{System: s, isInput: isInput, live: make([]varSet, len(s.Locations))}
	into := make([][]*Location, len(s.Locations))
	for _, l := range s.Locations {
		sl.live[l.ID] = varSet{}
		sl.live[l.ID].add(keep[l]...)
		sl.live[l.ID].add(l.Loop.terms()...)
		for _, t := range l.Out {
			into[t.To.ID] = append(into[t.To.ID], l)
		}
	}
	sl.live[s.Start.ID].add(s.Init)
	queued := slices.Repeat([]bool{true}, len(s.Locations))
	for work := slices.Clone(s.Locations); len(work) > 0; {
		l := work[len(work)-1]
		work, queued[l.ID] = work[:len(work)-1], false
		if !sl.grow(l) {
			continue
		}
		for _, from := range into[l.ID] {
			if !queued[from.ID] {
				work, queued[from.ID] = append(work, from), true
			}
		}
	}
	for _, l := range s.Locations {
		sl.trim(l)
	}
}

type varSet map[*term.Term]bool

func (set varSet) add(terms ...*term.Term) {
	for _, t := range terms {
		for _, v := range t.Vars() {
			set[v] = true
		}
	}
}

func (set varSet) sorted() []*term.Term { return slices.SortedFunc(maps.Keys(set), term.ByID) }

// terms returns the terms of the hints and measures of l, which may be nil.
func (l *Loop) terms() (all []*term.Term) {
	if l == nil {
		return nil
	}
	for _, h := range l.Hints {
		if all = append(all, h.Rank...); h.Invariant != nil {
			all = append(all, h.Invariant)
		}
	}
	return append(all, l.Measures...)
}

type slicer struct {
	*System
	isInput func(*term.Term) bool
	live    []varSet
}

// grow adds what the transitions of l read to its live set, and reports whether those before it must look again.
func (sl *slicer) grow(l *Location) bool {
	live := sl.live[l.ID]
	before := len(live)
	for _, t := range l.Out {
		reads, _, _ := sl.reads(t)
		for v := range reads {
			if !sl.isInput(v) {
				live[v] = true
			}
		}
	}
	// A fact that links a live variable to others may carry a bound from them.
	sl.related(l.Known, live, func(v *term.Term) bool { return v.Sort == term.Int && v != sl.RunOn })
	return len(live) > before
}

// reads returns the variables and inputs that t needs, and the constraints on those inputs.
func (sl *slicer) reads(t *Transition) (reads varSet, known, allowed *term.Term) {
	reads = varSet{}
	reads.add(t.Guard)
	reads.add(t.Letter...)
	for v := range sl.live[t.To.ID] {
		if value, ok := t.Update[v]; ok {
			reads.add(value)
		} else if t.To.Loop == nil || v != t.To.Loop.Pending {
			reads[v] = true
		}
	}
	for size := -1; size != len(reads); {
		size = len(reads)
		allowed = sl.relatedFacts(t.Allowed, reads)
		known = sl.relatedFacts(t.Known, reads)
	}
	return reads, known, allowed
}

// related returns the conjuncts of t that mention a linking variable of set, and adds their variables to it.
func (sl *slicer) related(t *term.Term, set varSet, links func(*term.Term) bool) *term.Term {
	var kept []*term.Term
	for _, c := range t.Conjuncts() {
		if slices.ContainsFunc(c.Vars(), func(v *term.Term) bool { return set[v] && links(v) }) {
			kept = append(kept, c)
			set.add(c)
		}
	}
	return sl.Terms.And(kept...)
}

// relatedFacts keeps the facts about inputs in set, and those that need no variable outside it.
func (sl *slicer) relatedFacts(known *term.Term, set varSet) *term.Term {
	return sl.Terms.And(sl.related(known, set, sl.isInput), sl.within(known, set))
}

func (sl *slicer) within(t *term.Term, set varSet) *term.Term {
	return sl.Terms.And(slices.DeleteFunc(slices.Clone(t.Conjuncts()), func(c *term.Term) bool {
		return slices.ContainsFunc(c.Vars(), func(v *term.Term) bool { return !set[v] })
	})...)
}

func (sl *slicer) trim(l *Location) {
	live := sl.live[l.ID]
	for _, t := range l.Out {
		var reads varSet
		reads, t.Known, t.Allowed = sl.reads(t)
		t.Inputs = slices.DeleteFunc(reads.sorted(), func(v *term.Term) bool { return !sl.isInput(v) })
		maps.DeleteFunc(t.Update, func(v, _ *term.Term) bool { return !sl.live[t.To.ID][v] })
		if t.Far != nil {
			t.Far = sl.within(t.Far, reads)
		}
	}
	l.Known = sl.within(l.Known, live)
	l.Vars = live.sorted()
	if l.Loop != nil {
		l.Vars = slices.DeleteFunc(l.Vars, func(v *term.Term) bool { return v == l.Loop.Pending })
		l.Loop.Carried = slices.DeleteFunc(l.Loop.Carried, func(v *term.Term) bool { return !live[v] })
	}
}

// DropUnusedInfo forgets what is known of the variables that a slice has removed.
func (s *System) DropUnusedInfo() {
	used := varSet{}
	for _, l := range s.Locations {
		used.add(l.Vars...)
		for _, t := range l.Out {
			used.add(t.Inputs...)
		}
	}
	maps.DeleteFunc(s.Info, func(v *term.Term, _ VarInfo) bool { return !used[v] })
	maps.DeleteFunc(s.Names, func(t *term.Term, _ string) bool {
		return slices.ContainsFunc(t.Vars(), func(v *term.Term) bool { return !used[v] })
	})
}
