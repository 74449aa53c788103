package library

import (
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A text is a string or a slice of bytes, so that one rule serves the packages strings and bytes.
type text struct {
	c     call
	value exec.Value
}

func (c call) text(i int) text { return text{c, c.Args[i]} }

func (c call) literal(s string) text { return text{c, c.ConstantText(s).Value()} }

func (t text) isString() bool { return len(t.value) == len(exec.Text{}.Value()) }

func (t text) len() *term.Term { return t.value[2] }

func (t text) empty() *term.Term { return t.c.is(t.len(), 0) }

// at returns byte i, with no check of bounds.
func (t text) at(i *term.Term) *term.Term {
	if t.isString() {
		return t.c.ByteAt(exec.AsText(t.value), i)
	}
	return t.c.Element(exec.AsSlice(t.value), i, byteType)[0]
}

func (t text) byte(i int) *term.Term { return t.at(t.c.num(i)) }

// fromEnd returns the byte that has i others after it.
func (t text) fromEnd(i *term.Term) *term.Term { return t.at(t.c.AddInt(t.c.Sub(t.len(), i), -1)) }

func (t text) slice(lo, hi *term.Term) text {
	if t.isString() {
		return text{t.c, t.c.Substring(exec.AsText(t.value), lo, hi).Value()}
	}
	return text{t.c, t.c.Subslice(exec.AsSlice(t.value), lo, hi, byteType).Value()}
}

func (t text) from(lo *term.Term) text { return t.slice(lo, t.len()) }

func (t text) upTo(hi *term.Term) text { return t.slice(t.c.Zero, hi) }

// or returns t where cond holds, and u elsewhere.
func (t text) or(cond *term.Term, u text) text { return text{t.c, t.c.choose(cond, t.value, u.value)} }

// none returns "" or nil.
func (t text) none() text {
	if t.isString() {
		return t.c.literal("")
	}
	return text{t.c, t.c.State.Zero(types.NewSlice(byteType))}
}

// clipped returns t with no spare capacity.
func (t text) clipped() text {
	if t.isString() {
		return t
	}
	return text{t.c, append(slices.Clone(t.value[:3]), t.c.Zero)}
}

// maybeNil returns t, or perhaps nil if it is an empty slice.
func (t text) maybeNil() text {
	if t.isString() {
		return t
	}
	either := slices.Clone(t.none().or(t.c.And(t.empty(), t.c.GuessBool("whether an empty result is nil")), t).value)
	either[0], either[2] = t.value[0], t.len()
	return text{t.c, either}
}

// longestConstant is the most bytes of a slice that are read to see whether it is constant.
const longestConstant = 64

// constant gives the contents of t, if they are known.
func (t text) constant() (string, bool) {
	if t.isString() {
		return t.c.TextValue(exec.AsText(t.value))
	}
	n, ok := t.len().Int64()
	if !ok || n < 0 || n > longestConstant {
		return "", false
	}
	contents := make([]byte, n)
	for i := range contents {
		b, ok := t.byte(i).Int64()
		if !ok {
			return "", false
		}
		contents[i] = byte(b)
	}
	return string(contents), true
}

// key gives terms that determine the contents of t.
func (t text) key() []*term.Term {
	if s, ok := t.constant(); ok {
		return t.c.literal(s).value
	}
	if t.isString() && t.c.IsVolatile(exec.AsText(t.value)) {
		return exec.Value{t.c.GuessBool("the bytes of a string")}
	}
	if t.isString() {
		return t.value
	}
	return slices.Concat(t.value[:3], t.c.Backing(exec.AsSlice(t.value), byteType))
}

// someString returns a string of the given length and unknown contents.
func (c call) someString(length *term.Term) text {
	return text{c, c.DerivedText(c.Name(), length).Value()}
}

// as returns the string t as a value of the kind of like: itself, or a new slice.
func (t text) as(like text) exec.Value {
	if like.isString() {
		return t.value
	}
	return text{t.c, t.copied().Value()}.maybeNil().value
}

func (t text) copyTo(dst exec.Pointer, count *term.Term) {
	if t.isString() {
		t.c.CopyText(dst, exec.AsText(t.value), count)
	} else {
		t.c.CopyElements(dst, t.c.FirstElement(exec.AsSlice(t.value)), count, byteType)
	}
}

// appendTo returns append(dst, t...).
func (t text) appendTo(dst exec.Value) exec.Value {
	c, old := t.c, exec.AsSlice(dst)
	longer := c.Extend(old, t.len(), byteType)
	t.copyTo(c.FirstElement(c.Subslice(longer, old.Len, longer.Len, byteType)), t.len())
	return longer.Value()
}

// A verdict brackets a condition that is not always computed: surely implies it, and it implies possibly.
type verdict struct{ surely, possibly *term.Term }

func exactly(cond *term.Term) verdict { return verdict{cond, cond} }

func (c call) negate(v verdict) verdict { return verdict{c.Not(v.possibly), c.Not(v.surely)} }

// settle returns a condition that lies within v, and depends on key alone.
func (c call) settle(v verdict, what string, key ...[]*term.Term) *term.Term {
	if v.surely == v.possibly {
		return v.surely
	}
	return c.And(v.possibly, c.Or(v.surely, c.Recall(what, exec.Shape{Sort: term.Bool}, slices.Concat(key...)...)))
}

const (
	// comparedInFull is the longest text of known length that is compared byte by byte.
	comparedInFull = 32
	// comparedAtLeast is the number of bytes that are compared in any other.
	comparedAtLeast = 2
	// scanned is the number of positions at which the start of a search is exact.
	scanned = 4
)

// holds says whether t has the bytes of part at offset, given that they fit.
func (t text) holds(part text, offset *term.Term) verdict {
	c, count := t.c, comparedAtLeast
	if n, ok := part.len().Int64(); ok && n <= comparedInFull {
		count = int(n)
	}
	same := c.True
	for k := range count {
		same = c.And(same, c.Or(c.Le(part.len(), c.num(k)), c.Eq(t.at(c.AddInt(offset, int64(k))), part.byte(k))))
	}
	return verdict{c.And(same, c.Le(part.len(), c.num(count))), same}
}

// A test looks at one position of a text.
type test func(position *term.Term) verdict

// stopsAt records that a scan of count positions ends at the first that passes stop: at end, or at none if missed holds.
func (c call) stopsAt(end, missed, count *term.Term, stop test) {
	if !c.Detailed() {
		return
	}
	c.knowIf(c.Not(missed), stop(end).possibly)
	for j := range scanned {
		if there := c.Decide(c.Lt(c.num(j), count)); !there.IsFalse() {
			c.knowIf(c.And(there, stop(c.num(j)).surely), c.Not(missed), c.Le(end, c.num(j)))
		}
	}
}

// first returns the least of count positions that passes the test, or -1. count may be negative.
func (c call) first(what string, count *term.Term, passes test, key ...[]*term.Term) *term.Term {
	i := c.recall(what, indexes, key...)
	c.AssumeOfApprox(c.Or(c.negative(i), c.Lt(i, count)))
	c.stopsAt(i, c.negative(i), count, passes)
	return i
}

// last is like first, for the greatest position.
func (c call) last(what string, count *term.Term, passes test, key ...[]*term.Term) *term.Term {
	i := c.recall(what, indexes, key...)
	c.AssumeOfApprox(c.Or(c.negative(i), c.Lt(i, count)))
	mirror := func(j *term.Term) *term.Term { return c.AddInt(c.Sub(count, j), -1) }
	c.stopsAt(mirror(i), c.negative(i), count, func(j *term.Term) verdict { return passes(mirror(j)) })
	return i
}

// span returns how many of count positions in a row pass the test.
func (c call) span(what string, count *term.Term, passes test, key ...[]*term.Term) *term.Term {
	n := c.recall(what, lengths, key...)
	c.AssumeOfApprox(c.Le(n, count))
	c.stopsAt(n, c.Ge(n, count), count, func(j *term.Term) verdict { return c.negate(passes(j)) })
	return n
}
