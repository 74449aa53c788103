// Package term builds the formulas that the rest of fairprove reasons about:
// booleans, unbounded integers, and arrays indexed by integers.
//
// Terms are hash-consed in a [Table], so equal terms are equal pointers, and
// are simplified as they are built. Integer terms are linear combinations of
// atoms, and every comparison has the form "sum <= 0" or "sum == 0".
//
// A variable may carry a [Range]. The range is part of its sort: the simplifier
// relies on it, and solvers are told of it.
package term

import (
	"math/big"
	"slices"

	"github.com/fairprove/fairprove/internal/limit"
)

// Sort is the type of a term.
type Sort uint8

// The sorts. Arrays are indexed by Int.
const (
	Bool Sort = iota
	Int
	BoolArray
	IntArray
)

// IsArray reports whether s is an array sort.
func (s Sort) IsArray() bool { return s >= BoolArray }

// Elem gives the sort of the elements of the array sort s.
func (s Sort) Elem() Sort { return s - BoolArray }

// Array gives the sort of arrays of s.
func (s Sort) Array() Sort { return s + BoolArray }

// Op is the operator at the root of a term.
type Op uint8

// The operators, with the meaning of their arguments.
const (
	OpConst  Op = iota // Value; a boolean is 0 or 1
	OpVar              // Name
	OpNot              // !Args[0], never of an OpLe
	OpAnd              // all Args
	OpOr               // some of Args
	OpIte              // if Args[0] then Args[1] else Args[2]; never of sort Bool
	OpLe               // Args[0] <= 0
	OpEq               // Args[0] == 0
	OpSame             // the arrays Args[0] and Args[1] are equal
	OpSum              // Value + the sum of Coefs[i] * Args[i]
	OpMul              // Args[0] * Args[1], neither constant
	OpDiv              // Euclidean quotient, as in SMT-LIB
	OpMod              // Euclidean remainder, as in SMT-LIB
	OpSelect           // Args[0][Args[1]], where Args[0] is always a variable
	OpStore            // Args[0] with Args[2] at index Args[1]
	OpFill             // the array that holds Args[0] everywhere
	OpSplice           // see [Table.Splice]; solvers do not take it
)

// A Term is an immutable formula or value. Its numbers are shared: never modify them.
type Term struct {
	ID    int // order of creation in its table
	Op    Op
	Sort  Sort
	Args  []*Term
	Coefs []*big.Int
	Value *big.Int
	Name  string // for people; not unique
	Range Range  // of an integer, or of the elements of an integer array

	self     [1]*Term // saves making a slice of it
	negation *Term
	vars     []*Term
	hasVars  bool
}

// A Table owns terms. It is not safe for concurrent use.
type Table struct {
	True, False *Term
	Zero, One   *Term

	// Watch, if set, is called now and then as terms are made. It may panic to stop an operation that has run away.
	Watch func()
	// Meter is charged for the work on these terms, here and in solvers.
	Meter *limit.Meter

	lookups int
	byID    []*Term  // nil at 0
	shared  []bucket // all but the variables, by open addressing; the length is a power of two
	selects map[[2]*Term]*Term
	// Terms are made in batches, since they all live as long as their table.
	spareTerms []Term
	spareArgs  []*Term
}

// NewTable returns an empty table.
func NewTable() *Table {
	tb := &Table{byID: make([]*Term, 1, 64), shared: make([]bucket, 256), selects: map[[2]*Term]*Term{}}
	tb.False = tb.intern(OpConst, Bool, nil, nil, zero)
	tb.True = tb.intern(OpConst, Bool, nil, nil, one)
	tb.Zero, tb.One = tb.Int(0), tb.Int(1)
	return tb
}

// Size gives the number of terms made so far.
func (tb *Table) Size() int { return len(tb.byID) - 1 }

// Var returns a new variable, distinct from all others whatever its name.
func (tb *Table) Var(name string, sort Sort, r Range) *Term {
	return tb.add(&Term{Op: OpVar, Sort: sort, Name: name, Range: r})
}

// Fresh returns a new variable with the name, sort and range of v.
func (tb *Table) Fresh(v *Term) *Term { return tb.Var(v.Name, v.Sort, v.Range) }

// Bool returns a boolean constant.
func (tb *Table) Bool(b bool) *Term {
	if b {
		return tb.True
	}
	return tb.False
}

// Int returns an integer constant.
func (tb *Table) Int(n int64) *Term { return tb.Big(number(n)) }

// Big returns an integer constant. It keeps n, which must not change afterwards.
func (tb *Table) Big(n *big.Int) *Term {
	return tb.intern(OpConst, Int, nil, nil, n)
}

// IsConst reports whether t is a boolean or integer constant.
func (t *Term) IsConst() bool { return t.Op == OpConst }

// IsTrue reports whether t is the constant true.
func (t *Term) IsTrue() bool { return t.Op == OpConst && t.Sort == Bool && t.Value.Sign() != 0 }

// IsFalse reports whether t is the constant false.
func (t *Term) IsFalse() bool { return t.Op == OpConst && t.Sort == Bool && t.Value.Sign() == 0 }

// Int64 gives the value of t if it is an integer constant that fits.
func (t *Term) Int64() (int64, bool) {
	if t.Op != OpConst || t.Sort != Int || !t.Value.IsInt64() {
		return 0, false
	}
	return t.Value.Int64(), true
}

func (tb *Table) node(op Op, sort Sort, args ...*Term) *Term {
	return tb.intern(op, sort, args, nil, nil)
}

const watchEvery = 1024

// intern returns the one term with the given parts. It copies args, so that callers can keep them on the stack.
func (tb *Table) intern(op Op, sort Sort, args []*Term, coefs []*big.Int, value *big.Int) *Term {
	if tb.lookups++; tb.lookups%watchEvery == 0 {
		tb.Meter.Charge(watchEvery, limit.Term)
	}
	place, hash := tb.place(&Term{Op: op, Sort: sort, Args: args, Coefs: coefs, Value: value})
	if place.id != 0 {
		return tb.byID[place.id]
	}
	if tb.Watch != nil && tb.Size()%watchEvery == 0 {
		tb.Watch()
	}
	made := &carve(&tb.spareTerms, 1, tb.Size()/8)[0]
	made.Op, made.Sort, made.Coefs, made.Value = op, sort, coefs, value
	made.Args = carve(&tb.spareArgs, len(args), tb.Size()/4)
	copy(made.Args, args)
	made.Range, *place = made.derivedRange(), bucket{hash, uint32(len(tb.byID))}
	return tb.add(made)
}

// carve takes n elements from spare, which it fills up with about so many at a time.
func carve[T Term | *Term](spare *[]T, n, many int) []T {
	if len(*spare) < n {
		*spare = make([]T, max(n, min(many, 200)))
	}
	taken := (*spare)[:n:n]
	*spare = (*spare)[n:]
	return taken
}

// A bucket holds no pointer, so that the collector has no need to read it. Its id is 0 if it is empty.
type bucket struct{ hash, id uint32 }

func (tb *Table) add(t *Term) *Term {
	t.ID, t.self[0] = len(tb.byID), t
	if t.ID == cap(tb.byID) {
		tb.byID = slices.Grow(tb.byID, t.ID)
	}
	tb.byID = append(tb.byID, t)
	if old := tb.shared; 4*t.ID > 3*len(old) {
		tb.shared = make([]bucket, 2*len(old))
		for _, b := range old {
			if b.id != 0 {
				*tb.find(b.hash, func(*Term) bool { return false }) = b
			}
		}
	}
	return t
}

// place returns the bucket of the term like t, or else where it belongs, and its hash.
func (tb *Table) place(t *Term) (*bucket, uint32) {
	hash := uint32(t.digest())
	return tb.find(hash, t.sameShape), hash
}

func (tb *Table) find(hash uint32, same func(*Term) bool) *bucket {
	for i := hash; ; i++ {
		if b := &tb.shared[i&uint32(len(tb.shared)-1)]; b.id == 0 || b.hash == hash && same(tb.byID[b.id]) {
			return b
		}
	}
}

// existing returns the term like t, or nil if it has not been made.
func (tb *Table) existing(t *Term) *Term {
	place, _ := tb.place(t)
	return tb.byID[place.id]
}

func (t *Term) digest() uint64 {
	h := uint64(t.Op)<<8 | uint64(t.Sort)
	mix := func(x uint64) { h = (h ^ x) * 0x9e3779b97f4a7c15; h ^= h >> 29 }
	mixNumber := func(n *big.Int) {
		mix(uint64(n.Sign()))
		for _, w := range n.Bits() {
			mix(uint64(w))
		}
	}
	for _, a := range t.Args {
		mix(uint64(a.ID))
	}
	for _, c := range t.Coefs {
		mixNumber(c)
	}
	if t.Value != nil {
		mixNumber(t.Value)
	}
	return h
}

func (t *Term) sameShape(u *Term) bool {
	return t.Op == u.Op && t.Sort == u.Sort && slices.Equal(t.Args, u.Args) &&
		(t.Value == nil || t.Value.Cmp(u.Value) == 0) &&
		slices.EqualFunc(t.Coefs, u.Coefs, func(a, b *big.Int) bool { return a == b || a.Cmp(b) == 0 })
}

// ByID orders terms by their time of creation, for [slices.SortFunc].
func ByID(a, b *Term) int { return a.ID - b.ID }
