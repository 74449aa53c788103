package witness

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// An Origin is the [ts.Origin] of the bindings of this package.
type Origin struct {
	State *exec.State // whose memory the value refers to
	Value exec.Value
	Type  types.Type

	Answer *exec.Mark  // set if the environment gave the value
	Global *ssa.Global // set if this package variable holds it
}

// TypeName writes the type of the value.
func (o *Origin) TypeName() string { return types.TypeString(o.Type, (*types.Package).Name) }

// PartName gives the Go expression for a scalar of the value, such as len(name.items), or "".
func (o *Origin) PartName(name string, index int) string {
	if leaves := o.State.Layout(o.Type).Leaves; len(leaves) == len(o.Value) && leaves[index].Shown() {
		return leaves[index].Name(name)
	}
	return ""
}

// Always returns a function for [ts.Binding.Show] that writes text, whatever the run.
func Always(text string) func(func(*term.Term) *term.Term, func(*term.Term) bool) string {
	return func(func(*term.Term) *term.Term, func(*term.Term) bool) string { return text }
}

// Answer binds what mark records of the environment: the results of a call, or its act on a channel.
func Answer(m *exec.Machine, mark exec.Mark) ts.Binding {
	b := Bind(m.NewState(), mark.Text, mark.Value, mark.Type)
	if mark.Call != nil {
		b.Name += "()"
	} else if len(mark.Value) == 0 {
		b.Show = Always(Unknown)
	}
	b.Origin.(*Origin).Answer = &mark
	return b
}

// Globals returns a function for [ts.System.Globals].
func Globals(m *exec.Machine) func() []ts.Binding {
	return func() (all []ts.Binding) {
		for _, g := range m.InputGlobals() {
			s, t := m.NewState(), layout.Elem(g.Type())
			var v exec.Value
			m.Timeless("witness", func() { v = s.Load(s.GlobalAddress(g), t) })
			if len(v) > 0 {
				b := Bind(s, g.Name(), v, t)
				b.Origin.(*Origin).Global, all = g, append(all, b)
			}
		}
		return all
	}
}
