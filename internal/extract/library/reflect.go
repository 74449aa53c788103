package library

import (
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// The counts that reflection gives are the bounds of many loops, which ask for them again on each round.
// They depend on the type alone.

var counts = term.Between(0, exec.MaxLength)

func addReflection(t table) {
	t.add("(reflect.Value).NumField", func(c call) exec.Value {
		// A Value starts with the pointer to its type.
		return exec.Value{c.FunctionOf("the fields of a reflected value", counts, c.Args[0][1], c.Args[0][0])}
	})
}

var typeCount = &exec.Contract{Apply: func(c *exec.Call) exec.Value {
	if c.Target == nil { // the receiver is of a type parameter
		return exec.Value{c.GuessInt(c.Name(), counts)}
	}
	return exec.Value{c.FunctionOf("reflect.Type."+c.Common.Method.Name(), counts, c.Target[2], c.Target[1])}
}}

func countsPartsOfType(method *types.Func) bool {
	switch method.FullName() {
	case "(reflect.Type).NumField", "(reflect.Type).NumMethod", "(reflect.Type).NumIn", "(reflect.Type).NumOut", "(reflect.Type).Len":
		return true
	}
	return false
}
