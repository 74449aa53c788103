package cuts

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

func (b *builder) readAtoms() error {
	if spec := b.Spec(); b.Goal == exec.Temporal && spec != nil && len(spec.Blocks) > 0 {
		return ErrConcurrent
	}
	for _, text := range b.Atoms {
		atom, err := ltl.ParseAtom(text)
		if err != nil {
			return err
		}
		switch b.atoms = append(b.atoms, atom); atom.Kind {
		case ltl.Expr:
			b.Watched = append(b.Watched, b.Spec().Atoms[text])
		case ltl.Send, ltl.Recv, ltl.Closed, ltl.Held:
			return ErrConcurrent
		}
	}
	if len(b.Watched) > 0 {
		b.Observe = b.observe
	}
	return nil
}

func (b *builder) observe(s *exec.State) []*term.Term {
	if s.Frozen != nil {
		return s.Frozen
	}
	values := make([]*term.Term, len(b.Watched))
	for i, e := range b.Watched {
		values[i] = s.Satisfies(e, s.FrameScope(s.Stack[0]))
	}
	return values
}

func (b *builder) letter(n *node, observed exec.Value, events []string) []*term.Term {
	letter := make([]*term.Term, len(b.atoms))
	for i, atom := range b.atoms {
		holds := false
		switch atom.Kind {
		case ltl.Expr:
			letter[i], observed = observed[0], observed[1:]
			continue
		case ltl.Returned:
			holds = n.Kind == exec.Returned
		case ltl.Panicked:
			holds = n.Kind == exec.Panicked
		case ltl.Exited, ltl.Finished:
			holds = n.Kind >= exec.Returned
		default:
			holds = slices.Contains(events, b.Atoms[i])
		}
		letter[i] = b.tb.Bool(holds)
	}
	return letter
}

// A detector ends the build at the first operation of the concurrent model.
type detector struct{ *builder }

func (d detector) Call(c *exec.Call) bool {
	builtin, _ := c.Common.Value.(*ssa.Builtin)
	closes, fillsPool := builtin != nil && builtin.Name() == "close", stdlib.IsPoolGet(c.Callee) && c.MustFollow()
	if !stdlib.Synchronising(c.Callee, c.Common) && !stdlib.IsPipe(c.Callee) && !closes && !fillsPool {
		return false
	}
	d.Instruction(c.State, c.Site)
	return true
}

func (d detector) Hides(s *exec.State, _ exec.Value, _ types.Type) { d.Instruction(s, nil) }

func (d detector) Sees(*effects.Summary) bool { return false }

func (d detector) Instruction(s *exec.State, _ ssa.Instruction) {
	d.concurrent = true
	s.Abandon()
}
