package concurrent

import (
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// This file holds what the function hands to others, and what they may do with it.

// handed is what the passes have learned of that.
type handed struct {
	// reachable is what can be written through the values that have gone to the environment, and sentKinds tells those values apart.
	reachable *effects.Summary
	sentKinds map[string]bool
	// heard says that some operation may have followed one of the environment's.
	heard bool
	// given holds the sites of the sync objects that the environment has been handed, with what their types let it do.
	given map[int]access
	// lent holds those that library code has been able to reach.
	lent map[int]bool
}

// access says what the holder of a channel can do. For other sync objects, any access is all.
type access uint8

const (
	sending access = 1 << iota
	receiving
	anyAccess = sending | receiving
)

// accessThrough gives the access that a value of type t has to what it reaches.
func accessThrough(t types.Type, depth int) (all access) {
	const deepest = 4
	if depth > deepest {
		return anyAccess
	}
	switch t := layout.Core(t).(type) {
	case *types.Basic:
		if t.Kind() != types.UnsafePointer {
			return 0
		}
	case *types.Chan:
		return [...]access{types.SendRecv: anyAccess, types.SendOnly: sending, types.RecvOnly: receiving}[t.Dir()]
	case *types.Pointer, *types.Slice, *types.Array:
		return accessThrough(layout.Elem(t), depth+1)
	case *types.Struct:
		for field := range t.Fields() {
			all |= accessThrough(field.Type(), depth+1)
		}
		return all
	}
	return anyAccess
}

// release hands v to whoever may get it, where the model does not follow.
func (w *world) release(g int, v exec.Value, t types.Type) {
	s := w.as(g)
	for _, fn := range s.KnownCode(v, t) {
		if w.waitsUnseen(fn) {
			w.giveUp(w.position(w.goroutines[g]), "%s, which loops or waits, is sent where it is not followed", fn.Name())
		}
	}
	if fn := s.FiringBehind(v, t); fn != nil {
		w.giveUp(w.position(w.goroutines[g]), "%s, which fires events, may be sent where it is not followed", fn.Name())
	}
	s.Escape(v, t)
}

// waitsUnseen reports whether a call of fn would go wrong if it were taken for one into the environment.
// A call through an interface looks for the methods that it may be, and needs no help.
func (b *builder) waitsUnseen(fn *ssa.Function) bool {
	if fn.Signature.Recv() != nil {
		return false
	}
	if b.Program.InMainModule(fn) {
		return b.Effects.Of(fn).Has(effects.Synchronises | effects.Loops)
	}
	return b.Effects.Of(fn).Has(effects.Synchronises)
}

// handOut sends v to the environment.
func (w *world) handOut(g int, v exec.Value, t types.Type) {
	w.shareWritable(g, v, t)
	w.release(g, v, t)
}

// shareWritable learns that the environment may write what v reaches.
func (w *world) shareWritable(g int, v exec.Value, t types.Type) {
	w.noteGiven(&exec.Call{State: w.as(g), Args: []exec.Value{v}, Types: []types.Type{t}})
	kind := t.String()
	for i, leaf := range w.Layout(t).Leaves {
		if leaf.Class == layout.Tag || leaf.Class == layout.Code {
			kind += fmt.Sprint(w.Cases(v[i]))
		}
	}
	if w.sentKinds[kind] || slices.Equal(v, w.Zero(t)) {
		return
	}
	w.sentKinds[kind] = true
	if reach := w.s.ReachOf(v, t); !reach.WritesNothing() || reach.Has(effects.Dynamic) {
		reach.Add(w.reachable)
		w.reachable = reach
		w.Learn()
	}
}

// mayHear reports whether the operation may follow one of the environment's.
func (t *turn) mayHear() bool {
	return t.outside && t.op.hears || t.overlooks && (t.op.hears || t.op.waits)
}

// hear lets happen what others may have done before an operation of goroutine g that depends on them.
func (w *world) hear(g int) {
	if w.heard = true; w.Strict {
		w.as(g).Interfere()
	}
	w.as(g).LetOthersWrite(w.reachable)
}

// interfere is hear for a lock, behind which any shared memory may change.
func (w *world) interfere(g int) {
	w.as(g).Interfere()
	w.s.LetOthersWrite(w.reachable)
}

// assumeOthersKeepToWhatIsSent lists what hear takes for granted, if that bears on the run.
func (b *builder) assumeOthersKeepToWhatIsSent() {
	if b.heard && !b.Strict && b.ReadsChangeable() {
		b.System.Assume("while the function uses a channel, a context or an atomic, outside code writes only memory that was sent to it")
	}
}

// noteGiven learns which sync objects the arguments of c hand to the environment.
func (b *builder) noteGiven(c *exec.Call) {
	for i, t := range c.Types {
		for _, id := range (&exec.Call{State: c.State, Args: c.Args[i : i+1], Types: c.Types[i : i+1]}).Reachable() {
			site := b.siteOf(id)
			if all := b.given[site] | accessThrough(t, 0); b.handles[site] && all != b.given[site] {
				b.given[site] = all
				b.Learn()
			}
		}
	}
}

// lend learns which sync objects a call of a library can reach. If it is not followed,
// a counterexample cannot take for granted that it leaves them alone.
func (b *builder) lend(c *exec.Call) {
	path := flow.PackagePath(c.Callee)
	if path == "os/signal" {
		// Signals come from the environment.
		b.noteGiven(c)
		return
	}
	if b.Program.InMainModule(c.Callee) || slices.Contains([]string{"fmt", "log", "log/slog", "errors", "slices", "maps"}, path) {
		return
	}
	b.noteLent(c)
}

// noteLent learns which sync objects the arguments of c hand to code that is neither followed nor the environment's.
func (b *builder) noteLent(c *exec.Call) {
	for _, id := range c.Reachable() {
		if site := b.siteOf(id); b.handles[site] && !b.lent[site] {
			if b.lent[site] = true; b.Exposed(site) {
				b.Learn()
			}
		}
	}
}

// accessTo gives what unknown code has been handed the means to do with a sync object.
func (b *builder) accessTo(handle int) access {
	if site := b.siteOf(handle); !b.lent[site] && !b.overlooks {
		return b.given[site]
	}
	return anyAccess
}

// mayBeSet offers the change that unknown code makes to a timer or an alarm whose handle it has been given.
func (t *turn) mayBeSet(handle int, change func(*world)) {
	if !exec.IsPrivate(handle) || !t.Exposed(handle) {
		return
	}
	if t.accessTo(handle) == 0 {
		t.System.Assume("code from outside leaves alone the timers and stop functions that it is not handed")
		return
	}
	t.touchOutside()
	t.doubtLent(handle)
	t.offer(move{apply: func(w *world) {
		w.require(w.as(t.who).GuessBool("what code that is not followed does with a timer or a stop function"))
		change(w)
	}})
}
