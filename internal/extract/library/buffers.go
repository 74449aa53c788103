package library

import (
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addBuffers adds the readers and writers of strings and bytes. Reading follows their source, from
// states that their methods can bring about. Writing is appending.
func addBuffers(t table) {
	t.add("{strings,bytes}.NewReader bytes.NewBuffer{,String}", inline)
	const reader = "(*{strings,bytes}.Reader)."
	t.add(reader+"{Len,Size}", withFields(inlineReader, "i"))
	t.add(reader+"{ReadByte,ReadRune,UnreadByte,UnreadRune,Seek,Reset}", withFields(inlineReader, "i"), 0)
	t.add(reader+"Read", withFields(inlineReader, "i"), 0, 1)
	t.add(reader+"ReadAt", inline, 1)

	const buffer = "(*bytes.Buffer)."
	onBuffer := func(apply rule) rule { return withFields(apply, "buf", "off", "lastRead") }
	t.add(buffer+"{Len,Bytes,empty}", onBuffer(inlineBuffer))
	t.add(buffer+"String", onBuffer(func(c call) exec.Value { return c.split(c.is(c.Args[0][1], 0), inline, inlineBuffer) }))
	t.add(buffer+"{Next,ReadByte,ReadRune,ReadBytes,ReadString,readSlice,UnreadByte,UnreadRune,Reset,Truncate}", onBuffer(inlineBuffer), 0)
	t.add(buffer+"Read", onBuffer(inlineBuffer), 0, 1)
	t.add(buffer+"Cap", onBuffer(func(c call) exec.Value {
		b := c.receiver()
		return exec.Value{c.Add(c.Sub(b.get("buf")[2], c.validOffset(b)), c.guess(lengths))}
	}))
	addWrites(t, buffer, onBuffer, call.writeBuffer)

	const builder = "(*strings.Builder)."
	onBuilder := func(apply rule) rule { return withFields(apply, "addr", "buf") }
	t.add(builder+"{Len,Cap}", inline)
	t.add(builder+"Reset", inline, 0)
	t.add(builder+"String", onBuilder(func(c call) exec.Value { return c.TextOfBytes(exec.AsSlice(c.receiver().get("buf"))).Value() }))
	addWrites(t, builder, onBuilder, call.writeBuilder)
	for name, write := range map[string]func(call, record, text){buffer: call.writeBuffer, builder: call.writeBuilder} {
		t.add(name+"Grow", withFields(func(c call) exec.Value { grow(c, write); return nil }, "buf"), 0)
	}
}

func addWrites(t table, receiver string, guarded func(rule) rule, write func(call, record, text)) {
	counted := func(c call, s text) exec.Value {
		write(c, c.receiver(), s)
		return tuple(exec.Value{s.len()}, c.nilError())
	}
	t.add(receiver+"Write{,String}", guarded(func(c call) exec.Value { return counted(c, c.text(1)) }), 0)
	t.add(receiver+"WriteRune", guarded(func(c call) exec.Value { return counted(c, c.encoded(c.arg(1))) }), 0)
	t.add(receiver+"WriteByte", guarded(func(c call) exec.Value {
		s := c.someString(c.One)
		c.AssumeOfApprox(c.Eq(s.byte(0), c.arg(1)))
		write(c, c.receiver(), s)
		return c.nilError()
	}), 0)
}

func inlineReader(c call) exec.Value {
	r := c.receiver()
	c.PruneUnless(c.Ge(r.number("i"), c.Zero))
	if c.Callee.Name() == "UnreadRune" && has(c.Types[0], "prevRune") {
		c.PruneUnless(c.Lt(r.number("prevRune"), c.Max(r.number("i"), c.One)))
	}
	return c.Inline()
}

func inlineBuffer(c call) exec.Value {
	c.validOffset(c.receiver())
	return c.Inline()
}

// validOffset returns how much of a buffer has been read.
func (c call) validOffset(b record) *term.Term {
	off := b.number("off")
	c.PruneUnless(c.And(c.Ge(off, c.Zero), c.Le(off, b.get("buf")[2])))
	return off
}

// writeBuffer appends s. What was read stays in the model, where the real buffer may slide over it.
func (c call) writeBuffer(b record, s text) {
	old := exec.AsSlice(b.get("buf"))
	slides := c.Decide(c.And(c.positive(b.number("off")), c.Gt(s.len(), old.Spare)))
	b.set("buf", s.appendTo(old.Value())...)
	b.set("lastRead", c.Zero)
	if !slides.IsFalse() {
		c.ClobberElements(c.FirstElement(old), c.Add(old.Len, old.Spare), byteType, slides, exec.Approximate("the old contents of a bytes.Buffer"))
	}
}

// writeBuilder appends s. The bytes of a builder are its own, so they are always put in new memory.
func (c call) writeBuilder(b record, s text) {
	self := b.get("addr")
	c.PanicIf(c.And(c.Ne(self[1], c.Zero), c.Not(c.Equal(self, b.pointer.Value(), types.NewPointer(b.typ)))))
	b.set("addr", b.pointer.Value()...)
	old := exec.AsSlice(b.get("buf"))
	longer := c.MakeSlice("builder", byteType, c.Grown(old.Len, s.len()), c.GuessInt("spare capacity", lengths))
	c.CopyElements(c.FirstElement(longer), c.FirstElement(old), old.Len, byteType)
	s.copyTo(c.FirstElement(c.Subslice(longer, old.Len, longer.Len, byteType)), s.len())
	b.set("buf", longer.Value()...)
}

// grow makes room as a write of that many bytes would, and keeps the length.
func grow(c call, write func(call, record, text)) {
	b, n := c.receiver(), c.arg(1)
	c.PanicIf(c.Not(c.Allocatable(n)))
	length := b.get("buf")[2]
	var lastRead exec.Value
	if has(c.Types[0], "lastRead") {
		lastRead = c.GuessValue("the last read of a bytes.Buffer", types.Typ[types.Int8])
	}
	write(c, b, c.someString(n))
	b.set("buf", text{c, b.get("buf")}.upTo(length).value...)
	if lastRead != nil {
		b.set("lastRead", lastRead...)
	}
}
