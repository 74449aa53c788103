package exec

import (
	"go/token"
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

func (c *Call) builtin(name string) {
	tb := c.Terms
	switch name {
	case "len", "cap":
		c.Return(Value{c.Measure(name, c.Args[0], c.Types[0])})
	case "min", "max":
		c.Return(c.extreme(name == "max"))
	case "append", "copy":
		switch {
		case len(c.Args[0]) == 1 || len(c.Args[1]) == 1:
			c.unknownBuiltin(name)
		case c.passesIdly([]int{0}):
		case name == "append":
			c.Return(c.builtinAppend())
		default:
			c.Return(c.builtinCopy())
		}
	case "delete", "clear":
		c.remove(name)
	case "recover":
		c.Return(c.recoverPanic())
	case "panic":
		c.Raise(Explicit, c.Args[0])
	case "print", "println":
		c.Return()
	case "close":
		c.Check(tb.And(tb.Ne(c.Args[0][len(c.Args[0])-1], tb.Zero), c.GuessBool("whether the channel is open")))
		c.Return()
	case "real", "imag", "complex":
		c.Return(c.GuessValue("complex arithmetic", c.Results()))
	case "ssa:wrapnilchk":
		c.checkNotNil(c.Args[0][1])
		c.Return(c.Args[0])
	case "ssa:deferstack":
		c.Return(Value{tb.Int(NoObject), tb.Int(int64(len(c.Stack) - 1))})
	case "Slice", "String", "SliceData", "StringData", "Add":
		c.escapeOperands()
		result := c.Volatile(c.GuessValue("unsafe."+name, c.Results()), c.Results())
		if name == "Slice" || name == "String" {
			c.Check(c.Allocatable(c.Args[1][0]))
			result[2] = c.Args[1][0]
		}
		c.Return(result)
	default:
		c.unknownBuiltin(name)
	}
}

func (c *Call) unknownBuiltin(name string) {
	c.escapeOperands()
	c.ClobberAll(c.Terms.True, name+" on generic values")
	c.Return(c.GuessValue(name+" on generic values", c.Results()))
}

// Measure returns len or cap, as name says, of the value v of type t.
func (s *State) Measure(name string, v Value, t types.Type) *term.Term {
	l := s.Layout(t)
	switch core := l.Type.(type) {
	case *types.Slice:
		if name == "cap" {
			capacity := s.Terms.Add(v[2], v[3])
			if most := s.RangeOf(l.Leaves[2]).Hi; most.Int64() < MaxLength {
				s.AssumeOfApprox(s.Terms.Or(s.RunOn(), s.Terms.Le(capacity, s.Terms.Big(most))))
			}
			return capacity
		}
		return v[2]
	case *types.Map:
		return s.MapOf(v, t).measured()
	case *types.Array:
		return s.Terms.Int(core.Len())
	case *types.Pointer:
		return s.Measure(name, nil, core.Elem())
	case *types.TypeParam:
		// A string or a slice, whose length is a function of the value.
		if !mayHoldMapOrChannel(core) {
			return s.Terms.Select(s.Unknowable(name+" of generic values", Shape{Sort: term.IntArray, Range: symbolic.LengthRange}), v[0])
		}
	}
	if l.IsString() {
		return v[2]
	}
	return s.GuessInt(name+" of a channel or generic value", symbolic.LengthRange)
}

func mayHoldMapOrChannel(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Map, *types.Chan:
		return true
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			if mayHoldMapOrChannel(embedded) {
				return true
			}
		}
	case *types.Union:
		for alternative := range t.Terms() {
			if mayHoldMapOrChannel(alternative.Type()) {
				return true
			}
		}
	}
	return false
}

func (c *Call) extreme(largest bool) Value {
	tb, l, op := c.Terms, c.Layout(c.Types[0]), token.LEQ
	if largest {
		op = token.GEQ
	}
	best := c.Args[0]
	for _, arg := range c.Args[1:] {
		var stays *term.Term
		switch bits := l.Leaves[0].Bits; {
		case l.Is(layout.Integer):
			stays = c.Compare(op, best[0], arg[0])
		case l.Is(layout.Float):
			stays = tb.Or(tb.Not(c.IsNumber(best[0], bits)), c.CompareFloats(op, best[0], arg[0], bits))
		case l.IsString():
			stays = c.TextOperation(op, AsText(best), AsText(arg))[0]
		default:
			return c.GuessValue("min or max of generic values", c.Results())
		}
		best = c.Choose(c.Decide(stays), best, arg)
	}
	return best
}

func (c *Call) remove(name string) {
	switch core := layout.Core(c.Types[0]).(type) {
	case *types.Slice:
		sl := AsSlice(c.Args[0])
		c.ZeroElements(c.FirstElement(sl), sl.Len, core.Elem())
	case *types.Map:
		if m := c.MapOf(c.Args[0], core); name == "clear" {
			m.clear()
		} else {
			c.checkHashable(c.Args[1], c.Types[1])
			m.delete(c.Args[1])
		}
	default:
		c.unknownBuiltin(name)
		return
	}
	c.Return()
}
