package concurrent

import (
	"fmt"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
)

// starting is the go statement.
var starting = &primitive{}

func init() {
	starting.plan = func(t *turn) {
		if t.planArrival() || t.planFork() {
			return
		}
		t.only(func(w *world) {
			w.finish(t.who)
			w.spawn(t.who, t.op.site.(*ssa.Go), w.running, nil)
		})
	}
}

// A source is a statement that starts goroutines.
type source struct {
	from token.Pos
	name string
	many bool // it has started more than can be listed
}

// spawn adds a goroutine that the call site of goroutine parent starts, and that is before op.
func (w *world) spawn(parent int, site ssa.CallInstruction, op *operation, operands exec.Value) {
	starter := w.as(parent).Starter(site)
	child := &goroutine{identity: identity{site: w.sourceOf(site, w.position(w.goroutines[parent]))}, stack: []*exec.Frame{starter}, op: op, operands: operands}
	for slices.ContainsFunc(w.goroutines, func(g *goroutine) bool { return g.identity == child.identity }) {
		child.number++
	}
	src := w.sources[child.site]
	w.System.Assume("there are no data races")
	if w.Model == Sampled {
		w.noteStarter(w.goroutines[parent], child.number)
	}
	if !src.many && (child.number >= w.limits.goroutines || child.number >= w.limits.ofMany-1 && w.unending(w.goroutines[parent])) {
		src.many, w.unlimited = true, w.unlimited || child.number < w.limits.goroutines
		w.Learn()
	}
	if w.counts(child) {
		w.cutAround(w.goroutines[parent])
	}
	if most := w.limits.ofMany; src.many && child.number >= most {
		w.exceed(site.Pos(), "more than %d goroutines that this statement starts are alive at once", most)
		return
	}
	if op == w.running && !w.stepwise() {
		child.then, child.moved = func(*exec.State) {}, true
	}
	w.goroutines = append(w.goroutines, child)
}

func (b *builder) sourceOf(site ssa.CallInstruction, from token.Pos) int {
	key := sourceKey{site, from}
	if b.sourceIDs[key] == 0 {
		name := "go"
		if fn := site.Common().StaticCallee(); fn != nil && fn.Parent() == nil {
			name = fn.Name()
		}
		b.sourceIDs[key] = len(b.sources)
		b.sources = append(b.sources, &source{from: from, name: fmt.Sprintf("%s@%d", name, b.Position(from).Line)})
	}
	return b.sourceIDs[key]
}

type sourceKey struct {
	site ssa.CallInstruction
	from token.Pos // differs from that of site if a library starts the goroutine
}

// nameOf gives the name of a goroutine in traces.
func (b *builder) nameOf(who identity) string {
	switch {
	case who.site == 0:
		return ""
	case who.number >= firstVolunteer:
		return b.sources[who.site].name + "#n"
	case who.number > 0:
		return fmt.Sprintf("%s#%d", b.sources[who.site].name, who.number+1)
	}
	return b.sources[who.site].name
}
