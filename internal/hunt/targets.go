package hunt

import (
	"fmt"
	"go/token"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/hunt/catalog"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
	"github.com/fairprove/fairprove/internal/hunt/instrument"
	"github.com/fairprove/fairprove/internal/hunt/reach"
	"github.com/fairprove/fairprove/internal/report"
)

// A target is a declared function that the search aims at: for its own loops and recursion, or for its claim terminates.
type target struct {
	wire.Target
	decl    int  // its region
	written bool // the claim is terminates
	minor   bool // it has no claim, so nothing says that it is in doubt
}

const (
	mostEntries = 40  // of one target
	mostNearby  = 200 // functions whose distance from one target is known
)

func (p *plan) chooseTargets(b *book, cfg Config, summary *Summary) {
	byNode := itemsByNode(p.entries)
	sites := p.sitesByDecl()
	aimed := map[*report.Result]bool{}
	aim := func(t *target, r *report.Result) {
		if p.locate(t, byNode); len(t.Entries) > 0 {
			p.targets, aimed[r] = append(p.targets, t), true
		}
	}
	for _, decl := range slices.Sorted(maps.Keys(sites)) {
		switch r := b.loops(p.position(decl)); {
		case excused(p.specOf(decl)):
			p.ignored = append(p.ignored, sites[decl]...)
		case r == nil && cfg.Partial:
			p.closed = append(p.closed, sites[decl]...)
		case r == nil || r.Verdict != report.Proved || cfg.Proved:
			aim(&target{Target: wire.Target{Sites: sites[decl]}, decl: decl, minor: r == nil}, r)
		}
	}
	for _, f := range p.Funcs {
		r := b.terminates(f.Package, f.Name)
		if decl, ok := p.code.FuncAt(f.Decl.Pos()); ok && r != nil && !excused(f.Spec) && r.Verdict != report.Refuted && (r.Verdict != report.Proved || cfg.Proved) {
			t := &target{decl: decl, written: true}
			if i := slices.IndexFunc(p.entries, func(item *catalog.Item) bool { return item.Object == f.SSA.Object() }); i >= 0 {
				t.Claimed = p.entries[i].Name
			}
			aim(t, r)
		}
	}
	p.weigh(summary)
	p.explainOmissions(b, aimed, summary)
}

func itemsByNode(items []*catalog.Item) map[*reach.Node][]*catalog.Item {
	byNode := map[*reach.Node][]*catalog.Item{}
	for _, item := range items {
		byNode[item.Nodes[0]] = append(byNode[item.Nodes[0]], item)
	}
	return byNode
}

func (p *plan) position(region int) token.Position {
	return p.Fset.Position(p.code.Regions[region].Pos)
}

func (p *plan) specOf(decl int) *program.Spec {
	for _, fn := range p.funcs[decl] {
		if spec := p.SpecOf(fn); spec != nil {
			return spec
		}
	}
	return nil
}

func (p *plan) sitesByDecl() map[int][]int {
	sites := map[int][]int{}
	for id, region := range p.code.Regions {
		if region.Kind == instrument.Loop || region.Kind == instrument.RecursiveFunc {
			sites[region.Decl] = append(sites[region.Decl], id)
		}
	}
	return sites
}

// goals returns the functions that hold some regions.
func (p *plan) goals(funcs map[int][]*ssa.Function, regions []int) (goals []*ssa.Function) {
	for _, region := range regions {
		goals = append(goals, funcs[p.code.Regions[region].Func]...)
	}
	return goals
}

// locate finds the entries that lead to a target, and the functions on the way.
func (p *plan) locate(t *target, byNode map[*reach.Node][]*catalog.Item) {
	regions := t.Sites
	if t.written {
		regions = []int{t.decl}
	}
	t.Distances = map[int]uint8{}
	for _, region := range regions {
		t.Distances[region] = 0
	}
	p.world.Towards(p.goals(p.funcs, regions), func(n *reach.Node, distance int) bool {
		for _, item := range byNode[n] {
			t.Entries = append(t.Entries, item.Name)
		}
		if n.Func != nil && len(t.Distances) < mostNearby {
			region, ok := p.code.FuncAt(syntaxOf(n.Func))
			if _, known := t.Distances[region]; ok && !known {
				t.Distances[region] = uint8(min(distance+1, 254))
			}
		}
		return len(t.Entries) < mostEntries
	})
}

// weigh leaves the targets that have no claim a quarter of the time at most.
func (p *plan) weigh(summary *Summary) {
	minor := 0
	for _, t := range p.targets {
		if t.minor {
			minor++
		}
	}
	summary.Targets = len(p.targets)
	for _, t := range p.targets {
		if t.Weight = 1; !t.minor {
			t.Weight = max(4, 3*minor/(len(p.targets)-minor))
		}
	}
}

// explainOmissions says why each open claim that is no target was left out.
func (p *plan) explainOmissions(b *book, aimed map[*report.Result]bool, summary *Summary) {
	var whole *reach.World
	for _, f := range p.Funcs {
		counted := false
		for _, r := range []*report.Result{b.loops(f.Pos), b.terminates(f.Package, f.Name)} {
			if r == nil || aimed[r] || r.Verdict == report.Proved || r.Verdict == report.Refuted && !r.Implicit || excused(f.Spec) {
				continue
			}
			if whole == nil {
				whole = p.wholeWorld()
			}
			why, tally := p.omission(f, whole), &summary.Unsafe
			if why == "" {
				tally = &summary.Hidden
			} else {
				b.warn(r, report.Warning{Pos: r.Pos, Text: "the hunt left this out: " + why})
			}
			if !counted && (why != "" || !p.hasEntry(f)) {
				*tally++
			}
			counted = true
		}
	}
	for _, src := range p.named {
		if !p.instrumentable(src) {
			summary.Notes = append(summary.Notes, "package "+src.Path+" cannot be watched: it is in the module cache, uses cgo, or is part of the runtime")
		}
	}
}

// wholeWorld is the world in which all exported functions are called, safe or not.
func (p *plan) wholeWorld() *reach.World {
	roots := slices.Clone(p.inits)
	for _, item := range p.api.Entries {
		roots = append(roots, item.Nodes...)
	}
	return p.graph.World(roots, nil)
}

// firstEntry returns the nearest of some items that leads to f in a world, or nil.
func firstEntry(world *reach.World, f *program.Func, items []*catalog.Item) (first *catalog.Item) {
	byNode := itemsByNode(items)
	goals := slices.DeleteFunc(world.Funcs(), func(fn *ssa.Function) bool { return syntaxOf(fn) != f.Decl.Pos() })
	world.Towards(goals, func(n *reach.Node, _ int) bool {
		if len(byNode[n]) > 0 {
			first = byNode[n][0]
		}
		return first == nil
	})
	return first
}

// hasEntry finds a function that is no target only because its loops are all range loops, which are not watched.
func (p *plan) hasEntry(f *program.Func) bool { return firstEntry(p.world, f, p.entries) != nil }

// omission says which unsafe function leads to f, if no safe one does.
func (p *plan) omission(f *program.Func, whole *reach.World) string {
	unsafe := slices.DeleteFunc(slices.Clone(p.api.Entries), func(item *catalog.Item) bool { return p.unsafe[item] == "" })
	item := firstEntry(whole, f, unsafe)
	if item == nil || p.hasEntry(f) {
		return ""
	}
	return fmt.Sprintf("%s can reach the file system, the network or another process, by %s", item.Short, p.unsafe[item])
}
