package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/concurrent"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// Guard says what a counterexample may not rest on, of the state that only a package's own code writes.
type Guard uint8

// Each guard includes those before it.
const (
	Peers    Guard = iota + 1 // what the package's goroutines do with its channels and groups
	Computed                  // the fields that hold more than what a client has passed
	Fields                    // all fields
)

// privacy applies guard to the options of a machine, and returns those of the concurrent model.
func (l *Lowerer) privacy(opts *exec.Options, guard Guard) concurrent.Privacy {
	privacy := concurrent.Privacy{Peers: l.peers, IsChosen: l.Conventions.IsChosen}
	root, known := opts.Root, map[*types.Var]bool{}
	guards := func(field *types.Var) bool {
		if _, ok := known[field]; !ok {
			known[field] = l.world.Lemmas.Guards(root, field)
		}
		return known[field]
	}
	if guard >= Peers {
		privacy.Guards = guards
	}
	if guard >= Computed {
		opts.Guarded = func(field *types.Var) bool {
			// Which channel or context a field holds makes no difference. What becomes of it is for the guard Peers.
			_, isChannel := field.Type().Underlying().(*types.Chan)
			return !isChannel && !stdlib.IsContext(field.Type()) && guards(field) && (guard == Fields || !l.Conventions.IsChosenByClients(field))
		}
	}
	return privacy
}

// takesGuarded reports whether the arguments of root may lead to state that only its package writes.
func (l *Lowerer) takesGuarded(root *ssa.Function) bool {
	seen := map[types.Type]bool{}
	var leads func(types.Type) bool
	leads = func(t types.Type) bool {
		if t == nil || seen[t] {
			return false
		}
		seen[t] = true
		if fields, ok := t.Underlying().(*types.Struct); ok {
			return slices.ContainsFunc(slices.Collect(fields.Fields()), func(field *types.Var) bool {
				return l.world.Lemmas.Guards(root, field) || (field.Exported() || field.Pkg() == root.Pkg.Pkg) && leads(field.Type())
			})
		}
		return leads(layout.Elem(t))
	}
	return slices.ContainsFunc(root.Params, func(p *ssa.Parameter) bool { return leads(p.Type()) })
}

// letsReceiverEscape reports whether code that m has not followed can reach a value of the type of which method is one.
func letsReceiverEscape(m *exec.Machine, method *ssa.Function) bool {
	declared := func(t types.Type) types.Object {
		if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
			t = pointer.Elem()
		}
		if named, ok := types.Unalias(t).(*types.Named); ok {
			return named.Obj()
		}
		return nil
	}
	for site := range m.Escaped {
		if made, ok := site.Instr.(*ssa.Alloc); ok && declared(made.Type()) == declared(method.Signature.Recv().Type()) {
			return true
		}
	}
	return false
}
