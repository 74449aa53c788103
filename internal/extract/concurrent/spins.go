package concurrent

import (
	"slices"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// This file holds the watch Spins. A goroutine spins when it receives again from a channel that has been found
// closed. It rests when it sleeps, or completes a wait that no such channel would have cut short.

// rounds says which goroutines have spun and rested on a journey, with a bit for each go statement.
type rounds struct {
	spun, rested uint64
	foundClosed  bool
}

const mostSpinners = 64

func bitOf(g *goroutine) uint64 { return 1 << min(g.site, mostSpinners-1) }

var napping = &primitive{plan: func(t *turn) {
	t.only(func(w *world) {
		w.rested |= bitOf(w.goroutines[t.who])
		t.makeCall(w)
	})
}}

// seesSleep takes the calls in which time may pass, so that none does unseen.
func (b *builder) seesSleep(c *exec.Call, name string) bool {
	if b.Watch != Spins || c.Callee == nil || c.Key() == b.unblocked || name != "time.Sleep" && !b.Effects.Of(c.Callee).Has(effects.Sleeps) {
		return false
	}
	if b.Program.InMainModule(c.Callee) && b.Flows.Of(c.Callee) != nil && b.Flows.Cycle(c.Callee) == nil {
		c.Enter()
	} else {
		pause(c.State, b.intern(operationKey{site: c.Site, name: "nap"}, napping, nil), nil)
	}
	return true
}

// noteRound records in w what the move m of goroutine i was.
func (at *situation) noteRound(w *world, i int, m move) {
	if at.Watch != Spins || i < 0 {
		return
	}
	if t := at.turns[i]; w.foundClosed && m.choice > 0 && m.choice <= len(t.channels) {
		if ch := t.channels[m.choice-1]; ch.seenClosed {
			w.spun |= bitOf(at.goroutines[i])
		} else {
			w.change(ch).seenClosed = true
		}
	}
	w.foundClosed = false
	for _, who := range []int{i, m.partner - 1} {
		if who < 0 {
			continue
		}
		t := at.turns[who]
		polls := t.op.primitive == communicating && who == i && m.choice > len(t.op.cases)
		if t.op.waits && !t.atMutex() && !polls && !slices.ContainsFunc(t.channels, func(ch *syncObject) bool { return ch != nil && ch.seenClosed }) {
			w.rested |= bitOf(at.goroutines[who])
		}
	}
}

// letterOf completes the letter of edge. Which goroutine it speaks of is chosen once for the run.
func (e *emitter) letterOf(edge *edge) []*term.Term {
	if edge.spun|edge.rested == 0 {
		return edge.letter
	}
	among := func(set uint64) *term.Term {
		if len(e.sources) == 1 {
			return e.tb.Bool(set != 0)
		}
		spinner, holds := e.Variable("spinner", "goroutine", exec.Rigid, natural), e.tb.False
		for site := range mostSpinners {
			if set>>site&1 != 0 {
				holds = e.tb.Or(holds, e.tb.Eq(spinner, e.tb.Int(int64(site))))
			}
		}
		return holds
	}
	letter := slices.Clone(edge.letter)
	letter[slices.Index(e.atoms, Spinning)], letter[slices.Index(e.atoms, Resting)] = among(edge.spun), among(edge.rested)
	return letter
}
