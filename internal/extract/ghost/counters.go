package ghost

import (
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// A Source is input that is declared finite. A hidden counter holds how many items it has left.
type Source struct {
	heap *memory.Heap
	left memory.Cell
}

// SourceNamed returns the source of the directive `finite name`.
func SourceNamed(heap *memory.Heap, name string) Source {
	return Source{heap, heap.Ghost("the input left in " + name)}
}

// Take takes an item if when holds. It returns the condition that it tried to, and none was left.
func (src Source) Take(run Run, when *term.Term) *term.Term {
	s, tb := run.State(), src.heap.Terms
	left := s.Contents(src.left)
	rest, ended := lessOne(tb, left), tb.Eq(left, tb.Zero)
	s.Memory[src.left] = tb.Ite(when, rest, left)
	return tb.And(when, ended)
}

// Attempt accounts for a call that is declared to succeed in the end. It drops the runs on which the call fails more often than some unknown number.
func Attempt(run Run, heap *memory.Heap, name string, success *term.Term) {
	heap.System.Assume(name + " fails only finitely often (succeeds)")
	s, tb, cell := run.State(), heap.Terms, heap.Ghost("the number of failures of "+name+" still to come")
	left := s.Contents(cell)
	run.PruneUnless(tb.Or(success, tb.Gt(left, tb.Zero)))
	s.Memory[cell] = tb.Ite(success, left, tb.AddInt(left, -1))
}

// The directive `settles` says what a field or a call gives from some time on. A hidden counter holds how often the
// code can still wait, or make a call that may change them, before that time. So a loop that does neither has no proof.

// A Deadline is the time from which all that is declared to settle has done so.
type Deadline struct {
	heap *memory.Heap
	left memory.Cell
}

// DeadlineOf returns the one deadline of a system.
func DeadlineOf(heap *memory.Heap) Deadline {
	d := Deadline{heap, heap.Ghost("the time until the value settles")}
	// No counterexample may choose the time, or it could be never.
	heap.System.Info[heap.Initial(d.left)] = symbolic.Approximate("when the input ends")
	return d
}

// Tick brings the deadline nearer.
func (d Deadline) Tick(run Run) {
	s := run.State()
	s.Memory[d.left] = lessOne(d.heap.Terms, s.Contents(d.left))
}

// Settle drops the runs on which the deadline has passed and value is not as declared.
func (d Deadline) Settle(run Run, declared ts.Settling, value *term.Term) {
	tb := d.heap.Terms
	d.heap.System.Assume("in the end " + declared.String() + ", and it stays so (settles)")
	run.PruneUnless(tb.Or(tb.Gt(run.State().Contents(d.left), tb.Zero), tb.Eq(tb.Eq(value, tb.Big(declared.Value)), tb.Bool(declared.Equal))))
}

// A walk with a stack or a queue of its own ends if all that it pushes is less deep than the item in hand: the items
// make a tree with no endless branch, which is finite by König's lemma. A hidden counter holds how many are still
// to be taken off. A push that is out of order starts it anew.

// A WorkList is the ghost state of one such stack or queue.
type WorkList struct {
	tb           *term.Table
	left, inHand memory.Cell
}

// WorkListNamed returns the work list with the given name.
func WorkListNamed(heap *memory.Heap, name string) WorkList {
	return WorkList{heap.Terms, heap.Ghost("the number of items still to pass through " + name), heap.Ghost("the depth of the item in hand from " + name)}
}

// Hold records the depth of the item in hand.
func (w WorkList) Hold(run Run, depth *term.Term) { run.State().Memory[w.inHand] = depth }

// IsBelow returns the condition that depth is less than that of the item in hand.
func (w WorkList) IsBelow(run Run, depth *term.Term) *term.Term {
	return w.tb.Lt(depth, run.State().Contents(w.inHand))
}

// Pop accounts for an item that is taken off.
func (w WorkList) Pop(run Run) {
	s := run.State()
	run.PruneUnless(w.tb.Gt(s.Contents(w.left), w.tb.Zero))
	s.Memory[w.left] = lessOne(w.tb, s.Contents(w.left))
}

// Push accounts for items that are added, and are below the one in hand where inOrder holds.
func (w WorkList) Push(run Run, inOrder *term.Term) {
	s := run.State()
	anew := anyCount(s, "left")
	s.Memory[w.left] = w.tb.Ite(inOrder, s.Contents(w.left), anew)
}
