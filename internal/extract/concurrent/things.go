package concurrent

import (
	"cmp"
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A thing is the state of a channel, a timer or a context, or what is known of
// something from outside. It is immutable once a world is cloned.
type thing struct {
	kind thingKind
	// object is its handle, if the function made it. Otherwise address says which it is.
	object  int
	address *term.Term

	closed bool
	// drained says that it has been found closed and empty, as it then stays.
	drained bool
	cause   cause // why a context is done
	armed   bool
	ticks   bool
	timer   timerID
	// memory says where a lock is, and isFlag that it is the flag of a sync.Once.
	memory memory
	isFlag bool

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

type thingKind uint8

const (
	aChannel thingKind = iota
	aTimer
	aContext
	aCanceller
	aStopper
	aLock // from outside, as is a wait group or a sync.Once
)

// outsideThing stands in place of the object of a thing from outside.
const outsideThing = exec.EntryObject

func compareThings(a, b *thing) int {
	if a.object != outsideThing || b.object != outsideThing {
		return b.object - a.object
	}
	return cmp.Or(int(a.kind)-int(b.kind), a.address.ID-b.address.ID, int(a.memory)-int(b.memory))
}

// thingAt returns the thing with the given handle, or nil.
func (w *world) thingAt(object int) *thing {
	for _, th := range w.things {
		if th.object == object {
			return th
		}
	}
	return nil
}

// outsideChannel returns what is known of the channel from outside at address.
func (w *world) outsideChannel(address *term.Term) *thing {
	for _, th := range w.things {
		if th.address == address && th.kind != aLock {
			return th
		}
	}
	return &thing{kind: aChannel, object: outsideThing, address: address}
}

// change replaces the thing that old is a state of, or adds it, and returns it ready to be changed.
func (w *world) change(old *thing) *thing {
	same := func(th *thing) bool {
		return th.object == old.object && th.address == old.address && th.memory == old.memory && (th.kind == aLock) == (old.kind == aLock)
	}
	i := slices.IndexFunc(w.things, same)
	if i < 0 {
		i, w.things = len(w.things), append(w.things, old)
	}
	th := *w.things[i]
	th.counts, th.items = slices.Clone(th.counts), slices.Clone(th.items)
	w.things[i] = &th
	return &th
}

// create adds a thing that goroutine i makes. It returns nil if the run is given up.
func (w *world) create(i int, purpose string, th thing) (*thing, exec.Pointer) {
	p, ok := w.as(i).Handle(purpose)
	if !ok {
		w.exceed(w.position(w.goroutines[i]), "more than %d of what this line makes are in use at once", w.Instances)
		return nil, p
	}
	th.object = int(p.Object.Value.Int64())
	w.things, w.handles[w.siteOf(th.object)] = append(w.things, &th), true
	return &th, p
}
