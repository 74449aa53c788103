package exec

import (
	"go/types"
	"maps"
	"math/big"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// This file holds what it takes to rebuild the inputs of a run as Go values.

// A ChannelAct is something that the environment does with one of its channels, or with time.
type ChannelAct uint8

// The acts.
const (
	Delivers ChannelAct = iota
	Accepts
	Closes
	Fires     // a timer
	Withholds // the answer to a call, for ever
	Signals   // the process, or answers from afar
	Tests     // package testing runs a subtest, a cleanup or the like
)

// noteAnswer adds the results of a call that reads input to the trail.
func (c *Call) noteAnswer(results Value) {
	mark := Mark{Text: c.Name(), Call: c.Common, Type: c.Results(), Value: results}
	if c.Picked && slices.ContainsFunc(c.Types, IsBytes) {
		mark.After, mark.Args = c.Clone(), c.Args
	}
	c.Note(mark)
}

// IsBytes reports whether t is a slice of bytes.
func IsBytes(t types.Type) bool {
	return types.Identical(t.Underlying(), types.NewSlice(memory.ByteType))
}

// InputGlobals lists, in order of name, the package variables met so far that are part of the input.
func (m *Machine) InputGlobals() []*ssa.Global {
	all := slices.SortedFunc(maps.Keys(m.globals), func(a, b *ssa.Global) int { return strings.Compare(a.String(), b.String()) })
	return slices.DeleteFunc(all, func(g *ssa.Global) bool { return m.globals[g].Object != m.Terms.Int(EntryObject) })
}

// PossibleKeys lists the keys that m may have had at entry, in the run for which eval gives values:
// those whose codes that mentions, and the constants that no code spells.
func (m Map) PossibleKeys(eval func(*term.Term) *term.Term) (keys []Value) {
	s, tb := m.s, m.s.Terms
	l := s.Layout(m.Type.Key())
	if l.Is(layout.Bool) {
		return []Value{{tb.False}, {tb.True}}
	}
	if l.IsString() {
		for _, text := range s.TextConstants() {
			keys = append(keys, s.ConstantText(text).Value())
		}
	}
	half := tb.Big(new(big.Int).Rsh(entriesPerMap, 1))
	for array := eval(s.Initial(Cell{Object: EntryObject, Region: m.region(layout.MapKeys).ID, Leaf: 0})); array.Op == term.OpStore; array = array.Args[0] {
		switch code := tb.Sub(tb.Mod(tb.Add(array.Args[1], half), tb.Big(entriesPerMap)), half); {
		case !code.IsConst():
		case l.Is(layout.Integer):
			keys = append(keys, Value{code})
		case l.IsString() && code.Value.BitLen()%8 == 1:
			keys = append(keys, s.ConstantText(string(code.Value.Bytes()[1:])).Value())
		}
	}
	return keys
}
