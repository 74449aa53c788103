package term

// Fill returns the array that holds x at every index.
func (tb *Table) Fill(x *Term) *Term { return tb.node(OpFill, x.Sort.Array(), x) }

// Store returns array with x at index.
func (tb *Table) Store(array, index, x *Term) *Term {
	array = tb.withoutStore(array, index, storeLookback)
	if array.Op == OpFill && array.Args[0] == x {
		return array
	}
	return tb.node(OpStore, array.Sort, array, index, x)
}

// storeLookback bounds the search for an overwritten store, so that filling a table stays linear.
const storeLookback = 16

func (tb *Table) withoutStore(array, index *Term, depth int) *Term {
	if array.Op != OpStore || depth == 0 {
		return array
	}
	if array.Args[1] == index {
		return array.Args[0]
	}
	if rest := tb.withoutStore(array.Args[0], index, depth-1); rest != array.Args[0] {
		return tb.node(OpStore, array.Sort, rest, array.Args[1], array.Args[2])
	}
	return array
}

// Splice returns the array that holds src[i+shift] at each i with lo <= i < hi, and dst[i] elsewhere.
// Reading from it gives ordinary terms, but the array itself cannot be sent to a solver.
func (tb *Table) Splice(dst, src, lo, hi, shift *Term) *Term {
	if tb.Le(hi, lo).IsTrue() || dst == src && (shift == tb.Zero || dst.Op == OpFill) {
		return dst
	}
	return tb.node(OpSplice, dst.Sort, dst, src, lo, hi, shift)
}

// Select returns array[index], looking through everything that was written to array.
func (tb *Table) Select(array, index *Term) *Term {
	// Remembering each store that a constant index passes would cost the square of a table's size.
	for index.IsConst() && array.Op == OpStore && array.Args[1].IsConst() && array.Args[1] != index {
		array = array.Args[0]
	}
	switch array.Op {
	case OpVar:
		return tb.node(OpSelect, array.Sort.Elem(), array, index)
	case OpFill:
		return array.Args[0]
	}
	key := [2]*Term{array, index}
	if t, ok := tb.selects[key]; ok {
		return t
	}
	var hit *Term
	var ifHit, otherwise func() *Term
	a := array.Args
	switch array.Op {
	case OpStore:
		hit = tb.Eq(a[1], index)
		ifHit = func() *Term { return a[2] }
		otherwise = func() *Term { return tb.Select(a[0], index) }
	case OpIte:
		hit = a[0]
		ifHit = func() *Term { return tb.Select(a[1], index) }
		otherwise = func() *Term { return tb.Select(a[2], index) }
	default:
		hit = tb.And(tb.Le(a[2], index), tb.Lt(index, a[3]))
		ifHit = func() *Term { return tb.Select(a[1], tb.Add(index, a[4])) }
		otherwise = func() *Term { return tb.Select(a[0], index) }
	}
	var t *Term
	switch {
	case hit.IsTrue():
		t = ifHit()
	case hit.IsFalse():
		t = otherwise()
	default:
		t = tb.Ite(hit, ifHit(), otherwise())
	}
	// A read can look through a great many stores without making a term.
	if tb.selects[key] = t; tb.Watch != nil && len(tb.selects)%watchEvery == 0 {
		tb.Watch()
	}
	return t
}

// A StoredTable sums up stores of constants at constant indexes.
type StoredTable struct {
	Entries         int
	Indexes, Values Range
	Dense           bool  // each of Indexes was stored to
	Below           *Term // the array before these stores
}

// TableOnTop describes the latest stores to array, as far as they are of constants at constant indexes.
func TableOnTop(array *Term) StoredTable {
	var table StoredTable
	seen := map[*Term]bool{}
	for ; array.Op == OpStore && array.Args[1].IsConst() && array.Args[2].IsConst(); array = array.Args[0] {
		index, value := array.Args[1], array.Args[2]
		if len(seen) == 0 {
			table.Indexes, table.Values = index.Range, value.Range
		}
		if !seen[index] {
			seen[index] = true
			table.Indexes, table.Values = table.Indexes.Join(index.Range), table.Values.Join(value.Range)
		}
	}
	table.Entries, table.Below = len(seen), array
	table.Dense = len(seen) > 0 && plus(table.Indexes.Lo, number(int64(len(seen)-1))).Cmp(table.Indexes.Hi) == 0
	return table
}
