package product

import (
	"encoding/binary"
	"maps"

	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Updates applies the assignments of transitions to terms. The many transitions of an
// interleaving make only a few different assignments, and share the work for each.
type Updates struct {
	tb       *term.Table
	appliers map[string]func(*term.Term) *term.Term
	key      []byte
}

// NewUpdates returns an empty cache for the terms of tb.
func NewUpdates(tb *term.Table) *Updates {
	return &Updates{tb: tb, appliers: map[string]func(*term.Term) *term.Term{}}
}

// After returns the function that gives the value of a term after t, in terms of the state before.
func (u *Updates) After(t *ts.Transition) func(*term.Term) *term.Term {
	if len(t.Update) == 0 {
		return func(x *term.Term) *term.Term { return x }
	}
	u.key = u.key[:0]
	for _, v := range t.Assigned() {
		u.key = binary.AppendUvarint(binary.AppendUvarint(u.key, uint64(v.ID)), uint64(t.Update[v].ID))
	}
	apply := u.appliers[string(u.key)]
	if apply == nil {
		apply = u.applier(t.Update)
		u.appliers[string(u.key)] = apply
	}
	return apply
}

// applier is [term.Table.Applier], except for a test of membership whose key is chosen as
// a whole, as a string is. That becomes a choice between two tests, which a solver knows again.
func (u *Updates) applier(update term.Subst) func(*term.Term) *term.Term {
	return u.tb.Rewriter(func(t *term.Term) *term.Term {
		if t.Op != term.OpSelect || t.Sort != term.Bool {
			return update[t]
		}
		var choice *term.Term
		either, or, parts := maps.Clone(update), maps.Clone(update), 0
		for _, v := range t.Args[1].Vars() {
			if value := update[v]; value != nil && value.Op == term.OpIte && (choice == nil || choice == value.Args[0]) {
				choice, either[v], or[v] = value.Args[0], value.Args[1], value.Args[2]
				parts++
			}
		}
		if parts < 2 {
			return nil
		}
		return u.tb.Ite(choice, u.tb.Apply(either, t), u.tb.Apply(or, t))
	})
}
