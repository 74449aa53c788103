package concurrent

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
)

// This file holds package testing. Each subtest is a goroutine, as it really is. When the function of a test
// has returned, its goroutine waits for the parallel subtests, ends the test's context, and runs the cleanups.

// A test is the state of the function's own test, or of a subtest.
type test struct {
	who, parent identity
	parallel    bool
	phase       phase
	context     exec.Value // nil until it is asked for
	cleanups    []cleanup
}

type phase uint8

const (
	inFunction phase = iota
	awaitingSubtests
	cleaningUp
)

type cleanup struct {
	from *operation
	fn   exec.Value
}

// subtestAddresses is where the T of each subtest lies in the entry memory, clear of sentinels and package variables.
const subtestAddresses, subtestsOfSite = 1 << 42, 1 << 10

var runningSubtest, goingParallel = &primitive{tracks: 3, waits: true}, &primitive{tracks: 1, waits: true}

var startingSubtest, endingTest = &primitive{}, &primitive{waits: true}

func init() {
	runningSubtest.plan, goingParallel.plan = withTest(planRun), withTest(planParallel)
	startingSubtest.plan, endingTest.plan = planStartSubtest, planEndTest
	primitives["(*testing.T).Run"], primitives["(*testing.T).Parallel"] = runningSubtest, goingParallel
	primitives["(*testing.common).Context"] = &primitive{tracks: 1, plan: withTest(planTestContext)}
	primitives["(*testing.common).Cleanup"] = &primitive{tracks: 2, plan: withTest(func(t *turn, of test) {
		of.cleanups = append(slices.Clip(of.cleanups), cleanup{t.op, t.args[2:]})
		t.only(func(w *world) {
			w.putTest(of)
			w.finish(t.who)
		})
	})}
	for _, name := range []string{"Helper", "Log", "Logf", "Name", "TempDir", "Failed", "Skipped", "Attr"} {
		shortcuts["(*testing.common)."+name] = askTest
	}
	for _, name := range []string{"testing.Short", "testing.Verbose", "(*testing.T).Deadline", "(*testing.T).Setenv", "(*testing.T).Chdir"} {
		shortcuts[name] = askTest
	}
}

// askTest is for the calls that change nothing which the test can read.
func askTest(_ *builder, c *exec.Call) {
	results := c.GuessValue(c.Name(), c.Results())
	if c.Common.Signature().Variadic() {
		c.Models(c.Args[0])
		c.ReturnAfterCallbacks(results)
	} else {
		c.Return(results)
	}
}

// isTest reports whether the function has one parameter that is a test, a benchmark or the like.
func (b *builder) isTest() bool {
	tests := 0
	for _, p := range b.Root.Params {
		if pointer, ok := p.Type().(*types.Pointer); ok && slices.ContainsFunc([]string{"T", "B", "F"}, func(name string) bool { return stdlib.IsNamed(pointer.Elem(), "testing", name) }) {
			tests++
		}
	}
	return tests == 1
}

// waitsWithin reports whether the goroutine is at what only the run's own goroutines hold up, though that is no private object.
func (t *turn) waitsWithin() bool {
	return t.atMutex() || slices.Contains([]*primitive{runningSubtest, goingParallel, endingTest, runningBubble}, t.op.primitive)
}

func (w *world) testOf(who identity) (test, bool) {
	w.touchOutside()
	i := slices.IndexFunc(w.tests, func(other test) bool { return other.who == who })
	if i < 0 {
		return test{who: who}, false
	}
	return w.tests[i], true
}

func (w *world) putTest(changed test) {
	w.dropTest(changed.who)
	w.tests = append(w.tests, changed)
	slices.SortFunc(w.tests, func(a, b test) int { return compareIdentities(a.who, b.who) })
}

func (w *world) dropTest(who identity) {
	w.touchOutside()
	w.tests = slices.DeleteFunc(slices.Clone(w.tests), func(other test) bool { return other.who == who })
}

func (w *world) hasSubtest(parent identity, wanted func(test) bool) bool {
	return slices.ContainsFunc(w.tests, func(sub test) bool { return sub.who.site != 0 && sub.parent == parent && wanted(sub) })
}

// withTest finds the test that is the receiver of the operation.
func withTest(plan func(*turn, test)) func(*turn) {
	return func(t *turn) {
		address := t.settled(t.args[1])
		if !stdlib.IsNamed(layout.Elem(t.op.types[0]), "testing", "T") {
			address = t.Encloser(address)
		}
		var who identity
		known := t.rigid(address) && t.settled(t.args[0]) == t.tb.Int(exec.EntryObject) && t.isTest()
		if n, ok := address.Int64(); ok {
			who, known = identity{int((n - subtestAddresses) / subtestsOfSite), int(n % subtestsOfSite)}, n > subtestAddresses
		}
		switch of, alive := t.testOf(who); {
		case !known || !alive && (who.site != 0 || t.root != rootRunning):
			t.giveUp(t.position(t.goroutines[t.who]), "it is not known which test this is, or it has ended")
		case t.Observe != nil || slices.ContainsFunc(t.subjects, func(sub *subject) bool { return sub.local }):
			t.giveUp(t.position(t.goroutines[t.who]), "a claim about the variables of a test is not modelled together with %s", t.op.callee.Name())
		case t.op.waits && who != t.goroutines[t.who].identity:
			t.giveUp(t.position(t.goroutines[t.who]), "%s is not modelled in another goroutine than that of its test", t.op.callee.Name())
		default:
			plan(t, of)
			for i, m := range t.moves {
				t.moves[i].apply = func(w *world) {
					w.acts(&syncObject{address: w.tb.Zero}, exec.Mark{Act: exec.Tests})
					m.apply(w)
				}
			}
		}
	}
}

func planRun(t *turn, parent test) {
	if t.goroutines[t.who].announced {
		if !t.hasSubtest(parent.who, func(sub test) bool { return !sub.parallel }) {
			t.returns(t.tb.True)
		}
		return
	}
	t.only(func(w *world) {
		start := w.intern(operationKey{site: t.op.site, name: "subtest"}, startingSubtest, func(op *operation) { op.leaves = w.functionLeaves })
		if w.spawn(t.who, t.op.site.(ssa.CallInstruction), start, t.args[len(t.args)-3:]); w.end != nil {
			return
		}
		child := w.goroutines[len(w.goroutines)-1]
		if _, taken := w.testOf(child.identity); taken || w.counts(child) {
			w.exceed(t.op.site.Pos(), "more subtests are alive at once than can be told apart")
		}
		w.putTest(parent)
		w.putTest(test{who: child.identity, parent: parent.who})
		w.announce(t.who)
	})
}

func planStartSubtest(t *turn) {
	who := t.goroutines[t.who].identity
	t.only(func(w *world) {
		w.callValue(t.who, t.args, exec.Value{w.tb.Int(exec.EntryObject), w.tb.Int(int64(subtestAddresses + who.site*subtestsOfSite + who.number))})
	})
}

// callValue lets goroutine g, which has only its bottom frame, call the function value fn.
func (w *world) callValue(g int, fn exec.Value, args ...exec.Value) {
	code, known := w.settled(fn[0]).Int64()
	object, isHandle := w.privateObject(fn[1])
	switch callee := w.FunctionOfCode(code); {
	case known && callee != nil && w.Flows.Of(callee) != nil && (callee.Pkg == nil || !stdlib.IsSealed(flow.PackagePath(callee))):
		w.resume(g, func(s *exec.State) {
			s.Push(callee, nil, args, s.Captures(fn, callee))
			w.yield(s)
		})
	case callee == nil && isHandle && w.syncObjectAt(object) != nil && w.syncObjectAt(object).kind == aCanceller:
		cancel := w.intern(operationKey{name: "cancel"}, callingHandle, func(op *operation) { op.leaves = w.functionLeaves })
		w.resume(g, func(s *exec.State) { pause(s, cancel, fn) })
	default:
		w.giveUp(w.position(w.goroutines[g]), "it is not known which function the library calls here")
	}
}

func planParallel(t *turn, of test) {
	switch parent, _ := t.testOf(of.parent); {
	case of.who.site == 0:
		t.returns()
	case !of.parallel:
		t.System.Assume("parallel subtests may all run at once")
		t.only(func(w *world) {
			of.parallel = true
			w.putTest(of)
		})
	case parent.phase != inFunction:
		t.returns()
	}
}

func planTestContext(t *turn, of test) {
	result := t.op.callee.Signature.Results().At(0).Type()
	t.only(func(w *world) {
		changed := of
		if changed.context == nil {
			over := of.phase == cleaningUp
			ctx, p := w.create(t.who, "context", syncObject{
				kind: aContext, link: w.OutsideFunction(w.nowhere()), elem: types.NewStruct(nil, nil), closed: over, propagated: over,
			})
			if ctx == nil {
				return
			}
			// No code has the function that cancels it.
			cancel, _ := w.create(t.who, "cancel", syncObject{kind: aCanceller, link: w.OutsideFunction(p)})
			if cancel == nil {
				return
			}
			ctx.canceller, changed.context = w.siteOf(cancel.object), p.Value()
			w.putTest(changed)
		}
		w.finish(t.who, w.contextValue(result, exec.AsPointer(changed.context))...)
	})
}

// endsTest takes goroutine i, whose function has ended in the given way, if it is that of a test.
func (w *world) endsTest(i int, kind exec.StopKind) bool {
	if _, ok := w.testOf(w.goroutines[i].identity); !ok || kind != exec.Returned && kind != exec.Goexited {
		return false
	}
	if kind == exec.Goexited {
		w.System.Assume(failingRunsAreExcused)
		w.end = &ending{kind: exec.Pruned, text: "the test fails or is skipped"}
		return true
	}
	g := w.edit(i)
	g.stack, g.shape, g.op = nil, nil, w.intern(operationKey{name: "end of test"}, endingTest, func(op *operation) { op.pos = w.Root.Pos() })
	return true
}

const failingRunsAreExcused = "a run in which the test fails or is skipped does not count"

func planEndTest(t *turn) {
	of, _ := t.testOf(t.goroutines[t.who].identity)
	var ctx *syncObject
	if of.context != nil {
		ctx = t.channel(of.context)
	}
	enter := func(next phase) {
		t.only(func(w *world) {
			of.phase = next
			if w.putTest(of); next == cleaningUp && ctx != nil {
				w.say(t.who, "ends the context of the test")
				w.endContext(ctx, cancelled)
			}
		})
	}
	switch hasSubtests := t.hasSubtest(of.who, func(test) bool { return true }); {
	case hasSubtests && of.phase == inFunction:
		enter(awaitingSubtests)
	case hasSubtests:
	case of.phase != cleaningUp && (ctx != nil || len(of.cleanups) > 0):
		enter(cleaningUp)
	case ctx != nil && !ctx.propagated:
		t.only(func(w *world) { w.change(ctx).propagated = true })
	case len(of.cleanups) > 0:
		last := of.cleanups[len(of.cleanups)-1]
		of.cleanups = slices.Clip(of.cleanups[:len(of.cleanups)-1])
		t.only(func(w *world) {
			w.putTest(of)
			g := w.edit(t.who)
			g.stack, g.shape, g.op = []*exec.Frame{w.s.Starter(last.from.site.(ssa.CallInstruction))}, nil, w.running
			w.say(t.who, "the cleanup runs")
			w.callValue(t.who, last.fn)
		})
	default:
		t.only(func(w *world) {
			w.dropTest(of.who)
			w.cease(t.who, exec.Returned)
		})
	}
}

// describeTests adds the structure of the tests to key.
func (w *world) describeTests(key []byte) []byte {
	for _, of := range w.tests {
		key = appendInts(key, of.who.site, of.who.number, of.parent.site, of.parent.number, int(of.phase), bits(of.parallel, of.context != nil), len(of.cleanups))
		for _, c := range of.cleanups {
			key = appendInts(key, c.from.id)
		}
	}
	return appendInts(key, -1)
}

// visitTests visits what the tests hold. Anyone who has a test can get its context, but only its own goroutine runs its cleanups.
func (w *world) visitTests(f visitor) {
	w.tests = slices.Clone(w.tests)
	for i := range w.tests {
		of := &w.tests[i]
		of.context, _ = w.visitValue(f, of.context, holder{inOutside, -1, -1 - i}, 0, origin{what: "context of a test"}, w.pointerLeaves)
		of.cleanups = slices.Clone(of.cleanups)
		for k, c := range of.cleanups {
			of.cleanups[k].fn, _ = w.visitValue(f, c.fn, holder{inGoroutine, of.who.site, of.who.number}, k, origin{what: "cleanup", a: c.from.id}, w.functionLeaves)
		}
	}
}
