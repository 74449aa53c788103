package library

import (
	"encoding/binary"
	"go/types"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addBinary adds encoding/binary.
func addBinary(t table) {
	t.add("encoding/binary.Uvarint", uvarint)
	t.add("encoding/binary.Varint", func(c call) exec.Value {
		results := uvarint(c)
		half := c.Div(results[0], c.num(2))
		return exec.Value{c.Ite(c.is(c.Mod(results[0], c.num(2)), 0), half, c.AddInt(c.Neg(half), -1)), results[1]}
	})
	varint := func(c call) text { return c.someString(c.guess(term.Between(1, binary.MaxVarintLen64))) }
	t.add("encoding/binary.Append{Uv,V}arint", func(c call) exec.Value { return varint(c).appendTo(c.Args[0]) }, 0)
	t.add("encoding/binary.Put{Uv,V}arint", func(c call) exec.Value {
		encoded := varint(c)
		c.Check(c.Le(encoded.len(), c.text(0).len()))
		encoded.copyTo(c.FirstElement(c.slice(0)), encoded.len())
		return exec.Value{encoded.len()}
	}, 0)
	for _, order := range []string{"bigEndian", "littleEndian"} {
		t.add("(encoding/binary."+order+").Uint{16,32,64}", func(c call) exec.Value {
			size := c.Layout(c.result(0)).Leaves[0].Bits / 8
			c.Check(c.Ge(c.text(1).len(), c.num(size)))
			return exec.Value{c.text(1).number(size, order == "bigEndian")}
		})
	}
	t.add("encoding/binary.Read", readBinary, 0, 2)
}

// number returns the unsigned number in the first size bytes of t.
func (t text) number(size int, bigEndian bool) *term.Term {
	sum := t.c.Zero
	for i := range size {
		if !bigEndian {
			i = size - 1 - i
		}
		sum = t.c.Add(t.c.times(256, sum), t.byte(i))
	}
	return sum
}

func uvarint(c call) exec.Value {
	const longest = binary.MaxVarintLen64
	buf := c.text(0)
	value, n := c.recall("a varint", c.rangeOf(types.Typ[types.Uint64]), buf.key()), c.recall("the size of a varint", term.Between(-longest-1, longest), buf.key())
	c.AssumeOfApprox(c.And(c.Le(n, buf.len()), c.Le(c.Neg(n), buf.len()), c.Or(c.positive(n), c.is(value, 0)), c.Or(c.Ge(n, c.Zero), c.Le(n, c.num(-longest)))))
	if !c.Detailed() {
		return exec.Value{value, n}
	}
	goesOn, sum := c.True, c.Zero
	for i := range longest {
		b := buf.byte(i)
		c.knowIf(c.And(goesOn, c.is(buf.len(), i)), c.is(n, 0))
		goesOn, sum = c.And(goesOn, c.Gt(buf.len(), c.num(i))), c.Add(sum, c.Scale(term.Pow2(7*i), b))
		fits := c.Or(c.Bool(i < longest-1), c.Le(b, c.One))
		c.knowIf(c.And(goesOn, c.ascii(b)), c.Ite(fits, c.And(c.is(n, i+1), c.Eq(value, sum)), c.is(n, -longest)))
		goesOn, sum = c.And(goesOn, c.Not(c.ascii(b))), c.Sub(sum, c.pow2(7*i+7))
	}
	c.knowIf(goesOn, c.Eq(n, c.Ite(c.is(buf.len(), longest), c.Zero, c.num(-longest-1))))
	return exec.Value{value, n}
}

// encodedSize gives the bytes that binary.Read takes for a value of type t, or -1 if that is not simple.
func (c call) encodedSize(t types.Type) int64 {
	switch core := t.Underlying().(type) {
	case *types.Basic:
		if kind := core.Kind(); core.Info()&(types.IsInteger|types.IsFloat) != 0 && kind != types.Int && kind != types.Uint && kind != types.Uintptr {
			return c.Program.Sizes.Sizeof(t)
		}
	case *types.Array:
		if size := c.encodedSize(core.Elem()); size >= 0 {
			return size * core.Len()
		}
	case *types.Struct:
		total := int64(0)
		for field := range core.Fields() {
			size := c.encodedSize(field.Type())
			if size < 0 || !field.Exported() {
				return -1
			}
			total += size
		}
		return total
	}
	return -1
}

// readBinary reads into a pointer to numbers, in a byte order of the library or from outside.
func readBinary(c call) exec.Value {
	tag, knownTarget := c.arg(2).Int64()
	if !knownTarget || tag >= 0 || slices.ContainsFunc(c.Cases(c.arg(1)), func(order int64) bool {
		return order < 0 && !strings.HasPrefix(c.TypeOfTag(order).String(), "encoding/binary.")
	}) {
		return c.Decline()
	}
	pointer, ok := c.TypeOfTag(tag).Underlying().(*types.Pointer)
	if !ok || c.encodedSize(pointer.Elem()) <= 0 || c.Layout(pointer.Elem()).Lossy() {
		return c.Decline()
	}
	t, target, size := pointer.Elem(), exec.AsPointer(c.Args[2][1:]), c.Int(c.encodedSize(pointer.Elem()))
	name := ""
	if order, known := c.arg(1).Int64(); known && order < 0 {
		name = c.TypeOfTag(order).String()
		c.Models(c.Args[1])
	} else {
		c.mayCall(c.Args[1])
		c.CallsOutside()
	}
	return c.readInto(c.Args[0], size, func(c call, data *text, n *term.Term, failure exec.Value) exec.Value {
		complete, value := c.Eq(n, size), c.Result(t)
		offset := 0
		for i, leaf := range c.Layout(t).Leaves {
			if data != nil && leaf.Class == layout.Integer && name != "" && !strings.HasSuffix(name, "nativeEndian") {
				value[i] = c.Wrap(data.from(c.num(offset)).number(leaf.Bits/8, strings.HasSuffix(name, "bigEndian")), leaf)
			}
			offset += leaf.Bits / 8
		}
		c.Check(c.Or(c.Not(complete), c.Ne(target.Address, c.Zero)))
		c.State.Store(target, t, c.choose(complete, value, c.Load(target, t)))
		return c.choose(complete, c.nilError(), c.unexpected(n, failure))
	})
}
