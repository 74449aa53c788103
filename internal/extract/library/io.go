package library

import (
	"go/types"
	"slices"
	"unicode/utf8"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addMethods adds what the package io and others document of methods, whoever implements them.
func addMethods(t table) {
	t.add("Read([]byte)int;error", func(c call) exec.Value { return c.read(0) })
	t.add("ReadAt([]byte;int64)int;error", func(c call) exec.Value { return c.readAll(0) })
	t.add("Write([]byte)int;error WriteAt([]byte;int64)int;error WriteString(string)int;error", func(c call) exec.Value {
		return c.written(c.text(0))
	})
	t.add("ReadRune()rune;int;error", func(c call) exec.Value {
		r, size, err := c.Result(types.Typ[types.Rune]), c.ResultInt(term.Between(0, utf8.UTFMax)), c.Result(errorType)
		c.Ensure(c.Implies(c.isNil(err), c.And(c.positive(size), c.In(r[0], runes))))
		return tuple(r, exec.Value{size}, err)
	})
	t.add("Len()int", func(c call) exec.Value { return exec.Value{c.ResultInt(term.AtLeast(0).Meet(c.rangeOf(intType)))} })
	t.add("{ReadFrom(io.Reader),WriteTo(io.Writer)}int64;error", func(c call) exec.Value {
		c.WriteThrough(c.Args[0], c.Types[0], c.Writes(), c.Info())
		return c.transferred()
	})
}

// addIO adds the functions of the package io.
func addIO(t table) {
	t.add("io.ReadFull", func(c call) exec.Value { return readAtLeast(c, c.text(1).len()) }, 0, 1)
	t.add("io.ReadAtLeast", func(c call) exec.Value { return readAtLeast(c, c.arg(2)) }, 0, 1)
	t.add("io.WriteString", func(c call) exec.Value { return c.writeTo(c.Args[0], c.text(1)) }, 0)
	t.add("io{,/ioutil}.ReadAll", drain, 0)
	t.add("io.Copy{,N}", drain, 0, 1)
}

// fill lets the callee write the slice in argument i.
func (c call) fill(i int) {
	p := exec.AsSlice(c.Args[i])
	c.ClobberElements(c.FirstElement(p), p.Len, byteType, c.True, c.Info())
}

// upTo returns a count of bytes that is at most limit.
func (c call) upTo(limit *term.Term) *term.Term {
	n := c.measured(lengths, c.Ensure, c.ResultInt)
	c.Ensure(c.Le(n, limit))
	return n
}

// read is a Read into argument i.
func (c call) read(i int) exec.Value {
	c.fill(i)
	return tuple(exec.Value{c.upTo(c.text(i).len())}, c.Result(errorType))
}

// readAll is a read into argument i that is short only with an error.
func (c call) readAll(i int) exec.Value {
	c.fill(i)
	return c.written(c.text(i))
}

// written returns the results of a write of s: it is short only with an error.
func (c call) written(s text) exec.Value {
	n, err := c.upTo(s.len()), c.Result(errorType)
	c.Ensure(c.Implies(c.isNil(err), c.Eq(n, s.len())))
	return tuple(exec.Value{n}, err)
}

func (c call) transferred() exec.Value {
	return tuple(exec.Value{c.ResultInt(term.Between(0, 1<<63-1))}, c.Result(errorType))
}

// through carries out a rule that calls methods of the interfaces, of which no type may be known. Those that
// came with the input are the environment, whose answers a counterexample may pick.
func (c call) through(apply rule, interfaces ...exec.Value) exec.Value {
	outside := c.Bool(c.Goal != exec.Loops)
	for _, v := range interfaces {
		c.mayCall(v)
		outside = c.And(outside, c.Or(c.FromOutside(v), c.isFile(v)))
	}
	answer := func(picked bool) rule {
		return func(c call) exec.Value {
			c.Picked = picked
			c.System.Assume("readers and writers from outside keep their documented contracts")
			c.CallsOutside()
			return apply(c)
		}
	}
	return c.split(outside, answer(true), answer(false))
}

// mayCall raises the run-time error of a call of the interface or function v, which may be nil and may be called.
func (c call) mayCall(v exec.Value) {
	if isNil := c.Decide(c.isNil(v)); !isNil.IsFalse() {
		c.Check(c.Or(c.Not(isNil), c.GuessBool("whether "+c.Name()+" calls nil")))
	}
}

func (c call) isFile(v exec.Value) *term.Term {
	holds, _ := c.holding(v, "os", "File")
	return holds
}

// madeHere returns the condition that followed code made the interface v, of a type that is no file, so that its methods are known.
func (c call) madeHere(v exec.Value) *term.Term {
	return c.And(c.Bool(slices.Min(c.Cases(v[0])) < 0), c.negative(v[0]), c.Not(c.isFile(v)))
}

// holding returns the condition that the interface v is known to hold a pointer to the given type of the library, and that type.
func (c call) holding(v exec.Value, path, name string) (*term.Term, types.Type) {
	for _, tag := range c.Cases(v[0]) {
		if tag < 0 && c.TypeOfTag(tag).String() == "*"+path+"."+name {
			return c.Eq(v[0], c.Int(tag)), c.TypeOfTag(tag)
		}
	}
	return c.False, nil
}

// writeTo writes s to the io.Writer w, and returns the count and the error.
func (c call) writeTo(w exec.Value, s text) exec.Value {
	into := func(t types.Type, write func(call, record, text)) exec.Value {
		c.Models(w)
		write(c, c.record(w[1:], t), s)
		return tuple(exec.Value{s.len()}, c.nilError())
	}
	if holds, t := c.holding(w, "bytes", "Buffer"); holds.IsTrue() && has(t, "buf", "off", "lastRead") {
		return into(t, call.writeBuffer)
	}
	if holds, t := c.holding(w, "strings", "Builder"); holds.IsTrue() && has(t, "addr", "buf") {
		return into(t, call.writeBuilder)
	}
	c.Check(c.Not(c.isNil(w)))
	if !c.Decide(c.madeHere(w)).IsFalse() {
		if c.MustFollow() {
			return c.Decline()
		}
		return anything(c)
	}
	return c.through(func(c call) exec.Value { return c.written(text{c, s.value}) }, w)
}

// inMemory returns what is left to read in the reader of strings or bytes that v holds, and a way to take n bytes of it.
func (c call) inMemory(v exec.Value) (rest text, take func(n *term.Term), ok bool) {
	for _, kind := range []struct{ path, name, data, offset, last string }{
		{"strings", "Reader", "s", "i", "prevRune"}, {"bytes", "Reader", "s", "i", "prevRune"}, {"bytes", "Buffer", "buf", "off", "lastRead"},
	} {
		holds, t := c.holding(v, kind.path, kind.name)
		if !c.Decide(holds).IsTrue() || !has(t, kind.data, kind.offset, kind.last) {
			continue
		}
		c.Models(v)
		r := c.record(v[1:], t)
		data, offset := text{c, r.get(kind.data)}, r.number(kind.offset)
		c.PruneUnless(c.Ge(offset, c.Zero))
		return data.from(c.least(offset, data.len())), func(n *term.Term) {
			r.set(kind.offset, c.Add(offset, n))
			if kind.name == "Buffer" {
				r.set(kind.last, c.guess(term.Between(-1, utf8.UTFMax)))
			} else {
				r.set(kind.last, c.Pick(c.positive(n), c.num(-1), r.number(kind.last)))
			}
		}, true
	}
	return text{}, nil, false
}

func readAtLeast(c call, least *term.Term) exec.Value {
	source, buf := c.Args[0], c.text(1)
	short, idle := c.Lt(buf.len(), least), c.Le(least, c.Zero)
	return c.readInto(source, c.Pick(c.Or(short, idle), c.Zero, buf.len()), func(c call, data *text, n *term.Term, failure exec.Value) exec.Value {
		if data != nil {
			data.copyTo(c.FirstElement(exec.AsSlice(buf.value)), n)
		} else {
			c.fill(1)
		}
		err := c.choose(c.Ge(n, least), c.nilError(), c.choose(short, c.Sentinel("io.ErrShortBuffer"), c.unexpected(n, failure)))
		return tuple(exec.Value{n}, err)
	})
}

// unexpected turns the io.EOF that cuts a read short after n bytes into io.ErrUnexpectedEOF.
func (c call) unexpected(n *term.Term, failure exec.Value) exec.Value {
	return c.choose(c.And(c.positive(n), c.same(failure, c.eof())), c.Sentinel("io.ErrUnexpectedEOF"), failure)
}

// readInto reads at most wanted bytes from the io.Reader source. finish gets their number, the error that
// is due if they are too few, and the bytes if they are known. It returns the results of the call.
func (c call) readInto(source exec.Value, wanted *term.Term, finish func(c call, data *text, n *term.Term, failure exec.Value) exec.Value) exec.Value {
	if rest, take, ok := c.inMemory(source); ok {
		n := c.least(wanted, rest.len())
		results := finish(c, &rest, n, c.eof())
		take(n)
		return results
	}
	c.Check(c.Or(c.is(wanted, 0), c.Not(c.isNil(source))))
	if c.Goal == exec.Temporal {
		c.System.Assume(c.Name() + " returns") // a reader may give 0, nil for ever
	}
	read := func(c call) exec.Value {
		n, failure := c.upTo(wanted), c.failure()
		c.Ensure(c.Implies(c.RanOut(), c.is(n, 0)))
		return c.Shown(finish(c, nil, n, failure))
	}
	if c.Decide(c.madeHere(source)).IsFalse() {
		return c.through(read, source)
	}
	if c.Effort == exec.MaxEffort || c.MustFollow() {
		return c.Decline()
	}
	c.System.Leads.Coarse = true
	return read(c)
}

// failure returns any error but nil, as an outcome of c.
func (c call) failure() exec.Value {
	err := c.Result(errorType)
	c.Ensure(c.Not(c.isNil(err)))
	return err
}

// drain is the rule of the functions that read all that a reader has, or a given count.
func drain(c call) exec.Value {
	ends := c.Args[:min(2, len(c.Args))]
	if c.Goal == exec.Temporal {
		c.System.Assume(c.Name() + " returns")
	}
	for _, v := range ends {
		if !c.Decide(c.madeHere(v)).IsFalse() {
			return c.Decline()
		}
	}
	return c.through(func(c call) exec.Value {
		if len(c.Args) == 1 {
			all := c.MakeSlice("result", byteType, c.ResultInt(lengths), c.GuessInt("spare capacity", lengths))
			c.ClobberElements(c.FirstElement(all), c.Add(all.Len, all.Spare), byteType, c.True, c.Info())
			err := c.Result(errorType)
			c.Ensure(c.Not(c.same(err, c.eof())))
			return tuple(all.Value(), err)
		}
		results := c.transferred()
		if len(c.Args) == 2 {
			return results
		}
		n, count := results[0], c.arg(2)
		c.Ensure(c.And(c.Le(n, c.Max(count, c.Zero)), c.Eq(c.isNil(results[1:]), c.Ge(n, count))))
		c.Ensure(c.Implies(c.RanOut(), c.is(n, 0)))
		return c.Shown(results)
	}, ends...)
}
