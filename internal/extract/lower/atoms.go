package lower

import (
	"go/types"
	"maps"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/spec/directive"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// withAtoms returns the directives of f, extended by the expressions of atoms that none of them has.
func (l *Lowerer) withAtoms(f *program.Func, atoms []string) *program.Spec {
	spec := program.Spec{Func: &directive.Func{Decl: f.Decl}}
	if f.Spec != nil {
		spec = *f.Spec
	}
	written := spec.Atoms
	spec.Atoms = map[string]*program.Expr{}
	maps.Copy(spec.Atoms, written)
	for _, text := range atoms {
		if atom, err := ltl.ParseAtom(text); err == nil && spec.Atoms[text] == nil {
			if e, err := l.world.Program.AtomExpr(f, atom); e != nil && err == nil {
				spec.Atoms[text] = e
			}
		}
	}
	return &spec
}

// waitAtoms lists the atoms in which an assumption about the channels and contexts that f is given could be written.
func waitAtoms(f *program.Func) (atoms []string) {
	add := func(kind ltl.AtomKind, subject string) {
		atoms = append(atoms, ltl.Atom{Kind: kind, Arg: subject}.String())
	}
	offer := func(name string, t types.Type) {
		if ch, ok := layout.Core(t).(*types.Chan); ok {
			if add(ltl.Waiting, name); ch.Dir() != types.SendOnly {
				add(ltl.Closed, name)
			}
		} else if stdlib.IsNamed(t, "context", "Context") {
			add(ltl.Closed, name+".Done()")
		}
	}
	for _, p := range f.SSA.Params {
		if p.Name() == "_" || p.Name() == "" {
			continue
		}
		offer(p.Name(), p.Type())
		if pointer, ok := layout.Core(p.Type()).(*types.Pointer); ok {
			if fields, ok := layout.Core(pointer.Elem()).(*types.Struct); ok {
				for field := range fields.Fields() {
					if field.Exported() || field.Pkg() == f.SSA.Pkg.Pkg {
						offer(p.Name()+"."+field.Name(), field.Type())
					}
				}
			}
		}
	}
	if f.Spec != nil {
		for _, word := range f.Spec.Blocks {
			add(ltl.Waiting, word.Text)
		}
	}
	return atoms
}
