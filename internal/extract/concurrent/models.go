package concurrent

import (
	"errors"
	"slices"
)

// A Model is a way to keep the states of many goroutines finite.
type Model uint8

// The models.
const (
	// Listed keeps each goroutine and each buffered value, up to small bounds. Within those it is exact.
	Listed Model = iota
	// Counted keeps only the numbers of goroutines that are alike, and of buffered values.
	// Where it counts goroutines, its only counterexamples are those in which all come to rest.
	Counted
	// Sampled follows a few schedules to their end, however many goroutines that takes. It is good for counterexamples only.
	Sampled
	// Exhaustive is Listed with room for more states.
	Exhaustive
	// Aloof is Listed with no look into third-party code, whose approximations can stand in a counterexample's way.
	Aloof
	// Skeleton follows only what the claim can see. Any other call is one step, which may never end, and no other goroutine is followed.
	Skeleton
	// Modular is like Skeleton, but follows small goroutines, and studies each such callee apart to show that it returns.
	Modular
	// Serial is Listed with one order for the updates that workers make under a lock.
	Serial
	// Forked is Modular for any number of workers, of which it follows one at a time. It serves only claims that something ends.
	Forked
)

// OnlyProves reports whether the systems of m have no counterexamples.
func (m Model) OnlyProves() bool { return m >= Skeleton }

// ErrUnfit says that the model has nothing to offer for the claim.
var ErrUnfit = errors.New("the model does not fit the claim")

// fits reports whether the claim can see nothing that the model leaves out.
func (b *builder) fits(m Model) bool {
	switch m {
	case Skeleton, Modular:
		return !b.watchesFinish && b.Watch == 0 && !b.isTest()
	case Forked:
		return b.watchesEnds() && b.Watch == 0 && !b.isTest()
	case Serial:
		// A test that fails ends the run unseen.
		return !b.namesLocks && !b.stepwise() && !b.isTest() && b.Role != Test
	}
	return true
}

// limits bound what a model keeps.
type limits struct {
	nodes      int // of one pass
	work       int // of all passes, in pieces visited
	values     int // of one origin that tell nodes apart
	entries    int // of one array that are kept apart
	objects    int // of one allocation site
	goroutines int // of one statement, before it counts as starting many
	ofMany     int // of a statement that starts many
	items      int // in one buffer, before it counts as long
	ofLong     int // in a long buffer
}

var limitsOf = [...]limits{
	Listed:     {nodes: 3000, work: 600_000, values: 18, entries: 40, objects: 40, goroutines: 16, ofMany: 3, items: 17, ofLong: 3},
	Counted:    {nodes: 3000, work: 2_500_000, values: 6, entries: 16, objects: 12, goroutines: 3, ofMany: 4, items: 2, ofLong: 2},
	Sampled:    {nodes: 6000, work: 2_000_000, values: 24, entries: 40, objects: 300, goroutines: 260, ofMany: 3, items: 17, ofLong: 17},
	Exhaustive: {nodes: 100_000, work: 60_000_000, values: 70, entries: 70, objects: 70, goroutines: 64, ofMany: 3, items: 17, ofLong: 3},
	Aloof:      {nodes: 3000, work: 600_000, values: 18, entries: 40, objects: 40, goroutines: 16, ofMany: 3, items: 17, ofLong: 3},
	Skeleton:   {nodes: 1000, work: 600_000, values: 2, entries: 16, objects: 12, goroutines: 4, ofMany: 3, items: 4, ofLong: 3},
	Modular:    {nodes: 1500, work: 600_000, values: 2, entries: 16, objects: 12, goroutines: 4, ofMany: 3, items: 4, ofLong: 3},
	Forked:     {nodes: 1500, work: 800_000, values: 2, entries: 2, objects: 3, goroutines: 4, ofMany: 3, items: 4, ofLong: 3},
	Serial:     {nodes: 3000, work: 600_000, values: 18, entries: 40, objects: 40, goroutines: 16, ofMany: 3, items: 17, ofLong: 3},
}

// advise says which models may decide what this one does not, the likeliest first.
func (b *builder) advise() {
	leads := &b.System.Leads
	leads.Concurrent, leads.Partial = true, leads.Partial || b.Model == Sampled
	leads.Workers = b.startsMany() || b.alike >= 2
	switch {
	case b.Model != Listed || !leads.Partial:
	case b.unlimited:
		leads.Models = []uint8{uint8(Counted), uint8(Sampled)}
	case b.alike >= 2 || b.exceeded || len(b.long) > 0:
		leads.Models = []uint8{uint8(Counted), uint8(Sampled), uint8(Exhaustive)}
	default:
		leads.Models = []uint8{uint8(Sampled), uint8(Exhaustive), uint8(Counted)}
	}
	if leads.Models != nil && b.usesLocks && len(b.sources) > 1 && b.fits(Serial) {
		leads.Models = slices.Insert(leads.Models, 0, uint8(Serial))
	}
}

// hopeless reports whether another model will do better than the rest of this pass would.
func (b *builder) hopeless() bool {
	const mostAlike = 6
	return (b.Model == Counted || b.Model.OnlyProves()) && b.exceeded && !b.Learned() || b.Model == Exhaustive && (b.startsMany() && b.exceeded || b.alike > mostAlike)
}

// noteAlike learns how many goroutines of one statement can be at one operation on one sync object.
func (w *world) noteAlike() {
	run := 1
	for i, g := range w.goroutines[min(1, len(w.goroutines)):] {
		if before := w.goroutines[i]; g.site != before.site || g.op != before.op || len(g.operands) < 2 || !slices.Equal(g.operands[:2], before.operands[:2]) {
			run = 0
		}
		run++
		w.alike = max(w.alike, run)
	}
}

func (b *builder) startsMany() bool {
	return slices.ContainsFunc(b.sources[1:], func(src *source) bool { return src.many })
}
