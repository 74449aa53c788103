package lower

import (
	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
)

// calleeNamed finds the function with the given full name among those that from mentions, at any depth.
func calleeNamed(w *exec.World, from *ssa.Function, name string) *ssa.Function {
	seen := map[*ssa.Function]bool{from: true}
	for work := []*ssa.Function{from}; len(work) > 0; work = work[1:] {
		fn := work[0]
		if !w.Program.InMainModule(fn) || !w.Program.Build(fn) {
			continue
		}
		if flow.ID(fn) == name {
			return fn
		}
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				for _, operand := range instr.Operands(nil) {
					if callee, ok := (*operand).(*ssa.Function); ok && !seen[callee] {
						seen[callee], work = true, append(work, callee)
					}
				}
			}
		}
	}
	return nil
}
