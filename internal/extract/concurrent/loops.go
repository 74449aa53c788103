package concurrent

import (
	"iter"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A passage is a loop head that a transition went through, with its guard until then.
type passage struct {
	head  *flow.Loop
	who   identity
	guard *term.Term
}

// mostPassages bounds the rounds of loops that one transition runs through.
const mostPassages = 80

// loopOf returns the loop at whose head g is, or nil.
func loopOf(g *goroutine) *flow.Loop {
	f := g.stack[len(g.stack)-1]
	return f.Func.LoopAt(f.Block)
}

// passHead runs goroutine i on from the head of a loop, unless the loop needs a location there:
// it does if a transition could otherwise go round it any number of times, or in many ways.
func (w *world) passHead(i int) ([]*world, bool) {
	g := w.goroutines[i]
	f := g.stack[len(g.stack)-1]
	head := loopOf(g)
	if head == nil || w.cut[head] || f.Excused || w.stepwise() || head.Source != nil && len(head.Source.Hints) > 0 {
		return nil, false
	}
	first := slices.IndexFunc(w.heads, func(p passage) bool { return p.head == head && p.who == g.identity })
	if len(w.heads) >= mostPassages || first >= 0 && w.heads[first].guard != w.guard {
		w.cut[head] = true
		w.Learn()
		return nil, false
	}
	next := w.clone()
	next.heads = append(next.heads, passage{head, g.identity, w.guard})
	if w.excuses {
		next.grants = append(next.grants, w.excuseConstraint(g))
	}
	next.resume(i, func(*exec.State) {})
	return next.run(i), true
}

// loopsAround yields the loops that stack is in, each with the depth of its frame.
func loopsAround(stack []*exec.Frame) iter.Seq2[int, *flow.Loop] {
	return func(yield func(int, *flow.Loop) bool) {
		for depth, f := range stack {
			for _, loop := range f.Func.Loops {
				if f.Block != nil && !f.Starts() && loop.Contains(f.Block) && !yield(depth, loop) {
					return
				}
			}
		}
	}
}

// noteExits learns which loops around stack are open-ended: data decides whether they go on.
// Counting their rounds one by one would never end.
func (w *world) noteExits(stack []*exec.Frame, stops []*exec.Stop) {
	for depth, loop := range loopsAround(stack) {
		stays, leaves := false, false
		for _, stop := range stops {
			switch after := stop.State.Stack; {
			case stop.Kind > exec.Returned || slices.ContainsFunc(after, func(f *exec.Frame) bool { return f.Block == nil }):
			case len(after) > depth && after[depth].Func == stack[depth].Func && loop.Contains(after[depth].Block):
				stays = true
			default:
				leaves = true
			}
		}
		if stays && leaves {
			w.openEnded[loop], w.atExit = true, true
		}
	}
}

// cutAround gives the loops around g a location.
func (b *builder) cutAround(g *goroutine) {
	for _, loop := range loopsAround(g.stack) {
		b.cut[loop] = true
	}
}

// unending reports whether g is in a loop that may go round any number of times.
func (b *builder) unending(g *goroutine) bool {
	for _, loop := range loopsAround(g.stack) {
		if b.openEnded[loop] && !b.starts[loop] {
			return true
		}
	}
	return false
}
