package library

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addSync adds sync and sync/atomic, for the goals under which every wait is taken to end.
// Under a temporal claim they belong to the concurrent model.
func addSync(t table) {
	add := func(names string, apply rule, written ...int) {
		t.add(names, abstractly(func(c call) exec.Value {
			if c.Goal == exec.Temporal {
				return c.Decline()
			}
			return apply(c)
		}), written...)
	}
	opaque := func(c call) exec.Value {
		c.Check(c.Ne(c.Args[0][1], c.Zero))
		for i := 1; i < len(c.Args); i++ {
			c.Escape(c.Args[i], c.Types[i])
		}
		return anything(c)
	}
	// A loop cannot go on for ever giving back what it does not take: that crashes.
	release := func(taking ...string) rule {
		return func(c call) exec.Value {
			if c.Goal == exec.Loops && !c.callerAlsoCalls(taking) {
				c.Check(c.GuessBool("whether " + c.Name() + " has anything to give back"))
			}
			return opaque(c)
		}
	}
	add("(*sync.{,RW}Mutex).Lock (*sync.RWMutex).RLock", counting(1, true, opaque), 0)
	add("(*sync.{,RW}Mutex).TryLock (*sync.RWMutex).TryRLock", counting(1, false, opaque), 0)
	add("(*sync.{,RW}Mutex).Unlock (*sync.RWMutex).RUnlock", counting(-1, false, release("Lock", "TryLock", "RLock", "TryRLock")), 0)
	add("(*sync.WaitGroup).Wait (*sync.Cond).{Signal,Broadcast}", opaque, 0)
	add("(*sync.WaitGroup).Add", func(c call) exec.Value {
		if !c.Decide(c.negative(c.arg(1))).IsFalse() {
			return release()(c)
		}
		return opaque(c)
	}, 0)
	add("(*sync.WaitGroup).Done", release("Add"), 0)
	// The other methods of these types have no contract, and their source must not find them unchanged.
	t.add("(*sync.Pool).Put (*sync.Map).{Load,Store,LoadOrStore,LoadAndDelete,Delete}", abstractly(func(c call) exec.Value {
		results := opaque(c)
		c.ClobberElements(exec.AsPointer(c.Args[0]), c.One, c.elem(0), c.True, exec.Approximate(exec.WrittenBy(c.Name())))
		return results
	}), 0)
	add("(*sync/atomic.{Bool,Value,Pointer[T]}).Load", opaque)
	add("(*sync/atomic.{Bool,Pointer[T]}).{Store,Swap,CompareAndSwap}", opaque, 0)
	add("(*sync/atomic.Value).{Store,Swap,CompareAndSwap}", func(c call) exec.Value {
		c.PanicIf(c.Or(c.isNil(c.Args[len(c.Args)-1]), c.GuessBool("whether an atomic.Value holds another type")))
		return opaque(c)
	}, 0)

	const kinds = "{Int32,Int64,Uint32,Uint64,Uintptr}"
	operation := func(name string, apply func(c call, old *term.Term, leaf layout.Leaf) (stored *term.Term, results exec.Value), written ...int) {
		add("sync/atomic."+name+kinds+" (*sync/atomic."+kinds+")."+name, func(c call) exec.Value {
			word, wordType := c.atomicWord()
			leaf, old := c.Layout(wordType).Leaves[0], c.Load(word, wordType)[0]
			if slices.ContainsFunc(c.Cases(word.Object), func(id int64) bool { return id != exec.NoObject && !exec.IsPrivate(int(id)) }) {
				old = c.guess(c.RangeOf(leaf))
			}
			stored, results := apply(c, old, leaf)
			if len(written) > 0 {
				c.State.Store(word, wordType, exec.Value{stored})
			}
			return results
		}, written...)
	}
	operation("Load", func(_ call, old *term.Term, _ layout.Leaf) (*term.Term, exec.Value) { return old, exec.Value{old} })
	operation("Store", func(c call, _ *term.Term, _ layout.Leaf) (*term.Term, exec.Value) { return c.arg(1), nil }, 0)
	operation("Swap", func(c call, old *term.Term, _ layout.Leaf) (*term.Term, exec.Value) { return c.arg(1), exec.Value{old} }, 0)
	operation("Add", func(c call, old *term.Term, leaf layout.Leaf) (*term.Term, exec.Value) {
		sum := c.Arithmetic(token.ADD, old, c.arg(1), leaf)
		return sum, exec.Value{sum}
	}, 0)
	operation("CompareAndSwap", func(c call, old *term.Term, _ layout.Leaf) (*term.Term, exec.Value) {
		swapped := c.Eq(old, c.arg(1))
		return c.Ite(swapped, c.arg(2), old), exec.Value{swapped}
	}, 0)
}

// counting makes a rule add to the number of locks that the run holds. One that waits while any is held may be
// waiting for that one, so no counterexample to a precondition or a postcondition may go on past it.
func counting(delta int64, waits bool, apply rule) rule {
	return func(c call) exec.Value {
		if c.Goal != exec.Loops {
			cell := c.Ghost("locks held")
			held := c.Contents(cell)
			if waits {
				c.Check(c.Or(c.is(held, 0), c.GuessBool("whether a lock is one that is held already")))
			}
			c.Memory[cell] = c.Max(c.AddInt(held, delta), c.Zero)
		}
		return apply(c)
	}
}

// atomicWord returns the integer that argument 0 points to, or holds.
func (c call) atomicWord() (exec.Pointer, types.Type) {
	holder := c.receiver()
	if _, isStruct := holder.typ.Underlying().(*types.Struct); isStruct {
		return holder.field("v")
	}
	return holder.pointer, holder.typ
}

// callerAlsoCalls reports whether the function that makes the call has one of a function or method with
// one of the names, which is in a loop if this one is.
func (c call) callerAlsoCalls(names []string) bool {
	body := c.Flows.Of(c.Site.Parent())
	return c.HasInstruction(c.Site.Parent(), func(instr ssa.Instruction) bool {
		other, ok := instr.(*ssa.Call)
		return ok && other.Call.StaticCallee() != nil && slices.Contains(names, other.Call.StaticCallee().Name()) &&
			(body.InLoop(other.Block()) || !body.InLoop(c.Site.Block()))
	})
}
