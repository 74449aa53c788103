// Package library holds the contracts that stand in for functions of the standard library.
package library

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
)

// Standard is the table of contracts.
type Standard struct{}

var functions = map[string]*exec.Contract{
	"errors.New": {Apply: func(c *exec.Call) exec.Value { return c.NewError() }},
	"fmt.Errorf": {Apply: func(c *exec.Call) exec.Value { return c.NewError() }},
}

// Function returns the contract of fn, or nil.
func (Standard) Function(fn *ssa.Function) *exec.Contract {
	if fn.Origin() != nil {
		fn = fn.Origin()
	}
	if object, ok := fn.Object().(*types.Func); ok && fn.Syntax() != nil {
		return functions[object.FullName()]
	}
	return nil
}

// Method returns the documented contract of a method of an interface, or nil.
func (Standard) Method(*types.Func) *exec.Contract { return nil }
