package flow

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A SlotSet is a set of the slots of one function.
type SlotSet []uint64

// Has reports whether slot is in s.
func (s SlotSet) Has(slot int) bool { return s[slot/64]&(1<<(slot%64)) != 0 }

func (s SlotSet) add(slot int)    { s[slot/64] |= 1 << (slot % 64) }
func (s SlotSet) remove(slot int) { s[slot/64] &^= 1 << (slot % 64) }

func (s SlotSet) addAll(t SlotSet) {
	for i := range t {
		s[i] |= t[i]
	}
}

// Live returns the slots that may be read from instruction index of b on. A nil b stands
// for a frame that a panic is unwinding. The result must not be modified.
func (f *Func) Live(b *ssa.BasicBlock, index int) SlotSet {
	switch {
	case b == nil:
		return f.liveInRecovery()
	case index == 0:
		return f.liveIn[b.Index]
	}
	return f.liveBefore(b, index)
}

func (f *Func) liveInRecovery() SlotSet {
	live := make(SlotSet, len(f.Values)/64+1)
	if f.SSA.Recover != nil {
		live.addAll(f.liveIn[f.SSA.Recover.Index])
	}
	return live
}

func (f *Func) findLiveness() {
	f.liveIn = make([]SlotSet, len(f.SSA.Blocks))
	for changed := true; changed; {
		changed = false
		for _, b := range slices.Backward(f.Blocks) {
			if live := f.liveBefore(b, 0); !slices.Equal(live, f.liveIn[b.Index]) {
				f.liveIn[b.Index], changed = live, len(f.Loops) > 0
			}
		}
	}
}

func (f *Func) liveBefore(b *ssa.BasicBlock, index int) SlotSet {
	live := make(SlotSet, len(f.Values)/64+1)
	for _, next := range b.Succs {
		live.addAll(f.liveIn[next.Index])
	}
	var operands []*ssa.Value
	for _, instr := range slices.Backward(b.Instrs[index:]) {
		if v, ok := instr.(ssa.Value); ok {
			live.remove(f.slots[v])
			_, isPhi := v.(*ssa.Phi)
			if _, isPlace := f.places[v]; isPlace && !isPhi {
				continue
			}
		}
		if store, ok := instr.(*ssa.Store); ok {
			if place, ok := f.places[store.Addr]; ok && len(place.Fields) == 0 {
				live.remove(f.slots[place.Variable])
				f.use(live, store.Val)
				continue
			}
		}
		operands = instr.Operands(operands[:0])
		for _, v := range operands {
			f.use(live, *v)
		}
	}
	if b != f.SSA.Recover {
		// A panic anywhere may be recovered, and the results then returned as they stand.
		live.addAll(f.liveInRecovery())
	}
	return live
}

func (f *Func) use(live SlotSet, v ssa.Value) {
	if place, ok := f.places[v]; ok {
		v = place.Variable
	}
	if slot, ok := f.slots[v]; ok {
		live.add(slot)
	}
}
