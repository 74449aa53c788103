// Package library holds the contracts that stand in for functions of the standard library.
//
// A contract serves proofs and refutations alike. What it knows of an approximate result holds
// of every real call, and a counterexample must work for every result that it leaves open.
// So a contract is exact where that is cheap, which is where hangs are found: on empty and
// short strings, at the end of input, and at fixed points. Facts about the contents of
// strings are left out of the first and roughest system of a `loops` claim.
//
// Only input, clocks and random numbers are picked by a counterexample.
package library

import (
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
)

// Standard is the table of contracts.
type Standard struct{}

// A table holds contracts by the full name of their function, as [types.Func.FullName] gives it.
type table map[string]*exec.Contract

// A rule carries out a call and returns the leaves of its results.
type rule func(c call) exec.Value

var functions, methods = table{}, table{}

func init() {
	for _, add := range []func(table){
		addSearches, addTrims, addSplits, addRewrites, addUnicode, addBits, addErrors, addFormatting, addBuffers, addIO,
		addBufferedReader, addScanner, addOS, addNetwork, addNumbers, addSlices, addMath, addPaths, addBinary, addContainers, addReflection, addRegexp, addRandom, addTime, addSync, addBig,
	} {
		add(functions)
	}
	addMethods(methods)
	for pattern := range strings.FieldsSeq(panicking) {
		for _, name := range expand(pattern) {
			functions[name].Panics = true
		}
	}
}

// panicking names the functions that reject some arguments with a panic.
const panicking = `{strings,bytes}.Repeat slices.Grow (*bytes.Buffer).{Grow,Truncate} (*strings.Builder).Grow regexp.MustCompile time.NewTicker (*time.Ticker).Reset
	strconv.{Format,Append}{Int,Uint,Float} (reflect.Value).{NumField,Len} (*math/big.Int).{Bit,Quo,Rem,Div,Mod,QuoRem,DivMod} (*bufio.Scanner).{Buffer,Split} (*sync/atomic.Value).{Store,Swap,CompareAndSwap}
	{math/rand,(*math/rand.Rand)}.{Intn,Int31n,Int63n} {math/rand/v2,(*math/rand/v2.Rand)}.{IntN,Int32N,Int64N,UintN,Uint32N,Uint64N} math/rand/v2.N`

// add gives a rule to the functions with the given names, which are written with spaces between.
// In a name, {a,b} stands for each of a and b. written lists the arguments that it may write through, or call.
func (t table) add(names string, apply rule, written ...int) {
	for pattern := range strings.FieldsSeq(names) {
		for _, name := range expand(pattern) {
			t[name] = &exec.Contract{Contract: effects.Contract{Written: written}, Apply: func(c *exec.Call) exec.Value {
				if results, ok := fold(wrap(c), name); ok {
					return results
				}
				return apply(wrap(c))
			}}
		}
	}
}

func expand(pattern string) (names []string) {
	before, rest, found := strings.Cut(pattern, "{")
	if !found {
		return []string{pattern}
	}
	choices, after, _ := strings.Cut(rest, "}")
	for choice := range strings.SplitSeq(choices, ",") {
		names = append(names, expand(before+choice+after)...)
	}
	return names
}

// Function returns the contract of fn, or nil.
func (Standard) Function(fn *ssa.Function) *exec.Contract { return functions[rowOf(fn)] }

func rowOf(fn *ssa.Function) string {
	if fn.Origin() != nil {
		fn = fn.Origin()
	}
	if object, ok := fn.Object().(*types.Func); ok && fn.Syntax() != nil {
		return object.FullName()
	}
	return ""
}

// Method returns the documented contract of a method of an interface, or nil.
// It goes by name and signature, as Go does.
func (Standard) Method(method *types.Func) *exec.Contract {
	if countsPartsOfType(method) {
		return typeCount
	}
	return methods[methodRow(method)]
}

// methodRow writes a method as Read([]byte)int;error.
func methodRow(method *types.Func) string {
	list := func(tuple *types.Tuple) string {
		var names []string
		for v := range tuple.Variables() {
			names = append(names, basicNames.Replace(types.Unalias(v.Type()).String()))
		}
		return strings.Join(names, ";")
	}
	return method.Name() + "(" + list(method.Signature().Params()) + ")" + list(method.Signature().Results())
}

var basicNames = strings.NewReplacer("uint8", "byte", "int32", "rune")
