package exec

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Library holds contracts that stand in for code.
type Library interface {
	// Function returns the contract of fn, or nil.
	Function(fn *ssa.Function) *Contract
	// Method returns the documented contract of a method of an interface, or nil.
	Method(method *types.Func) *Contract
}

// A Contract says what a call does.
type Contract struct {
	// The part that is used where the call is buried in a function that is summarised.
	effects.Contract
	// Apply carries out the effects of the call and returns the leaves of its results.
	// Unless it lets them escape, it may keep or return nothing that the arguments refer to.
	Apply func(c *Call) Value
}

// Result returns any value of type t, as an outcome of c.
func (c *Call) Result(t types.Type) Value { return c.DrawValue(c.Name(), t, c.Info()) }

// ResultInt returns any integer in r, as an outcome of c.
func (c *Call) ResultInt(r term.Range) *term.Term {
	return c.Draw(c.Name(), Shape{Sort: term.Int, Range: r}, c.Info())
}

// ResultBool returns any boolean, as an outcome of c.
func (c *Call) ResultBool() *term.Term { return c.Draw(c.Name(), Shape{Sort: term.Bool}, c.Info()) }

// Ensure states what the outcome of c satisfies. Some outcome must.
func (c *Call) Ensure(holds *term.Term) {
	if c.Picked {
		c.ConstrainInput(holds)
	} else {
		c.AssumeOfApprox(holds)
	}
}

// applyContract carries out c by contract, and returns its results.
func (c *Call) applyContract(contract *Contract) (results Value) {
	c.Citing(ts.Provenance{Source: "the built-in contract of " + c.Name()}, func() { results = contract.Apply(c) })
	return results
}
