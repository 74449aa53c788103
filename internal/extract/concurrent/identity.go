package concurrent

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// This file tells which channel an operation is on. Those from outside are told apart by the terms of their addresses, as
// channels under different names are different. That does not hold of an address that the function has computed.

// channel returns the state of the channel v of a context or a timer, or nil if it is nil.
func (t *turn) channel(v exec.Value) *syncObject { return t.channelOf(v, nil) }

// channelOf is channel for one that the code may have moved about, with elements of the type elem.
func (t *turn) channelOf(v exec.Value, elem types.Type) *syncObject {
	p, private := t.touchPointer(exec.AsPointer(v))
	if private {
		if obj := t.syncObjectAt(int(p.Object.Value.Int64())); obj != nil {
			return obj
		}
		t.giveUp(t.position(t.goroutines[t.who]), "it is not known which channel this is")
		return nil
	}
	if p.Address == t.tb.Zero {
		return nil
	}
	if t.goroutines[t.who].counted && !t.rigid(p.Address) {
		p.Object = t.tb.Int(exec.ForeignObject)
	}
	p.Object = t.settled(p.Object)
	if own := t.comesBack(p.Object, elem); own != nil {
		return own
	}
	t.doubt(p.Object, "a channel that comes from code that is not followed")
	address := t.identify(p.Address, elem)
	t.keepApart(address, elem)
	return t.outsideChannel(address)
}

func (b *builder) sameElements(x, y types.Type) bool {
	return x != nil && y != nil && b.Layout(x).Key == b.Layout(y).Key
}

// mayCarry reports whether obj is the function's own, has escaped, and may be a channel with elements of the type elem.
func (w *world) mayCarry(obj *syncObject, elem types.Type) bool {
	return obj.object != outsideObject && w.sameElements(obj.elem, elem) && w.Exposed(obj.object)
}

// comesBack returns the function's own channel that one from unknown code is, in the case at hand.
func (t *turn) comesBack(object *term.Term, elem types.Type) *syncObject {
	for _, obj := range t.syncObjects {
		if t.mayCarry(obj, elem) &&
			t.decide(t.tb.And(t.tb.Ne(object, t.tb.Int(exec.EntryObject)), t.as(t.who).GuessBool("whether a channel is one that the function has let go of"))) {
			if t.touch(obj.object); t.crowdOwns(obj.object) {
				// One member stands for its crowd here, and keeps no change unless it moves itself.
				t.exceed(t.position(t.goroutines[t.who]), "this may be the channel of any one of many goroutines")
			}
			return obj
		}
	}
	return nil
}

// mayBeOwn reports whether subject i, which came from code that is not followed, may be the function's own channel ch.
func (w *world) mayBeOwn(i int, ch *syncObject) bool {
	at := w.watches[i].at
	return at != nil && w.mayCarry(ch, w.subjects[i].elem) &&
		slices.Contains(w.Cases(at[0]), exec.ForeignObject) && w.isComputed(at[1])
}

// provenance names the field or the table from which the address of an outside channel was read, if it was.
func (b *builder) provenance(address *term.Term) string {
	if address.Op == term.OpSelect {
		return address.Args[0].Name
	}
	return b.readFrom[address]
}

// isComputed reports whether address may be another name for a channel: it rests on a choice, a write or an approximation.
func (b *builder) isComputed(address *term.Term) (computed bool) {
	term.Walk(func(t *term.Term) bool {
		switch {
		case t.Op == term.OpVar:
			computed = computed || b.computed[t] || b.System.Info[t].Approx || t.Sort.IsArray() && !b.rigid(t)
		case t.Sort.IsArray():
			computed = true
		}
		return !computed
	}, address)
	return computed || address.Op == term.OpIte
}

// outsideWatches yields the address and the type of the elements of each channel from outside that an atom names.
func (w *world) outsideWatches(yield func(*term.Term, types.Type) bool) {
	for i, sub := range w.subjects {
		if ch := w.watchedChannel(i); sub.elem != nil && ch != nil && ch.object == outsideObject && !yield(ch.address, sub.elem) {
			return
		}
	}
}

// identify returns the address by which the outside channel at address is known: that of an atom, if it is that channel.
func (t *turn) identify(address *term.Term, elem types.Type) *term.Term {
	for watched := range t.outsideWatches {
		if t.isKnownAlias(address, watched) {
			return watched
		}
	}
	for _, obj := range t.syncObjects {
		if obj.object == outsideObject && obj.kind != aLock && t.isKnownAlias(address, obj.address) {
			address = obj.address
			break
		}
	}
	from := t.provenance(address)
	for watched, its := range t.outsideWatches {
		// A field that was read again after others could write it may still hold the same.
		reread := from != "" && !t.rigid(address) && t.provenance(watched) == from
		computed := t.sameElements(elem, its) && (t.isComputed(address) || t.isComputed(watched))
		if (reread || computed) && t.decide(t.tb.Eq(address, watched)) {
			if !reread {
				t.doubtUnless(t.tb.False, "whether a channel is the one that the claim names")
			}
			return watched
		}
	}
	return address
}

// isKnownAlias reports whether the facts say that two addresses are one, as a precondition or a test can.
func (w *world) isKnownAlias(x, y *term.Term) bool {
	return x == y || w.s.Decide(w.tb.Eq(x, y)).IsTrue()
}

// keepApart sees that no counterexample takes the channel at address to equal one that the model treats as another.
func (t *turn) keepApart(address *term.Term, elem types.Type) {
	apart := t.tb.True
	differs := func(other *term.Term) {
		if other != address {
			apart = t.tb.And(apart, t.tb.Ne(address, other))
		}
	}
	for watched, its := range t.outsideWatches {
		if elem == nil || t.sameElements(elem, its) {
			differs(watched)
		}
	}
	for _, obj := range t.syncObjects {
		if obj.object == outsideObject && obj.kind != aLock {
			differs(obj.address)
		}
	}
	t.doubtUnless(t.tb.Or(apart, t.tb.Eq(address, t.tb.Zero)), "whether two channels from outside are one")
}
