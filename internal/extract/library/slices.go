package library

import (
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addSlices adds slices, sort, maps and cmp.
func addSlices(t table) {
	add := func(names string, apply rule, written ...int) { t.add(names, onSlice(apply), written...) }
	add("slices.Index", func(c call) exec.Value { return exec.Value{indexOfElement(c)} })
	add("slices.Contains", func(c call) exec.Value { return exec.Value{c.Not(c.negative(indexOfElement(c)))} })
	add("slices.IndexFunc", passingOver(1, func(c call) exec.Value { return exec.Value{c.below(c.slice(0).Len, indexes)} }), 1)
	add("slices.ContainsFunc", passingOver(1, func(c call) exec.Value {
		return exec.Value{c.And(c.positive(c.slice(0).Len), c.GuessBool(c.Name()))}
	}), 1)
	add("slices.Equal", equalSlices)
	add("slices.BinarySearch", binarySearch)
	add("slices.BinarySearchFunc", passingOver(2, binarySearch), 2)
	add("sort.Search{Ints,Strings,Float64s}", func(c call) exec.Value { return binarySearch(c)[:1] })
	t.add("sort.Search", passingOver(1, func(c call) exec.Value {
		n, i := c.arg(0), c.guess(c.rangeOf(intType).Meet(term.AtLeast(0)))
		c.AssumeOfApprox(c.Le(i, c.Max(n, c.Zero)))
		return exec.Value{i}
	}), 1)

	add("slices.Clone", cloneSlice)
	add("slices.Clip", func(c call) exec.Value { return append(c.Args[0][:3:3], c.Zero) })
	add("slices.Grow", func(c call) exec.Value {
		s, n := c.slice(0), c.arg(1)
		c.PanicIf(c.Not(c.Allocatable(n)))
		whole := exec.Slice{Object: s.Object, Before: s.Before, Len: c.Add(s.Len, s.Spare), Spare: c.Zero}
		return c.Subslice(c.Extend(whole, c.Pick(c.Gt(n, s.Spare), c.Sub(n, s.Spare), c.Zero), c.elem(0)), c.Zero, s.Len, c.elem(0)).Value()
	})
	add("slices.Delete", func(c call) exec.Value {
		s, i, j := c.slice(0), c.arg(1), c.arg(2)
		c.Check(c.And(c.Le(c.Zero, i), c.Le(i, j), c.Le(j, s.Len)))
		c.CopyElements(c.elementOf(s, i), c.elementOf(s, j), c.Sub(s.Len, j), c.elem(0))
		length := c.Sub(s.Len, c.Sub(j, i))
		c.ZeroElements(c.elementOf(s, length), c.Sub(j, i), c.elem(0))
		return c.Subslice(s, c.Zero, length, c.elem(0)).Value()
	}, 0)
	add("slices.Insert", insert, 0)
	add("slices.Compact", func(c call) exec.Value { return shrink(c, c.One) }, 0)
	add("slices.CompactFunc", passingOver(1, func(c call) exec.Value { return shrink(c, c.One) }), 0, 1)
	add("slices.DeleteFunc", passingOver(1, func(c call) exec.Value { return shrink(c, c.Zero) }), 0, 1)
	permute := func(c call) exec.Value { c.permute(c.slice(0), c.elem(0)); return nil }
	add("slices.{Sort,Reverse} sort.{Ints,Strings,Float64s}", permute, 0)
	add("slices.Sort{,Stable}Func", sorting(permute), 0, 1)
	t.add("sort.Slice{,Stable}", sortSlice, 0, 1)

	t.add("maps.Clone", cloneMap)
	t.add("cmp.Compare", ordering(func(c call, order *term.Term) *term.Term { return order }))
	t.add("cmp.Less", ordering(call.negative))
}

// onSlice applies a rule whose argument 0 is a slice, which generic code may not show.
func onSlice(apply rule) rule {
	return func(c call) exec.Value {
		if _, ok := layout.Core(c.Types[0]).(*types.Slice); !ok {
			return c.Decline()
		}
		return apply(c)
	}
}

// passingOver applies a rule that says nothing of the function in argument i, until the effort is high enough to follow it.
func passingOver(i int, apply rule) rule {
	return func(c call) exec.Value {
		if !c.passesOver(i) {
			return c.Decline()
		}
		return apply(c)
	}
}

// sorting applies a rule that calls the function in argument 1, in code that is too large to follow.
func sorting(apply rule) rule {
	return func(c call) exec.Value {
		if !c.callsBackArgument(1) {
			return c.Decline()
		}
		return apply(c)
	}
}

func (c call) slice(i int) exec.Slice { return exec.AsSlice(c.Args[i]) }

// elementOf returns a pointer to element i of s, which is of the type of argument 0.
func (c call) elementOf(s exec.Slice, i *term.Term) exec.Pointer {
	return c.FirstElement(c.Subslice(s, i, i, c.elem(0)))
}

// below returns an approximate number in r that is less than limit.
func (c call) below(limit *term.Term, r term.Range) *term.Term {
	i := c.guess(r)
	c.AssumeOfApprox(c.Lt(i, limit))
	return i
}

func indexOfElement(c call) *term.Term {
	s, elem := c.slice(0), c.elem(0)
	c.mayNotCompare(elem)
	key := exec.Value{c.GuessBool("the elements of a slice")}
	if l := c.Layout(elem); !l.Composite() {
		key = tuple(c.Args[0], c.Args[1], c.Backing(s, elem))
	}
	return c.first("the index of an element", s.Len, func(i *term.Term) verdict {
		return exactly(c.Equal(c.Element(s, i, elem), c.Args[1], elem))
	}, key)
}

// mayNotCompare raises the run-time error of comparing two elements of type t.
func (c call) mayNotCompare(t types.Type) {
	if effects.HoldsInterface(t) {
		c.Check(c.GuessBool("whether the elements of a slice are comparable"))
	}
}

func equalSlices(c call) exec.Value {
	a, b, elem := c.slice(0), c.slice(1), c.elem(0)
	c.mayNotCompare(elem)
	same := c.Eq(a.Len, b.Len)
	for i := range comparedAtLeast {
		same = c.And(same, c.Or(c.Le(a.Len, c.num(i)), c.Equal(c.Element(a, c.num(i), elem), c.Element(b, c.num(i), elem), elem)))
	}
	return exec.Value{c.And(same, c.Or(c.Le(a.Len, c.num(comparedAtLeast)), c.GuessBool(c.Name())))}
}

func binarySearch(c call) exec.Value {
	length := c.slice(0).Len
	i := c.below(c.AddInt(length, 1), lengths)
	return exec.Value{i, c.And(c.Lt(i, length), c.GuessBool("whether "+c.Name()+" finds it"))}
}

func (c call) permute(s exec.Slice, elem types.Type) {
	c.ClobberElements(c.FirstElement(s), s.Len, elem, c.Decide(c.Gt(s.Len, c.One)), exec.Approximate("the order that "+c.Name()+" leaves"))
}

// shrink drops any elements of argument 0 but the first few.
func shrink(c call, kept *term.Term) exec.Value {
	s := c.slice(0)
	length := c.below(c.AddInt(s.Len, 1), lengths)
	c.AssumeOfApprox(c.Ge(length, c.least(kept, s.Len)))
	c.ClobberElements(c.FirstElement(s), s.Len, c.elem(0), c.Lt(length, s.Len), exec.Approximate("the elements that "+c.Name()+" keeps"))
	return c.Subslice(s, c.Zero, length, c.elem(0)).Value()
}

func insert(c call) exec.Value {
	s, i, added, elem := c.slice(0), c.arg(1), c.slice(2), c.elem(0)
	c.Check(c.And(c.Le(c.Zero, i), c.Le(i, s.Len)))
	// What is added may be a part of s.
	saved := c.MakeSlice("inserted", elem, added.Len, c.Zero)
	c.CopyElements(c.FirstElement(saved), c.FirstElement(added), added.Len, elem)
	longer := c.Extend(s, added.Len, elem)
	c.CopyElements(c.elementOf(longer, c.Add(i, added.Len)), c.elementOf(s, i), c.Sub(s.Len, i), elem)
	c.CopyElements(c.elementOf(longer, i), c.FirstElement(saved), added.Len, elem)
	return longer.Value()
}

func sortSlice(c call) exec.Value {
	tag, known := c.arg(0).Int64()
	if !known || tag >= 0 {
		return c.Decline()
	}
	t := c.TypeOfTag(tag)
	if _, ok := layout.Core(t).(*types.Slice); !ok || !c.callsBackArgument(1) {
		return c.Decline()
	}
	c.permute(exec.AsSlice(c.Unbox(c.Args[0], t)), layout.Elem(t))
	return nil
}

// cloneMap returns a map of the same length.
func cloneMap(c call) exec.Value {
	if _, ok := layout.Core(c.Types[0]).(*types.Map); !ok {
		return c.Decline()
	}
	c.Escape(c.Args[0], c.Types[0])
	clone := anything(c)
	c.AssumeOfApprox(c.And(c.Eq(c.is(clone[1], 0), c.is(c.Args[0][1], 0)), c.Eq(c.MapOf(clone, c.Types[0]).Len(), c.MapOf(c.Args[0], c.Types[0]).Len())))
	return clone
}

// ordering makes the rule of a function of the order of two values, which is -1, 0 or 1.
func ordering(result func(c call, order *term.Term) *term.Term) rule {
	return func(c call) exec.Value {
		order := c.guess(term.Between(-1, 1))
		switch l := c.Layout(c.Types[0]); {
		case l.Is(layout.Integer):
			order = c.Ite(c.Lt(c.arg(0), c.arg(1)), c.num(-1), c.Ite(c.Gt(c.arg(0), c.arg(1)), c.One, c.Zero))
		case l.IsString():
			order = c.text(0).compare(c.text(1))
		}
		return exec.Value{result(c, order)}
	}
}
