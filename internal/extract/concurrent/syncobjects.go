package concurrent

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A syncObject is the state of a channel, a timer or a context, or what is known of
// something from outside. It is immutable once a world is cloned.
type syncObject struct {
	kind syncKind
	// object is its handle, if the function made it. Otherwise address says which it is.
	object  int
	address *term.Term

	closed bool
	// drained says that it has been found closed and empty, as it then stays.
	drained bool
	// seenClosed says the same under the watch Spins, of a channel of any kind.
	seenClosed bool
	cause      cause // why a context is done
	// reached says that the end of an ancestor has come to a context, and propagated that its own has come to all below it.
	reached, propagated bool
	armed               bool
	// stale says that the channel of a timer holds a value, as it can before Go 1.23.
	stale bool
	ticks bool
	timer timerID
	// memory says where a lock is, and isFlag that it is the flag of a sync.Once.
	memory memory
	isFlag bool
	// takenAt is where a mutex was taken, under the watch Locks.
	takenAt token.Pos

	// counts holds natural numbers: the capacity and length of a channel, the values
	// that a closed channel from outside has left, or the holders of a lock.
	counts exec.Value
	items  []exec.Value
	elem   types.Type
	// link is an interface or function value: the parent of a context, what
	// a function cancels or stops, or what a timer calls.
	link exec.Value
	// canceller is the first object of the site that makes the cancel function of a context.
	canceller int
	// alarm is the operation that waits for a timer that calls a function.
	alarm *operation
}

type syncKind uint8

const (
	aChannel syncKind = iota
	aTimer
	aContext
	aCanceller
	aStopper
	anEndpoint
	aLock // from outside, as is a wait group or a sync.Once
)

// outsideObject stands in place of the object of a sync object from outside.
const outsideObject = exec.EntryObject

func compareSyncObjects(a, b *syncObject) int {
	if a.object != outsideObject || b.object != outsideObject {
		return b.object - a.object
	}
	return cmp.Or(int(a.kind)-int(b.kind), a.address.ID-b.address.ID, int(a.memory)-int(b.memory))
}

// syncObjectAt returns the sync object with the given handle, or nil.
func (w *world) syncObjectAt(object int) *syncObject {
	w.touch(object)
	for _, obj := range w.syncObjects {
		if obj.object == object {
			return obj
		}
	}
	return nil
}

// outsideChannel returns what is known of the channel from outside at address.
func (w *world) outsideChannel(address *term.Term) *syncObject {
	w.touchOutside()
	for _, obj := range w.syncObjects {
		if obj.address == address && obj.kind != aLock {
			return obj
		}
	}
	return &syncObject{kind: aChannel, object: outsideObject, address: address}
}

// channelAt returns the state of the channel v, or nil if it is nil or not known.
func (w *world) channelAt(v exec.Value) *syncObject {
	if id, ok := v[0].Int64(); ok && exec.IsPrivate(int(id)) {
		return w.syncObjectAt(int(id))
	}
	if v[1] == w.tb.Zero {
		return nil
	}
	return w.outsideChannel(v[1])
}

func sameObject(a, b *syncObject) bool {
	return a != nil && b != nil && a.object == b.object && a.address == b.address
}

// change replaces the sync object that old is a state of, or adds it, and returns it ready to be changed.
func (w *world) change(old *syncObject) *syncObject {
	same := func(obj *syncObject) bool {
		return obj.object == old.object && obj.address == old.address && obj.memory == old.memory && (obj.kind == aLock) == (old.kind == aLock)
	}
	w.touch(old.object)
	i := slices.IndexFunc(w.syncObjects, same)
	if i < 0 {
		i, w.syncObjects = len(w.syncObjects), append(w.syncObjects, old)
	}
	obj := *w.syncObjects[i]
	obj.counts, obj.items = slices.Clone(obj.counts), slices.Clone(obj.items)
	w.syncObjects[i] = &obj
	return &obj
}

// create adds a sync object that goroutine i makes. It returns nil if the run is given up.
func (w *world) create(i int, purpose string, obj syncObject) (*syncObject, exec.Pointer) {
	p, ok := w.as(i).Handle(purpose)
	if !ok {
		w.exceed(w.position(w.goroutines[i]), "more than %d of the values that this line creates are in use at once", w.Instances)
		return nil, p
	}
	obj.object = int(p.Object.Value.Int64())
	w.syncObjects, w.handles[w.siteOf(obj.object)] = append(w.syncObjects, &obj), true
	return &obj, p
}
