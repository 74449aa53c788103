package exec

import (
	"go/token"

	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A host answers the questions that the lower layers have about a state.
type host struct{ s *State }

func (h host) Pos() token.Pos  { return h.s.Pos() }
func (h host) Repeating() bool { return h.s.repeating() }

func (h host) State() *memory.State        { return &h.s.State }
func (h host) PruneUnless(cond *term.Term) { h.s.PruneUnless(cond) }
func (h host) Sequential() bool            { return h.s.Sequential }

func (h host) Snapshot() *memory.State                    { return &h.s.Clone().State }
func (h host) HavocAll(when *term.Term, what string)      { h.s.ClobberAll(when, what) }
func (h host) Using(r *memory.Region, newlyShared bool)   { h.s.noteUse(r, newlyShared) }
func (h host) Changing(r *memory.Region, when *term.Term) { h.s.marks.Lose(h, r, when) }
func (h host) Allocated(id int)                           { h.s.marks.Allocated(h, id) }

func (h host) Loaded(object *term.Term, r *memory.Region, index *term.Term, v Value) {
	h.s.noteDescent(object, r, index, v)
}

func (h host) Storing(object *term.Term, r *memory.Region, index, when *term.Term, v Value) {
	h.s.noteRelink(object, r, index, when, v)
}

func (h host) Site(purpose string) memory.Site {
	s := h.s
	site := memory.Site{Purpose: purpose}
	if len(s.Stack) > 0 {
		f := s.Stack[len(s.Stack)-1]
		site.Context, site.Instr = f.context, f.Instruction()
	}
	return site
}
