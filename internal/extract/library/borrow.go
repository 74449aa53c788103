package library

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/effects"
	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
)

// Peek, ReadSlice, ReadLine and Scanner.Bytes lend a part of their buffer. The contracts return a copy, which is
// the same only as long as nothing writes the bytes and the buffer is not filled again.

// lend returns the results of a method whose first result is such a part.
func (c call) lend(results exec.Value) exec.Value {
	if site, ok := c.Site.(*ssa.Call); !ok || c.onlyReads(site, len(c.Stack)-1) {
		return results
	}
	c.Escape(c.Args[0], c.Types[0])
	n := len(exec.Slice{}.Value())
	return tuple(c.Volatile(results[:n], c.result(0)), results[n:])
}

// A borrower follows the bytes that a call lends through the function that makes the call.
type borrower struct {
	call
	depth int // of that function's frame
	body  *flow.Func
	// aliases holds what may refer to the bytes, each with the instruction that took them from the call or from a variable.
	aliases map[ssa.Value]ssa.Instruction
	reads   []read
}

// A read is an instruction that looks at the bytes through an alias.
type read struct {
	instr ssa.Instruction
	alias ssa.Value
}

// onlyReads reports whether the bytes that site returns are only read, and only before the buffer can be filled again.
func (c call) onlyReads(site *ssa.Call, depth int) bool {
	b := &borrower{call: c, depth: depth, body: c.Stack[depth].Func, aliases: map[ssa.Value]ssa.Instruction{}}
	if !b.follow(site, site) {
		return false
	}
	return !slices.ContainsFunc(flow.Instructions(site.Parent(), b.mayRefill), func(refill ssa.Instruction) bool {
		return slices.ContainsFunc(b.reads, func(r read) bool { return b.comesBetween(refill, r) })
	})
}

// comesBetween reports whether refill can run after the alias of r was given the bytes, and before r.
func (b *borrower) comesBetween(refill ssa.Instruction, r read) bool {
	given := []ssa.Instruction{b.aliases[r.alias]}
	renewed := given
	if isAlloc(r.alias) {
		given, renewed = nil, nil
		for _, use := range *r.alias.Referrers() {
			if store, ok := use.(*ssa.Store); ok {
				if renewed = append(renewed, store); b.aliases[store.Val] != nil {
					given = append(given, store)
				}
			}
		}
	}
	between := []ssa.Instruction{refill}
	return flow.Reaches(given, between, renewed...) && flow.Reaches(between, []ssa.Instruction{r.instr}, renewed...)
}

func isAlloc(v ssa.Value) bool { _, ok := v.(*ssa.Alloc); return ok }

// follow reports whether v, which may refer to the bytes, is put to no use but reading them.
func (b *borrower) follow(v ssa.Value, origin ssa.Instruction) bool {
	if b.aliases[v] != nil || !b.mayHoldBytes(v.Type()) {
		return true
	}
	b.aliases[v] = origin
	return !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool { return !b.allows(use, v) })
}

func (b *borrower) allows(use ssa.Instruction, v ssa.Value) bool {
	switch use := use.(type) {
	case *ssa.BinOp, *ssa.DebugRef:
		return true
	case *ssa.Extract, *ssa.Slice, *ssa.IndexAddr, *ssa.ChangeType, *ssa.MakeInterface:
		return b.follow(use.(ssa.Value), b.aliases[v])
	case *ssa.UnOp, *ssa.Convert:
		b.reads = append(b.reads, read{use, v})
		return b.follow(use.(ssa.Value), use)
	case *ssa.Store:
		if use.Addr == v {
			return isAlloc(v) || isOperandList(v)
		}
		if element, ok := use.Addr.(*ssa.IndexAddr); ok && isOperandList(element) {
			return b.follow(element.X, use)
		}
		_, inRegister := b.body.PlaceOf(use.Addr)
		return inRegister && isAlloc(use.Addr) && b.follow(use.Addr, use)
	case *ssa.Return:
		if b.reads = append(b.reads, read{use, v}); b.depth == 0 {
			return true
		}
		caller := b.Stack[b.depth-1]
		if caller.Block == nil {
			return false
		}
		site, ok := caller.Instruction().(*ssa.Call)
		return ok && b.onlyReads(site, b.depth-1)
	case *ssa.Call:
		b.reads = append(b.reads, read{use, v})
		return b.allowsCall(use, v)
	}
	return false
}

// isOperandList reports whether address is that of an operand of a variadic call.
func isOperandList(address ssa.Value) bool {
	element, ok := address.(*ssa.IndexAddr)
	return ok && isAlloc(element.X) && element.X.(*ssa.Alloc).Comment == "varargs"
}

func (b *borrower) allowsCall(use *ssa.Call, v ssa.Value) bool {
	args := use.Call.Args
	if builtin, ok := use.Call.Value.(*ssa.Builtin); ok {
		copiesBytes := builtin.Name() == "append" || builtin.Name() == "copy"
		return builtin.Name() == "len" || copiesBytes && args[0] != v && !b.mayHoldBytes(layout.Elem(args[0].Type()))
	}
	if use.Call.IsInvoke() && b.Library.Method(use.Call.Method) != nil {
		return slices.Contains([]string{"Write", "WriteAt"}, use.Call.Method.Name())
	}
	if callee := use.Call.StaticCallee(); callee != nil && b.Library.Function(callee) != nil {
		return !slices.ContainsFunc(b.Library.Function(callee).Written, func(i int) bool { return args[i] == v }) && b.follow(use, use)
	}
	if b.writesBytes(use) {
		return false
	}
	b.System.Assume("a function that is handed the bytes of Peek, ReadSlice, ReadLine or Scanner.Bytes does not keep them")
	return b.follow(use, use)
}

// mayRefill reports whether instr may move or overwrite what a bufio.Reader or bufio.Scanner has buffered.
func (b *borrower) mayRefill(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok {
		return false
	}
	if _, isBuiltin := call.Call.Value.(*ssa.Builtin); isBuiltin {
		return false
	}
	if call.Call.IsInvoke() && b.Library.Method(call.Call.Method) != nil && call.Call.Method.Name() == "Write" {
		return false
	}
	callee := call.Call.StaticCallee()
	if callee == nil || b.Library.Function(callee) == nil {
		return b.writesBytes(call)
	}
	return slices.ContainsFunc(b.Library.Function(callee).Written, func(i int) bool {
		t, isInterface := call.Call.Args[i].Type(), types.IsInterface(call.Call.Args[i].Type())
		return types.Identical(t, b.Types[0]) || isInterface && types.AssignableTo(b.Types[0], t)
	})
}

func (b *borrower) writesBytes(call *ssa.Call) bool {
	summary := b.Effects.OfCall(call)
	return summary.Has(effects.Dynamic) || b.Effects.Writes(summary, layout.ElementRegion(b.Layout(byteType)))
}

// mayHoldBytes reports whether a value of type t can refer to the bytes. Errors are taken to have copied them.
func (b *borrower) mayHoldBytes(t types.Type) bool {
	if results, ok := t.(*types.Tuple); ok {
		return slices.ContainsFunc(slices.Collect(results.Variables()), func(v *types.Var) bool { return b.mayHoldBytes(v.Type()) })
	}
	return !types.Identical(t, errorType) && holdsPointers(b.Layout(t))
}

func holdsPointers(l *layout.Layout) bool {
	return l.Lossy() || slices.ContainsFunc(l.Leaves, func(leaf layout.Leaf) bool { return leaf.Class == layout.Object || leaf.Class == layout.Opaque })
}
