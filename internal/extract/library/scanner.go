package library

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A bufio.Scanner is modelled by its tokens. Its fields mean:
//
//	empties, start, end  the source, offset and length of the last token, as a string
//	token                the buffer that Buffer was given
//	done                 Scan has returned false
//	buf                  the rest of the input, if it is preloaded as a bufio.Reader can be
//
// The others are as in the source.

var scannerFields = []string{"r", "split", "buf", "start", "end", "empties", "done", "scanCalled", "maxTokenSize", "token"}

// addScanner adds bufio.Scanner.
func addScanner(t table) {
	t.add("bufio.NewScanner", abstractly(newScanner))
	method := func(names string, apply rule, written ...int) {
		t.add("(*bufio.Scanner)."+names, abstractly(withFields(apply, scannerFields...)), written...)
	}
	method("Scan", scan, 0)
	method("{Text,Bytes}", func(c call) exec.Value {
		s := c.receiver()
		number := func(name string) *term.Term { return c.Max(c.Min(s.number(name), c.Int(exec.MaxLength)), c.Zero) }
		token := c.resultText(text{c, exec.Value{c.Ite(c.is(s.number("empties"), 0), c.Zero, c.One), number("start"), number("end")}})
		if c.Callee.Name() == "Bytes" {
			return c.lend(token)
		}
		return token
	})
	method("Err", func(c call) exec.Value {
		c.receiver()
		err := c.GuessValue(c.Name(), errorType)
		c.AssumeOfApprox(c.Not(c.same(err, c.eof())))
		return err
	})
	method("Split", inline, 0)
	method("Buffer", func(c call) exec.Value {
		s := c.receiver()
		c.PanicIf(s.number("scanCalled"))
		s.set("token", c.Args[1]...)
		s.set("maxTokenSize", c.arg(2))
		return nil
	}, 0, 1)
}

func newScanner(c call) exec.Value {
	const longestToken = 64 << 10
	lines := c.Callee.Pkg.Func("ScanLines")
	if !has(c.result(0), scannerFields...) || lines == nil {
		return c.Decline()
	}
	s, source := c.allocate(c.result(0)), c.Args[0]
	if input, ok := c.soleInput(); ok {
		s.set("buf", input...)
		source = c.emptyReader()
	}
	s.set("r", source...)
	s.set("split", c.Value(lines)...)
	s.set("maxTokenSize", c.num(longestToken))
	return s.pointer.Value()
}

func scan(c call) exec.Value {
	s := c.receiver()
	source, split := s.get("r"), s.get("split")
	_, splitType := s.field("split")
	kind := ""
	for _, fn := range c.KnownCode(split, splitType) {
		if fn.Pkg == c.Callee.Pkg && split[0].IsConst() {
			kind = fn.Name()
		}
	}
	if slices.ContainsFunc(c.KnownCode(split, splitType), func(fn *ssa.Function) bool { return fn.Pkg != c.Callee.Pkg }) {
		c.PanicIf(c.GuessBool("whether a split function gives too many empty tokens"))
	}
	if lent := exec.AsSlice(s.get("token")); lent.Spare != c.Zero || lent.Len != c.Zero {
		c.ClobberElements(c.FirstElement(lent), c.Add(lent.Len, lent.Spare), byteType, c.True, exec.Approximate("the buffer of a bufio.Scanner"))
	}
	s.set("scanCalled", c.True)
	switch preloaded := c.isPreloaded(source); {
	case kind != "" && preloaded.IsTrue():
		return scanPreloaded(c, s, kind)
	case !preloaded.IsFalse():
		s.set("buf", c.GuessValue("the rest of the input", types.NewSlice(byteType))...)
		return scanLive(c, kind)
	}
	return c.readingFrom(source, func(c call) exec.Value {
		// A scanner from outside may split in any way. Of the others, only lines are picked.
		c.Picked = c.Picked && (kind == "ScanLines" || len(c.KnownCode(split, splitType)) == 0)
		return scanLive(c, kind)
	})
}

// scanLive scans input that is not known. kind names the split function, if it is one of the library.
func scanLive(c call, kind string) exec.Value {
	s := c.receiver()
	more := c.And(c.ResultBool(), c.Not(c.RanOut()), c.Or(c.Not(s.number("done")), c.GuessBool("whether a scanner goes on after it has stopped")))
	token := text{c, c.Result(types.Typ[types.String])}
	isLine := c.And(c.Le(token.len(), c.num(scanned)), c.Ge(s.number("maxTokenSize"), c.num(smallestBuffer)),
		token.startsWith(func(_ int, b *term.Term) *term.Term { return c.Not(c.is(b, '\n')) }))
	if c.Picked {
		token = token.or(isLine, c.someString(c.guess(lengths)))
	} else if kind != "" && kind != "ScanLines" {
		c.AssumeOfApprox(c.Not(token.empty()))
	}
	s.setToken(more, token, kind)
	return c.Shown(exec.Value{more})
}

// setToken ends a scan. If it finds nothing more, the split functions of the library leave an empty token.
func (s record) setToken(more *term.Term, token text, kind string) {
	c := s.c
	token = token.or(more, token.none().or(c.Bool(kind != ""), c.someString(c.guess(lengths))))
	s.set("empties", token.value[0])
	s.set("start", c.Min(token.value[1], c.Int(exec.MaxLength)))
	s.set("end", token.len())
	s.set("done", c.Not(more))
}

func scanPreloaded(c call, s record, kind string) exec.Value {
	c.Models(c.Args[0])
	rest := text{c, s.get("buf")}
	fits := c.Or(c.Lt(rest.len(), s.number("maxTokenSize")), c.GuessBool("whether a token is too long"))
	advance, length := c.guess(lengths), c.guess(lengths)
	c.knowIf(c.Not(rest.empty()), c.positive(advance), c.Le(advance, rest.len()))
	more, token := c.And(c.Not(rest.empty()), fits), c.someString(length)
	switch kind {
	case "ScanLines":
		line, found := (&stream{record: s, window: rest}).line(c.num('\n'))
		content := line.upTo(c.Sub(line.len(), c.Ite(found, c.One, c.Zero)))
		dropped := c.Ite(c.And(c.Not(content.empty()), c.is(content.fromEnd(c.Zero), '\r')), c.One, c.Zero)
		c.knowIf(c.And(more, c.Lt(rest.len(), s.number("maxTokenSize"))), c.Eq(advance, line.len()), c.Eq(length, c.Sub(content.len(), dropped)))
		c.knowIf(c.And(more, c.positive(length)), c.Eq(token.byte(0), rest.byte(0)))
	case "ScanWords":
		more = c.And(more, c.Not(rest.trimLeft(c.spaces()).empty()))
		fallthrough
	default:
		c.AssumeOfApprox(c.positive(length))
	}
	s.set("buf", rest.from(c.Pick(more, advance, c.Zero)).value...)
	s.setToken(more, token, kind)
	return exec.Value{more}
}
