package lemma

import (
	"go/constant"
	"go/token"
	"go/types"
	"math/big"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/extract/relation"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A node is a value, a field, or a local variable at the start of a block.
type node struct {
	value ssa.Value
	block *ssa.BasicBlock
	field fieldKey
}

// closesCycle reports whether n is of a kind at which bounds are widened. Elsewhere that would undo what a test has narrowed.
func (n node) closesCycle() bool {
	if n.block != nil {
		return slices.ContainsFunc(n.block.Preds, n.block.Dominates)
	}
	_, isParameter := n.value.(*ssa.Parameter)
	_, isCall := n.value.(*ssa.Call)
	return n.value == nil || isParameter || isCall
}

// A bound is the range of a measure. The zero value is that of a node which nothing reaches, as all are at first.
type bound struct {
	term.Range
	reached bool
}

func (b bound) join(c bound) bound {
	if !b.reached {
		return c
	} else if c.reached {
		b.Range = b.Join(c.Range)
	}
	return b
}

func (b bound) meet(r term.Range) bound {
	if b.Range = b.Meet(r); b.reached && b.Lo.Cmp(b.Hi) > 0 {
		return bound{}
	}
	return b
}

func exactly(n int64) bound { return bound{term.Between(n, n), true} }

// A kind is a way to measure values.
type kind uint8

const (
	unmeasured kind = iota
	number
	flag
	sequence
	reference
)

func kindOf(t types.Type) kind {
	if _, generic := types.Unalias(t).(*types.TypeParam); generic {
		return unmeasured
	}
	switch core := t.Underlying().(type) {
	case *types.Basic:
		switch {
		case core.Info()&types.IsInteger != 0:
			return number
		case core.Info()&types.IsBoolean != 0:
			return flag
		case core.Info()&types.IsString != 0:
			return sequence
		}
	case *types.Slice:
		return sequence
	case *types.Pointer, *types.Chan, *types.Map, *types.Signature, *types.Interface:
		return reference
	}
	return unmeasured
}

// A solver iterates to the least bounds of all the nodes that one depends on.
type solver struct {
	*index
	asked        fieldKey
	bounds       map[node]bound
	visited      map[node]bool
	round        int
	changed      bool
	constructors []string // those without which a bound would include zero
}

const (
	mostNodes  = 2000
	widenAfter = 3
	mostRounds = 12
)

func (s *solver) rangeOf(t types.Type) (r term.Range, measured bool) {
	switch kindOf(t) {
	case number:
		basic := types.Default(t).Underlying().(*types.Basic)
		bits := int(8 * s.program.Sizes.Sizeof(basic))
		if basic.Info()&types.IsUnsigned != 0 {
			return term.Range{Lo: new(big.Int), Hi: new(big.Int).Sub(term.Pow2(bits), big.NewInt(1))}, true
		}
		return term.Range{Lo: new(big.Int).Neg(term.Pow2(bits - 1)), Hi: new(big.Int).Sub(term.Pow2(bits-1), big.NewInt(1))}, true
	case sequence:
		r, _ = s.rangeOf(types.Typ[types.Int])
		return r.Meet(term.AtLeast(0)), true
	}
	return term.Between(0, 1), kindOf(t) != unmeasured
}

func (s *solver) whole(t types.Type) bound {
	r, _ := s.rangeOf(t)
	return bound{r, true}
}

// solve returns the bound of n, which is not reached if it could not be found.
func (s *solver) solve(n node, t types.Type) bound {
	s.bounds = map[node]bound{}
	for s.changed = true; s.changed; s.round++ {
		if s.round == mostRounds {
			return bound{}
		}
		s.visited, s.changed = map[node]bool{}, false
		if n.value != nil {
			s.of(n.value)
		} else {
			s.field(n.field, t)
		}
	}
	return s.bounds[n]
}

// update returns the bound of n, which is of type t, and computes it once a round.
func (s *solver) update(n node, t types.Type, compute func() bound) bound {
	whole := s.whole(t)
	if _, known := s.bounds[n]; kindOf(t) == unmeasured || !known && len(s.bounds) >= mostNodes {
		return whole
	}
	if s.visited[n] {
		return s.bounds[n]
	}
	old := s.bounds[n]
	s.visited[n], s.bounds[n] = true, old
	found := compute()
	if found.reached && !found.Within(whole.Range) {
		found = whole
	}
	if found = old.join(found); found.reached && (!old.reached || !found.Within(old.Range)) {
		if s.changed = true; s.round >= widenAfter && old.reached && n.closesCycle() {
			found.Range = term.Range{Lo: widened(old.Lo, found.Lo, whole.Lo), Hi: widened(old.Hi, found.Hi, whole.Hi)}
		}
	}
	s.bounds[n] = found
	return found
}

func widened(old, found, limit *big.Int) *big.Int {
	if old.Cmp(found) == 0 {
		return old
	}
	return limit
}

func (s *solver) field(key fieldKey, t types.Type) bound {
	u := s.fields[key]
	if u == nil || u.open || !u.made || u.constructor == "" && key != s.asked {
		return s.whole(t)
	}
	b := s.update(node{field: key}, t, func() (b bound) {
		if u.zero {
			b = exactly(0)
		}
		for _, store := range u.stores {
			if !types.Identical(store.Val.Type(), t) {
				return s.whole(t)
			}
			b = b.join(s.of(store.Val))
		}
		return b
	})
	if b.reached && !b.Contains(new(big.Int)) && u.exported && u.constructor != "" && !slices.Contains(s.constructors, u.constructor) {
		s.constructors = append(s.constructors, u.constructor)
	}
	return b
}

func (s *solver) of(v ssa.Value) bound {
	return s.update(node{value: v}, v.Type(), func() bound { return s.compute(v) })
}

func (s *solver) compute(v ssa.Value) (b bound) {
	switch v := v.(type) {
	case *ssa.Const:
		return measure(v)
	case *ssa.Alloc, *ssa.MakeChan, *ssa.MakeMap, *ssa.MakeClosure, *ssa.MakeInterface, *ssa.Function, *ssa.Global:
		return exactly(1)
	case *ssa.MakeSlice:
		return s.of(v.Len).meet(s.whole(v.Type()).Range)
	case *ssa.ChangeType:
		if kindOf(v.Type()) == kindOf(v.X.Type()) {
			return s.of(v.X)
		}
	case *ssa.Convert:
		if kindOf(v.Type()) == number && kindOf(v.X.Type()) == number {
			return s.of(v.X)
		}
	case *ssa.Parameter:
		if fn := v.Parent(); s.isClosed(fn) {
			for _, call := range s.calls[fn.Object().(*types.Func).Origin()] {
				arg := call.Common().Args[slices.Index(fn.Params, v)]
				if kindOf(arg.Type()) != kindOf(v.Type()) {
					return s.whole(v.Type())
				}
				b = b.join(s.of(arg))
			}
			return b
		}
	case *ssa.BinOp:
		return s.arithmetic(v)
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return s.load(v)
		}
	case *ssa.Call:
		return s.result(v)
	}
	return s.whole(v.Type())
}

func measure(c *ssa.Const) bound {
	switch {
	case c.Value == nil:
		return exactly(0)
	case c.Value.Kind() == constant.String:
		return exactly(int64(len(constant.StringVal(c.Value))))
	case c.Value.Kind() == constant.Bool:
		n := program.NumberOf(c.Value)
		return bound{term.Range{Lo: n, Hi: n}, true}
	}
	n := program.NumberOf(constant.ToInt(c.Value))
	return bound{term.Range{Lo: n, Hi: n}, true}
}

// arithmetic may leave the range of the type, which stands for a result that wraps.
func (s *solver) arithmetic(v *ssa.BinOp) bound {
	if kindOf(v.Type()) != number || !slices.Contains([]token.Token{token.ADD, token.SUB, token.MUL, token.QUO, token.AND, token.REM}, v.Op) {
		return s.whole(v.Type())
	}
	x, y := s.of(v.X), s.of(v.Y)
	switch {
	case !x.reached || !y.reached:
		return bound{}
	case v.Op == token.ADD:
		return bound{x.Plus(y.Range), true}
	case v.Op == token.SUB:
		return bound{x.Plus(y.Times(big.NewInt(-1))), true}
	case v.Op == token.MUL:
		return bound{x.Times(y.Lo).Join(x.Times(y.Hi)), true}
	case v.Op == token.AND && y.NonNegative():
		return bound{term.Range{Lo: new(big.Int), Hi: y.Hi}, true}
	case v.Op == token.QUO && x.NonNegative() && y.Positive():
		return bound{term.Range{Lo: new(big.Int).Quo(x.Lo, y.Hi), Hi: new(big.Int).Quo(x.Hi, y.Lo)}, true}
	case v.Op == token.REM && x.NonNegative():
		return bound{term.Range{Lo: new(big.Int), Hi: x.Hi}, true}
	}
	return s.whole(v.Type())
}

func (s *solver) result(call *ssa.Call) (b bound) {
	args := call.Call.Args
	if builtin, ok := call.Call.Value.(*ssa.Builtin); ok {
		switch name := builtin.Name(); {
		case name == "len" && kindOf(args[0].Type()) == sequence:
			return s.of(args[0])
		case name == "len" || name == "cap":
			return s.whole(types.Typ[types.String])
		case (name == "min" || name == "max") && kindOf(call.Type()) == number:
			return s.extreme(name == "max", args)
		}
	}
	callee := call.Call.StaticCallee()
	if callee == nil || callee.Pkg != s.pkg || len(callee.Blocks) == 0 || callee.Recover != nil {
		return s.whole(call.Type())
	}
	for _, block := range callee.Blocks {
		if exit, ok := block.Instrs[len(block.Instrs)-1].(*ssa.Return); ok {
			b = b.join(s.of(exit.Results[0]))
		}
	}
	return b
}

func (s *solver) extreme(largest bool, args []ssa.Value) bound {
	pick := func(x, y *big.Int) *big.Int {
		if x.Cmp(y) > 0 == largest {
			return x
		}
		return y
	}
	b := s.of(args[0])
	for _, arg := range args[1:] {
		next := s.of(arg)
		if !b.reached || !next.reached {
			return bound{}
		}
		b.Range = term.Range{Lo: pick(b.Lo, next.Lo), Hi: pick(b.Hi, next.Hi)}
	}
	return b
}

func (s *solver) load(v *ssa.UnOp) (b bound) {
	if address, ok := v.X.(*ssa.FieldAddr); ok {
		if owner := structOf(address.X.Type()); owner != nil && !owner.Field(address.Field).Exported() && owner.Field(address.Field).Pkg() == s.pkg.Pkg {
			return s.field(keyOf(owner, address.Field), v.Type())
		}
	}
	variable, ok := flow.Captured(v.X).(*ssa.Alloc)
	if !ok {
		return s.whole(v.Type())
	}
	stores, _, ok := flow.Accesses(variable)
	if !ok {
		return s.whole(v.Type())
	}
	// After a recovered panic a result holds whatever it held last.
	if v.X == variable && v.Block() != v.Parent().Recover && !slices.ContainsFunc(stores, func(store *ssa.Store) bool { return store.Parent() != v.Parent() }) {
		return s.before(variable, v.Block(), slices.Index(v.Block().Instrs, ssa.Instruction(v)))
	}
	if len(stores) == 0 || onlyVariable(stores[0]) == nil {
		b = exactly(0)
	}
	for _, store := range stores {
		b = b.join(s.of(store.Val))
	}
	return b
}

// before bounds a variable, which only its own function assigns, just before instruction i of block.
func (s *solver) before(variable *ssa.Alloc, block *ssa.BasicBlock, i int) bound {
	for _, instr := range slices.Backward(block.Instrs[:i]) {
		if store, ok := instr.(*ssa.Store); ok && store.Addr == variable {
			return s.of(store.Val)
		} else if instr == ssa.Instruction(variable) {
			return exactly(0)
		}
	}
	return s.update(node{value: variable, block: block}, layout.Elem(variable.Type()), func() (b bound) {
		for _, from := range block.Preds {
			b = b.join(s.along(variable, from, block, s.before(variable, from, len(from.Instrs))))
		}
		return b
	})
}

var mirrored = map[token.Token]token.Token{token.LSS: token.GTR, token.LEQ: token.GEQ, token.GTR: token.LSS, token.GEQ: token.LEQ, token.EQL: token.EQL, token.NEQ: token.NEQ}

// along narrows the bound b of a variable by the test that leads from one block to another.
func (s *solver) along(variable *ssa.Alloc, from, to *ssa.BasicBlock, b bound) bound {
	branch, ok := from.Instrs[len(from.Instrs)-1].(*ssa.If)
	if !ok || !b.reached || from.Succs[0] == from.Succs[1] {
		return b
	}
	test, ok := branch.Cond.(*ssa.BinOp)
	if !ok || relation.Negated(test.Op) == token.ILLEGAL {
		return b
	}
	op, other := test.Op, test.Y
	if !measures(test.X, variable, from) {
		if op, other = mirrored[op], test.X; !measures(test.Y, variable, from) {
			return b
		}
	}
	if from.Succs[1] == to {
		op = relation.Negated(op)
	}
	// Other than numbers, values are told apart by their measure only from nil and the empty string.
	if c, isConstant := other.(*ssa.Const); kindOf(other.Type()) != number &&
		(!isConstant || kindOf(other.Type()) == unmeasured || !measure(c).Equal(exactly(0).Range) || op != token.EQL && op != token.NEQ || op == token.NEQ && isSlice(other.Type())) {
		return b
	}
	return narrowed(b, op, s.of(other))
}

func isSlice(t types.Type) bool { _, ok := t.Underlying().(*types.Slice); return ok }

// measures reports whether v is the value, or the length, that a variable has at the end of block.
func measures(v ssa.Value, variable *ssa.Alloc, block *ssa.BasicBlock) bool {
	if call, ok := v.(*ssa.Call); ok {
		builtin, ok := call.Call.Value.(*ssa.Builtin)
		return ok && builtin.Name() == "len" && kindOf(call.Call.Args[0].Type()) == sequence && measures(call.Call.Args[0], variable, block)
	}
	load, ok := v.(*ssa.UnOp)
	if !ok || load.Op != token.MUL || load.X != variable || load.Block() != block {
		return false
	}
	return !slices.ContainsFunc(block.Instrs[slices.Index(block.Instrs, ssa.Instruction(load)):], func(instr ssa.Instruction) bool {
		store, ok := instr.(*ssa.Store)
		return ok && store.Addr == variable
	})
}

// narrowed returns the part of b that stands in the relation op to some value of other.
func narrowed(b bound, op token.Token, other bound) bound {
	step := func(n *big.Int, by int64) *big.Int { return new(big.Int).Add(n, big.NewInt(by)) }
	switch {
	case !other.reached:
		return bound{}
	case op == token.LSS:
		return b.meet(term.Range{Hi: step(other.Hi, -1)})
	case op == token.LEQ:
		return b.meet(term.Range{Hi: other.Hi})
	case op == token.GTR:
		return b.meet(term.Range{Lo: step(other.Lo, 1)})
	case op == token.GEQ:
		return b.meet(term.Range{Lo: other.Lo})
	case op == token.EQL:
		return b.meet(other.Range)
	case other.Lo.Cmp(other.Hi) == 0 && other.Lo.Cmp(b.Lo) == 0:
		return b.meet(term.Range{Lo: step(b.Lo, 1)})
	}
	return b
}
