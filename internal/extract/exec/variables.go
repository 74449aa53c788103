package exec

import (
	"fmt"
	"go/types"
	"math/big"
	"slices"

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

// variables makes the same variable for the same purpose in every pass,
// so that what one pass learns about a term holds in the next.
type variables struct {
	made      map[variableKey][]*term.Term // one for each shape
	roles     map[*term.Term]Role
	cases     map[*term.Term][]int64
	promised  map[*term.Term]term.Range // tighter than the term shows
	bounded   map[[3]int32]term.Range   // by the IDs of a term, a path and facts
	negations map[*term.Term]*term.Term
	growing   map[*term.Term]bool
}

type variableKey struct {
	step, purpose string
	number        int // among the draws of one step with one purpose
}

func (v *variables) init() {
	v.made, v.roles = map[variableKey][]*term.Term{}, map[*term.Term]Role{}
	v.cases, v.promised = map[*term.Term][]int64{}, map[*term.Term]term.Range{}
	v.bounded = map[[3]int32]term.Range{}
	v.negations, v.growing = map[*term.Term]*term.Term{}, map[*term.Term]bool{}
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
func (m *Machine) Variable(purpose, name string, role Role, sh Shape) *term.Term {
	v, _ := m.variable(variableKey{purpose: purpose}, name, role, sh)
	return v
}

func (m *Machine) variable(key variableKey, name string, role Role, sh Shape) (v *term.Term, isNew bool) {
	made := m.made[key]
	for _, v := range made {
		if v.Sort == sh.Sort && v.Range.Equal(sh.Range) && slices.Equal(m.cases[v], sh.Cases) {
			return v, false
		}
	}
	v = m.Terms.Var(name, sh.Sort, sh.Range)
	m.made[key], m.roles[v] = append(made, v), role
	if sh.Coded || sh.Cases != nil {
		m.System.Coded[v] = true
	}
	if sh.Cases != nil {
		m.cases[v] = sh.Cases
	}
	return v, true
}

// RoleOf gives the role of the variable v.
func (m *Machine) RoleOf(v *term.Term) Role { return m.roles[v] }

// Twin returns the variable that keeps the value of input after its transition.
func (m *Machine) Twin(input *term.Term) *term.Term {
	v, _ := m.variable(variableKey{purpose: "kept", number: input.ID}, input.Name, Carried, Shape{input.Sort, input.Range, m.cases[input], m.System.Coded[input]})
	return v
}

// unknowable returns a rigid approximate variable.
func (m *Machine) unknowable(purpose string, sh Shape) *term.Term {
	v := m.Variable(purpose, purpose, Rigid, sh)
	m.System.Info[v] = ts.VarInfo{Approx: true, Text: purpose}
	return v
}

// RunOn returns the variable that lets counters and lengths outgrow the machine.
func (m *Machine) RunOn() *term.Term {
	if m.System.RunOn == nil {
		m.System.RunOn = m.Variable("run on", "runOn", Rigid, Shape{Sort: term.Bool})
	}
	return m.System.RunOn
}

// MaxLength is the most elements that a slice, string or map holds, unless a loop grows it for ever.
const MaxLength = 1 << 48

var (
	lengthRange  = term.Between(0, MaxLength)
	naturalRange = term.AtLeast(0)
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
func (m *Machine) RangeOf(leaf layout.Leaf) term.Range {
	switch leaf.Class {
	case layout.Integer:
		if !leaf.Signed {
			return unsignedRanges[leaf.Bits/8]
		} else if !m.Math {
			return signedRanges[leaf.Bits/8]
		}
	case layout.Float:
		return floatRange(leaf.Bits)
	case layout.Length:
		return lengthRange.Meet(signedRanges[m.Program.Sizes.Sizeof(types.Typ[types.Int])])
	case layout.Address:
		return naturalRange
	}
	return term.Range{}
}

// ShapeOf returns the shape of leaf. If its class is enumerated it takes the given cases.
func (m *Machine) ShapeOf(leaf layout.Leaf, cases ...int64) Shape {
	switch {
	case leaf.Class == layout.Bool:
		return Shape{Sort: term.Bool}
	case !leaf.Class.Enumerated():
		return Shape{Sort: term.Int, Range: m.RangeOf(leaf), Coded: !leaf.Shown()}
	}
	sh := Shape{Sort: term.Int, Range: term.Between(slices.Min(cases), slices.Max(cases)), Cases: cases}
	if leaf.Class == layout.Tag && slices.Max(cases) > 0 {
		sh.Range.Hi = nil
	}
	return sh
}

// outsideShape is the shape of a leaf that unknown code made. Objects and sources
// happen to be numbered alike, as are nil and "some" among tags and code.
func (m *Machine) outsideShape(leaf layout.Leaf) Shape { return m.ShapeOf(leaf, outsideCases...) }

var outsideCases = []int64{0, 1}

// Cases lists the constants that t, of an enumerated class or an array of such, can be.
// Among tags, any positive case stands for all the types of outside values.
func (m *Machine) Cases(t *term.Term) []int64 {
	if cases, ok := m.cases[t]; ok {
		return cases
	}
	var cases []int64
	switch t.Op {
	case term.OpConst:
		cases = []int64{t.Value.Int64()}
	case term.OpIte:
		cases = UnionCases(m.Cases(t.Args[1]), m.Cases(t.Args[2]))
	case term.OpSelect, term.OpFill:
		cases = m.Cases(t.Args[0])
	case term.OpStore:
		cases = UnionCases(m.Cases(t.Args[0]), m.Cases(t.Args[2]))
	case term.OpSplice:
		cases = UnionCases(m.Cases(t.Args[0]), m.Cases(t.Args[1]))
	default:
		panic(fmt.Sprintf("exec: %v is not of an enumerated class", t))
	}
	m.cases[t] = cases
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
	r, role := s.run, Input
	if r.timeless {
		role = Rigid
	}
	r.draws[name]++
	v, isNew := s.variable(variableKey{r.name, name, r.draws[name]}, name, role, sh)
	if isNew && info != (ts.VarInfo{}) {
		if info != idle {
			info.Pos = s.Position(s.Pos())
		}
		s.System.Info[v] = info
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
	leaves := s.Layout(t).Leaves
	v := make(Value, len(leaves))
	for i, leaf := range leaves {
		v[i] = s.Draw(leaf.Name(name), s.outsideShape(leaf), info)
	}
	return v
}

// Zero returns the zero value of t.
func (m *Machine) Zero(t types.Type) Value {
	leaves := m.Layout(t).Leaves
	v := make(Value, len(leaves))
	for i, leaf := range leaves {
		v[i] = m.zeroLeaf(leaf)
	}
	return v
}

func (m *Machine) zeroLeaf(leaf layout.Leaf) *term.Term {
	switch leaf.Class {
	case layout.Bool:
		return m.Terms.False
	case layout.Object:
		return m.Terms.Int(NoObject)
	}
	return m.Terms.Zero
}

// Choose returns a if cond holds, else b.
func (m *Machine) Choose(cond *term.Term, a, b Value) Value {
	if slices.Equal(a, b) {
		return a
	}
	v := make(Value, len(a))
	for i := range v {
		v[i] = m.Terms.Ite(cond, a[i], b[i])
	}
	return v
}
