package product

import (
	"encoding/binary"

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
		apply = u.tb.Applier(t.Update)
		u.appliers[string(u.key)] = apply
	}
	return apply
}
