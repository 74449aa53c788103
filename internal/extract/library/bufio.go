package library

import (
	"go/types"
	"unicode/utf8"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A bufio.Reader is modelled by what its client has seen, and not by its buffer. Its fields mean:
//
//	w             how many bytes were peeked at or unread, and so are sure to come
//	r             the first of those if it is ASCII, and else any other number
//	lastByte      the last byte read if it is ASCII, a larger number for another, or -1
//	lastRuneSize  as in the source
//
// A reader that alone holds a reader of strings or bytes is preloaded: buf holds all the input,
// of which r bytes have been read, and rd is a reader with nothing in it.

const (
	smallestBuffer = 16
	unknownByte    = utf8.RuneSelf
)

var readerFields = []string{"buf", "rd", "r", "w", "lastByte", "lastRuneSize"}

// addBufferedReader adds bufio.Reader and bufio.Writer.
func addBufferedReader(t table) {
	t.add("bufio.NewReader{,Size}", abstractly(newReader))
	method := func(names string, apply func(c call, in *stream) exec.Value, written ...int) {
		t.add("(*bufio.Reader)."+names, abstractly(withFields(streaming(apply), readerFields...)), append(written, 0)...)
	}
	lender := func(name string, apply func(c call, in *stream) exec.Value) {
		method(name, func(c call, in *stream) exec.Value { return c.lend(apply(c, in)) })
	}
	method("ReadByte", func(c call, in *stream) exec.Value {
		got := c.Not(in.window.empty())
		in.take(c.Pick(got, c.One, c.Zero), c.Zero)
		return tuple(exec.Value{c.Pick(got, in.head, c.Zero)}, in.errorUnless(got))
	})
	method("ReadRune", func(c call, in *stream) exec.Value {
		r, size := in.window.decode()
		got := c.Not(in.window.empty())
		// To see that a sequence is invalid it takes the bytes that follow.
		in.take(size, c.Pick(c.ascii(in.window.byte(0)), size, c.least(in.window.len(), c.num(utf8.UTFMax))))
		in.set("lastRuneSize", c.Pick(got, size, c.num(-1)))
		return tuple(exec.Value{c.Pick(got, r, c.Zero), size}, in.errorUnless(got))
	})
	method("Read", func(c call, in *stream) exec.Value {
		most := c.least(c.text(1).len(), in.window.len())
		n := c.upTo(most)
		c.Ensure(c.Implies(c.positive(in.sure), c.Eq(c.positive(n), c.positive(most))))
		c.Ensure(c.Implies(c.And(in.preloaded, c.Le(in.whole, c.num(smallestBuffer))), c.Eq(n, most)))
		c.Ensure(c.Implies(in.preloaded, c.Eq(c.positive(n), c.positive(most))))
		c.ClobberElements(c.FirstElement(exec.AsSlice(c.Args[1])), c.text(1).len(), byteType, c.Not(in.preloaded), exec.Approximate(c.Name()))
		in.window.copyTo(c.FirstElement(exec.AsSlice(c.Args[1])), n)
		in.take(n, n)
		err := in.errorUnless(c.Or(c.Not(in.window.empty()), c.text(1).empty()))
		// The reader underneath may give an error along with its last bytes.
		return tuple(exec.Value{n}, c.choose(c.And(c.Not(in.preloaded), c.is(in.sure, 0), c.Not(in.window.empty()), c.ResultBool()), in.failure, err))
	}, 1)
	lender("Peek", peek)
	method("Discard", func(c call, in *stream) exec.Value {
		wanted := c.Max(c.arg(1), c.Zero)
		n := c.least(wanted, in.window.len())
		in.take(n, n)
		in.forget(c.positive(wanted))
		return tuple(exec.Value{n}, c.choose(c.negative(c.arg(1)), c.Sentinel("bufio.ErrNegativeCount"), in.errorUnless(c.Eq(n, wanted))))
	})
	method("Read{String,Bytes}", func(c call, in *stream) exec.Value {
		line, found := in.line(c.arg(1))
		in.take(line.len(), c.Zero)
		return tuple(c.resultText(line), in.errorUnless(found))
	})
	lender("ReadSlice", func(c call, in *stream) exec.Value {
		line, found, full := in.bufferedLine(c.arg(1))
		return tuple(c.resultText(line), c.choose(full, c.Sentinel("bufio.ErrBufferFull"), in.errorUnless(found)))
	})
	lender("ReadLine", func(c call, in *stream) exec.Value {
		line, found, full := in.bufferedLine(c.num('\n'))
		content := line.upTo(c.Sub(line.len(), c.Ite(c.And(found, c.Not(full)), line.ending(), c.Zero)))
		return tuple(c.resultText(content), exec.Value{full}, in.errorUnless(c.Not(line.empty())))
	})
	method("WriteTo", func(c call, in *stream) exec.Value {
		c.WriteThrough(c.Args[1], c.Types[1], c.True, exec.Approximate(c.Name()))
		n := c.guess(lengths)
		c.AssumeOfApprox(c.Le(n, in.window.len()))
		in.take(n, n)
		in.forget(c.True)
		return c.GuessValue(c.Name(), c.Results())
	}, 1)

	plain := func(names string, apply rule, written ...int) {
		t.add("(*bufio.Reader)."+names, abstractly(withFields(apply, readerFields...)), written...)
	}
	plain("UnreadByte", func(c call) exec.Value { return unread(c, "lastByte", "bufio.ErrInvalidUnreadByte") }, 0)
	plain("UnreadRune", func(c call) exec.Value { return unread(c, "lastRuneSize", "bufio.ErrInvalidUnreadRune") }, 0)
	plain("{Buffered,Size}", inRange(lengths))
	plain("Reset", func(c call) exec.Value {
		b := c.receiver()
		c.Escape(c.Args[1], c.Types[1])
		b.set("rd", c.GuessValue("the reader under a bufio.Reader", c.Types[1])...)
		b.set("w", c.guess(lengths))
		b.set("r", c.num(unknownByte))
		b.set("lastByte", c.guess(term.Between(-1, unknownByte)))
		b.set("lastRuneSize", c.guess(term.Between(-1, utf8.UTFMax)))
		return nil
	}, 0)

	t.add("bufio.NewWriter{,Size}", inline)
	t.add("(*bufio.Writer).Write{,String}", abstractly(withFields(bufferedWrite(func(c call) exec.Value { return c.written(c.text(1)) }), "wr")), 0)
	t.add("(*bufio.Writer).{WriteByte,WriteRune,Flush}", abstractly(withFields(bufferedWrite(anything), "wr")), 0)
}

// bufferedWrite changes a bufio.Writer in any way, and may write to what is under it.
func bufferedWrite(results rule) rule {
	return func(c call) exec.Value {
		b := c.receiver()
		c.reaches(b.get("wr"))
		for _, name := range []string{"n", "err"} {
			if has(c.Types[0], name) {
				_, t := b.field(name)
				b.set(name, c.GuessValue("the state of a bufio.Writer", t)...)
			}
		}
		return results(c)
	}
}

// reaches accounts for calls of methods of the interface v, as far as they may be of nil or of the environment.
func (c call) reaches(v exec.Value) {
	c.mayCall(v)
	c.CallsOutside()
}

// emptyReader returns a reader that only a preloaded bufio.Reader or bufio.Scanner has, or nil.
func (c call) emptyReader() exec.Value {
	if t := c.libraryType("io", "eofReader"); t != nil {
		return c.Box(nil, t)
	}
	return nil
}

func (c call) isPreloaded(source exec.Value) *term.Term {
	if empty := c.emptyReader(); empty != nil {
		return c.Decide(c.Eq(source[0], empty[0]))
	}
	return c.False
}

// soleInput returns all that argument 0 has to give, if it is a reader of strings or bytes that nothing else can reach.
func (c call) soleInput() (input exec.Value, ok bool) {
	made, ok := soleOrigin(c.Common.Args[0]).(*ssa.Call)
	site := []ssa.Instruction{c.Site}
	if !ok || c.emptyReader() == nil || made.Parent() != c.Site.Parent() || flow.Reaches(site, site, made) {
		return nil, false
	}
	switch calleeOf(made) {
	case "strings.NewReader", "bytes.NewReader", "bytes.NewBuffer", "bytes.NewBufferString":
		if rest, _, ok := c.inMemory(c.Args[0]); ok && rest.isString() {
			return rest.copied().Value(), true
		} else if ok {
			return c.unchanging(rest, made), true
		}
	}
	return nil, false
}

// soleOrigin follows v back through conversions to an interface and through variables. It is nil if any of them has another use.
func soleOrigin(v ssa.Value) ssa.Value {
	if v.Referrers() == nil || !usedOnce(v) {
		return nil
	}
	if boxed, ok := v.(*ssa.MakeInterface); ok {
		return soleOrigin(boxed.X)
	}
	if value, reads := flow.Sole(v); len(reads) == 1 {
		return soleOrigin(value)
	}
	return v
}

// unchanging returns the bytes that the reader which made returns will give. It is not known when they are fetched,
// so they are approximate if the caller may go on to write them.
func (c call) unchanging(input text, made *ssa.Call) exec.Value {
	if _, isFresh := made.Call.Args[0].(*ssa.Convert); isFresh || calleeOf(made) == "bytes.NewBufferString" {
		return input.value
	}
	writes := flow.Instructions(made.Parent(), func(instr ssa.Instruction) bool {
		switch instr := instr.(type) {
		case *ssa.Store:
			element, ok := instr.Addr.(*ssa.IndexAddr)
			return ok && !isAlloc(element.X) && c.Layout(instr.Val.Type()).Key == c.Layout(byteType).Key
		case *ssa.Call:
			builtin, ok := instr.Call.Value.(*ssa.Builtin)
			return ok && (builtin.Name() == "copy" || builtin.Name() == "clear")
		}
		return false
	})
	if flow.Reaches([]ssa.Instruction{made}, writes) {
		return c.someString(input.len()).copied().Value()
	}
	c.System.Assume("no callee changes the bytes under a bufio.Reader or bufio.Scanner while it reads them")
	return input.value
}

func usedOnce(v ssa.Value) bool {
	uses := 0
	for _, instr := range *v.Referrers() {
		if _, isRemark := instr.(*ssa.DebugRef); !isRemark {
			uses++
		}
	}
	return uses == 1
}

func (c call) allocate(t types.Type) record {
	elem := t.Underlying().(*types.Pointer).Elem()
	return record{c, c.Allocate(c.Name(), elem), elem}
}

func newReader(c call) exec.Value {
	if !has(c.result(0), readerFields...) {
		return c.Decline()
	}
	source := c.Args[0]
	b := c.allocate(c.result(0))
	if input, ok := c.soleInput(); ok {
		b.set("buf", input...)
		source = c.emptyReader()
	}
	b.set("rd", source...)
	b.set("lastByte", c.num(-1))
	b.set("lastRuneSize", c.num(-1))
	// A bufio.Reader whose buffer is large enough is returned as it is. One from outside is opaque either way.
	if buffered, _ := c.holding(source, "bufio", "Reader"); !buffered.IsFalse() {
		return c.choose(c.And(buffered, c.GuessBool("whether a buffer is large enough")), source[1:], b.pointer.Value())
	}
	return b.pointer.Value()
}

// A stream is a bufio.Reader during one call.
type stream struct {
	record
	// window is what the call can get, after which it meets failure. The first sure bytes of it were seen before.
	window  text
	failure exec.Value
	sure    *term.Term
	// head is byte 0 of the window, written so that one which was seen before is not approximate.
	head *term.Term
	// preloaded is constant. If it is true, whole is the length of all the input.
	preloaded, whole *term.Term
}

// streaming makes the rule of a method that reads.
func streaming(apply func(c call, in *stream) exec.Value) rule {
	preloaded := func(c call) exec.Value {
		c.Models(c.Args[0])
		b := c.receiver()
		all, offset := text{c, b.get("buf")}, b.number("r")
		c.PruneUnless(c.And(c.Ge(offset, c.Zero), c.Le(offset, all.len())))
		return apply(c, &stream{b, all.from(offset), c.eof(), c.Zero, all.at(offset), c.True, all.len()})
	}
	live := func(c call) exec.Value {
		b := c.receiver()
		sure, first := c.Max(b.number("w"), c.Zero), b.number("r")
		window, failure := text{c, c.Result(types.Typ[types.String])}, c.failure()
		c.Ensure(c.Implies(c.RanOut(), c.And(window.empty(), c.Not(c.same(failure, c.Sentinel("bufio.ErrBufferFull"))))))
		if seen := c.Decide(c.positive(sure)); !seen.IsFalse() {
			longer := c.someString(c.Add(sure, window.len()))
			c.knowIf(c.ascii(first), c.Eq(longer.byte(0), first))
			window = longer.or(seen, window)
		}
		head := c.Pick(c.And(c.positive(sure), c.ascii(first)), first, window.byte(0))
		return c.Shown(apply(c, &stream{b, window, failure, sure, head, c.False, c.Zero}))
	}
	return func(c call) exec.Value {
		source := c.receiver().get("rd")
		return c.split(c.isPreloaded(source), preloaded, func(c call) exec.Value { return c.readingFrom(source, live) })
	}
}

// readingFrom applies a rule that may read from source.
func (c call) readingFrom(source exec.Value, apply rule) exec.Value {
	if c.Decide(c.madeHere(source)).IsFalse() {
		return c.through(apply, source)
	}
	c.reaches(source)
	return apply(c)
}

func (in *stream) errorUnless(ok *term.Term) exec.Value {
	return in.c.choose(ok, in.c.nilError(), in.failure)
}

func (in *stream) at(i *term.Term) *term.Term {
	return in.c.Pick(in.c.is(i, 0), in.head, in.window.at(i))
}

func (c call) remembered(b *term.Term) *term.Term { return c.Pick(c.ascii(b), b, c.num(unknownByte)) }

// take reads n bytes of the window, having looked at so many as seen if that is more.
func (in *stream) take(n, seen *term.Term) {
	c, some := in.c, in.c.positive(n)
	in.set("lastByte", c.Pick(some, c.remembered(in.at(c.AddInt(n, -1))), in.number("lastByte")))
	in.set("lastRuneSize", c.Pick(some, c.num(-1), c.Ite(c.GuessBool("whether a rune can be unread"), in.number("lastRuneSize"), c.num(-1))))
	if in.preloaded.IsTrue() {
		in.set("r", c.Add(in.number("r"), n))
		return
	}
	in.set("w", c.Max(c.Sub(c.Max(in.sure, seen), n), c.Zero))
	in.set("r", c.remembered(in.at(n)))
}

// forget leaves nothing to unread where cond holds.
func (in *stream) forget(cond *term.Term) {
	for _, name := range []string{"lastByte", "lastRuneSize"} {
		in.set(name, in.c.Pick(cond, in.c.num(-1), in.number(name)))
	}
}

// line returns the window up to and with the first delimiter.
func (in *stream) line(delimiter *term.Term) (line text, found *term.Term) {
	c, s := in.c, in.window
	i := c.first("the index of a byte", s.len(), s.isByte(delimiter), s.key(), exec.Value{delimiter})
	found = c.Not(c.negative(i))
	return s.upTo(c.Pick(found, c.AddInt(i, 1), s.len())), found
}

// bufferedLine takes a line, or as much of it as fills the buffer.
func (in *stream) bufferedLine(delimiter *term.Term) (line text, found, full *term.Term) {
	c := in.c
	line, found = in.line(delimiter)
	full = c.And(c.Ge(line.len(), c.num(smallestBuffer)), c.GuessBool("whether the buffer is full"))
	part := c.guess(lengths)
	c.knowIf(full, c.Ge(part, c.num(smallestBuffer-1)), c.Le(part, line.len()))
	line = line.upTo(c.Pick(full, part, line.len()))
	in.take(line.len(), c.Zero)
	return line, found, full
}

// ending gives the length of the "\n" or "\r\n" that t ends in.
func (t text) ending() *term.Term {
	c := t.c
	return c.Ite(c.And(c.Gt(t.len(), c.One), c.is(t.fromEnd(c.One), '\r')), c.num(2), c.One)
}

// copied returns the bytes of t in new memory.
func (t text) copied() exec.Slice {
	made := t.c.MakeSlice("result", byteType, t.len(), t.c.GuessInt("spare capacity", lengths))
	t.copyTo(t.c.FirstElement(made), t.len())
	return made
}

// resultText returns a copy of t of the type of the first result.
func (c call) resultText(t text) exec.Value {
	switch {
	case !c.Layout(c.result(0)).IsString():
		return text{c, t.copied().Value()}.maybeNil().value
	case t.isString():
		return t.value
	}
	return c.TextOfBytes(exec.AsSlice(t.value)).Value()
}

func peek(c call, in *stream) exec.Value {
	wanted := c.Max(c.arg(1), c.Zero)
	size := c.guess(term.Between(smallestBuffer, exec.MaxLength))
	full := c.And(c.Gt(wanted, c.num(smallestBuffer)), c.Gt(wanted, size))
	n := c.least(c.Pick(full, size, wanted), in.window.len())
	in.take(c.Zero, n)
	in.forget(c.Ge(c.arg(1), c.Zero))
	err := c.choose(full, c.Sentinel("bufio.ErrBufferFull"), in.errorUnless(c.Eq(n, wanted)))
	ahead := in.window.upTo(n).copied()
	c.SetElement(ahead, c.Zero, byteType, exec.Value{in.head})
	return tuple(text{c, ahead.Value()}.maybeNil().value, c.choose(c.negative(c.arg(1)), c.Sentinel("bufio.ErrNegativeCount"), err))
}

// unread puts back what the field last describes.
func unread(c call, last, complaint string) exec.Value {
	b := c.receiver()
	possible, size := c.Ge(b.number(last), c.Zero), c.One
	if last == "lastRuneSize" {
		size = c.Max(c.Min(b.number(last), c.num(utf8.UTFMax)), c.One)
	}
	offset, sure, first := b.number("r"), c.Max(b.number("w"), c.Zero), c.Pick(c.is(size, 1), b.number("lastByte"), c.num(unknownByte))
	b.set("r", c.Pick(possible, c.Pick(c.isPreloaded(b.get("rd")), c.Sub(offset, size), first), offset))
	b.set("w", c.Pick(possible, c.Min(c.Add(sure, size), c.Int(exec.MaxLength)), sure))
	b.set("lastByte", c.Pick(possible, c.num(-1), b.number("lastByte")))
	b.set("lastRuneSize", c.num(-1))
	return c.choose(possible, c.nilError(), c.Sentinel(complaint))
}
