package concurrent

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// This file holds the uses of sync.Pool in which the claim has to see New run. A private pool
// knows whether anything has been put in it. Apart from that, Get may give any value, or call New.

var getting, putting = &primitive{}, &primitive{}

func init() { getting.plan, putting.plan = planGet, planPut }

// callPool takes the calls of such a pool.
func (b *builder) callPool(c *exec.Call, name string) bool {
	p := getting
	switch {
	case name == "(*sync.Pool).Put" && b.followsPools:
		p = putting
		c.Escape(c.Args[1], c.Types[1])
	case stdlib.IsPoolGet(c.Callee) && c.MustFollow():
		b.learn(&b.followsPools)
	default:
		return false
	}
	c.Check(b.tb.Ne(c.Args[0][1], b.tb.Zero))
	pause(c.State, b.intern(operationKey{c.Site, c.Callee, name}, p, func(op *operation) { op.leaves, op.types = b.pointerLeaves, c.Types }), c.Args[0])
	return true
}

// filled is the hidden part of a pool that says whether it has been given a value.
func (t *turn) filled() types.Type {
	return t.hiddenPart(layout.Elem(t.op.types[0]), types.Typ[types.Bool])
}

func planPut(t *turn) {
	pool, private := t.touchPointer(exec.AsPointer(t.args))
	t.only(func(w *world) {
		if private {
			w.as(t.who).Store(pool, t.filled(), exec.Value{w.tb.True})
		}
		w.finish(t.who)
	})
}

func planGet(t *turn) {
	pool, private := t.touchPointer(exec.AsPointer(t.args))
	of, filled := layout.Elem(t.op.types[0]), t.tb.True
	if private {
		filled = t.as(t.who).Load(pool, t.filled())[0]
	}
	field, path, _ := types.LookupFieldOrMethod(of, false, nil, "New")
	t.only(func(w *world) {
		s, result := w.as(t.who), t.op.callee.Signature.Results()
		maker := s.Load(s.Field(pool, of, path[0]), field.Type())
		switch {
		case w.decide(w.tb.And(filled, s.GuessBool("whether a sync.Pool has kept a value"))):
			w.finish(t.who, s.GuessValue("what a sync.Pool holds", result)...)
		case w.isZero(maker[0]):
			w.finish(t.who, w.Zero(result)...)
		default:
			w.resume(t.who, func(s *exec.State) { s.CallInstead(t.op.site.(ssa.CallInstruction), maker, field.Type()) })
		}
	})
}
