// Package lemma proves facts about the inputs of a function from the rest of its package: bounds on the
// arguments of unexported functions and on unexported fields, and what is never done with a private channel.
//
// The method is interval analysis on demand. Each value has a measure: a number is its own, a string or a slice
// has its length, and a reference or a flag has 0 or 1. A field is bounded by all that is stored in it, and a
// parameter by all that is passed for it. Whatever the analysis does not see has the whole range of its type.
//
// It also states the lemmas that take a solver, and finds the places where they are owed: see [Progress] and [Updates].
package lemma

import (
	"fmt"
	"go/types"
	"strings"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Prover finds the facts of one program. It is safe for concurrent use.
type Prover struct {
	program  *program.Program
	packages sync.Map // the *index of each *types.Package
	facts    sync.Map // the *Fact of each question
	updates  sync.Map // the *Updates of each *types.Named
}

// New returns a prover for p.
func New(p *program.Program) *Prover { return &Prover{program: p} }

// A Fact bounds the measure of a value. A nil *Fact says nothing.
type Fact struct {
	Range term.Range
	// Text states it for users, with what it rests on.
	Text string
}

// Parameter returns what all the calls of an unexported function pass for p.
func (pr *Prover) Parameter(p *ssa.Parameter) *Fact {
	ix := pr.indexOf(flow.Outermost(p.Parent()).Object())
	if ix == nil || !ix.isClosed(p.Parent()) {
		return nil
	}
	return pr.prove(ix, node{value: p}, p.Type(), func(bound string) string {
		return fmt.Sprintf("%s %s in every call that the package makes of %s", p.Name(), bound, p.Parent().Name())
	})
}

// Field returns what holds of a field, which is number i of its struct, in every value that root can be handed.
func (pr *Prover) Field(root *ssa.Function, field *types.Var, i int) *Fact {
	ix, key := pr.indexFor(root, field, i)
	if ix == nil {
		return nil
	}
	return pr.prove(ix, node{field: key}, field.Type(), func(bound string) string {
		return fmt.Sprintf("%s.%s %s, as its package only ever assigns such values", ix.fields[key].owner, key.name, bound)
	})
}

// A ChannelUse says what is never done with a channel.
type ChannelUse struct {
	NeverClosed, NeverSentTo bool
	// Name is that of the field that holds it.
	Name string
}

// Channel returns what the package does with the channel v, if that is read from a field which it never hands out.
func (pr *Prover) Channel(root *ssa.Function, v ssa.Value) ChannelUse {
	address := fieldRead(v)
	if address == nil {
		return ChannelUse{}
	}
	ix, key := pr.indexFor(root, flow.FieldOf(address), address.Field)
	if ix == nil {
		return ChannelUse{}
	}
	uses := ix.fields[key].channelUses()
	return ChannelUse{uses&(closes|leaks) == 0, uses&(sends|leaks) == 0, ix.fields[key].owner + "." + key.name}
}

// indexFor returns the index that knows all the writers of a field, or nil if a client can give it any value.
func (pr *Prover) indexFor(root *ssa.Function, field *types.Var, i int) (*index, fieldKey) {
	if field.Exported() {
		return nil, fieldKey{}
	}
	ix, key := pr.indexOf(field), fieldKey{field.Name(), i}
	if ix == nil || ix.fields[key] == nil || !ix.fields[key].made || ix.fields[key].constructor == "" && !ix.onlyGetsOwn(root, key) {
		return nil, key
	}
	return ix, key
}

func (pr *Prover) indexOf(member types.Object) *index {
	if member == nil {
		return nil
	}
	pkg := pr.program.SSA.Package(member.Pkg())
	if pkg == nil || !pr.program.InMainModule(pkg.Func("init")) {
		return nil
	}
	stored, ok := pr.packages.Load(pkg.Pkg)
	if !ok {
		stored, _ = pr.packages.LoadOrStore(pkg.Pkg, &index{program: pr.program, pkg: pkg})
	}
	ix := stored.(*index)
	ix.once.Do(ix.build)
	return ix
}

type question struct {
	*index
	node
	of types.Type
}

func (pr *Prover) prove(ix *index, n node, t types.Type, say func(bound string) string) *Fact {
	asked := question{ix, n, t}
	if known, ok := pr.facts.Load(asked); ok {
		return known.(*Fact)
	}
	var fact *Fact
	s := &solver{index: ix, asked: n.field}
	if whole, measured := s.rangeOf(t); measured {
		if found := s.solve(n, t); found.reached && !whole.Within(found.Range) {
			fact = &Fact{Range: found.Range, Text: say(describe(found.Range, whole, t))}
			if len(s.constructors) > 0 {
				fact.Text += " (made by " + strings.Join(s.constructors, " and ") + ")"
			}
		}
	}
	pr.facts.Store(asked, fact)
	return fact
}

func describe(r, whole term.Range, t types.Type) string {
	verb := "is"
	switch kindOf(t) {
	case reference:
		return map[bool]string{true: "is not nil", false: "is nil"}[r.Positive()]
	case flag:
		return fmt.Sprint("is ", r.Positive())
	case sequence:
		verb = "has a length of"
	}
	switch {
	case r.Lo.Cmp(r.Hi) == 0:
		return fmt.Sprint(verb, " ", r.Lo)
	case r.Hi.Cmp(whole.Hi) == 0:
		return fmt.Sprint(verb, " at least ", r.Lo)
	case r.Lo.Cmp(whole.Lo) == 0:
		return fmt.Sprint(verb, " at most ", r.Hi)
	}
	return fmt.Sprint(verb, " ", r.Lo, " to ", r.Hi)
}
