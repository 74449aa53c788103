package concurrent

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A turn is what one goroutine can do in one case of a world.
type turn struct {
	*world
	who  int
	op   *operation
	args exec.Value

	moves []move
	// footprint holds what was read to find them.
	footprint
	meets []meeting
	// channels holds the channel of each case.
	channels []*syncObject
	// timers holds the timers that would let it proceed if they fired.
	timers []timerID
	// answered says that another goroutine has a move in which this one takes part.
	answered bool
	// credible is the condition that the operation is known well enough to be part of a counterexample.
	credible *term.Term
	// awaits holds the subjects of the waiting atoms that it is at.
	awaits []int
}

// A move is one way for a goroutine to go on.
type move struct {
	apply func(*world)
	// forced says that a fair run cannot put it off for ever. The others are the environment's, or a timer's.
	forced bool
	// late says that what enables it is under way, so that the goroutine may also find that it is not enabled yet.
	late bool
	// owed is 1 + the index of a fairness constraint of its own, which is requested while it is offered.
	owed int
	// leftMover says that making it before any move of another goroutine, instead of after, loses no run.
	leftMover bool
	// choice is 1 + the index of the case of a select that it takes.
	choice int
	// partner is 1 + the index of the goroutine that it meets, and theirs the choice of that one.
	partner, theirs int
	// timed says that a timer has to fire for it.
	timed bool
}

func (t *turn) offer(m move) { t.moves = append(t.moves, m) }

// only offers a move that is always enabled.
func (t *turn) only(apply func(*world)) { t.offer(move{forced: true, apply: apply}) }

// movesLeft marks the moves that t has as left movers.
func (t *turn) movesLeft() {
	for i := range t.moves {
		t.moves[i].leftMover = true
	}
}

// returns offers a move that is always enabled and only gives results.
func (t *turn) returns(results ...*term.Term) { t.only(func(w *world) { w.finish(t.who, results...) }) }

// fails offers a run-time error.
func (t *turn) fails(why string) { t.only(func(w *world) { w.fault(t.who, why) }) }

// panics offers a call of panic by the library.
func (t *turn) panics(why string) { t.only(func(w *world) { w.panic(t.who, why) }) }

// touchPointer records that the moves depend on what p points to, and reports whether that is private.
func (t *turn) touchPointer(p exec.Pointer) (exec.Pointer, bool) {
	id, private := t.privateObject(p.Object)
	if p.Address = t.settled(p.Address); private {
		p.Object = t.tb.Int(int64(id))
		t.touch(id)
	} else {
		t.touchOutside()
	}
	return p, private
}

// doubt records that object may be one of which unknown code knows more than the model does.
func (t *turn) doubt(object *term.Term, what string) {
	t.doubtUnless(t.tb.Eq(object, t.tb.Int(exec.EntryObject)), what)
}

// doubtUnless keeps counterexamples to the states where sure holds.
func (t *turn) doubtUnless(sure *term.Term, what string) {
	if !t.s.Decide(sure).IsTrue() {
		t.credible = t.tb.And(t.credible, t.tb.Or(sure, t.as(t.who).GuessBool(what)))
	}
}

func (w *world) plan(i int) *turn {
	g := w.goroutines[i]
	t := &turn{world: w, who: i, op: g.op, args: g.operands, credible: w.tb.True}
	t.footprint = w.logged(func() { g.op.plan(t) })
	return t
}

// ready reports whether the goroutine can proceed with no help from the environment or from time.
func (t *turn) ready() bool {
	return t.answered || slices.ContainsFunc(t.moves, func(m move) bool { return m.forced })
}

// A situation is one case of a world, with what each goroutine can do in it.
type situation struct {
	*world
	turns []*turn
	// ambient holds the moves that the environment makes by itself.
	ambient []move
	// requests holds the fairness constraints that every transition from here requests.
	requests []int
	waits    bool // the function's own goroutine is waiting
}

// situations divides w into the cases in which it is known who can move.
func (b *builder) situations(w *world) (all []*situation) {
	made := map[*world]*situation{}
	for _, c := range w.cases("plan", identity{}, func(w *world) { made[w] = w.situation() }) {
		all = append(all, made[c])
	}
	return all
}

func (w *world) situation() *situation {
	w.drawVolatile()
	w.closeFromTheStart()
	w.stepForward()
	at := &situation{world: w}
	for i := range w.goroutines {
		at.turns = append(at.turns, w.plan(i))
	}
	at.pair()
	for _, t := range at.turns {
		t.addDefault()
		t.doubtConventions()
		t.doubtPeers()
	}
	at.offerRest()
	if own := w.own(); own != nil && w.watchesWaits && own.op.waits {
		at.parkOwn(at.turns[0], own)
	}
	for i, t := range at.turns {
		if t.ready() && (len(at.turns) > 1 || len(w.subjects) > 0 || len(w.crowds) > 0) {
			at.requests = append(at.requests, w.turnConstraint(w.goroutines[i]))
		}
		at.requestFor(t)
	}
	at.watchClosing()
	at.offerEnds()
	return at
}

// requestFor requests the constraints of the timers and the moves that t waits for.
func (at *situation) requestFor(t *turn) {
	for _, timer := range t.timers {
		at.requests = append(at.requests, at.timerConstraint(timer))
	}
	for _, m := range t.moves {
		if m.owed > 0 {
			at.requests = append(at.requests, m.owed-1)
		}
	}
}

// parkOwn lets the function's own goroutine find that it has to wait, which is when `waiting` becomes true.
func (at *situation) parkOwn(t *turn, own *goroutine) {
	if at.waits = own.parked && (!t.ready() || t.contended()); at.waits && t.op.primitive != endingTest && t.op.primitive != awaitingRest {
		t.findAwaited()
	}
	if !own.parked && (!t.ready() || t.contended()) {
		t.only(func(w *world) { w.edit(0).parked = true })
	}
}

// A constraintKey names a fairness constraint.
type constraintKey struct {
	text   string
	who    identity
	op     *operation
	choice int
}

func (b *builder) constraint(key constraintKey) int {
	index, ok := b.constraints[key]
	if !ok {
		index = len(b.System.Fairness)
		b.constraints[key], b.System.Fairness = index, append(b.System.Fairness, ts.Fairness{Text: key.text})
	}
	return index
}

// fairIdentity tells apart the goroutines to which fairness is owed. Those that may be
// counted have no lasting identity: fairness is owed to those at one point as a whole.
func (b *builder) fairIdentity(g *goroutine) identity {
	if b.counts(g) {
		return identity{g.site, -1 - b.shapeOf(g).control}
	}
	return g.identity
}

func (b *builder) turnConstraint(g *goroutine) int {
	key := constraintKey{text: "the scheduler is fair: it does not starve a goroutine that can run", who: b.fairIdentity(g)}
	if b.counts(g) {
		key.op = g.op
	}
	return b.constraint(key)
}

func (b *builder) caseConstraint(g *goroutine, choice int) int {
	return b.constraint(constraintKey{"select is fair: a case that is ready again and again is taken", b.fairIdentity(g), g.op, choice})
}

// excuseConstraint rules out that g stays for ever in the loops of libraries. Each other step or loop of g grants it.
func (b *builder) excuseConstraint(g *goroutine) int {
	who := g.identity
	if b.counts(g) {
		who.number = 0
	}
	return b.constraint(constraintKey{text: "the loops of the library functions that it calls end", who: who})
}

func (b *builder) timerConstraint(timer timerID) int {
	return b.constraint(constraintKey{text: "a timer that is not stopped fires in the end", who: identity(timer)})
}

// fairness returns the constraints that the move m of goroutine i requests and grants.
func (at *situation) fairness(i int, m move) (requests, grants []int) {
	requests = slices.Clone(at.requests)
	partner := m.partner - 1
	side := func(i, other, choice int) {
		g := at.goroutines[i]
		if grants = append(grants, at.turnConstraint(g)); g.op.primitive == looping && g.stack[len(g.stack)-1].Excused {
			requests = append(requests, at.excuseConstraint(g))
			if !at.excuses {
				at.excuses = true
				at.Learn()
			}
		} else if at.excuses {
			grants = append(grants, at.excuseConstraint(g))
		}
		if len(g.op.cases) < 2 || choice == 0 {
			return
		}
		grants = append(grants, at.caseConstraint(g, choice))
		for _, ready := range at.readyCases(i, other) {
			requests = append(requests, at.caseConstraint(g, ready))
		}
	}
	if m.owed > 0 {
		grants = append(grants, m.owed-1)
	}
	if i >= 0 {
		side(i, partner, m.choice)
	}
	if partner >= 0 {
		side(partner, i, m.theirs)
	}
	return requests, grants
}

// readyCases lists the cases of goroutine i that are sure to be ready when it meets other, or nobody if that is negative.
// A third goroutine may always be a moment late, so its cases do not count. If it waits, it is owed a move anyway.
func (at *situation) readyCases(i, other int) (choices []int) {
	for _, m := range at.turns[i].moves {
		if m.forced && m.choice > 0 && m.choice <= len(at.turns[i].op.cases) && (m.partner == 0 || m.partner == other+1) {
			choices = append(choices, m.choice)
		}
	}
	if other >= 0 {
		for _, m := range at.turns[other].moves {
			if m.partner == i+1 {
				choices = append(choices, m.theirs)
			}
		}
	}
	return choices
}
