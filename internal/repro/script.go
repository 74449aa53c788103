package repro

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/witness"
	"github.com/fairprove/fairprove/internal/prove/trace"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A script holds the answers to the calls of all methods of one name and signature,
// or of all function values of one signature, in the order of the calls.
type script struct {
	method    string // "" for function values
	signature *types.Signature
	stem      []answer
	rounds    [][]answer
	variable  string // the function that gives the next answer, once it is declared
}

// An answer is the results of one call, and what it left in its buffer.
type answer struct {
	origin *witness.Origin
	moment trace.Moment
}

// maxAnswers bounds the answers on a stem that are spelled out.
const maxAnswers = 2000

// script sorts the answers of the run into scripts, and refuses a run that needs more of its environment.
func (f *file) script() {
	for i, m := range f.run.Stem {
		f.note(m, -1)
		if m.Skipped == nil {
			continue
		}
		round := f.run.Stem[i+1-m.Length : i+1]
		if !slices.ContainsFunc(round, func(m trace.Moment) bool { return len(f.answers(m)) > 0 }) {
			continue
		}
		n, ok := m.Skipped.Int64()
		if !ok || n > maxAnswers || slices.ContainsFunc(round[:m.Length-1], func(m trace.Moment) bool { return m.Skipped != nil }) {
			f.refuse("its environment must answer %v rounds before the loop", m.Skipped)
			return
		}
		for _, again := range slices.Repeat(round, int(n)) {
			f.note(again, -1)
		}
	}
	for i, round := range f.run.Rounds {
		for _, m := range round {
			f.note(m, i)
		}
	}
}

func (f *file) answers(m trace.Moment) (answers []answer) {
	for _, mark := range f.run.Marks(m) {
		for _, b := range mark.Values {
			if o := originOf(b); o != nil && o.Answer != nil {
				answers = append(answers, answer{o, m})
			}
		}
	}
	return answers
}

// readers are the library functions that one Read can answer.
var readers = []string{"io.ReadFull", "io.ReadAtLeast"}

// note adds the answers of one step, which is in the given round or else on the stem.
func (f *file) note(m trace.Moment, round int) {
	var scripted []*term.Term
	for _, a := range f.answers(m) {
		call := a.origin.Answer.Call
		if call == nil {
			scripted = append(scripted, a.origin.Value...)
			f.noteAct(a, round)
			continue
		}
		method, signature := "", call.Signature()
		switch callee := call.StaticCallee(); {
		case call.IsInvoke():
			method = call.Method.Name()
		case callee != nil && slices.Contains(readers, callee.String()):
			read := call.Args[0].Type().Underlying().(*types.Interface).Method(0)
			method, signature = read.Name(), read.Signature()
		case callee != nil:
			if f.noteBufferedRead(a) {
				scripted = append(scripted, a.origin.Value...)
			}
			continue
		}
		s := f.scriptFor(method, signature)
		if s == nil {
			s = &script{method: method, signature: signature, rounds: make([][]answer, len(f.run.Rounds))}
			f.scripts = append(f.scripts, s)
		}
		if round < 0 {
			s.stem = append(s.stem, a)
		} else {
			s.rounds[round] = append(s.rounds[round], a)
		}
		scripted = append(scripted, a.origin.Value...)
		if mark := a.origin.Answer; mark.After != nil && method != "" {
			f.with(mark.After, m.Value, func(b builder) { scripted = append(scripted, b.buffer(mark, 1)...) })
		}
	}
	for _, mark := range f.run.Marks(m) {
		f.goroutines = f.goroutines || mark.Goroutine != ""
	}
	tb := f.run.System.Terms
	for _, in := range m.Inputs {
		info := f.run.System.Info[in]
		if !info.Approx && !info.Internal && info.Unforced == "" && info.Text != "" && m.Value(in) != tb.Default(in) &&
			!slices.ContainsFunc(slices.Concat(scripted, f.bypassed(m)), func(t *term.Term) bool { return t.Mentions(in) }) {
			f.refuse("it depends on %s, which a test cannot arrange", info.Text)
		}
	}
}

// bypassed returns the answers to the calls on the branches that m does not take. They do not matter.
func (f *file) bypassed(m trace.Moment) (terms []*term.Term) {
	taken := f.run.Marks(m)
	for _, mark := range m.Trail {
		if !slices.ContainsFunc(taken, func(t ts.Mark) bool { return t.When == mark.When }) {
			for _, b := range mark.Values {
				terms = append(terms, b.Terms...)
			}
		}
	}
	return terms
}

// buffer returns the first bytes of the buffer that a call was given, as the call left it.
func (b builder) buffer(mark *exec.Mark, n int64) (bytes []*term.Term) {
	i := slices.IndexFunc(mark.Call.Args, func(arg ssa.Value) bool { return exec.IsBytes(arg.Type()) })
	if i < 0 || len(mark.Args) != len(mark.Call.Args) {
		return nil
	}
	for at := range n {
		bytes = append(bytes, b.state.Element(exec.AsSlice(mark.Args[i]), b.state.Terms.Int(at), types.Typ[types.Byte])[0])
	}
	return bytes
}

func (f *file) scriptFor(method string, signature *types.Signature) *script {
	for _, s := range f.scripts {
		if s.method == method && types.Identical(s.signature, signature) {
			return s
		}
	}
	return nil
}

// scripted reports whether the run calls a method of iface.
func (f *file) scripted(iface *types.Interface) bool {
	return slices.ContainsFunc(slices.Collect(iface.Methods()), func(m *types.Func) bool { return f.scriptFor(m.Name(), m.Signature()) != nil })
}
