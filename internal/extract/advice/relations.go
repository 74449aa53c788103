package advice

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/relation"
)

// mostRelations bounds the guesses about one type or one function.
const mostRelations = 24

// Invariants lists the likely invariants of the struct type t: bounds between the private fields that its package relates.
func (g *Guesser) Invariants(t *types.Named) []relation.Any {
	use, owner := g.usage(t.Obj().Pkg()), t.Underlying().(*types.Struct)
	// The contracts of a library type keep its fields in their own way.
	modelled := slices.ContainsFunc(slices.Collect(t.Methods()), func(method *types.Func) bool { return g.Library.Function(g.Program.SSA.FuncValue(method)) != nil })
	if use == nil || modelled {
		return nil
	}
	var guesses bounds
	root := relation.Root(0, relation.ReceiverOf(t), t)
	for _, pair := range use.related[owner] {
		if x, y := owner.Field(pair[0]), owner.Field(pair[1]); !x.Exported() && !y.Exported() {
			guesses.between(root.Field(pair[0]), root.Field(pair[1]), token.LEQ)
		}
	}
	return guesses[:min(len(guesses), mostRelations)]
}

// Preconditions lists likely bounds between the arguments of fn, and on the place in the input at which it is called.
func (g *Guesser) Preconditions(fn *ssa.Function) []relation.Any {
	var guesses bounds
	if cursor := g.Cursor(fn); cursor != nil {
		for _, test := range cursor.Before.More {
			guesses.add(test)
		}
	}
	params, _ := roots(fn)
	for i, x := range params {
		if relation.IsNumber(x.Type) || relation.IsSequence(x.Type) {
			guesses.add(relation.Compare(relation.Number(0), token.LSS, relation.Of(x)))
		}
		for _, y := range params[:i] {
			guesses.between(x, y, token.LEQ, token.LSS)
		}
	}
	return guesses[:min(len(guesses), mostRelations)]
}

type bounds []relation.Any

func (b *bounds) add(test relation.Test) {
	if !slices.ContainsFunc(*b, func(old relation.Any) bool { return old[0].Text == test.Text }) {
		*b = append(*b, relation.Any{test})
	}
}

// between compares x and y both ways, and each number with zero, if they are numbers or sequences.
func (b *bounds) between(x, y relation.Path, ops ...token.Token) {
	if slices.ContainsFunc([]relation.Path{x, y}, func(p relation.Path) bool { return !relation.IsNumber(p.Type) && !relation.IsSequence(p.Type) }) {
		return
	}
	for _, pair := range [][2]relation.Path{{x, y}, {y, x}} {
		if relation.IsNumber(pair[0].Type) {
			b.add(relation.Compare(relation.Number(0), token.LEQ, relation.Of(pair[0])))
		}
		for _, op := range ops {
			b.add(relation.Compare(relation.Of(pair[0]), op, relation.Of(pair[1])))
		}
	}
}
