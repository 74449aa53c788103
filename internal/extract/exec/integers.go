package exec

import (
	"go/token"
	"go/types"
	"math/big"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A value of a type parameter that stands only for integers, such as ~int32 | ~uint64, is its number.
// The limits of the type are approximate, and so is a result that lies beyond them.

// integerKinds returns types among which are the underlying types of all that t stands for, if those are integers.
func integerKinds(t types.Type) (kinds []types.Type) {
	switch t := t.Underlying().(type) {
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			if kinds = integerKinds(embedded); kinds != nil {
				break
			}
		}
	case *types.Union:
		for term := range t.Terms() {
			some := integerKinds(term.Type())
			if some == nil {
				return nil
			}
			kinds = append(kinds, some...)
		}
	case *types.Basic:
		if t.Info()&types.IsInteger != 0 {
			return []types.Type{t}
		}
	}
	return kinds
}

func (m *Machine) isGenericInteger(t types.Type) bool {
	return m.Layout(t).Is(layout.Opaque) && integerKinds(t) != nil
}

// A genericInteger is such a type parameter at one instruction.
type genericInteger struct {
	*State
	least, most *term.Term
	// boundless lifts the limits, so that they supply no rank. Proofs and counterexamples cover both its values.
	boundless *term.Term
}

func (s *State) genericInteger(t types.Type) genericInteger {
	var lows, highs term.Range
	for i, kind := range integerKinds(t) {
		leaf := s.Layout(kind).Leaves[0]
		low, high := new(big.Int), new(big.Int).Sub(term.Pow2(leaf.Bits), big.NewInt(1))
		if leaf.Signed {
			low.Not(high.Rsh(high, 1))
		}
		if i == 0 {
			lows, highs = term.Range{Lo: low, Hi: low}, term.Range{Lo: high, Hi: high}
		}
		lows, highs = lows.Join(term.Range{Lo: low, Hi: low}), highs.Join(term.Range{Lo: high, Hi: high})
	}
	limit := func(what string, r term.Range) *term.Term {
		switch what += t.String(); {
		case r.Lo.Cmp(r.Hi) == 0:
			return s.Terms.Big(r.Lo)
		case s.keepsItsArgument(t):
			return s.Unknowable(what, Shape{Sort: term.Int, Range: r})
		}
		return s.GuessInt(what, r)
	}
	return genericInteger{s, limit("the least ", lows), limit("the greatest ", highs), s.Unknowable("whether a generic integer overflows", Shape{Sort: term.Bool})}
}

// keepsItsArgument reports whether the type parameter t stands for one type throughout the run.
func (s *State) keepsItsArgument(t types.Type) bool {
	owner := flow.Outermost(s.Root)
	return s.Instances == 1 && s.Flows.Cycle(owner) == nil && !s.Stack[0].Descended && s.activations(owner) <= 1 &&
		slices.ContainsFunc(slices.Collect(owner.TypeParams().TypeParams()), func(p *types.TypeParam) bool { return types.Identical(p, t) })
}

func (g genericInteger) holds(x *term.Term) *term.Term {
	tb := g.Terms
	return tb.And(tb.Or(tb.Le(x, g.most), g.boundless), tb.Or(tb.Ge(x, g.least), tb.And(g.boundless, tb.Lt(g.least, tb.Zero))))
}

// operand returns the number of v, which is of this type.
func (g genericInteger) operand(v ssa.Value) *term.Term {
	x := g.Value(v)[0]
	g.PruneUnless(g.holds(x))
	return x
}

// result returns exact if the type holds it.
func (g genericInteger) result(exact *term.Term) Value {
	return Value{g.Pick(g.holds(exact), exact, g.GuessInt("a generic integer that has overflowed", term.Range{}))}
}

func (g genericInteger) binary(instr *ssa.BinOp) Value {
	tb, x := g.Terms, g.operand(instr.X)
	if instr.Op == token.SHL || instr.Op == token.SHR {
		const widest = 64
		count, isConstant := g.scalar(instr.Y).Int64()
		switch {
		case !isConstant || count < 0 || count > widest:
			return g.unmodelledValue(instr)
		case instr.Op == token.SHR:
			return Value{tb.Div(x, tb.Big(term.Pow2(int(count))))}
		}
		return g.result(tb.Scale(term.Pow2(int(count)), x))
	}
	switch y := g.operand(instr.Y); instr.Op {
	case token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
		return Value{g.Compare(instr.Op, x, y)}
	case token.ADD:
		return g.result(tb.Add(x, y))
	case token.SUB:
		return g.result(tb.Sub(x, y))
	case token.MUL:
		if x.IsConst() || y.IsConst() {
			return g.result(tb.Mul(x, y))
		}
	case token.AND, token.OR, token.XOR, token.AND_NOT:
		return Value{g.Bitwise(instr.Op, x, y, exactly)}
	case token.QUO:
		g.Check(tb.Ne(y, tb.Zero))
		return g.result(g.Quotient(x, y))
	case token.REM:
		g.Check(tb.Ne(y, tb.Zero))
		return Value{g.Remainder(x, y)}
	}
	return g.GuessValue("an operation on generic values", instr.Type())
}

// computeGenericInteger returns the value of an operation on such integers, and nil for any other instruction.
func (s *State) computeGenericInteger(instr ssa.Value) Value {
	switch instr := instr.(type) {
	case *ssa.BinOp:
		if t := instr.X.Type(); s.isGenericInteger(t) {
			return s.genericInteger(t).binary(instr)
		}
	case *ssa.UnOp:
		if instr.Op == token.SUB && s.isGenericInteger(instr.Type()) {
			return s.genericInteger(instr.Type()).result(s.Terms.Neg(s.scalar(instr.X)))
		}
	case *ssa.Convert:
		return s.convertGenericInteger(instr.X, instr.Type())
	case *ssa.MultiConvert:
		return s.convertGenericInteger(instr.X, instr.Type())
	case *ssa.ChangeType:
		return s.convertGenericInteger(instr.X, instr.Type())
	}
	return nil
}

func (s *State) convertGenericInteger(operand ssa.Value, to types.Type) Value {
	switch from := operand.Type(); {
	case s.isGenericInteger(to) && (s.isGenericInteger(from) || s.Layout(from).Is(layout.Integer)):
		return s.genericInteger(to).result(s.scalar(operand))
	case s.isGenericInteger(from) && s.Layout(to).Is(layout.Integer):
		return Value{s.Wrap(s.scalar(operand), s.Layout(to).Leaves[0])}
	}
	return nil
}
