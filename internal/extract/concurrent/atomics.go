package concurrent

import (
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// atomically stands for all of sync/atomic. The leaves of each atomic type are those of the value
// that it holds, except that a Bool holds an integer.
var atomically = &primitive{hears: true, tracks: 3}

// underOnce is for the flag of a sync.Once. Do always takes its slow path here, on which a lock guards the flag.
var underOnce = &primitive{tracks: 1}

func init() {
	atomically.plan = planAtomic
	underOnce.plan = func(t *turn) {
		planAtomic(t)
		t.movesLeft()
	}
	shortcuts["(*sync.Once).Do"] = func(b *builder, c *exec.Call) {
		slow := b.Program.SSA.MethodSets.MethodSet(c.Types[0]).Lookup(c.Callee.Object().Pkg(), "doSlow")
		if slow == nil || b.Flows.Of(b.Program.SSA.MethodValue(slow)) == nil {
			c.GiveUp("this version of sync.Once is not modelled")
			return
		}
		c.Push(b.Program.SSA.MethodValue(slow), c.Site, c.Args, nil)
	}
}

func isOnce(fn *ssa.Function) bool { return flow.PackagePath(fn) == "sync" && fn.Name() == "doSlow" }

// atomicVerb says what the function fn of sync/atomic does, or gives "".
func atomicVerb(fn *ssa.Function) string {
	for _, verb := range []string{"Load", "Store", "Swap", "CompareAndSwap", "Add", "And", "Or"} {
		if strings.HasPrefix(fn.Name(), verb) {
			return verb
		}
	}
	return ""
}

func planAtomic(t *turn) {
	if t.isZero(t.args[1]) {
		t.fails("nil pointer")
		return
	}
	p, private := t.touchPointer(exec.AsPointer(t.args))
	if !private && t.op.primitive == underOnce {
		t.planOutsideOnce(p)
		return
	}
	if why := t.misusesValue(p, private); why != "" {
		t.panics(why)
		return
	}
	t.only(func(w *world) { w.finish(t.who, t.atomic(w, p, private)...) })
}

// misusesValue says why the operation panics, if it is one that would put nil or a second type in an atomic.Value.
func (t *turn) misusesValue(p exec.Pointer, private bool) string {
	cell, verb := layout.Elem(t.op.types[0]), atomicVerb(t.op.callee)
	if !stdlib.IsNamed(cell, "sync/atomic", "Value") || verb == "Load" {
		return ""
	}
	tb, tag := t.tb, t.args[len(t.args)-3]
	if t.isZero(tag) {
		return "nil is put in an atomic.Value"
	}
	differs := func(other *term.Term) *term.Term {
		return tb.And(tb.Ne(other, tb.Zero), tb.Ne(tb.Abs(other), tb.Abs(tag)))
	}
	// The first operand after the receiver is the old value of CompareAndSwap, and otherwise the new one.
	mixed := differs(t.args[2])
	if private {
		mixed = tb.Or(mixed, differs(t.as(t.who).Load(p, cell)[0]))
	} else {
		mixed = tb.Or(mixed, t.as(t.who).GuessBool("the type of what others have put in an atomic.Value"))
	}
	if t.decide(mixed) {
		return "values of two types are put in an atomic.Value"
	}
	return ""
}

// atomic carries out the operation of t in w, and returns its results.
func (t *turn) atomic(w *world, p exec.Pointer, private bool) exec.Value {
	tb, s, verb := t.tb, w.as(t.who), atomicVerb(t.op.callee)
	cell := layout.Elem(t.op.types[0])
	held := t.op.types[len(t.op.types)-1]
	if verb == "Load" {
		held = t.op.callee.Signature.Results().At(0).Type()
	}
	isBool, n := stdlib.IsNamed(cell, "sync/atomic", "Bool"), len(t.Layout(held).Leaves)
	store := func(v exec.Value) {
		if !private {
			w.shareWritable(t.who, v, held)
		}
		if isBool {
			v = exec.Value{tb.Ite(v[0], tb.One, tb.Zero)}
		}
		s.Store(p, cell, v)
	}
	if verb == "Store" {
		store(t.args[2:])
		return nil
	}
	var old exec.Value
	switch {
	case !private:
		w.System.Assume("an atomic load of memory that others can reach gives any value")
		old = s.DrawValue("loaded", held, w.picked(p.Object, "an atomic load"))
	case isBool:
		old = exec.Value{tb.Ne(s.Load(p, cell)[0], tb.Zero)}
	default:
		old = s.Load(p, cell)
	}
	switch verb {
	case "Swap":
		store(t.args[2:])
	case "CompareAndSwap":
		swaps := w.decide(s.Equal(old, t.args[2:2+n], held))
		if swaps {
			store(t.args[2+n:])
		}
		return exec.Value{tb.Bool(swaps)}
	case "Add", "And", "Or":
		op := map[string]token.Token{"Add": token.ADD, "And": token.AND, "Or": token.OR}[verb]
		result := exec.Value{s.Arithmetic(op, old[0], t.args[2], t.Layout(held).Leaves[0])}
		if store(result); verb == "Add" {
			return result
		}
	}
	return old
}

// planOutsideOnce is for the flag of a sync.Once that others can reach, which is set for good once it is set.
func (t *turn) planOutsideOnce(p exec.Pointer) {
	l := t.lock(p, nil)
	results := t.op.callee.Signature.Results()
	set := func(w *world) {
		if l.counts[0] == w.tb.Zero {
			w.add(l, 0, w.tb.One)
			w.change(l.shared).isFlag = true
		}
	}
	switch {
	case results.Len() == 0:
		t.only(func(w *world) { set(w); w.finish(t.who) })
	case !types.Identical(results.At(0).Type(), types.Typ[types.Bool]):
		t.giveUp(t.position(t.goroutines[t.who]), "this version of sync.Once is not modelled")
	case l.counts[0] != t.tb.Zero:
		t.returns(t.tb.True)
	default:
		t.only(func(w *world) {
			done := w.decide(w.as(t.who).DrawValue("done", results, w.picked(l.at.Object, "whether others have called Do"))[0])
			if done {
				set(w)
			}
			w.finish(t.who, w.tb.Bool(done))
		})
	}
}
