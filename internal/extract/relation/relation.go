// Package relation writes down linear facts about some roots, such as the arguments of a call, and about their fields.
//
// Each value counts by its measure: a number is its own, a string or a slice has its length, and a reference
// or a flag has 0 or 1. A field behind a nil pointer has 0. Sums are mathematical, and never wrap.
package relation

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A Path leads from a root through fields, and through the pointers on the way.
type Path struct {
	Root   int
	Fields []int
	Type   types.Type // of what it leads to
	Text   string
}

// Root returns the path to root i itself.
func Root(i int, name string, t types.Type) Path { return Path{Root: i, Type: t, Text: name} }

// Struct returns the struct that t is or points to, or nil.
func Struct(t types.Type) *types.Struct {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	owner, _ := t.Underlying().(*types.Struct)
	return owner
}

// Field extends p, which leads to a struct or to a pointer to one, by the given fields.
func (p Path) Field(indexes ...int) Path {
	for _, i := range indexes {
		field := Struct(p.Type).Field(i)
		p = Path{p.Root, append(slices.Clip(p.Fields), i), field.Type(), p.Text + "." + field.Name()}
	}
	return p
}

// IsNumber reports whether t is an integer type.
func IsNumber(t types.Type) bool { return isBasic(t, types.IsInteger) }

// IsFlag reports whether t is a boolean type.
func IsFlag(t types.Type) bool { return isBasic(t, types.IsBoolean) }

// IsSequence reports whether t is a string or a slice type.
func IsSequence(t types.Type) bool {
	_, isSlice := t.Underlying().(*types.Slice)
	return isSlice || isBasic(t, types.IsString)
}

// IsReference reports whether t is a type of pointers, channels, maps, functions or interface values.
func IsReference(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Pointer, *types.Chan, *types.Map, *types.Signature, *types.Interface:
		_, generic := types.Unalias(t).(*types.TypeParam)
		return !generic
	}
	return false
}

func isBasic(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

// A Sum is a constant, with the measures of some paths added and those of others taken away.
type Sum struct {
	Plus, Minus []Path
	Constant    int64
	Text        string
}

// Of returns the measure of p.
func Of(p Path) Sum {
	if IsSequence(p.Type) {
		return Sum{Plus: []Path{p}, Text: "len(" + p.Text + ")"}
	}
	return Sum{Plus: []Path{p}, Text: p.Text}
}

// Number returns the constant n.
func Number(n int64) Sum { return Sum{Constant: n, Text: fmt.Sprint(n)} }

// Less returns s - t.
func (s Sum) Less(t Sum) Sum {
	return Sum{slices.Concat(s.Plus, t.Minus), slices.Concat(s.Minus, t.Plus), s.Constant - t.Constant, s.Text + " - " + t.Text}
}

// Paths lists those that s reads.
func (s Sum) Paths() []Path { return slices.Concat(s.Plus, s.Minus) }

// A Test compares a sum with zero.
type Test struct {
	Sum
	Op token.Token // one of the six comparisons
}

// Compare returns the test x op y.
func Compare(x Sum, op token.Token, y Sum) Test {
	difference := x.Less(y)
	difference.Text = fmt.Sprint(x.Text, " ", op, " ", y.Text)
	return Test{difference, op}
}

// Nil compares the reference p with nil.
func Nil(p Path, op token.Token) Test { return Compare(Of(p), op, Sum{Text: "nil"}) }

// Flag returns the test that the boolean p has the given value.
func Flag(p Path, value bool) Test {
	if value {
		return Test{Of(p), token.NEQ}
	}
	return Test{Sum{Plus: []Path{p}, Text: "!" + p.Text}, token.EQL}
}

// HoldsOfZero reports whether t holds where every path has the measure 0.
func (t Test) HoldsOfZero() bool {
	n := t.Constant
	return map[token.Token]bool{token.EQL: n == 0, token.NEQ: n != 0, token.LSS: n < 0, token.LEQ: n <= 0, token.GTR: n > 0, token.GEQ: n >= 0}[t.Op]
}

// All is a conjunction, and Any a disjunction.
type (
	All []Test
	Any []Test
)

func (all All) String() string  { return join(all, " && ") }
func (some Any) String() string { return join(some, " || ") }

func join(tests []Test, op string) string {
	texts := make([]string, len(tests))
	for i, t := range tests {
		texts[i] = t.Text
	}
	return strings.Join(texts, op)
}

// PathsOf lists the paths that the tests read.
func PathsOf(tests []Test) (all []Path) {
	for _, t := range tests {
		all = append(all, t.Paths()...)
	}
	return all
}
