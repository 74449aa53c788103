package term

import (
	"math/big"
	"testing"
)

func TestJunctionGrowsInStepWithItsTerms(t *testing.T) {
	const n = 10 * widestFlattened
	tb := NewTable()
	all, values := tb.True, Subst{}
	var first *Term
	for i := range n {
		v := tb.Var("v", Bool, Range{})
		if all, values[v] = tb.And(all, v), tb.True; i == 0 {
			first = v
		}
		if len(all.Args) > widestFlattened {
			t.Fatalf("adding term %d copied %d others", i, len(all.Args))
		}
	}
	if !tb.Apply(values, all).IsTrue() {
		t.Error("a conjunction of true terms is not true")
	}
	if values[first] = tb.False; !tb.Apply(values, all).IsFalse() {
		t.Error("the conjunction has lost its first term")
	}
}

func TestRangesStayShortAndTrue(t *testing.T) {
	for _, r := range []Range{Between(2, 3), Between(-3, -2), Between(-3, 3)} {
		tb := NewTable()
		v := tb.Var("v", Int, r)
		x := v
		for range 2 * longestEnd {
			x = tb.Scale(big.NewInt(3), tb.Ite(tb.Var("c", Bool, Range{}), x, tb.Add(x, v)))
			for _, end := range []*big.Int{x.Range.Lo, x.Range.Hi} {
				if end != nil && end.BitLen() > longestEnd+1 {
					t.Fatalf("an end has %d bits", end.BitLen())
				}
			}
		}
		for _, value := range []*big.Int{r.Lo, r.Hi} {
			values := Subst{v: tb.Big(value)}
			for _, c := range x.Vars()[1:] {
				values[c] = tb.True
			}
			if !x.Range.Contains(tb.Apply(values, x).Value) {
				t.Errorf("the value for v = %v is out of range", value)
			}
		}
	}
}

func TestTableOnTop(t *testing.T) {
	tb := NewTable()
	below := tb.Store(tb.Var("a", IntArray, Range{}), tb.Var("i", Int, Range{}), tb.One)
	array := below
	for i := range int64(100) {
		array = tb.Store(array, tb.Int(i), tb.Int(i+1))
	}
	array = tb.Store(array, tb.Zero, tb.Int(7)) // too late for Store to drop the first
	got := TableOnTop(array)
	if got.Entries != 100 || !got.Dense || got.Below != below || !got.Indexes.Equal(Between(0, 99)) || !got.Values.Equal(Between(2, 100)) {
		t.Errorf("got %+v", got)
	}
	if TableOnTop(tb.Store(array, tb.Int(101), tb.One)).Dense {
		t.Error("a table with a gap is dense")
	}
}
