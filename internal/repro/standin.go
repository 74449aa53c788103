package repro

import (
	"fmt"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// standIn returns a value of the interface type t whose methods follow their scripts.
func (b builder) standIn(t types.Type, iface *types.Interface) string {
	return b.shared("stand-in "+t.String(), "outside", func(name string) {
		typeName := b.local(name + b.name)
		b.statement("%s := new(%s)", name, typeName)
		// The run takes what can be locked for a real lock.
		lock := ""
		if stdlib.IsLocker(t) {
			lock = b.local("lock")
			b.statement("%s := new(%s.RWMutex)", lock, b.use("sync"))
		}
		var fields, methods []string
		for m := range iface.Methods() {
			if !b.visible(m) {
				b.refuse("it needs a %s, whose method %s is private to its package", t, m.Name())
			}
			signature, args := b.signature(m.Signature())
			call := fmt.Sprintf("s.on%s(%s)", m.Name(), strings.Join(args, ", "))
			if m.Signature().Variadic() {
				call = strings.TrimSuffix(call, ")") + "...)"
			}
			if m.Signature().Results().Len() > 0 {
				call = "return " + call
			}
			fields = append(fields, fmt.Sprintf("on%s func%s", m.Name(), signature))
			methods = append(methods, fmt.Sprintf("func (s *%s) %s%s { %s }\n", typeName, m.Name(), signature, call))
			if lock != "" && stdlib.IsLockMethod(m) {
				b.statement("%s.on%s = %s.%[2]s", name, m.Name(), lock)
			} else {
				b.statement("%s.on%s = %s", name, m.Name(), b.stub(m.Name(), m.Signature()))
			}
		}
		b.decls = append(b.decls, fmt.Sprintf("\ntype %s struct {\n%s\n}\n\n%s", typeName, strings.Join(fields, "\n"), strings.Join(methods, "\n")))
	})
}

// signature writes sig with names for its parameters, and returns those too.
func (f *file) signature(sig *types.Signature) (text string, names []string) {
	var params, results []string
	for p := range sig.Params().Variables() {
		names = append(names, fmt.Sprintf("arg%d", len(names)))
		t := f.typeName(p.Type())
		if sig.Variadic() && len(names) == sig.Params().Len() {
			t = "..." + strings.TrimPrefix(t, "[]")
		}
		params = append(params, names[len(names)-1]+" "+t)
	}
	for r := range sig.Results().Variables() {
		results = append(results, f.typeName(r.Type()))
	}
	return fmt.Sprintf("(%s) (%s)", strings.Join(params, ", "), strings.Join(results, ", ")), names
}

// A reply is an answer as Go.
type reply struct {
	fill    string // a statement that fills the buffer, or ""
	results []string
}

func (r reply) String() string { return r.fill + "return " + strings.Join(r.results, ", ") }

// stub returns a function that follows the script for a method, or for function values if that is "".
func (b builder) stub(method string, sig *types.Signature) string {
	signature, params := b.signature(sig)
	s := b.scriptFor(method, sig)
	if s == nil {
		return "func" + signature + " { " + b.pause() + b.idle(sig) + " }"
	}
	if s.variable != "" {
		return s.variable
	}
	s.variable = b.local("answer" + method)
	b.statement("var %s func%s", s.variable, signature)
	replies := func(answers []answer) (all []reply) {
		for _, a := range answers {
			all = append(all, b.reply(s, a, params))
		}
		return all
	}
	calls := b.local("calls" + method)
	stem := replies(s.stem)
	var loop []reply
	if all := replies(slices.Concat(s.rounds...)); len(all) > 0 {
		if loop = goOn(all, len(s.rounds[0]), fmt.Sprintf("(%s-%d)", calls, len(stem)+1), b.resultTypes(sig)); loop == nil {
			b.refuse("the answers of its environment follow no simple pattern")
		}
	}
	for len(stem) > 0 && len(loop) == 1 && stem[len(stem)-1].String() == loop[0].String() {
		stem = stem[:len(stem)-1]
	}
	var body strings.Builder
	for i, r := range stem {
		fmt.Fprintf(&body, "case %s == %d:\n%s\n", calls, i+1, r)
	}
	last := b.idle(sig)
	for i, r := range loop {
		if last = r.String(); i+1 < len(loop) {
			fmt.Fprintf(&body, "case (%s-%d)%%%d == %d:\n%s\n", calls, len(stem)+1, len(loop), i, r)
		}
	}
	if body.Len() > 0 {
		last = "switch {\n" + body.String() + "}\n" + last
	}
	switch counts := strings.Contains(last, calls); {
	case counts && b.goroutines:
		count := b.local("count" + method)
		b.statement("var %s %s.Int64", count, b.use("sync/atomic"))
		last = fmt.Sprintf("%s := int(%s.Add(1))\n", calls, count) + b.pause() + last
	case counts:
		b.statement("%s := 0", calls)
		last = calls + "++\n" + last
	default:
		last = b.pause() + last
	}
	b.statement("%s = func%s {\n%s\n}", s.variable, signature, last)
	return s.variable
}

func (f *file) resultTypes(sig *types.Signature) (names []string) {
	for r := range sig.Results().Variables() {
		names = append(names, f.typeName(r.Type()))
	}
	return names
}

// idle returns the body of a function that answers with zero values.
func (f *file) idle(sig *types.Signature) string {
	var r reply
	for result := range sig.Results().Variables() {
		r.results = append(r.results, f.orZero("", result.Type()))
	}
	if len(r.results) == 0 {
		return ""
	}
	return r.String()
}

// maxFilled is how many bytes of a buffer are written.
const maxFilled = 64

func (b builder) reply(s *script, a answer, params []string) (r reply) {
	mark := a.origin.Answer
	b.with(a.origin.State, a.moment.Value, func(b builder) {
		l := b.state.Layout(mark.Type)
		for i := range l.Parts {
			from, to := l.Field(i)
			t := s.signature.Results().At(i).Type()
			r.results = append(r.results, b.orZero(b.value(mark.Value[from:to], t), t))
		}
	})
	buffer := slices.IndexFunc(slices.Collect(s.signature.Params().Variables()), func(p *types.Var) bool { return exec.IsBytes(p.Type()) })
	if mark.After == nil || buffer < 0 {
		return r
	}
	b.with(mark.After, a.moment.Value, func(b builder) {
		terms := b.buffer(mark, maxFilled)
		if len(terms) == 0 || !slices.ContainsFunc(a.moment.Inputs, func(in *term.Term) bool { return in.Sort.IsArray() && terms[0].Mentions(in) }) &&
			!slices.ContainsFunc(a.moment.Inputs, func(in *term.Term) bool { return terms[0] == in }) {
			return
		}
		var bytes []byte
		for _, t := range terms {
			bytes = append(bytes, byte(b.number(t)))
		}
		// A buffer may have something in it, so a few zeros are written too.
		size := max(len(strings.TrimRight(string(bytes), "\x00")), 8)
		r.fill = fmt.Sprintf("copy(%s, %q)\n", params[buffer], bytes[:size])
	})
	return r
}

// goOn returns one period of replies that goes on as all does, or nil. Each is in
// terms of count, the number of calls in the loop before it. perRound is how many the first round makes.
func goOn(all []reply, perRound int, count string, resultTypes []string) []reply {
	for _, rounds := range periods {
		if period := rounds * max(perRound, 1); period == len(all) || 3*period <= len(all) {
			if loop := withPeriod(all, period, count, resultTypes); loop != nil {
				return loop
			}
		}
	}
	return withPeriod(all, 1, count, resultTypes)
}

func withPeriod(all []reply, period int, count string, resultTypes []string) (loop []reply) {
	for i, first := range all[:period] {
		next := reply{first.fill, slices.Clone(first.results)}
		for j, text := range first.results {
			start, _ := strconv.ParseInt(text, 10, 64)
			var step int64
			for k := int64(1); i+int(k)*period < len(all); k++ {
				later := all[i+int(k)*period]
				n, err := strconv.ParseInt(later.results[j], 10, 64)
				if k == 1 && err == nil {
					step = n - start
				}
				if later.fill != first.fill || err != nil && later.results[j] != text || err == nil && n != start+k*step {
					return nil
				}
			}
			if step != 0 {
				next.results[j] = fmt.Sprintf("%s(%d + %d*(%s/%d))", resultTypes[j], start, step, count, period)
			}
		}
		loop = append(loop, next)
	}
	return loop
}
