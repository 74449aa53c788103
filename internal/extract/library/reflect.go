package library

import (
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// The counts that reflection gives are the bounds of many loops, which ask for them again on each round.
// They depend on the type alone.

var counts = term.Between(0, exec.MaxLength)

func addReflection(t table) {
	t.add("(reflect.Value).NumField", func(c call) exec.Value {
		// A Value starts with the pointer to its type, and ends with flags whose lowest bits are its kind.
		const kinds = 32
		c.PanicIf(c.Not(c.is(c.Mod(c.Args[0][len(c.Args[0])-1], c.num(kinds)), int(reflect.Struct))))
		return exec.Value{c.FunctionOf("the fields of a reflected value", counts, c.Args[0][1], c.Args[0][0])}
	})
	t.add("(reflect.Value).Len", abstractly(func(c call) exec.Value {
		c.PanicIf(c.GuessBool("whether a reflected value has a length"))
		n := c.GuessInt(c.Name(), c.rangeOf(intType).Meet(term.AtLeast(0)))
		if len(c.Stack) > 1 || !c.Top().Func.InLoop(c.Site.Block()) || !c.CalledOnce(0) || flow.Between(c.Site, c.mayLengthen) || c.HasInstruction(c.Site.Parent(), isUnsafe) {
			return exec.Value{n}
		}
		// It is only a bound: others may fill a channel, and the loop may delete from a map.
		most := c.FunctionOf("the length of a reflected value", c.rangeOf(intType).Meet(term.AtLeast(0)), append(slices.Clone(c.Args[0]), c.SiteNumber(c.Site))...)
		c.AssumeOfApprox(c.Le(n, most))
		c.Suggest(most)
		return exec.Value{n}
	}))
}

func isUnsafe(instr ssa.Instruction) bool {
	conversion, ok := instr.(*ssa.Convert)
	return ok && effects.IsUnsafePointer(conversion.X.Type())
}

// reflectiveReads names what package reflect does without a write, a wait or a call of other code.
var reflectiveReads = strings.Fields(`ValueOf TypeOf Indirect DeepEqual Len Cap Index MapIndex Elem Field NumField Kind Type Interface
	CanInterface IsNil IsZero IsValid Bool Int Uint Float String Bytes`)

// mayLengthen reports whether instr may make some slice, string or map longer, or put another in its place.
func (c call) mayLengthen(instr ssa.Instruction) bool {
	hasLength := func(t types.Type) bool {
		switch l := c.Layout(t); l.Type.(type) {
		case *types.Interface, *types.Pointer:
			return false
		default:
			return holdsPointers(l) || layout.HasClass(l.Leaves, layout.Length)
		}
	}
	switch instr := instr.(type) {
	case *ssa.Store:
		_, inRegister := c.Top().Func.PlaceOf(instr.Addr)
		return !inRegister && hasLength(instr.Val.Type())
	case *ssa.MapUpdate:
		return true
	case *ssa.Call:
		if builtin, ok := instr.Call.Value.(*ssa.Builtin); ok {
			return (builtin.Name() == "append" || builtin.Name() == "copy") && (layout.Elem(instr.Call.Args[0].Type()) == nil || hasLength(layout.Elem(instr.Call.Args[0].Type())))
		}
		if callee := instr.Call.StaticCallee(); callee != nil && flow.PackagePath(callee) == "reflect" {
			return !slices.Contains(reflectiveReads, callee.Name())
		}
		summary := c.SummaryOfSite(instr)
		return !summary.WritesNothing() || summary.Has(exec.LetsOthersRun)
	}
	return exec.MeetsOthers(instr)
}

// typeCount panics if the type is not of the kind that has such parts. Every type has methods to count.
var typeCount = &exec.Contract{Contract: effects.Contract{Panics: true}, Apply: func(c *exec.Call) exec.Value {
	name, values := c.Common.Method.Name(), term.Between(-1, exec.MaxLength)
	switch name {
	case "NumMethod":
		values = counts
	case "Len": // an array of empty elements takes no memory
		values.Hi = wrap(c).rangeOf(intType).Hi
	}
	n := c.GuessInt(c.Name(), values)
	if c.Target != nil { // or else the receiver is of a type parameter
		n = c.FunctionOf("reflect.Type."+name, values, c.Target[2], c.Target[1])
	}
	c.PanicIf(c.Terms.Lt(n, c.Terms.Zero))
	return exec.Value{n}
}}

func countsPartsOfType(method *types.Func) bool {
	switch method.FullName() {
	case "(reflect.Type).NumField", "(reflect.Type).NumMethod", "(reflect.Type).NumIn", "(reflect.Type).NumOut", "(reflect.Type).Len":
		return true
	}
	return false
}
