package program

import (
	"go/token"
	"go/types"

	"github.com/fairprove/fairprove/internal/extract/relation"
	"github.com/fairprove/fairprove/internal/spec/directive"
)

// An Invariant is one conjunct of a hint in the doc comment of a type.
type Invariant struct {
	relation.Any
	Pos token.Pos
}

// Invariants returns the hints on t.
func (p *Program) Invariants(t *types.Named) []Invariant {
	if u := p.units[t.Obj().Pkg()]; u != nil {
		return u.invariants[t.Obj()]
	}
	return nil
}

func (b *binder) bindInvariants(u *unit, found *directive.File) {
	if u.invariants == nil {
		u.invariants = map[types.Object][]Invariant{}
	}
	for name, hints := range found.Invariants {
		object := u.info.Defs[name]
		named, ok := object.Type().(*types.Named)
		if !ok {
			b.fail(hints[0].Pos, "%s is an alias: put the invariant on the type that it stands for", name.Name)
			continue
		}
		for _, hint := range hints {
			conjuncts, err := relation.Invariants(hint.Syntax, named)
			if err != nil {
				b.fail(err.Pos, "%s", err.Msg)
			}
			for _, tests := range conjuncts {
				u.invariants[object] = append(u.invariants[object], Invariant{tests, hint.Pos})
			}
		}
	}
}
