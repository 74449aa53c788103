// Package effects summarises what a function may do, together with all that it calls:
// which regions of memory it writes, and whether it loops, waits, panics or recurs.
// The extractor uses a summary where it does not follow a call.
package effects

import (
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/scc"
)

// Flags are the things that a function may do.
type Flags uint32

// The flags. Those outside libraryFlags are set by code of the main module only: libraries are assumed to return.
const (
	WritesAll     Flags = 1 << iota // it may write any memory that it can reach
	Dynamic                         // it calls through an interface or a function value
	Loops                           // it has a loop, or recurs
	Synchronises                    // it uses channels, goroutines, locks, contexts or timers
	Acquires                        // it may return holding a lock that it took, in code of its own package
	Waits                           // it waits on a channel, a condition or a wait group
	Panics                          // it calls panic
	Faults                          // it may cause a run-time error
	Exits                           // it ends the program or the goroutine
	Requires                        // it calls a function with a precondition, or makes one into a value
	Starts                          // it starts a goroutine
	Relies                          // it calls library code, which is taken to return
	Blocks                          // it calls library code that waits for something which may never come
	Reflects                        // it may call methods of the fields and elements of a value
	CallsAnything                   // it may call any function value and any exported method
	Walks                           // it is library code that recurs
	Rewires                         // it assigns a reference in a structure that a library declares
	Relinks                         // it puts a reference in an atomic variable
	Sleeps                          // it lets time pass
	Locks                           // it takes or releases a lock, also that of a Once or a Cond
	Unpaired                        // it may keep a lock that it takes, or release one that it has not taken
	Counts                          // it uses a wait group
	Connects                        // it acts on a connection, a listener or a server
	Stalls                          // it may wait for a lock, or for another machine or process
	HandsContext                    // it passes a context to a call whose target is not known
	Spawns                          // it starts a goroutine of its own, and not one that only a library knows of
	Recovers                        // it calls recover
)

const libraryFlags = WritesAll | Dynamic | Starts | Blocks | Reflects | CallsAnything | Walks | Sleeps

// A Summary over-approximates the effects of a call. The zero value may do anything. It is immutable once returned.
type Summary struct {
	// bounded is set if the rest says all that may happen.
	bounded bool

	Flags Flags
	// Weight counts the instructions that inlining the call in full would take, up to a ceiling.
	Weight int

	writes bitset
	// resets is the part of writes that may do more than [flow.Sets] allows.
	resets bitset
	// assigns is the part of writes in which assignments of the main module put something other than nil.
	assigns bitset
	// ties is like assigns, for memory that the function has made itself.
	ties bitset
	// These are of the function's own instructions: it unlocks something; it may return with a lock that it has waited for.
	releases, reacquires bool
	// The values that it makes of code, and the selectors of its dynamic calls.
	makes, calls bitset
	// finds is the part of makes that the main module may have stored before the run.
	finds bitset
	// polls is the part of calls that library code may repeat until it gets some answer.
	polls bitset
}

const maxWeight = 1 << 30

// Nothing returns a new summary of code that does nothing, to be widened.
func Nothing() *Summary { return Only(0) }

// Only returns a new summary of code that does no more than the flags say.
func Only(flags Flags) *Summary { return &Summary{bounded: true, Flags: flags} }

// Has reports whether any of the flags may hold.
func (s *Summary) Has(flags Flags) bool { return s.flags()&flags != 0 }

func (s *Summary) flags() Flags {
	if !s.bounded {
		return ^Flags(0)
	}
	return s.Flags
}

// WritesNothing reports whether s leaves all memory as it is.
func (s *Summary) WritesNothing() bool { return !s.Has(WritesAll) && len(s.writes) == 0 }

// Idle reports whether s does nothing that a run can see, apart from its dynamic calls.
func (s *Summary) Idle() bool {
	return s.WritesNothing() && !s.Has(Synchronises|Blocks|Panics|Exits|Starts|Sleeps)
}

// Exceeded reports whether t may write what s does not.
func (s *Summary) Exceeded(t *Summary) bool {
	return t.writes.without(s.writes) != nil || t.resets.without(s.resets) != nil || t.Has(WritesAll) && !s.Has(WritesAll)
}

// Add widens s by the flags and writes of t.
func (s *Summary) Add(t *Summary) {
	s.Flags |= t.flags()
	s.writes.addAll(t.writes)
	s.resets.addAll(t.resets)
	s.assigns.addAll(t.assigns)
	s.ties.addAll(t.ties)
	s.makes.addAll(t.makes)
	s.finds.addAll(t.finds)
	s.addCalls(t)
}

// AddWrites widens s by the writes of t, and reports whether any was new.
func (s *Summary) AddWrites(t *Summary) bool {
	isNew := s.Exceeded(t)
	s.Flags |= t.flags() & WritesAll
	s.writes.addAll(t.writes)
	s.resets.addAll(t.resets)
	return isNew
}

// A Contract stands in for the source of a library function.
type Contract struct {
	// Written lists the arguments through which the call may write. The receiver counts as argument 0.
	Written []int
	// Panics is set if it panics on purpose for some arguments.
	Panics bool
}

// An Analysis computes summaries on demand. It is safe for concurrent use.
type Analysis struct {
	program  *program.Program
	flows    *flow.Cache
	layouts  *layout.Cache
	contract func(*ssa.Function) *Contract

	regionMu sync.RWMutex
	regions  map[layout.Region]int
	numbered []layout.Region
	values

	mu                                 sync.Mutex
	summaries                          sync.Map // of *ssa.Function
	reaches                            sync.Map // of types.Type
	packages                           sync.Map // of *ssa.Package
	graphs, registries                 sync.Map // of *types.Package
	found, libraryCalls, libraryValues sync.Map // of *ssa.Function
}

// New returns an analysis of p. contract gives nil for a function that has none.
func New(p *program.Program, flows *flow.Cache, layouts *layout.Cache, contract func(*ssa.Function) *Contract) *Analysis {
	a := &Analysis{program: p, flows: flows, layouts: layouts, contract: contract, regions: map[layout.Region]int{}}
	a.values.init()
	return a
}

// Of returns the summary of fn, read from its source.
func (a *Analysis) Of(fn *ssa.Function) *Summary {
	if s, ok := a.summaries.Load(fn); ok {
		return s.(*Summary)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	(&walk{a}).visit(fn)
	s, _ := a.summaries.Load(fn)
	return s.(*Summary)
}

// Writes reports whether s may write the region r.
func (a *Analysis) Writes(s *Summary, r layout.Region) bool {
	if r.Kind == layout.Immutable {
		return false
	}
	if r.Kind == layout.MapContents && r.Index != layout.MapInsertions {
		r.Index = 0
	}
	return s.Has(WritesAll) || a.covers(s.writes, r)
}

// Resets reports whether s may take a mark out of the region r.
func (a *Analysis) Resets(s *Summary, r layout.Region) bool {
	return s.Has(WritesAll) || a.covers(s.resets, wholeMap(r))
}

// Instances returns s with all that it does to a region extended to r, if that is the same for some type arguments.
func (a *Analysis) Instances(s *Summary, r layout.Region) *Summary {
	a.regionMu.RLock()
	coincides := func(set bitset) bool {
		for id := range set.all {
			if layout.MayCoincide(a.numbered[id], r) {
				return true
			}
		}
		return false
	}
	writes, assigns, ties := coincides(s.writes), coincides(s.assigns), coincides(s.ties)
	a.regionMu.RUnlock()
	if !writes && !assigns && !ties {
		return s
	}
	wider, region := Nothing(), Nothing()
	wider.Add(s)
	if a.write(region, wholeMap(r)); writes {
		a.write(wider, wholeMap(r))
		a.write(wider, r)
	}
	if assigns {
		wider.assigns.addAll(region.writes)
	}
	if ties {
		wider.ties.addAll(region.writes)
	}
	return wider
}

// Assigns reports whether s has an assignment that may put a reference in the region r.
func (a *Analysis) Assigns(s *Summary, r layout.Region) bool { return a.covers(s.assigns, wholeMap(r)) }

// Ties reports whether s may close a circle through the region r among the nodes that it makes.
func (a *Analysis) Ties(s *Summary, r layout.Region) bool { return a.covers(s.ties, wholeMap(r)) }

// wholeMap returns the region under which a summary records writes to r.
func wholeMap(r layout.Region) layout.Region {
	if r.Kind == layout.MapContents {
		r.Index = 0
	}
	return r
}

func (a *Analysis) covers(set bitset, r layout.Region) bool {
	a.regionMu.RLock()
	defer a.regionMu.RUnlock()
	has := func(r layout.Region) bool { id, ok := a.regions[r]; return ok && set.has(id) }
	return has(r) || r.Addressable() && has(pointee(r.Holds))
}

// pointee stands for all regions that a pointer to the given layout can point into.
func pointee(holds layout.Key) layout.Region {
	return layout.Region{Kind: layout.Elements, Owner: holds, Index: -1, Holds: holds}
}

func (a *Analysis) write(s *Summary, r layout.Region) {
	if elsewhere := layout.ElsewhereRegion(r.Holds); r.Addressable() && r.Kind != layout.Elements && r != elsewhere {
		a.write(s, elsewhere)
	}
	a.regionMu.Lock()
	defer a.regionMu.Unlock()
	id, ok := a.regions[r]
	if !ok {
		id = len(a.regions)
		a.regions[r], a.numbered = id, append(a.numbered, r)
	}
	s.writes.add(id)
	s.resets.add(id)
}

// writeEntries records a change to maps of type t, which adds keys or only takes them away.
func (a *Analysis) writeEntries(s *Summary, t types.Type, adds bool) {
	if a.write(s, layout.MapRegion(a.layouts.Of(t), 0)); adds {
		a.write(s, layout.MapRegion(a.layouts.Of(t), layout.MapInsertions))
	}
}

// writeValue records a write of a whole value of type t, which is in the region scalar unless it is composite.
func (a *Analysis) writeValue(s *Summary, t types.Type, scalar func(*layout.Layout) layout.Region) {
	l := a.layouts.Of(t)
	if !l.Composite() {
		a.write(s, scalar(l))
		return
	}
	for _, span := range l.Spans {
		a.write(s, span.Region)
	}
}

// walk finds the cycles of the call graph, and summarises each as one.
type walk struct{ *Analysis }

type node struct {
	fn      *ssa.Function
	own     *Summary
	callees []*ssa.Function
	polled  []*ssa.Function // the callees in loops of a library that go on until they get some answer
}

func (w *walk) done(fn *ssa.Function) *Summary {
	s, _ := w.summaries.Load(fn)
	summary, _ := s.(*Summary)
	return summary
}

func (w *walk) visit(root *ssa.Function) {
	nodes := map[*ssa.Function]*node{}
	done := func(fn *ssa.Function) bool { return w.done(fn) != nil }
	callees := func(fn *ssa.Function) []*ssa.Function {
		n := w.scan(fn)
		nodes[fn] = n
		return n.callees
	}
	scc.Walk(root, done, callees, func(members []*ssa.Function, _ bool) {
		component := make([]*node, len(members))
		for i, fn := range members {
			component[i] = nodes[fn]
		}
		w.finish(component)
	})
}

func (w *walk) finish(component []*node) {
	s, recursive := Nothing(), false
	for _, n := range component {
		s.Add(n.own)
		s.Weight = min(s.Weight+n.own.Weight, maxWeight)
		for _, callee := range n.callees {
			inner := w.done(callee)
			if inner == nil {
				recursive = true
				continue
			}
			passed := *inner
			if flow.PackagePath(callee) != flow.PackagePath(n.fn) {
				passed.Flags &^= Acquires
			}
			s.Add(&passed)
			s.Weight = min(s.Weight+inner.Weight, maxWeight)
		}
	}
	if len(component) == 1 && component[0].own.releases {
		s.Flags &^= Acquires
	}
	if slices.ContainsFunc(component, func(n *node) bool { return n.own.reacquires }) {
		s.Flags |= Acquires
	}
	for _, n := range component {
		for _, callee := range n.polled {
			if inner := w.done(callee); inner != nil {
				s.polls.addAll(inner.calls)
			} else {
				s.polls.addAll(s.calls)
			}
		}
	}
	if recursive && w.program.InMainModule(component[0].fn) {
		s.Flags |= Loops
	} else if recursive {
		s.Flags |= Walks
	}
	for _, n := range component {
		w.summaries.Store(n.fn, s)
	}
}
