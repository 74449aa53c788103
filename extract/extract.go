// Package extract turns Go functions into the symbolic transition systems that
// fairprove reasons about. Each system has every run of its function, and
// perhaps more where the code could only be approximated.
package extract

import (
	"context"
	"fmt"
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/lower"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/handle"
	"github.com/fairprove/fairprove/internal/spec/directive"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// A Func is a declared function or method. Its methods are safe for concurrent use.
type Func struct {
	Package string // the import path
	Name    string // F, or T.F for a method
	Pos     token.Position

	loaded  *program.Func
	program *program.Program
	lowerer *lower.Lowerer
}

// Load returns, in source order, the functions of the packages that patterns
// name when the go command reads them in dir. It fails if one of them does not
// compile or has a faulty annotation.
func Load(ctx context.Context, dir string, patterns ...string) ([]*Func, error) {
	p, err := program.Load(ctx, program.Config{Dir: dir, Patterns: patterns})
	if err != nil {
		return nil, err
	}
	lowerer := lower.New(p)
	var funcs []*Func
	for _, f := range p.Funcs {
		funcs = append(funcs, &Func{f.Package, f.Name, f.Pos, f, p, lowerer})
	}
	return funcs, nil
}

// HasLoops reports whether f has a loop or is recursive, and is not a service loop that is meant to run for ever.
func (f *Func) HasLoops() bool { return f.lowerer.HasLoops(f.loaded) }

// System returns the transition system of f, whose letters say which of the
// atoms hold. Atoms are written as in formulas: "exited", "{n > 0}", "send(out)".
// An event that nothing fires never holds.
func (f *Func) System(ctx context.Context, atoms ...string) (*System, error) {
	// No counterexample may pick private state that a client cannot set.
	request := lower.Request{Goal: lower.Temporal, Guard: lower.Computed}
	for _, text := range atoms {
		atom, err := ltl.ParseAtom(text)
		if err == nil {
			_, err = f.program.AtomExpr(f.loaded, atom)
		}
		if err != nil {
			return nil, fmt.Errorf("atom %q of %s: %w", text, f.Name, err)
		}
		if !slices.Contains(request.Atoms, atom.String()) {
			request.Atoms = append(request.Atoms, atom.String())
		}
	}
	annotated := *f.loaded
	if annotated.Spec == nil { // the expressions of atoms are kept with the directives
		annotated.Spec = &program.Spec{Func: &directive.Func{Decl: annotated.Decl}}
	}
	system, err := f.lowerer.Lower(ctx, &annotated, request)
	if err != nil {
		return nil, err
	}
	return (*System)(handle.Wrap(system)), nil
}
