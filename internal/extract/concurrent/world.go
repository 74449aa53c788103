package concurrent

import (
	"cmp"
	"fmt"
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A world is the state of all goroutines, and how the transition that is being made came to it.
type world struct {
	*builder
	// s holds the memory and the facts. Its path is always true.
	s           *exec.State
	goroutines  []*goroutine
	crowds      []crowd
	syncObjects []*syncObject
	tests       []test  // replaced, and never changed in place
	watches     []watch // one for each of builder.subjects
	root        rootState
	// leaked is set once a goroutine that can never move again has been dropped.
	leaked   bool
	leakedAt token.Pos
	// silent says that no alarm will ever ring, and overdrawn that the counter of a WaitGroup is out of its range.
	silent, overdrawn bool

	journey
	script []bool // the answers of decide
	asked  int
	log    *footprint // if set, it gets what is touched
}

// rootState tells how far the function's own goroutine is.
type rootState uint8

const (
	rootRunning rootState = iota
	rootReturned
	rootPanicked
	rootExited // in another way
)

// A journey is the part of a transition that has been made.
type journey struct {
	guard  *term.Term
	legs   []leg
	events [][]string // the atoms of each letter that it fires
	grants []int
	// end is set if the transition ends the run.
	end *ending
	// heads holds the loop heads that it went through.
	heads []passage
	// sections holds those that are under way. It is replaced, and never changed in place.
	sections []section
	// atExit says that data decided on the way whether a loop goes on.
	atExit bool
	// ranCode says that a goroutine may have gone further than to take the results of its operation.
	ranCode bool
	rounds
}

// A leg is a stretch of a journey, made by one goroutine.
type leg struct {
	who  identity
	step *exec.Step
}

// An ending is the end of a run.
type ending struct {
	kind exec.StopKind
	pos  token.Pos
	text string
}

// An identity tells a goroutine from the others for as long as it lives.
type identity struct {
	site   int // the index of the statement that started it, or 0 for the function's own
	number int
}

func compareIdentities(a, b identity) int { return cmp.Or(a.site-b.site, a.number-b.number) }

// A goroutine is a stack that is stopped before an operation. It is immutable once a world is cloned.
type goroutine struct {
	identity
	stack    []*exec.Frame
	op       *operation
	operands exec.Value
	// parked says that it has found that op cannot proceed, and announced that it has made the first of the two moves of op.
	parked, announced bool
	// sleepsOn points to the list of the sync.Cond that it has joined, and woken says that a signal has reached it.
	sleepsOn exec.Value
	woken    bool
	// frozen holds the observed values where the function's own frame is gone.
	frozen exec.Value

	// then, if set, is what it does first when it runs on, which is in this transition.
	then  func(*exec.State)
	moved bool
	// stays says that its next move cannot be fused with this transition.
	stays bool
	// from is set on a member of a crowd that has stepped forward in case it can move.
	from *class
	role
	// owes holds the memory and the address of the shared group on which a worker has yet to call Done.
	owes exec.Value
	// arriving says that it is a client that has just been started. See arrivals.go.
	arriving bool
	// counted says that it has been in a crowd.
	counted bool

	shape *stackShape // made on demand
}

func (w *world) clone() *world {
	c := *w
	c.s = w.s.Clone()
	c.goroutines, c.syncObjects, c.watches, c.crowds = slices.Clone(w.goroutines), slices.Clone(w.syncObjects), slices.Clone(w.watches), slices.Clone(w.crowds)
	c.legs, c.events, c.grants, c.heads = slices.Clip(w.legs), slices.Clip(w.events), slices.Clip(w.grants), slices.Clip(w.heads)
	c.script, c.asked, c.log = nil, 0, nil
	return &c
}

// edit returns goroutine i, ready to be changed.
func (w *world) edit(i int) *goroutine {
	g := *w.goroutines[i]
	w.goroutines[i] = &g
	return &g
}

// as returns the state as goroutine i sees it.
func (w *world) as(i int) *exec.State {
	w.s.Stack = slices.Clone(w.goroutines[i].stack)
	return w.s
}

// own returns the function's own goroutine, or nil if nothing is left of it.
func (w *world) own() *goroutine {
	if len(w.goroutines) > 0 && w.goroutines[0].site == 0 {
		return w.goroutines[0]
	}
	return nil
}

// cases calls f on a copy of w for each way in which its calls of decide can come out.
// What f draws and learns goes on the account of who.
func (w *world) cases(name string, who identity, f func(*world)) (all []*world) {
	for scripts := [][]bool{nil}; len(scripts) > 0; {
		c, given := w.clone(), scripts[len(scripts)-1]
		scripts, c.script = scripts[:len(scripts)-1], given
		c.legs = append(c.legs, leg{who, w.Aside(name, func() { f(c) })})
		for i := len(given); i < len(c.script); i++ {
			scripts = append(scripts, append(c.script[:i:i], false))
		}
		if !c.guard.IsFalse() {
			all = append(all, c)
		}
	}
	return all
}

// decide gives the truth of cond in the case at hand.
func (w *world) decide(cond *term.Term) bool {
	if cond = w.s.Decide(cond); cond.IsConst() {
		return cond.IsTrue()
	}
	if w.asked == len(w.script) {
		w.script = append(slices.Clip(w.script), true)
	}
	holds := w.script[w.asked]
	if w.asked++; !holds {
		cond = w.tb.Not(cond)
	}
	w.require(cond)
	return holds
}

// require limits the transition to the states where cond holds.
func (w *world) require(cond *term.Term) {
	if cond = w.s.Decide(cond); !cond.IsTrue() {
		w.guard, w.s.Facts = w.tb.And(w.guard, cond), w.tb.And(w.s.Facts, cond)
	}
}

// settled returns the arm of t that the case at hand selects.
func (w *world) settled(t *term.Term) *term.Term {
	for t.Op == term.OpIte {
		if w.decide(t.Args[0]) {
			t = t.Args[1]
		} else {
			t = t.Args[2]
		}
	}
	return t
}

// privateObject returns the private object that the leaf t names in the case at hand, if it names one.
func (w *world) privateObject(t *term.Term) (int, bool) {
	cases := w.Cases(t)
	for i, c := range cases {
		if exec.IsPrivate(int(c)) && (i == len(cases)-1 && exec.IsPrivate(int(cases[0])) || w.decide(w.tb.Eq(t, w.tb.Int(c)))) {
			return int(c), true
		}
	}
	return 0, false
}

func (w *world) isZero(t *term.Term) bool { return w.decide(w.tb.Eq(t, w.tb.Zero)) }

// resume lets goroutine i run on, starting with then.
func (w *world) resume(i int, then func(*exec.State)) {
	w.ranCode = true
	w.wake(i, then)
}

func (w *world) wake(i int, then func(*exec.State)) {
	g := w.edit(i)
	g.then, g.moved, g.stays, g.parked, g.announced, g.arriving = then, true, false, false, false, false
}

// announce ends the first of the two moves of the operation of goroutine i.
func (w *world) announce(i int) {
	g := w.edit(i)
	g.announced, g.moved = true, true
}

// finish completes the operation of goroutine i with the given results.
func (w *world) finish(i int, results ...*term.Term) {
	w.wake(i, func(s *exec.State) {
		s.Resume(results)
		w.yield(s)
	})
}

// yield lets others come first if the claim can see what s does next.
func (b *builder) yield(s *exec.State) {
	if b.stepwise() {
		s.Pause(b.running.key)
	}
}

// stepwise reports whether the claim can see the code between operations: it may change
// an observed value, or bring a goroutine to where another no longer waits for it.
func (b *builder) stepwise() bool { return len(b.observed) > 0 || b.watchesWaits }

// fault makes the operation of goroutine i fail with a run-time error.
func (w *world) fault(i int, why string) {
	w.say(i, "panics: "+why)
	w.resume(i, (*exec.State).Fault)
}

// panic makes the operation of goroutine i call panic.
func (w *world) panic(i int, why string) {
	w.say(i, "panics: "+why)
	w.resume(i, func(s *exec.State) { s.Raise(exec.Explicit, s.NewError()) })
}

// giveUp ends the run at something that is not modelled.
func (w *world) giveUp(pos token.Pos, format string, args ...any) {
	w.end = &ending{exec.Unmodelled, pos, fmt.Sprintf(format, args...)}
}

// say adds what goroutine i does at its line to the trail.
func (w *world) say(i int, text string) { w.sayAt(i, w.position(w.goroutines[i]), text) }

func (w *world) sayAt(i int, pos token.Pos, text string) {
	mark := exec.Mark{Pos: pos, When: w.tb.True, Text: text}
	w.legs = append(w.legs, leg{w.goroutines[i].identity, &exec.Step{Trail: []exec.Mark{mark}}})
}

// position gives the innermost line of g in the main module.
func (b *builder) position(g *goroutine) token.Pos {
	if g.op != nil && g.op.pos.IsValid() {
		return g.op.pos
	}
	if pos := b.shapeOf(g).pos; pos != b.Root.Pos() || g.site == 0 {
		return pos
	}
	return b.sources[g.site].from
}
