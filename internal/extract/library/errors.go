package library

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addErrors adds the package errors.
func addErrors(t table) {
	t.add("errors.New", func(c call) exec.Value { return c.NewError() })
	t.add("errors.Is", errorIs)
	t.add("errors.As", errorAs, 1)
	t.add("errors.Unwrap", unwrap)
	t.add("errors.Join", func(c call) exec.Value {
		errs, ok := c.variadic(0)
		if c.Escape(c.Args[0], c.Types[0]); !ok {
			return c.choose(c.is(c.Args[0][2], 0), c.nilError(), anything(c))
		}
		none := c.True
		for _, err := range errs {
			none = c.And(none, c.isNil(err))
		}
		return c.choose(none, c.nilError(), c.otherError())
	})
}

// wrapper stands for the type of an error of fmt.Errorf that wraps one other.
var wrapper = types.NewPointer(types.NewNamed(types.NewTypeName(0, nil, "wrapError", nil),
	types.NewStruct([]*types.Var{types.NewField(0, types.NewPackage("fmt", "fmt"), "err", errorType, false)}, nil), nil))

// opaqueError stands for the other types of errors that the library makes.
var opaqueError = types.NewPointer(types.NewNamed(types.NewTypeName(0, nil, "libraryError", nil), types.NewStruct(nil, nil), nil))

// wrapping returns a new error that wraps err.
func (c call) wrapping(err exec.Value) exec.Value {
	made := c.NewError()
	made[0] = c.Int(c.TypeNumber(wrapper))
	record{c, exec.AsPointer(made[1:]), wrapper.Elem()}.set("err", err...)
	return made
}

// otherError returns a new error that may wrap any others, and whose type is none that other packages can name.
func (c call) otherError() exec.Value {
	made := c.NewError()
	made[0] = c.Int(c.TypeNumber(opaqueError))
	return made
}

// someError returns an approximate error that is not nil, and is no sentinel.
func (c call) someError() exec.Value {
	err := c.GuessValue("the error of "+c.Name(), errorType)
	c.AssumeOfApprox(c.And(c.Not(c.isNil(err)), c.Ne(err[0], c.eof()[0])))
	return err
}

func (c call) eof() exec.Value { return c.Sentinel("io.EOF") }

// same returns the condition that two errors have one type and one address.
func (c call) same(err, other exec.Value) *term.Term {
	return c.And(c.Eq(c.Abs(err[0]), c.Abs(other[0])), c.Eq(err[1], other[1]), c.Eq(err[2], other[2]))
}

// plain returns the condition that err was made by errors.New, and so wraps nothing.
func (c call) plain(err exec.Value) *term.Term {
	// A sentinel that is made by fmt.Errorf has the same tag, but lies among the sentinels.
	eof := c.eof()
	ordinary := c.Or(c.Ne(err[1], eof[1]), c.Lt(err[2], c.Int(c.FirstSentinel())))
	for address := c.FirstSentinel(); c.SentinelAt(address) != ""; address++ {
		if c.wrapsNothing(c.SentinelAt(address)) {
			ordinary = c.Or(ordinary, c.Eq(err[2], c.Int(address)))
		}
	}
	return c.And(c.Eq(err[0], eof[0]), ordinary)
}

// wrapsNothing reports whether the sentinel with the given full name is made by errors.New.
func (c call) wrapsNothing(name string) bool {
	dot := strings.LastIndexByte(name, '.')
	pkg := c.Program.SSA.ImportedPackage(name[:dot])
	if pkg == nil || pkg.Var(name[dot+1:]) == nil {
		return name[:dot] == "io"
	}
	made, ok := c.initializer(pkg.Var(name[dot+1:])).(*ssa.Call)
	return ok && calleeOf(made) == "errors.New" || name == "context.DeadlineExceeded"
}

// wrapped returns the condition that err is a wrapper, and what it wraps.
func (c call) wrapped(err exec.Value) (wraps *term.Term, inner exec.Value) {
	if wraps = c.Decide(c.Eq(err[0], c.Int(c.TypeNumber(wrapper)))); wraps.IsFalse() {
		return wraps, c.nilError()
	}
	return wraps, record{c, exec.AsPointer(err[1:]), wrapper.Elem()}.get("err")
}

// knownMethods lists the methods with the given names of the types that followed code put into the interface v.
func (c call) knownMethods(v exec.Value, names ...string) []*ssa.Function {
	return slices.DeleteFunc(c.KnownCode(v, types.NewInterfaceType(nil, nil)), func(fn *ssa.Function) bool { return !slices.Contains(names, fn.Name()) })
}

// unwrapDepth is the number of wrappers that errors.Is sees through.
const unwrapDepth = 1

// walksChain accounts for the calls of Unwrap and of another method on the chain of err. It reports false if they have to be followed.
func (c call) walksChain(err exec.Value) bool {
	c.strictlyCalls(c.Or(c.isNil(err), c.plain(err)), err)
	return !c.MustFollow()
}

// strictlyCalls accounts, under -strict, for calls of the methods of v if its type is from outside, unless harmless holds.
func (c call) strictlyCalls(harmless *term.Term, v exec.Value) {
	if c.Strict && slices.Max(c.Cases(v[0])) > 0 && !c.Decide(harmless).IsTrue() {
		c.CallsOutside()
	}
}

func errorIs(c call) exec.Value {
	err, target := c.Args[0], c.Args[1]
	if !c.walksChain(err) {
		return c.Decline()
	}
	for _, tag := range c.Cases(target[0]) {
		if tag < 0 && types.Comparable(c.TypeOfTag(tag)) && effects.HoldsInterface(c.TypeOfTag(tag)) {
			c.Check(c.Or(c.Ne(target[0], c.Int(tag)), c.GuessBool("whether two errors are comparable")))
		}
	}
	var is func(err exec.Value, depth int) *term.Term
	is = func(err exec.Value, depth int) *term.Term {
		deeper := c.GuessBool("errors.Is")
		if known, matches := c.causeOf(err, target); !known.IsFalse() {
			deeper = c.Ite(c.And(known, c.Eq(target[0], c.eof()[0])), matches, deeper)
		}
		if wraps, inner := c.wrapped(err); depth > 0 && !wraps.IsFalse() {
			deeper = c.Ite(wraps, is(inner, depth-1), deeper)
		}
		equal := c.And(c.Eq(c.Abs(err[0]), c.Abs(target[0])), c.GuessBool("whether two errors are equal"))
		equal = c.Ite(c.madeByContract(target), c.same(err, target), equal)
		return c.And(c.Not(c.isNil(err)), c.Or(equal, c.And(c.Not(c.plain(err)), deeper)))
	}
	return exec.Value{c.Ite(c.isNil(target), c.isNil(err), is(err, unwrapDepth))}
}

func errorAs(c call) exec.Value {
	err, target := c.Args[0], c.Args[1]
	tag, known := target[0].Int64()
	if !known || tag >= 0 || !c.walksChain(err) {
		return c.Decline()
	}
	pointer, ok := c.TypeOfTag(tag).Underlying().(*types.Pointer)
	if !ok || !types.IsInterface(pointer.Elem()) && !types.Implements(pointer.Elem(), errorType.Underlying().(*types.Interface)) {
		return c.Decline()
	}
	c.PanicIf(c.And(c.Not(c.isNil(err)), c.is(target[2], 0)))
	c.Escape(err, errorType)
	found := c.And(c.Not(c.isNil(err)), c.GuessBool("errors.As"))
	if !types.IsInterface(pointer.Elem()) {
		found = c.Or(c.HasType(err, pointer.Elem()), c.And(found, c.Not(c.plain(err))))
	}
	at := exec.AsPointer(target[1:])
	c.State.Store(at, pointer.Elem(), c.choose(found, c.GuessValue("the target of errors.As", pointer.Elem()), c.Load(at, pointer.Elem())))
	return exec.Value{found}
}

func unwrap(c call) exec.Value {
	err := c.Args[0]
	if len(c.knownMethods(err, "Unwrap")) > 0 {
		return c.Inline()
	}
	wraps, inner := c.wrapped(err)
	return c.Answer(c.choose(c.Or(c.isNil(err), c.plain(err)), c.nilError(), c.choose(wraps, inner, anything(c))))
}
