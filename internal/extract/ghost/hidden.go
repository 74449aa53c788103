package ghost

import (
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
)

// HiddenSource returns a source that is known to end. No counterexample may choose when.
func HiddenSource(heap *memory.Heap, name string) Source {
	src := SourceNamed(heap, name)
	heap.System.Info[heap.Initial(src.left)] = symbolic.Approximate("the length of " + name)
	return src
}
