package concurrent

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// Conventions fit a system to the claims that no formula over the atoms of users can state.
type Conventions struct {
	Watch Watch `json:",omitempty"`
	Role  Role  `json:",omitempty"`
	// HandsOver gives the function's results to the environment. Without it, under the watch Deadlocks, the caller only keeps them.
	HandsOver bool `json:",omitempty"`
	// ContextCalls lets a call into the environment that is handed a context wait until that ends.
	ContextCalls bool     `json:",omitempty"`
	Delivery     Delivery `json:",omitempty"`
	// Wary keeps counterexamples from resting on what the outside could do, but by convention does not.
	Wary bool `json:",omitempty"`
}

// A Watch is a kind of fault that the system itself looks out for.
type Watch uint8

// The watches.
const (
	// Deadlocks fails a run when a goroutine can never be released, and gives a value to [Starving].
	Deadlocks Watch = iota + 1
	// Locks fails a run that takes a lock twice or ends with one held, and gives a value to [Starving].
	Locks
	// Spins gives a value to [Spinning] and [Resting].
	Spins
)

// A Role says what the function is to the program, and so when a stuck goroutine is a fault.
type Role uint8

// The roles.
const (
	Library Role = iota // at once
	Test                // once it has returned, since a test that fails owes nothing
	Main                // only if it is the function's own, since the others end with the program
)

// A Delivery says which sends on channels from outside are taken to complete.
type Delivery uint8

// The deliveries.
const (
	FinalSends Delivery = iota + 1 // those after which the goroutine waits for nothing else
	AllSends
)

// The atoms of the watches. No formula of a user's can have them, as they name no variable.
var (
	// Starving holds while the fault is not yet certain, but would be one if it lasted.
	Starving = ltl.Atom{Kind: ltl.Waiting, Arg: `"starving"`}
	// Spinning and Resting speak of one goroutine, which may be any. It finds a channel closed once more, or has had to wait.
	Spinning = ltl.Atom{Kind: ltl.Waiting, Arg: `"spinning"`}
	Resting  = ltl.Atom{Kind: ltl.Waiting, Arg: `"resting"`}
)

func isOfWatch(atom ltl.Atom) bool { return atom == Starving || atom == Spinning || atom == Resting }

// awaitsContext pauses c if it goes into the environment with a context. The operands are that context and the target.
func (b *builder) awaitsContext(c *exec.Call) bool {
	i := slices.IndexFunc(c.Types, func(t types.Type) bool { return b.isInterface(t) && stdlib.IsContext(t) })
	if !b.ContextCalls || i < 0 || c.Callee != nil || len(c.Target) != 3 || c.Key() == b.unblocked {
		return false
	}
	op := b.intern(operationKey{site: c.Site, name: "context"}, blocked, func(op *operation) {
		op.leaves = slices.Concat(b.Layout(c.Types[i]).Leaves, b.Layout(c.Common.Value.Type()).Leaves)
	})
	pause(c.State, op, slices.Concat(c.Args[i], c.Target))
	return true
}

// planContextEnd makes the call of awaitsContext return once its context is done.
func (t *turn) planContextEnd() {
	ctx, target := t.args[:3], t.args[3:]
	t.doubt(target[1], "whether a call of code that is not followed waits for its context")
	t.doubtUnless(t.tb.Ne(target[0], t.tb.Zero), "whether a call of nil waits")
	if slices.Min(t.Cases(ctx[0])) < 0 && t.decide(t.tb.Lt(ctx[0], t.tb.Zero)) {
		t.giveUp(t.position(t.goroutines[t.who]), ownContextType)
	} else if ch := t.channel(t.doneOf(ctx)); ch != nil {
		t.System.Assume("a call into the environment returns once the context that it is handed has ended")
		t.planDone(ch, func(w *world, _ *syncObject) { t.makeCall(w) })
	}
}

// delivers offers case i, a send on the channel ch from outside, as a move that is sure to come, if it is a delivery.
func (t *turn) delivers(i int, ch *syncObject) bool {
	_, alone := t.op.site.(*ssa.Send)
	switch {
	case t.Delivery == AllSends && t.op.blocking:
		t.System.Assume("what is sent on a channel from outside is received")
	case t.Delivery == FinalSends && alone && !slices.ContainsFunc(t.goroutines[t.who].stack, waitsLater):
		t.System.Assume("the final send of a result on a channel from outside is received")
	default:
		return false
	}
	t.passing(i, ch, move{forced: true}, t.accepted(i, ch))
	return true
}

// waitsLater reports whether f is in a loop, or may come to a wait of its own.
func waitsLater(f *exec.Frame) bool {
	if f.Block == nil || f.Starts() {
		return false
	}
	if f.Func.InLoop(f.Block) || slices.ContainsFunc(f.Block.Instrs[min(f.Index+1, len(f.Block.Instrs)):], exec.Waits) {
		return true
	}
	seen := map[*ssa.BasicBlock]bool{}
	for work := slices.Clone(f.Block.Succs); len(work) > 0; work = work[1:] {
		if next := work[0]; !seen[next] {
			if slices.ContainsFunc(next.Instrs, exec.Waits) {
				return true
			}
			seen[next], work = true, append(work, next.Succs...)
		}
	}
	return false
}

// doubtConventions keeps counterexamples from where t would be let down by a peer that convention says is there.
func (t *turn) doubtConventions() {
	if !t.Wary || !t.outside || !t.op.waits {
		return
	}
	told := false // to stop
	for k := range t.subjects {
		told = told || t.seesClosed(k)
	}
	waits := told && !t.ready() && len(t.timers) == 0
	doubtful := waits && t.op.callee != nil && flow.PackagePath(t.op.callee) == "sync" && !t.atMutex()
	for k, ch := range t.channels {
		if ch == nil || ch.object != outsideObject || ch.kind != aChannel || t.isDone(ch.address) && t.pickable(ch.address) {
			continue
		}
		c := t.op.cases[k]
		isSemaphore := layout.Core(c.channel.Type()).(*types.Chan).Dir() == types.SendRecv && t.Layout(c.elem).Empty()
		// Whoever sends a channel is ready for the reply, and the other end of a private one is the package's.
		isServed := !t.rigid(ch.address) || !t.pickable(ch.address)
		doubtful = doubtful || waits && (isSemaphore || isServed || t.Delivery == AllSends) ||
			t.Watch == Spins && stdlib.IsNamed(c.elem, "time", "Time")
	}
	if doubtful {
		t.doubtUnless(t.tb.False, "whether the other side does what it is there for")
	}
}

// doubtAlias is for two locks from outside that are one if same holds. Clients seldom pass one value for two.
func (t *turn) doubtAlias(same *term.Term) {
	if t.Wary && !same.IsTrue() {
		t.doubtUnless(t.tb.False, "whether two locks are the same")
	}
}
