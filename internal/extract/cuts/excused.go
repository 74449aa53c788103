package cuts

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/ts"
)

// constrain excuses the loops that need no proof, by fairness: a run that stays in them for ever does not count.
func (b *builder) constrain(from *node, t *ts.Transition) {
	// A round of a loop whose head is run through need pass no place that grants the excuse.
	if !from.isHead() || b.RunsThroughHeads {
		return
	}
	index := func(text string) []int {
		if _, ok := b.fairness[text]; !ok {
			b.fairness[text] = len(b.System.Fairness)
			b.System.Fairness = append(b.System.Fairness, ts.Fairness{Text: text})
		}
		return []int{b.fairness[text]}
	}
	switch f := from.top(); {
	case from.Kind == exec.AtLoop && f.Excused:
		t.Requests = index(excusedLoops)
	case from.Kind == exec.AtLoop && b.Goal == exec.Loops && IsService(b.World, f.Func, f.Func.LoopAt(f.Block)):
		t.Requests = index("service loops are left out")
	}
}

const excusedLoops = "the loops of the functions that it calls end"

// IsService reports whether loop has no exit, and waits on each round.
func IsService(w *exec.World, f *flow.Func, loop *flow.Loop) bool {
	var body []*ssa.BasicBlock
	for _, block := range f.Blocks {
		if !loop.Contains(block) {
			continue
		}
		body = append(body, block)
		for _, next := range block.Succs {
			if _, panics := next.Instrs[len(next.Instrs)-1].(*ssa.Panic); !loop.Contains(next) && !panics {
				return false
			}
		}
	}
	// quiet holds the blocks that a round can get through without waiting.
	quiet := map[*ssa.BasicBlock]bool{}
	for _, block := range body {
		quiet[block] = !slices.ContainsFunc(block.Instrs, w.MayWait) &&
			(block == loop.Head || slices.ContainsFunc(block.Preds, func(p *ssa.BasicBlock) bool { return quiet[p] }))
		if quiet[block] && slices.Contains(block.Succs, loop.Head) {
			return false
		}
	}
	return true
}
