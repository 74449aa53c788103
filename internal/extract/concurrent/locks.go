package concurrent

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// A lock or wait group that only the function's goroutines can reach keeps its counts in its own
// fields, so that a copy of it has them too. For any other, a sync object counts what those goroutines have done.

// The indexes of the counts of a lock. A wait group has the first only.
const (
	writers = iota // that hold it or wait for its readers
	readers
)

// A lock is a mutex or a wait group in one case of a world.
type lock struct {
	at     exec.Pointer
	of     types.Type
	shared *syncObject // nil if it is private
	counts exec.Value
}

func init() {
	for _, name := range []string{"(*sync.Mutex).", "(*sync.RWMutex).", "(sync.Locker)."} {
		primitives[name+"Lock"] = &primitive{tracks: 1, waits: true, locks: true, plan: withLock(planLock)}
		primitives[name+"TryLock"] = &primitive{tracks: 1, plan: withLock(func(t *turn, l lock) { planTry(t, l, writers) })}
		primitives[name+"Unlock"] = &primitive{tracks: 1, plan: withLock(func(t *turn, l lock) { planUnlock(t, l, writers) })}
	}
	primitives["(*sync.RWMutex).RLock"] = &primitive{tracks: 1, waits: true, locks: true, plan: withLock(planReadLock)}
	primitives["(*sync.RWMutex).TryRLock"] = &primitive{tracks: 1, plan: withLock(func(t *turn, l lock) { planTry(t, l, readers) })}
	primitives["(*sync.RWMutex).RUnlock"] = &primitive{tracks: 1, plan: withLock(func(t *turn, l lock) { planUnlock(t, l, readers) })}
}

func withLock(plan func(*turn, lock)) func(*turn) {
	return func(t *turn) {
		if t.op.callee == nil {
			t.planOn(t.lock(exec.AsPointer(t.args[1:]), nil), plan)
		} else if p := exec.AsPointer(t.args); t.isZero(p.Address) {
			t.fails("nil pointer")
		} else {
			t.planOn(t.lock(p, layout.Elem(t.op.types[0])), plan)
		}
	}
}

// countLeaves gives the leaves of a lock or wait group of type t that hold its counts: those of its semaphores.
func (b *builder) countLeaves(t types.Type) (leaves []int) {
	for i, leaf := range b.Layout(t).Leaves {
		if name := leaf.Name(""); name == ".sema" || name == ".mu.sema" || name == ".writerSem" || name == ".readerSem" {
			leaves = append(leaves, i)
		}
	}
	return leaves
}

// isCount reports whether field is one of the semaphores that hold counts.
func isCount(field *types.Var) bool {
	if field == nil || field.Pkg() == nil || field.Pkg().Path() != "sync" && field.Pkg().Path() != "internal/sync" {
		return false
	}
	return field.Name() == "sema" || field.Name() == "writerSem" || field.Name() == "readerSem"
}

func (t *turn) lock(p exec.Pointer, of types.Type) lock {
	p, private := t.touchPointer(p)
	l := lock{at: p, of: of, counts: exec.Value{t.tb.Zero, t.tb.Zero}}
	if private {
		v := t.as(t.who).Load(p, of)
		for i, leaf := range t.countLeaves(of) {
			l.counts[i] = v[leaf]
		}
		return l
	}
	l.at.Object = t.settled(p.Object)
	if slices.Contains(t.Cases(l.at.Object), exec.WildObject) && t.decide(t.tb.Eq(l.at.Object, t.tb.Int(exec.WildObject))) {
		t.giveUp(t.position(t.goroutines[t.who]), "it is not known which lock this is, as it is reached through unsafe")
	}
	l.shared = &syncObject{kind: aLock, object: outsideObject, address: p.Address, counts: l.counts, memory: t.memoryOf(l.at.Object)}
	for _, obj := range t.syncObjects {
		if obj.kind == aLock && t.isSameLock(l, obj) {
			l.shared, l.counts = obj, obj.counts
			break
		}
	}
	return l
}

// memory says where a shared lock is. What has escaped is apart from what was there at entry, though addresses may coincide.
type memory uint8

const (
	atEntry memory = iota
	escaped
	eitherMemory
)

func (b *builder) memoryOf(object *term.Term) memory {
	switch {
	case object == b.tb.Int(exec.ForeignObject):
		return escaped
	case b.rigid(object) || !slices.Contains(b.Cases(object), exec.ForeignObject):
		return atEntry
	}
	return eitherMemory
}

// isSameLock reports whether the shared lock l is obj. One from unknown code may be one that the function has let go of.
func (t *turn) isSameLock(l lock, obj *syncObject) bool {
	same, mine := t.tb.Eq(obj.address, l.at.Address), l.shared.memory
	switch {
	case (mine == escaped) == (obj.memory == escaped):
		isSame := t.decide(same)
		if isSame {
			t.doubtAlias(same)
		}
		return isSame
	case mine == atEntry || obj.memory == atEntry:
		return false
	case mine == eitherMemory:
		same = t.tb.And(same, t.tb.Eq(l.at.Object, t.tb.Int(exec.ForeignObject)))
	}
	return t.decide(t.tb.And(same, t.as(t.who).GuessBool("whether a lock is one that the function has let go of")))
}

// add changes a count of l.
func (w *world) add(l lock, which int, delta *term.Term) {
	sum := w.tb.Add(l.counts[which], delta)
	if l.shared == nil {
		v := w.s.Load(l.at, l.of)
		v[w.countLeaves(l.of)[which]] = sum
		w.s.Store(l.at, l.of, v)
		return
	}
	obj := w.change(l.shared)
	if obj.counts[which] = sum; obj.counts[writers] == w.tb.Zero && obj.counts[readers] == w.tb.Zero {
		w.syncObjects = slices.DeleteFunc(w.syncObjects, func(other *syncObject) bool { return other == obj })
	}
}

// acquire completes an operation by which goroutine g has got l.
func (w *world) acquire(g int, l lock, text string, results ...*term.Term) {
	if w.say(g, text); l.shared != nil {
		w.System.Assume("the caller does not hold the locks that the function takes, and other holders release them in the end")
		if w.interfere(g); w.Watch == Locks {
			w.change(l.shared).takenAt = w.position(w.goroutines[g])
		}
	}
	if w.goroutines[g].site == 0 {
		w.hold(l, 1)
	} else if w.Model == Forked && l.shared != nil {
		w.edit(g).holds = true
	}
	w.finish(g, results...)
}

// hold counts how often the function's own goroutine holds l, if an atom asks.
func (w *world) hold(l lock, delta int) {
	for i, sub := range w.subjects {
		if sub.Kind == ltl.Held && w.isLock(i, l) {
			w.watches[i].held = max(w.watches[i].held+delta, 0)
		}
	}
}

// releaseReader accounts for an RUnlock by another goroutine, which ends a hold of the function's own if no other is left to end.
func (w *world) releaseReader(l lock) {
	for i, wt := range w.watches {
		if wt.held > 0 && w.isLock(i, l) && w.decide(w.tb.Le(l.counts[readers], w.tb.Int(int64(wt.held)))) {
			w.watches[i].held--
		}
	}
}

func planLock(t *turn, l lock) {
	one := t.tb.One
	switch announced := t.goroutines[t.who].announced; {
	case !announced && !t.isZero(l.counts[writers]):
	case t.isZero(l.counts[readers]):
		t.only(func(w *world) {
			if !announced {
				w.add(l, writers, one)
			}
			w.acquire(t.who, l, "takes the lock")
		})
	case !announced:
		t.only(func(w *world) {
			w.say(t.who, "asks for the lock, which holds up new readers")
			w.add(l, writers, one)
			w.announce(t.who)
		})
	}
}

func planReadLock(t *turn, l lock) {
	if !t.isZero(l.counts[writers]) {
		return
	}
	take := func(w *world) {
		w.add(l, readers, t.tb.One)
		w.acquire(t.who, l, "takes the lock for reading")
	}
	if l.shared == nil || t.isZero(l.counts[readers]) {
		t.only(take)
		return
	}
	// A writer from outside may be waiting for the readers that are in, and then holds up this one.
	t.doubt(l.at.Object, "whether code that is not followed waits to write")
	t.offer(move{apply: take})
}

func (b *builder) noteProbe() {
	if !b.probesLocks {
		b.probesLocks = true
		b.Learn()
	}
}

func planTry(t *turn, l lock, which int) {
	t.noteProbe()
	if !t.isZero(l.counts[writers]) || which == writers && !t.isZero(l.counts[readers]) {
		t.returns(t.tb.False)
		return
	}
	t.only(func(w *world) {
		if l.shared != nil && w.decide(w.as(t.who).Draw("contended", exec.Shape{Sort: term.Bool}, w.picked(l.at.Object, "whether another goroutine holds the lock"))) {
			w.finish(t.who, w.tb.False)
			return
		}
		w.add(l, which, t.tb.One)
		w.acquire(t.who, l, "takes the lock", w.tb.True)
	})
}

func planUnlock(t *turn, l lock, which int) {
	held := !t.isZero(l.counts[which])
	if !held && len(t.sources) > 1 {
		// In another order it may come before another goroutine's Unlock, or after its Lock.
		t.noteProbe()
	}
	t.only(func(w *world) {
		switch {
		case held:
			w.say(t.who, "releases the lock")
			if w.add(l, which, w.tb.Int(-1)); l.shared != nil {
				w.edit(t.who).holds = false
			}
			if which == writers || w.goroutines[t.who].site == 0 {
				w.hold(l, -1)
			} else {
				w.releaseReader(l)
			}
		case l.shared == nil:
			w.say(t.who, "unlocks a lock that is not locked, which is fatal")
			w.resume(t.who, func(s *exec.State) { s.Abandon() })
			return
		case w.Watch == Locks:
			w.giveUp(w.position(w.goroutines[t.who]), "this releases a lock that the function may not have taken")
			return
		}
		w.finish(t.who)
	})
	if !t.probesLocks {
		t.movesLeft()
	}
}

// contended reports whether the goroutine is at a lock that others from outside may hold for a while.
func (t *turn) contended() bool {
	return t.outside && t.op.primitive != communicating && t.op.primitive != blocked && t.ready()
}
