package library

import (
	"go/types"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// addFormatting adds fmt and log.
func addFormatting(t table) {
	t.add("fmt.Sprint{,f,ln}", formatting(func(c call) exec.Value { return c.formatted(0).value }))
	t.add("fmt.Append{,f,ln}", formatting(func(c call) exec.Value { return c.formatted(1).appendTo(c.Args[0]) }), 0)
	t.add("fmt.Fprint{,f,ln}", formatting(func(c call) exec.Value { return c.writeTo(c.Args[0], c.formatted(1)) }), 0)
	t.add("fmt.Scan{,ln}", scanning(0, system(scanOperands)), 0)
	t.add("fmt.Scanf", scanning(1, system(scanOperands)), 1)
	t.add("fmt.Sscan{,ln}", scanning(1, scanOperands), 1)
	t.add("fmt.Sscanf", scanning(2, scanOperands), 2)
	t.add("fmt.Fscan{,ln}", scanning(1, scanReader), 0, 1)
	t.add("fmt.Fscanf", scanning(2, scanReader), 0, 2)
	t.add("fmt.Errorf", formatting(errorf))
	t.add("fmt.Print{,f,ln}", formatting(func(c call) exec.Value { return tuple(exec.Value{c.guess(lengths)}, c.GuessValue(c.Name(), errorType)) }))
	t.add("{log,(*log.Logger)}.Print{,f,ln} {log/slog,(*log/slog.Logger)}.{Debug,Info,Warn,Error}", formatting(logLine))
	t.add("{log/slog,(*log/slog.Logger)}.{Debug,Info,Warn,Error}Context {log/slog,(*log/slog.Logger)}.Log", formatting(logLine))
	t.add("{log/slog,(*log/slog.Logger)}.LogAttrs", logLine)
	t.add("{log/slog,(*log/slog.Logger)}.With (*log/slog.Logger).WithGroup log/slog.Default", someLogger)
	t.add("(*log/slog.Logger).Enabled", func(c call) exec.Value { return append(logLine(c), anything(c)...) })
	t.add("log/slog.{Any,Bool,Duration,Float64,Group,Int,Int64,String,Time,Uint64}", anything)
}

// logLine writes to a writer that is not in sight, which may be one that followed code made.
func logLine(c call) exec.Value {
	if c.Callee.Signature.Recv() != nil {
		c.checkMade(c.Args[0], "a logger")
	}
	if c.Strict {
		c.CallsOutside()
	}
	return nil
}

// someLogger returns a logger, which may keep what it is handed and writes none of it.
func someLogger(c call) exec.Value {
	logLine(c)
	logger := anything(c)
	c.AssumeOfApprox(c.Ne(logger[1], c.Zero))
	return logger
}

// formatting makes the rule of a function that formats its last argument, and so may call methods of the operands.
func formatting(apply rule) rule {
	return func(c call) exec.Value {
		last := len(c.Args) - 1
		operands, ok := c.variadic(last)
		if !ok {
			operands = []exec.Value{c.Backing(exec.AsSlice(c.Args[last]), c.elem(last))}
		}
		for k, operand := range operands {
			if !c.formatsItself(k, operand) {
				c.strictlyCalls(c.False, operand)
			}
		}
		return apply(c)
	}
}

// formatsItself handles operand k if fmt is sure to hand it to a String or Error method that is running already.
func (c call) formatsItself(k int, operand exec.Value) bool {
	tag, known := operand[0].Int64()
	if !known || tag >= 0 || c.Goal != exec.Temporal || !strings.HasPrefix(c.Name(), "fmt.") {
		return false
	}
	if strings.HasSuffix(c.Name(), "f") {
		directives, _, ok := c.directives(len(c.Args) - 2)
		if !ok || !directives[k].plain || !strings.ContainsRune("vsq", rune(directives[k].verb)) {
			return false
		}
	}
	t := c.TypeOfTag(tag)
	for _, name := range []string{"Format", "Error", "String"} {
		if selection := c.Program.SSA.MethodSets.MethodSet(t).Lookup(nil, name); selection != nil {
			method := selection.Obj().(*types.Func)
			return methodRow(method) == name+"()string" && name != "Format" &&
				c.Recur(c.Program.SSA.MethodValue(selection), c.Unbox(operand, t), t)
		}
	}
	return false
}

// A directive is a verb of a format with the literal text before it. The last has no verb.
type directive struct {
	literal string
	verb    byte
	plain   bool // it has no flags, width or precision
}

// parseFormat splits a format. It reports false if verbs and operands do not pair off in order.
func parseFormat(format string) (directives []directive, ok bool) {
	var literal strings.Builder
	for {
		before, rest, found := strings.Cut(format, "%")
		if literal.WriteString(before); !found {
			return append(directives, directive{literal: literal.String()}), true
		}
		after := strings.TrimLeft(rest, "+-# 0123456789.")
		switch {
		case strings.HasPrefix(rest, "%"):
			literal.WriteByte('%')
		case after == "" || after[0] < 'A' || after[0] > 'z' || after[0] == '[' || strings.Count(rest[:len(rest)-len(after)], ".") > 1:
			return nil, false
		default:
			directives = append(directives, directive{literal.String(), after[0], after == rest})
			literal.Reset()
		}
		format = after[1:]
	}
}

// directives returns the format in argument i and its operands, if they are known and pair off.
func (c call) directives(i int) (directives []directive, operands []exec.Value, ok bool) {
	if i+1 >= len(c.Args) {
		return nil, nil, false
	}
	format, constant := c.text(i).constant()
	operands, listed := c.variadic(i + 1)
	directives, parsed := parseFormat(format)
	return directives, operands, constant && listed && parsed && len(directives) == len(operands)+1
}

// formatted returns the text that the arguments from i on are formatted as.
func (c call) formatted(i int) text {
	directives, operands, ok := c.directives(i)
	if !ok {
		s := c.someString(c.guess(lengths))
		c.AssumeOfApprox(c.Ge(s.len(), c.Ite(c.Bool(strings.HasSuffix(c.Name(), "ln")), c.One, c.Zero)))
		return s
	}
	s := c.ConstantText("")
	for k, d := range directives {
		if s = c.Concatenate(s, c.ConstantText(d.literal)); d.verb != 0 {
			s = c.Concatenate(s, exec.AsText(c.operandText(d, operands[k]).value))
		}
	}
	return text{c, s.Value()}
}

func (c call) operandText(d directive, operand exec.Value) text {
	if tag, ok := operand[0].Int64(); ok && tag < 0 && d.plain {
		switch t, _ := c.TypeOfTag(tag).(*types.Basic); {
		case t == nil:
		case t.Kind() == types.String && (d.verb == 's' || d.verb == 'v'):
			return text{c, c.Unbox(operand, t)}
		case t.Info()&types.IsInteger != 0 && (d.verb == 'd' || d.verb == 'v'):
			return c.decimal(c.Unbox(operand, t)[0])
		}
	}
	return c.someString(c.guess(lengths))
}

// decimal returns x in base ten.
func (c call) decimal(x *term.Term) text {
	const mostDigits = 20
	s := c.someString(c.recall("the number of digits", term.Between(1, mostDigits), exec.Value{x}))
	if c.Detailed() {
		c.AssumeOfApprox(c.And(c.Eq(c.within(x, 0, 9), c.is(s.len(), 1)), c.Ite(c.negative(x), c.is(s.byte(0), '-'), c.within(s.byte(0), '0', '9'))))
		c.knowIf(c.within(x, 0, 9), c.Eq(s.byte(0), c.AddInt(x, '0')))
	}
	return s
}

func errorf(c call) exec.Value {
	directives, operands, ok := c.directives(0)
	var wrapped []exec.Value
	for k, d := range directives {
		if ok && d.verb == 'w' {
			wrapped = append(wrapped, operands[k])
		}
	}
	switch {
	case ok && len(wrapped) == 0:
		return c.NewError()
	case len(wrapped) == 1 && c.holdsError(wrapped[0]):
		return c.wrapping(wrapped[0])
	}
	c.Escape(c.Args[1], c.Types[1])
	return c.otherError()
}

// holdsError reports whether the operand of a %w is nil or an error. One from outside is taken to be, as go vet checks.
func (c call) holdsError(operand exec.Value) bool {
	for _, tag := range c.Cases(operand[0]) {
		if tag < 0 && !types.Implements(c.TypeOfTag(tag), errorType.Underlying().(*types.Interface)) {
			return false
		}
	}
	return true
}
