package symbolic

import (
	"fmt"
	"go/types"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Value is a Go value as the leaves of its layout. It is never modified once it is made.
type Value []*term.Term

// Role says how a variable gets its value.
type Role uint8

// The roles.
const (
	Carried Role = iota // assigned by transitions
	Rigid               // has one value for the whole run
	Input               // drawn by a transition
)

type variableKey struct {
	step, purpose string
	number        int // among the draws of one step with one purpose
}

// A Shape gives the values that a variable can take.
type Shape struct {
	Sort  term.Sort
	Range term.Range
	Cases []int64 // for a leaf of an enumerated class
	Coded bool    // see [ts.System.Coded]
}

// Array returns the shape of arrays of sh.
func (sh Shape) Array() Shape {
	sh.Sort = sh.Sort.Array()
	return sh
}

// Variable returns the variable for the given purpose and shape.
func (d *Domain) Variable(purpose, name string, role Role, sh Shape) *term.Term {
	v, _ := d.variable(variableKey{purpose: purpose}, name, role, sh)
	return v
}

func (d *Domain) variable(key variableKey, name string, role Role, sh Shape) (v *term.Term, isNew bool) {
	made := d.made[key]
	for _, v := range made {
		if v.Sort == sh.Sort && v.Range.Equal(sh.Range) && slices.Equal(d.cases[v], sh.Cases) {
			return v, false
		}
	}
	v = d.Terms.Var(name, sh.Sort, sh.Range)
	d.made[key], d.roles[v] = append(made, v), role
	if sh.Coded || sh.Cases != nil {
		d.System.Coded[v] = true
	}
	if sh.Cases != nil {
		d.cases[v] = sh.Cases
	}
	return v, true
}

// RoleOf gives the role of the variable v.
func (d *Domain) RoleOf(v *term.Term) Role { return d.roles[v] }

// Twin returns the variable that keeps the value of input after its transition.
func (d *Domain) Twin(input *term.Term) *term.Term {
	v, _ := d.variable(variableKey{purpose: "kept", number: input.ID}, input.Name, Carried, Shape{input.Sort, input.Range, d.cases[input], d.System.Coded[input]})
	return v
}

// Unknowable returns a rigid approximate variable.
func (d *Domain) Unknowable(purpose string, sh Shape) *term.Term {
	v := d.Variable(purpose, purpose, Rigid, sh)
	d.System.Info[v] = ts.VarInfo{Approx: true, Text: purpose}
	return v
}

// RunOn returns the variable that lets counters and lengths outgrow the machine.
func (d *Domain) RunOn() *term.Term {
	if d.System.RunOn == nil {
		d.System.RunOn = d.Variable("run on", "runOn", Rigid, Shape{Sort: term.Bool})
	}
	return d.System.RunOn
}

// MaxLength is the most elements that a slice, string or map holds, unless a loop grows it for ever.
const MaxLength = 1 << 48

// The ranges of some kinds of numbers.
var (
	LengthRange  = term.Between(0, MaxLength)
	NaturalRange = term.AtLeast(0)
	byteRange    = term.Between(0, 255)
	// By the number of bytes.
	signedRanges, unsignedRanges [9]term.Range
)

func init() {
	for _, bits := range []int{8, 16, 32, 64} {
		top := term.Pow2(bits - 1)
		below := func(n *big.Int) *big.Int { return new(big.Int).Sub(n, big.NewInt(1)) }
		signedRanges[bits/8] = term.Range{Lo: new(big.Int).Neg(top), Hi: below(top)}
		unsignedRanges[bits/8] = term.Range{Lo: new(big.Int), Hi: below(term.Pow2(bits))}
	}
}

// RangeOf gives the values that the machine can hold in leaf.
func (d *Domain) RangeOf(leaf layout.Leaf) term.Range {
	switch leaf.Class {
	case layout.Integer:
		if !leaf.Signed {
			return unsignedRanges[leaf.Bits/8]
		} else if !d.options.Math {
			return signedRanges[leaf.Bits/8]
		}
	case layout.Float:
		return floatRange(leaf.Bits)
	case layout.Length:
		return LengthRange.Meet(signedRanges[d.options.Sizes.Sizeof(types.Typ[types.Int])])
	case layout.Address:
		return NaturalRange
	}
	return term.Range{}
}

// ShapeOf returns the shape of leaf. If its class is enumerated it takes the given cases.
func (d *Domain) ShapeOf(leaf layout.Leaf, cases ...int64) Shape {
	switch {
	case leaf.Class == layout.Bool:
		return Shape{Sort: term.Bool}
	case !leaf.Class.Enumerated():
		return Shape{Sort: term.Int, Range: d.RangeOf(leaf), Coded: !leaf.Shown()}
	}
	sh := Shape{Sort: term.Int, Range: term.Between(slices.Min(cases), slices.Max(cases)), Cases: cases}
	if leaf.Class == layout.Tag && slices.Max(cases) > 0 {
		sh.Range.Hi = nil
	}
	return sh
}

// OutsideShape is the shape of a leaf that unknown code made. Objects and sources
// happen to be numbered alike, as are nil and "some" among tags and code.
func (d *Domain) OutsideShape(leaf layout.Leaf) Shape { return d.ShapeOf(leaf, OutsideCases...) }

// OutsideCases are the cases of [Domain.OutsideShape].
var OutsideCases = []int64{0, 1}

// Cases lists the constants that t, of an enumerated class or an array of such, can be.
// Among tags, any positive case stands for all the types of outside values.
func (d *Domain) Cases(t *term.Term) []int64 {
	if cases, ok := d.cases[t]; ok {
		return cases
	}
	var cases []int64
	switch t.Op {
	case term.OpConst:
		cases = []int64{t.Value.Int64()}
	case term.OpIte:
		cases = UnionCases(d.Cases(t.Args[1]), d.Cases(t.Args[2]))
	case term.OpSelect, term.OpFill:
		cases = d.Cases(t.Args[0])
	case term.OpStore:
		cases = UnionCases(d.Cases(t.Args[0]), d.Cases(t.Args[2]))
	case term.OpSplice:
		cases = UnionCases(d.Cases(t.Args[0]), d.Cases(t.Args[1]))
	default:
		panic(fmt.Sprintf("symbolic: %v is not of an enumerated class", t))
	}
	d.cases[t] = cases
	return cases
}

// UnionCases merges two sorted lists of cases.
func UnionCases(a, b []int64) []int64 {
	if slices.Equal(a, b) {
		return a
	}
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}

// Draw returns a new input of this step. Before the first step it returns a rigid variable.
func (s *State) Draw(name string, sh Shape, info ts.VarInfo) *term.Term {
	d := s.domain
	v, isNew := d.variable(variableKey{d.step.name, name, d.Count(name)}, name, d.drawnRole(), sh)
	if isNew && info != (ts.VarInfo{}) {
		if info != Idle {
			info.Pos = s.position()
		}
		s.domain.System.Info[v] = info
	}
	return v
}

// Guess returns an approximate input: a stand-in for a value that is not computed.
func (s *State) Guess(what string, sh Shape) *term.Term {
	return s.Draw(what, sh, ts.VarInfo{Approx: true, Text: what})
}

// GuessBool is Guess for a boolean.
func (s *State) GuessBool(what string) *term.Term { return s.Guess(what, Shape{Sort: term.Bool}) }

// GuessInt is Guess for an integer in r.
func (s *State) GuessInt(what string, r term.Range) *term.Term {
	return s.Guess(what, Shape{Sort: term.Int, Range: r})
}

// GuessValue returns an approximate value of type t.
func (s *State) GuessValue(what string, t types.Type) Value {
	return s.DrawValue(what, t, ts.VarInfo{Approx: true, Text: what})
}

// DrawValue returns any value of type t that unknown code can make.
func (s *State) DrawValue(name string, t types.Type, info ts.VarInfo) Value {
	leaves := s.domain.Layout(t).Leaves
	v := make(Value, len(leaves))
	for i, leaf := range leaves {
		v[i] = s.Draw(leaf.Name(name), s.domain.OutsideShape(leaf), info)
	}
	return v
}

// NoObject is the Object leaf of a nil value.
const NoObject = -1

// Zero returns the zero value of t.
func (d *Domain) Zero(t types.Type) Value {
	leaves := d.Layout(t).Leaves
	v := make(Value, len(leaves))
	for i, leaf := range leaves {
		v[i] = d.ZeroLeaf(leaf)
	}
	return v
}

// ZeroLeaf returns what leaf is in a zero value.
func (d *Domain) ZeroLeaf(leaf layout.Leaf) *term.Term {
	switch leaf.Class {
	case layout.Bool:
		return d.Terms.False
	case layout.Object:
		return d.Terms.Int(NoObject)
	}
	return d.Terms.Zero
}

// Choose returns a if cond holds, else b.
func (d *Domain) Choose(cond *term.Term, a, b Value) Value {
	if slices.Equal(a, b) {
		return a
	}
	v := make(Value, len(a))
	for i := range v {
		v[i] = d.Terms.Ite(cond, a[i], b[i])
	}
	return v
}

// Recall is [State.Guess] for a pure function of key: within one step, equal keys get the same guess.
func (s *State) Recall(what string, sh Shape, key ...*term.Term) *term.Term {
	var name strings.Builder
	for _, t := range key {
		fmt.Fprint(&name, " ", t.ID)
	}
	v := s.domain.Variable(s.domain.step.name+"/"+what+name.String(), what, s.domain.drawnRole(), sh)
	if _, described := s.domain.System.Info[v]; !described {
		info := Approximate(what)
		info.Pos = s.position()
		s.domain.System.Info[v] = info
	}
	return v
}

// FunctionOf returns an approximate integer that is the same throughout the run for the same key.
func (d *Domain) FunctionOf(what string, r term.Range, key ...*term.Term) *term.Term {
	return d.Terms.Select(d.Unknowable(what, Shape{Sort: term.IntArray, Range: r}), d.JoinNumbers(key...))
}

// Approximate describes an input that stands in for what is not computed.
func Approximate(what string) ts.VarInfo { return ts.VarInfo{Approx: true, Text: what} }

// Idle describes the stand-ins for what is out of focus.
var Idle = ts.VarInfo{Approx: true, Internal: true}

// Table returns the array that holds the given values at their constant indexes, and rest elsewhere.
func (d *Domain) Table(values map[*term.Term]*term.Term, rest *term.Term) *term.Term {
	tb := d.Terms
	indexes := slices.SortedFunc(maps.Keys(values), func(a, b *term.Term) int { return a.Value.Cmp(b.Value) })
	array := tb.Fill(rest)
	for len(indexes) > 0 {
		first, run := indexes[0], 1
		for run < len(indexes) && values[indexes[run]] == values[first] && indexes[run] == tb.AddInt(first, int64(run)) {
			run++
		}
		switch indexes = indexes[run:]; {
		case values[first] == rest:
		case run == 1:
			array = tb.Store(array, first, values[first])
		default:
			array = tb.Splice(array, tb.Fill(values[first]), first, tb.AddInt(first, int64(run)), tb.Zero)
		}
	}
	return array
}
