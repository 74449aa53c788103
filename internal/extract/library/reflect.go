package library

import (
	"go/types"
	"reflect"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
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
