package concurrent

import (
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// claim is what the atoms can see.
type claim struct {
	atoms     []ltl.Atom
	subjects  []*subject
	subjectOf map[ltl.Atom]int
	observed  []*program.Expr
	// observer is the function's own goroutine, while another runs.
	observer *goroutine

	namesLocks, watchesWaits, watchesFinish bool
}

func (b *builder) readAtoms() error {
	b.subjectOf = map[ltl.Atom]int{}
	for _, text := range b.Atoms {
		atom, err := ltl.ParseAtom(text)
		if err != nil {
			return err
		}
		b.atoms = append(b.atoms, atom)
		if isOfWatch(atom) {
			b.Eventual = false
			continue
		}
		b.watchesWaits = b.watchesWaits || atom.Kind == ltl.Waiting
		b.watchesFinish = b.watchesFinish || atom.Kind == ltl.Finished
		b.Eventual = b.Eventual && (atom.Kind == ltl.Exited || atom.Kind == ltl.Finished)
		switch {
		case atom.Kind == ltl.Expr:
			b.observed = append(b.observed, b.Spec().Atoms[text])
		case atom.Kind > ltl.Call && atom.Arg != "":
			b.addSubject(atom)
		}
	}
	if b.Watched = append(b.Watched, b.observed...); len(b.observed) > 0 {
		b.Observe, b.KeepFrame = b.observe, true
	}
	return nil
}

func (b *builder) observe(s *exec.State) []*term.Term {
	stack, frozen := s.Stack, s.Frozen
	if b.observer != nil {
		stack, frozen = b.observer.stack, b.observer.frozen
	}
	if len(stack) == 0 || stack[0].Descended {
		return frozen
	}
	values := make([]*term.Term, len(b.observed))
	for i, e := range b.observed {
		values[i] = s.Satisfies(e, s.FrameScope(stack[0]))
	}
	return values
}

// watchedChannel returns the state of the channel of subject i, or nil. What the claim reads is no part of a footprint.
func (w *world) watchedChannel(i int) (ch *syncObject) {
	if at := w.watches[i].at; at != nil {
		w.logged(func() { ch = w.channelAt(at) })
	}
	return ch
}

// names reports whether subject i is the channel ch, which is written spelling.
func (w *world) names(i int, ch *syncObject, spelling string) bool {
	if sub := w.subjects[i]; sub.expr == nil {
		return sub.Arg == spelling
	} else if w.watches[i].lost || w.mayBeOwn(i, ch) {
		w.loseSight(i)
	}
	return sameObject(w.watchedChannel(i), ch)
}

// watched reports whether an atom of the given kind denotes ch.
func (w *world) watched(kind ltl.AtomKind, ch *syncObject) bool {
	for i, sub := range w.subjects {
		if sub.Kind == kind && sub.expr != nil && w.names(i, ch, "") {
			return true
		}
	}
	return false
}

// eventsOf lists the atoms that fire when c passes a value on ch.
func (w *world) eventsOf(c commCase, ch *syncObject) (atoms []string) {
	kind := ltl.Recv
	if c.value != nil {
		kind = ltl.Send
	}
	for i, sub := range w.subjects {
		if sub.Kind == kind && w.names(i, ch, c.spelling) {
			atoms = append(atoms, sub.String())
		}
	}
	return atoms
}

// letter gives the state atoms in the situation. All events are false in it.
func (at *situation) letter() []*term.Term {
	var observed exec.Value
	if at.Observe != nil {
		at.observer = at.own()
		at.Aside("observe", func() { observed = at.s.Observed() })
	}
	letter := make([]*term.Term, len(at.atoms))
	for i, atom := range at.atoms {
		holds, k := false, at.subjectOf[atom]
		switch atom.Kind {
		case ltl.Expr:
			letter[i], observed = observed[0], observed[1:]
			continue
		case ltl.Returned:
			holds = at.root == rootReturned
		case ltl.Panicked:
			holds = at.root == rootPanicked
		case ltl.Exited:
			holds = at.root != rootRunning
		case ltl.Finished:
			holds = at.finished()
		case ltl.Waiting:
			holds = atom == Starving && at.starving() ||
				!isOfWatch(atom) && (at.waits && (atom.Arg == "" || slices.Contains(at.turns[0].awaits, k)) || at.awaitsOtherSide(atom))
		case ltl.Held:
			holds = at.watches[k].held > 0
		case ltl.Closed:
			holds = at.closedSubject(k)
		}
		letter[i] = at.tb.Bool(holds)
	}
	return letter
}

// seesClosed reports whether subject k is a closed atom that holds.
func (w *world) seesClosed(k int) bool {
	return w.subjects[k].Kind == ltl.Closed && w.isClosed(w.watchedChannel(k))
}

func (at *situation) closedSubject(k int) bool {
	if at.watches[k].at != nil {
		return at.seesClosed(k)
	}
	if at.watches[k].lost {
		at.loseSight(k)
	} else if at.subjects[k].expr == nil {
		at.giveUp(at.Root.Pos(), "closed(%s) names a variable of an inner block, which stands for no one channel", at.subjects[k].Arg)
	}
	return false
}

// finished reports whether no goroutine is left, nor any to come.
func (w *world) finished() bool {
	return w.root != rootRunning && !w.leaked && len(w.crowds) == 0 && !slices.ContainsFunc(w.goroutines, func(g *goroutine) bool {
		return g.op != w.departed && (g.op.primitive != ringing || w.mayRing(g))
	})
}

// where gives the position of the first goroutine that has one.
func (w *world) where() token.Pos {
	for _, g := range w.goroutines {
		if len(g.stack) > 0 && g.op != w.departed {
			return w.position(g)
		}
	}
	return w.Root.Pos()
}
