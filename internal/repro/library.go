package repro

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
)

// library returns an expression for a pointer to a value of a library type whose fields
// a test cannot set, or "" if elem is not one that it can make in another way.
func (b builder) library(p exec.Pointer, elem types.Type) string {
	key := elem.String() + b.eval(p.Address).String()
	switch elem.String() {
	case "bufio.Reader":
		return b.shared(key, "reader", func(name string) {
			failure := b.use("io") + ".EOF"
			if a := b.readFailure; a != nil {
				b.with(a.origin.State, a.moment.Value, func(b builder) { failure = b.value(b.lastResult(a)) })
			}
			b.statement("%s := %s.NewReader(%s.ErrReader(%s))", name, b.use("bufio"), b.use("testing/iotest"), failure)
		})
	case "log/slog.Logger":
		return b.shared(key, "logger", func(name string) {
			b.statement("%s := %s.New(%[2]s.NewTextHandler(%[3]s.Discard, nil))", name, b.use("log/slog"), b.use("io"))
		})
	case "log.Logger":
		return b.shared(key, "logger", func(name string) { b.statement("%s := %s.New(%s.Discard, \"\", 0)", name, b.use("log"), b.use("io")) })
	case "bytes.Buffer":
		fields := slices.Collect(elem.Underlying().(*types.Struct).Fields())
		load := func(name string) (exec.Value, types.Type) {
			i := slices.IndexFunc(fields, func(f *types.Var) bool { return f.Name() == name })
			return b.state.Load(b.state.Field(p, elem, i), fields[i].Type()), fields[i].Type()
		}
		return b.shared(key, "buffer", func(name string) {
			b.statement("%s := %s.NewBuffer(%s)", name, b.use("bytes"), b.orZero(b.value(load("buf")), types.NewSlice(elem)))
			if read := b.value(load("off")); read != "" {
				b.statement("%s.Next(%s)", name, read)
			}
		})
	}
	return ""
}

func (b builder) lastResult(a *answer) (exec.Value, types.Type) {
	l := b.state.Layout(a.origin.Type)
	from, to := l.Field(len(l.Parts) - 1)
	return a.origin.Value[from:to], a.origin.Type.(*types.Tuple).At(len(l.Parts) - 1).Type()
}

// noteBufferedRead reports whether a is a read from a bufio.Reader. A test can have those fail, and no more.
func (f *file) noteBufferedRead(a answer) bool {
	sig := a.origin.Answer.Call.Signature()
	if n := sig.Results().Len(); sig.Recv() == nil || fmt.Sprint(sig.Recv().Type()) != "*bufio.Reader" || n == 0 || sig.Results().At(n-1).Type().String() != "error" {
		return false
	}
	f.with(a.origin.State, a.moment.Value, func(b builder) {
		if failure, _ := b.lastResult(&a); b.isZero(failure[0]) {
			f.refuse("it needs a bufio.Reader that gives particular data")
		}
	})
	f.readFailure = &a
	return true
}
