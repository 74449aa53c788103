package library

import (
	"go/types"
	"math/big"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A call is a call under a contract, with the means to build terms.
type call struct {
	*exec.Call
	*term.Table
}

func wrap(c *exec.Call) call { return call{c, c.Terms} }

var (
	byteType  = types.Typ[types.Byte]
	intType   = types.Typ[types.Int]
	errorType = types.Universe.Lookup("error").Type()

	lengths = term.Between(0, exec.MaxLength)
	indexes = term.Between(-1, exec.MaxLength)
)

// arg returns argument i, which is a number or a boolean.
func (c call) arg(i int) *term.Term { return c.Args[i][0] }

func (c call) num(n int) *term.Term { return c.Int(int64(n)) }

func (c call) is(x *term.Term, n int) *term.Term { return c.Eq(x, c.num(n)) }

func (c call) times(k int, x *term.Term) *term.Term { return c.Scale(big.NewInt(int64(k)), x) }

// within returns lo <= x <= hi.
func (c call) within(x *term.Term, lo, hi int) *term.Term {
	return c.In(x, term.Between(int64(lo), int64(hi)))
}

func (c call) positive(x *term.Term) *term.Term { return c.Gt(x, c.Zero) }

func (c call) negative(x *term.Term) *term.Term { return c.Lt(x, c.Zero) }

// least is the smaller of x and y, simplified by what holds here.
func (c call) least(x, y *term.Term) *term.Term { return c.Pick(c.Le(x, y), x, y) }

// guess returns an approximate number in r.
func (c call) guess(r term.Range) *term.Term {
	return c.measured(r, c.AssumeOfApprox, func(r term.Range) *term.Term { return c.GuessInt(c.Name(), r) })
}

// measured returns a number in r that draw makes. If r ends at the limit on lengths, and a loop may have grown
// an argument past that, the number goes by that argument instead: the limit must never be what ends a loop.
func (c call) measured(r term.Range, state func(*term.Term), draw func(term.Range) *term.Term) *term.Term {
	if r.Finite() && term.Between(exec.MaxLength, exec.MaxLength+1).Contains(r.Hi) {
		for i, arg := range c.Args {
			for k, leaf := range c.Layout(c.Types[i]).Leaves {
				if leaf.Class == layout.Length && arg[k].Range.Hi == nil && c.Bounds(arg[k]).Hi == nil {
					n := c.Add(arg[k], draw(term.Range{}))
					state(c.Ge(n, c.Big(r.Lo)))
					return n
				}
			}
		}
	}
	return draw(r)
}

// recall returns an approximate number in r that depends on key alone.
func (c call) recall(what string, r term.Range, key ...[]*term.Term) *term.Term {
	return c.measured(r, c.AssumeOfApprox, func(r term.Range) *term.Term {
		return c.Recall(what, exec.Shape{Sort: term.Int, Range: r}, slices.Concat(key...)...)
	})
}

// knowIf records that the facts hold wherever cond does.
func (c call) knowIf(cond *term.Term, facts ...*term.Term) {
	c.AssumeOfApprox(c.Implies(c.Decide(cond), c.And(facts...)))
}

// choose returns a where cond holds, and b elsewhere.
func (c call) choose(cond *term.Term, a, b exec.Value) exec.Value {
	return c.Choose(c.Decide(cond), a, b)
}

// split carries out the call by one rule where cond holds, and by another elsewhere.
func (c call) split(cond *term.Term, then, otherwise rule) exec.Value {
	return c.Split(cond, func(c *exec.Call) exec.Value { return then(wrap(c)) }, func(c *exec.Call) exec.Value { return otherwise(wrap(c)) })
}

// isApproximate reports whether t turns on a value that is not computed.
func (c call) isApproximate(t *term.Term) bool {
	return slices.ContainsFunc(t.Vars(), func(v *term.Term) bool { return c.System.Info[v].Approx })
}

// checkMade fails the runs on which pointer is nil. One that is approximate is taken to come from the library's constructor.
func (c call) checkMade(pointer exec.Value, what string) {
	if present := c.Decide(c.Ne(pointer[1], c.Zero)); !c.isApproximate(present) {
		c.Check(present)
	} else if c.Goal != exec.Loops {
		c.System.Assume(what + " from outside was made by its package's constructor")
	}
}

func (c call) result(i int) types.Type { return c.Results().At(i).Type() }

// rangeOf gives the values of the integer type t.
func (c call) rangeOf(t types.Type) term.Range { return c.RangeOf(c.Layout(t).Leaves[0]) }

func (c call) nilError() exec.Value { return c.State.Zero(errorType) }

func (c call) isNil(iface exec.Value) *term.Term { return c.Eq(iface[0], c.Zero) }

// anything is the rule of a function that writes nothing, and of whose results nothing is known.
// They may refer to what it was handed.
func anything(c call) exec.Value {
	if holdsPointers(c.Layout(c.Results())) {
		for i, arg := range c.Args {
			c.Escape(arg, c.Types[i])
		}
	}
	return c.Result(c.Results())
}

// inline is the rule of a small function whose source says it best.
func inline(c call) exec.Value { return c.Inline() }

// inRange is the rule of a function whose one result lies in r.
func inRange(r term.Range) rule {
	return func(c call) exec.Value { return exec.Value{c.guess(r.Meet(c.rangeOf(c.result(0))))} }
}

func tuple(values ...exec.Value) exec.Value { return slices.Concat(values...) }

// A record is a struct of the library, reached through a pointer that is not nil.
type record struct {
	c       call
	pointer exec.Pointer
	typ     types.Type
}

// record views v, of the pointer type t, as a record. The runs on which it is nil fail.
func (c call) record(v exec.Value, t types.Type) record {
	c.Check(c.Ne(v[1], c.Zero))
	return record{c, exec.AsPointer(v), layout.Elem(t)}
}

func (c call) receiver() record { return c.record(c.Args[0], c.Types[0]) }

// has reports whether the struct that t points to has all the fields. Another release of Go may lack them.
func has(t types.Type, fields ...string) bool {
	return !slices.ContainsFunc(fields, func(name string) bool { return fieldIndex(layout.Elem(t), name) < 0 })
}

func fieldIndex(t types.Type, name string) int {
	return slices.IndexFunc(slices.Collect(t.Underlying().(*types.Struct).Fields()), func(f *types.Var) bool { return f.Name() == name })
}

// withFields applies a rule that reads the given fields of the receiver, if it has them.
func withFields(apply rule, fields ...string) rule {
	return func(c call) exec.Value {
		if !has(c.Types[0], fields...) {
			return c.Decline()
		}
		return apply(c)
	}
}

func (r record) field(name string) (exec.Pointer, types.Type) {
	i := fieldIndex(r.typ, name)
	return r.c.Field(r.pointer, r.typ, i), r.typ.Underlying().(*types.Struct).Field(i).Type()
}

func (r record) get(name string) exec.Value { return r.c.Load(r.field(name)) }

func (r record) number(name string) *term.Term { return r.get(name)[0] }

func (r record) set(name string, v ...*term.Term) {
	p, t := r.field(name)
	r.c.State.Store(p, t, v)
}

// libraryType returns a named type of a package that is loaded, or nil.
func (c call) libraryType(path, name string) types.Type {
	if pkg := c.Program.SSA.ImportedPackage(path); pkg != nil {
		if object := pkg.Pkg.Scope().Lookup(name); object != nil {
			return object.Type()
		}
	}
	return nil
}

// variadic returns the elements of the slice in argument i, if their number is known and small.
func (c call) variadic(i int) (elements []exec.Value, ok bool) {
	const most = 16
	list := exec.AsSlice(c.Args[i])
	n, ok := list.Len.Int64()
	if !ok || n > most {
		return nil, false
	}
	for k := range n {
		elements = append(elements, c.Element(list, c.Int(k), layout.Elem(c.Types[i])))
	}
	return elements, true
}

// elem gives the type of the elements of argument i.
func (c call) elem(i int) types.Type { return layout.Elem(c.Types[i]) }

// abstractly applies a rule that gives the fields of the library's types a meaning of its own,
// unless the code that is checked is part of that library.
func abstractly(apply rule) rule {
	return func(c call) exec.Value {
		if flow.PackagePath(c.Root) == flow.PackagePath(c.Callee) {
			return c.Decline()
		}
		return apply(c)
	}
}

// initializer returns what a package variable is declared to be, if it is never assigned again.
func (c call) initializer(g *ssa.Global) ssa.Value {
	if fixed, _ := c.Effects.Fixed(g); !fixed {
		return nil
	}
	for _, block := range g.Pkg.Func("init").Blocks {
		for _, instr := range block.Instrs {
			if store, ok := instr.(*ssa.Store); ok && store.Addr == g {
				return store.Val
			}
		}
	}
	return nil
}

func calleeOf(made *ssa.Call) string {
	if fn := made.Call.StaticCallee(); fn != nil {
		return rowOf(fn)
	}
	return ""
}
