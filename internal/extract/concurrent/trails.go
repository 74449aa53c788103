package concurrent

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/cuts"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/witness"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// trail words what the goroutines do on the legs of a transition.
func (e *emitter) trail(legs []leg) (trail []ts.Mark) {
	for _, leg := range legs {
		marks := slices.DeleteFunc(slices.Clone(leg.step.Trail), func(mark exec.Mark) bool { return mark.Text == "" && e.inCase(mark.Pos) })
		for _, mark := range cuts.Trail(e.Machine, marks) {
			mark.Goroutine = e.label(leg.who)
			trail = append(trail, mark)
		}
	}
	return trail
}

func (e *emitter) label(who identity) string {
	name, ok := e.goroutines[who]
	if !ok {
		name = e.nameOf(who)
		e.goroutines[who] = name
	}
	return name
}

// inCase reports whether pos is in a case of a select, before its colon. To list that line would say that the case is taken.
func (e *emitter) inCase(pos token.Pos) bool {
	in, ok := e.cases[pos]
	if !ok {
		in = slices.ContainsFunc(e.Program.Enclosing(pos), func(n ast.Node) bool {
			clause, ok := n.(*ast.CommClause)
			return ok && pos < clause.Colon
		})
		e.cases[pos] = in
	}
	return in
}

func (b *builder) noteTests(cond *term.Term) {
	for _, v := range cond.Vars() {
		b.tested[v] = true
	}
}

// arguments binds the parameters. A nil channel behaves like one that the environment leaves alone,
// unless the code tests for it, and people know the bug better by the latter.
func (b *builder) arguments(args []exec.Value) []ts.Binding {
	b.noteTests(b.System.Init)
	all := witness.Arguments(b.Machine, args)
	for i, p := range b.Root.Params {
		if k := slices.IndexFunc(all, func(arg ts.Binding) bool { return arg.Name == p.Name() }); k >= 0 && isChannel(p.Type()) && !b.tested[args[i][1]] {
			all[k].Show = witness.Always("channel")
		}
	}
	return all
}
