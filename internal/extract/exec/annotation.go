package exec

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"math/big"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// exactly is the leaf in which annotations compute: too wide for anything to wrap.
var exactly = layout.Leaf{Class: layout.Opaque, Bits: 64, Signed: true}

// Evaluate returns the value of an annotation's expression, and the condition that it does not panic. It changes nothing in s.
func (s *State) Evaluate(e *program.Expr, scope Scope) (v Value, defined *term.Term) {
	ev := evaluator{State: s.Clone(), info: e.Info, scope: scope, defined: s.Terms.True}
	// The value must be the same term wherever the state is the same, whatever the path.
	ev.Path, ev.Facts, ev.Stack = s.Terms.True, s.Terms.True, nil
	v = ev.value(e.Syntax)
	return v, ev.defined
}

// Satisfies returns the condition that the boolean e is true, and does not panic.
func (s *State) Satisfies(e *program.Expr, scope Scope) *term.Term {
	v, defined := s.Evaluate(e, scope)
	return s.Terms.And(defined, v[0])
}

type evaluator struct {
	*State
	info    *types.Info
	scope   Scope
	defined *term.Term
}

func (ev *evaluator) needs(cond *term.Term) { ev.defined = ev.Terms.And(ev.defined, cond) }

func (ev *evaluator) integer(e ast.Expr) *term.Term { return ev.value(e)[0] }

func (ev *evaluator) value(e ast.Expr) Value {
	if tv := ev.info.Types[e]; tv.Value != nil {
		if n := constant.ToInt(tv.Value); n.Kind() == constant.Int && !ev.Layout(tv.Type).Is(layout.Float) && !ev.Layout(tv.Type).IsString() {
			exact, _ := new(big.Int).SetString(n.ExactString(), 10)
			return Value{ev.Terms.Big(exact)}
		}
		return ev.Constant(tv.Value, tv.Type)
	}
	switch e := e.(type) {
	case *ast.ParenExpr:
		return ev.value(e.X)
	case *ast.Ident:
		return ev.identifier(e)
	case *ast.SelectorExpr:
		return ev.selector(e)
	case *ast.StarExpr:
		p := AsPointer(ev.value(e.X))
		ev.needs(ev.Terms.Ne(p.Address, ev.Terms.Zero))
		return ev.Load(p, ev.info.TypeOf(e))
	case *ast.IndexExpr:
		return ev.element(e)
	case *ast.SliceExpr:
		return ev.part(e)
	case *ast.UnaryExpr:
		return ev.unary(e)
	case *ast.BinaryExpr:
		return ev.binary(e)
	case *ast.CallExpr:
		return ev.call(e)
	}
	return ev.unknown(e)
}

func (ev *evaluator) unknown(e ast.Expr) Value {
	return ev.GuessValue(types.ExprString(e), ev.info.TypeOf(e))
}

func (ev *evaluator) identifier(e *ast.Ident) Value {
	object := ev.info.Uses[e]
	switch v, isVar := object.(*types.Var); {
	case e.Name == "pending" && (object == nil || !object.Pos().IsValid()) && ev.scope.Pending != nil:
		return Value{ev.scope.Pending}
	case e.Name == "result" && (object == nil || !object.Pos().IsValid()) && ev.scope.results != nil:
		return ev.scope.results
	case isVar && v.Pkg() != nil && v.Parent() == v.Pkg().Scope():
		return ev.GlobalValue(ev.Program.SSA.Package(v.Pkg()).Var(v.Name()))
	case isVar:
		if value := ev.scope.lookup(ev.State, v); len(value) == len(ev.Layout(v.Type()).Leaves) {
			return value
		}
	}
	return ev.unknown(e)
}

func (ev *evaluator) selector(e *ast.SelectorExpr) Value {
	selection := ev.info.Selections[e]
	if selection == nil {
		return ev.identifier(e.Sel)
	}
	if selection.Kind() != types.FieldVal {
		return ev.unknown(e)
	}
	if p, ok := ev.address(e); ok {
		return ev.Load(p, selection.Type())
	}
	v, l := ev.value(e.X), ev.Layout(selection.Recv())
	for _, i := range selection.Index() {
		from, to := l.Field(i)
		v, l = v[from:to], l.Parts[i]
	}
	return v
}

// address returns where e is in memory, and reports false if it is not.
func (ev *evaluator) address(e ast.Expr) (Pointer, bool) {
	tb := ev.Terms
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		v, isVar := ev.info.Uses[e].(*types.Var)
		if isVar && v.Pkg() != nil && v.Parent() == v.Pkg().Scope() {
			return ev.GlobalAddress(ev.Program.SSA.Package(v.Pkg()).Var(v.Name())), true
		}
		if isVar && ev.scope.address != nil {
			return ev.scope.address(v)
		}
	case *ast.StarExpr:
		p := AsPointer(ev.value(e.X))
		ev.needs(tb.Ne(p.Address, tb.Zero))
		return p, true
	case *ast.SelectorExpr:
		if selection := ev.info.Selections[e]; selection == nil {
			return ev.address(e.Sel)
		} else if selection.Kind() == types.FieldVal {
			return ev.fieldAddress(e.X, selection.Index())
		}
	case *ast.IndexExpr:
		if sl, elem, ok := ev.asSlice(e.X); ok {
			i := ev.integer(e.Index)
			ev.needs(tb.And(tb.Ge(i, tb.Zero), tb.Lt(i, sl.Len)))
			return ev.ElementAt(ev.FirstElement(sl), i, ev.Layout(elem)), true
		}
	}
	return Pointer{}, false
}

func (ev *evaluator) fieldAddress(x ast.Expr, path []int) (Pointer, bool) {
	t := ev.info.TypeOf(x)
	var v Value
	p, inMemory := ev.address(x)
	if !inMemory {
		v = ev.value(x)
	}
	for _, i := range path {
		if pointer, ok := layout.Core(t).(*types.Pointer); ok {
			if inMemory {
				v = ev.Load(p, t)
			}
			p, inMemory, t = AsPointer(v), true, pointer.Elem()
			ev.needs(ev.Terms.Ne(p.Address, ev.Terms.Zero))
		}
		if inMemory {
			p = ev.Field(p, t, i)
		} else {
			from, to := ev.Layout(t).Field(i)
			v = v[from:to]
		}
		t = layout.Core(t).(*types.Struct).Field(i).Type()
	}
	return p, inMemory
}

// AddressOf returns where the value of e is in memory, as an atom on a lock needs, or reports false if it is not there.
func (s *State) AddressOf(e *program.Expr, scope Scope) (p Pointer, defined *term.Term, ok bool) {
	ev := evaluator{State: s.Clone(), info: e.Info, scope: scope, defined: s.Terms.True}
	ev.Path, ev.Facts, ev.Stack = s.Terms.True, s.Terms.True, nil
	p, ok = ev.address(e.Syntax)
	return p, ev.defined, ok
}

// asSlice views e as a slice, if it is one or is an array in memory.
func (ev *evaluator) asSlice(e ast.Expr) (Slice, types.Type, bool) {
	tb, t := ev.Terms, ev.info.TypeOf(e)
	var first Pointer
	switch core := layout.Core(t).(type) {
	case *types.Slice:
		return AsSlice(ev.value(e)), core.Elem(), true
	case *types.Pointer:
		first, t = AsPointer(ev.value(e)), core.Elem()
		ev.needs(tb.Ne(first.Address, tb.Zero))
	case *types.Array:
		var ok bool
		if first, ok = ev.address(e); !ok {
			return Slice{}, nil, false
		}
	default:
		return Slice{}, nil, false
	}
	array := layout.Core(t).(*types.Array)
	return Slice{Object: first.Object, Before: tb.AddInt(first.Address, -1), Len: tb.Int(array.Len()), Spare: tb.Zero}, array.Elem(), true
}

func (ev *evaluator) element(e *ast.IndexExpr) Value {
	tb, t := ev.Terms, ev.info.TypeOf(e.X)
	if p, ok := ev.address(e); ok {
		return ev.LoadAs(p, ev.Layout(ev.info.TypeOf(e)), true)
	}
	l := ev.Layout(t)
	if m, ok := l.Type.(*types.Map); ok && !types.IsInterface(m.Key()) {
		v, _ := ev.MapOf(ev.value(e.X), t).Lookup(ev.value(e.Index))
		return v
	}
	if _, isArray := l.Type.(*types.Array); !isArray && !l.IsString() {
		return ev.unknown(e)
	}
	v, i := ev.value(e.X), ev.integer(e.Index)
	ev.needs(tb.And(tb.Ge(i, tb.Zero), tb.Lt(i, ev.Measure("len", v, t))))
	if l.IsString() {
		return Value{ev.ByteAt(AsText(v), i)}
	}
	return ev.arrayElement(v, l, i)
}

func (ev *evaluator) part(e *ast.SliceExpr) Value {
	tb := ev.Terms
	bounds := func(length, limit *term.Term) (lo, hi *term.Term) {
		lo, hi = tb.Zero, length
		if e.Low != nil {
			lo = ev.integer(e.Low)
		}
		if e.High != nil {
			hi = ev.integer(e.High)
		}
		ev.needs(tb.And(tb.Ge(lo, tb.Zero), tb.Le(lo, hi), tb.Le(hi, limit)))
		return lo, hi
	}
	if ev.Layout(ev.info.TypeOf(e.X)).IsString() {
		text := AsText(ev.value(e.X))
		lo, hi := bounds(text.Len, text.Len)
		return ev.Substring(text, lo, hi).Value()
	}
	sl, elem, ok := ev.asSlice(e.X)
	if !ok || e.Slice3 {
		return ev.unknown(e)
	}
	lo, hi := bounds(sl.Len, tb.Add(sl.Len, sl.Spare))
	return ev.Subslice(sl, lo, hi, elem).Value()
}

func (ev *evaluator) unary(e *ast.UnaryExpr) Value {
	switch l := ev.Layout(ev.info.TypeOf(e)); {
	case e.Op == token.AND:
		if p, ok := ev.address(e.X); ok {
			return p.Value()
		}
	case e.Op == token.NOT:
		return Value{ev.Terms.Not(ev.integer(e.X))}
	case e.Op == token.ADD:
		return ev.value(e.X)
	case e.Op == token.SUB && l.Is(layout.Integer):
		return Value{ev.Terms.Neg(ev.integer(e.X))}
	case e.Op == token.SUB && l.Is(layout.Float):
		return Value{ev.NegateFloat(ev.integer(e.X), l.Leaves[0].Bits)}
	case e.Op == token.XOR && l.Is(layout.Integer):
		return Value{ev.Complement(ev.integer(e.X), l.Leaves[0])}
	}
	return ev.unknown(e)
}

func (ev *evaluator) binary(e *ast.BinaryExpr) Value {
	tb, t := ev.Terms, ev.info.TypeOf(e.X)
	switch l := ev.Layout(t); e.Op {
	case token.LAND, token.LOR:
		x, outer := ev.integer(e.X), ev.defined
		ev.defined = tb.True
		y := ev.integer(e.Y)
		if e.Op == token.LOR {
			ev.defined = tb.And(outer, tb.Or(x, ev.defined))
			return Value{tb.Or(x, y)}
		}
		ev.defined = tb.And(outer, tb.Implies(x, ev.defined))
		return Value{tb.And(x, y)}
	case token.EQL, token.NEQ:
		return Value{tb.Eq(ev.same(e.X, e.Y), tb.Bool(e.Op == token.EQL))}
	case token.LSS, token.LEQ, token.GTR, token.GEQ:
		switch {
		case l.IsString():
			return ev.TextOperation(e.Op, AsText(ev.value(e.X)), AsText(ev.value(e.Y)))
		case l.Is(layout.Float):
			return Value{ev.CompareFloats(e.Op, ev.integer(e.X), ev.integer(e.Y), l.Leaves[0].Bits)}
		case l.Is(layout.Integer):
			return Value{ev.Compare(e.Op, ev.integer(e.X), ev.integer(e.Y))}
		}
	default:
		if l.Is(layout.Integer) {
			return Value{ev.arithmetic(e.Op, ev.integer(e.X), ev.integer(e.Y))}
		}
	}
	return ev.unknown(e)
}

func (ev *evaluator) same(x, y ast.Expr) *term.Term {
	if ev.info.Types[x].IsNil() || !types.IsInterface(ev.info.TypeOf(x)) && types.IsInterface(ev.info.TypeOf(y)) {
		x, y = y, x
	}
	t := ev.info.TypeOf(x)
	switch other := ev.info.TypeOf(y); {
	case ev.info.Types[y].IsNil():
		return ev.Equal(ev.value(x), ev.Zero(t), t)
	case types.IsInterface(t) && !types.IsInterface(other):
		v := ev.value(x)
		return ev.Terms.And(ev.HasType(v, other), ev.Equal(ev.Unbox(v, other), ev.value(y), other))
	}
	return ev.Equal(ev.value(x), ev.value(y), t)
}

func (ev *evaluator) arithmetic(op token.Token, x, y *term.Term) *term.Term {
	switch tb := ev.Terms; op {
	case token.ADD:
		return tb.Add(x, y)
	case token.SUB:
		return tb.Sub(x, y)
	case token.MUL:
		return tb.Mul(x, y)
	case token.QUO:
		ev.needs(tb.Ne(y, tb.Zero))
		return ev.Quotient(x, y)
	case token.REM:
		ev.needs(tb.Ne(y, tb.Zero))
		return ev.Remainder(x, y)
	case token.SHL, token.SHR:
		ev.needs(tb.Ge(y, tb.Zero))
		return ev.Shift(op, x, y, exactly)
	}
	return ev.Bitwise(op, x, y, exactly)
}

func (ev *evaluator) call(e *ast.CallExpr) Value {
	if ev.info.Types[e.Fun].IsType() {
		from, to := ev.Layout(ev.info.TypeOf(e.Args[0])), ev.Layout(ev.info.TypeOf(e))
		if from.Key == to.Key || from.Is(layout.Integer) && to.Is(layout.Integer) {
			return ev.value(e.Args[0])
		}
		return ev.unknown(e)
	}
	name, _ := ast.Unparen(e.Fun).(*ast.Ident)
	switch {
	case name == nil:
	case name.Name == "len" || name.Name == "cap":
		return Value{ev.Measure(name.Name, ev.value(e.Args[0]), ev.info.TypeOf(e.Args[0]))}
	case (name.Name == "min" || name.Name == "max") && ev.Layout(ev.info.TypeOf(e)).Is(layout.Integer):
		best, better := ev.integer(e.Args[0]), ev.Terms.Min
		if name.Name == "max" {
			better = ev.Terms.Max
		}
		for _, arg := range e.Args[1:] {
			best = better(best, ev.integer(arg))
		}
		return Value{best}
	case name.Name == "old" && ev.scope.before != nil:
		v, defined := ev.scope.before.Evaluate(&program.Expr{Syntax: e.Args[0], Info: ev.info}, Scope{lookup: ev.scope.old})
		ev.needs(defined)
		return v
	}
	return ev.unknown(e)
}
