package concurrent

import (
	"go/token"
	"go/types"
	"regexp"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// This file holds the watches Deadlocks and Locks. A goroutine is stuck if it has no move, and no goroutine that
// has one, or may come to have one, can reach what it waits for. That is certain, and fails the run. A proof must also
// rule out that it waits for ever beside a goroutine that could release it, and never does: that is [Starving].

// keeping is the operation of the function's own goroutine once it has returned. It stands for the caller, and holds the results.
var keeping = &primitive{plan: func(*turn) {}}

// Results takes those of the function, and reports whether its goroutine stays to hold them.
func (b *builder) Results(s *exec.State, results exec.Value) bool {
	if b.Watch != Deadlocks || len(results) == 0 {
		return false
	}
	var t types.Type = b.Root.Signature.Results()
	leaves, private := b.Layout(t).Leaves, false
	for i, leaf := range leaves {
		private = private || leaf.Class == layout.Object && exec.IsPrivate(int(slices.Max(b.Cases(results[i]))))
	}
	switch {
	case !private || len(b.sources) == 1:
		return false
	case b.HandsOver || b.Observe != nil:
		b.noteGiven(&exec.Call{State: s, Args: []exec.Value{results}, Types: []types.Type{t}})
		s.Escape(results, t)
		return false
	}
	b.System.Leads.Kept = true
	pause(s, b.intern(operationKey{name: "keeping"}, keeping, func(op *operation) { op.leaves, op.pos = leaves, b.Root.Pos() }), results)
	return true
}

func (w *world) isKept() bool { return w.own() != nil && w.own().op.primitive == keeping }

// atMutex reports whether the goroutine is about to take a lock.
func (t *turn) atMutex() bool { return t.op.locks }

// isPending reports whether the goroutine waits for one of the others. A function that ends in select {} means to stay.
func (t *turn) isPending() bool {
	stays := t.op.primitive == communicating && len(t.op.cases) == 0 && t.goroutines[t.who].site == 0
	return t.op.waits && len(t.moves) == 0 && !t.answered && !stays && (!t.outside || t.waitsWithin())
}

// pendingBeyond lists the pending goroutines that none of the chosen ones can release, directly or through others.
func (at *situation) pendingBeyond(chosen func(*turn) bool) (pending []int) {
	if !slices.ContainsFunc(at.turns, (*turn).isPending) {
		return nil
	}
	in := at.influence()
	helps := make([]bool, len(at.turns))
	for i, t := range at.turns {
		helps[i] = t.op.primitive == keeping || chosen(t)
	}
	isHelped := func(t *turn) bool {
		return t.outside && slices.Contains(helps, true) || slices.ContainsFunc(t.objects, func(id int) bool {
			return in.public[id] || slices.ContainsFunc(in.reachers[id], func(other int) bool { return helps[other] })
		})
	}
	for grows := true; grows; {
		grows, pending = false, nil
		for i, t := range at.turns {
			switch {
			case helps[i] || !t.isPending():
			case isHelped(t):
				helps[i], grows = true, true
			default:
				pending = append(pending, i)
			}
		}
	}
	return pending
}

func (at *situation) stuck() []int {
	return at.pendingBeyond(func(t *turn) bool { return len(t.moves) > 0 || t.answered || t.outside && !t.waitsWithin() })
}

// starving gives the value of [Starving]. A wait does not count while a goroutine that could end it looks to the outside.
func (at *situation) starving() bool {
	switch {
	case at.Watch == Locks:
		waits := func(t *turn) bool { return t.atMutex() && !t.ready() }
		return slices.ContainsFunc(at.turns, waits) || at.root == rootReturned && at.heldLock() != nil
	case at.Role == Test && at.root > rootReturned, at.Role == Main && at.root != rootRunning:
		return false
	}
	return at.leaked || at.pendingBeyond(func(t *turn) bool {
		return t.outside && !t.waitsWithin() && (t.op.waits || t.op.hears || t.op.primitive == ringing)
	}) != nil
}

// heldLock returns a lock from outside that the run has taken and not released, or nil.
func (w *world) heldLock() *syncObject {
	if i := slices.IndexFunc(w.syncObjects, func(obj *syncObject) bool { return obj.takenAt.IsValid() }); i >= 0 {
		return w.syncObjects[i]
	}
	return nil
}

// mayEndProgram reports whether the goroutine is under way, and may be about to take all others with it.
func (t *turn) mayEndProgram() bool {
	if t.op.primitive == ceasing {
		return t.op.ends != exec.Returned && t.op.ends != exec.Goexited
	}
	return t.ready() && slices.ContainsFunc(t.goroutines[t.who].stack, func(f *exec.Frame) bool {
		return f.Panic != 0 || !f.Starts() && t.Program.InMainModule(f.Func.SSA) && t.Effects.Of(f.Func.SSA).Has(effects.Exits|effects.Panics)
	})
}

// failsTest takes the calls by which a test fails or is skipped: such a run owes nothing. A library that is handed the test may do so unseen.
func (b *builder) failsTest(c *exec.Call) bool {
	if b.Role != Test && !b.isTest() || c.Callee != nil && b.Program.InMainModule(c.Callee) {
		return false
	}
	called := c.Common.Method
	if c.Callee != nil {
		called, _ = c.Callee.Object().(*types.Func)
	}
	switch {
	case called == nil || called.Pkg() == nil:
	case called.Pkg().Path() == "testing" && failingMethod.MatchString(called.Name()):
		b.System.Assume(failingRunsAreExcused)
		c.Prune()
		return true
	case called.Pkg().Path() != "testing" && slices.ContainsFunc(c.Types, canFail):
		c.Check(c.GuessBool("whether " + c.Name() + " lets the test pass"))
	}
	return false
}

var failingMethod = regexp.MustCompile(`^((Error|Fatal|Skip)f?|Fail|(Fail|Skip)Now)$`)

func canFail(t types.Type) bool {
	method, _, _ := types.LookupFieldOrMethod(t, false, nil, "Errorf")
	return method != nil
}

// failure returns the end of the run if the watch has seen its fault, and otherwise nil.
func (at *situation) failure() *world {
	if at.Watch != Deadlocks && at.Watch != Locks || slices.ContainsFunc(at.turns, (*turn).mayEndProgram) {
		return nil
	}
	stuck := at.stuck()
	fail := func(pos token.Pos, text string) *world {
		w := at.clone()
		for _, i := range stuck {
			w.say(i, "waits here for ever"+at.forWhom(i))
		}
		w.end = &ending{exec.Failed, pos, text}
		return w
	}
	// Where the function waits for a goroutine that is stuck, the fault is more likely to be with that one.
	last := func() token.Pos { return at.position(at.goroutines[stuck[len(stuck)-1]]) }
	own := len(stuck) > 0 && at.goroutines[stuck[0]].site == 0
	switch {
	case at.Watch == Locks && own && len(at.turns) == 1 && at.turns[0].atMutex() && !at.leaked:
		return fail(last(), "this takes a lock that is still held, and waits for ever")
	case at.Watch == Locks && at.root == rootReturned && len(at.turns) == 0 && !at.leaked && at.heldLock() != nil:
		return fail(at.heldLock().takenAt, "the function returns without releasing the lock that this takes")
	case at.Watch == Locks:
	case own:
		return fail(last(), "deadlock: no goroutine that can still run will end this wait")
	case at.Role == Main || at.Role == Test && at.root != rootReturned:
	case stuck != nil:
		return fail(last(), "a goroutine leaks: no goroutine that can still run will end this wait")
	case at.leaked:
		return fail(at.leakedAt, "a goroutine leaks: no goroutine that can still run will end this wait")
	}
	return nil
}
