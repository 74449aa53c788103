package program

import (
	"errors"
	"go/types"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/fairprove/fairprove/internal/spec/directive"
	"github.com/fairprove/fairprove/internal/spec/goexpr"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

var argumentKinds = map[ltl.AtomKind]kind{
	ltl.Expr: boolean, ltl.Send: channel, ltl.Recv: channel, ltl.Closed: channel, ltl.Held: lock, ltl.Waiting: awaited,
}

// atoms checks that each atom of fn's formulas can be observed, and types its argument.
func (b *binder) atoms(s *Spec, fn *types.Func, atoms []directive.Atom) {
	reached := sync.OnceValue(func() *reach { return b.index.reachedFrom(fn) })
	calls := slices.Concat(s.Blocks, s.Succeeds)
	for _, settling := range s.Func.Settles {
		if settling.Call != "" {
			calls = append(calls, directive.Word{Text: settling.Call, Pos: settling.Field.Pos})
		}
	}
	for _, word := range calls {
		if name := lastName(word.Text); !reached().calls[name] {
			b.fail(word.Pos, "%s makes no call written %s(...)%s", fn.Name(), word.Text, nearest(name, reached().calls))
		}
	}
	for i, settled := range s.Settled {
		if results := reached().results[lastName(settled.Call)]; settled.Call != "" && results != nil && !slices.ContainsFunc(results, settled.fitsResult) {
			b.fail(s.Func.Settles[i].Field.Pos, "no result of %s can meet %s", settled.Call, settled)
		}
	}
	for _, word := range s.Finite {
		if name := lastName(word.Text); !reached().sources[name] {
			b.fail(word.Pos, "%s has no call, channel, set or limit written %s%s", fn.Name(), word.Text, nearest(name, reached().sources))
		}
	}
	for _, a := range atoms {
		switch {
		case a.Kind == ltl.Event && !reached().events[a.Arg]:
			known := append(ltl.StateWords(), slices.Collect(maps.Keys(reached().events))...)
			advice := directive.DidYouMean(a.Arg, known)
			if v, ok := bodyScope(fn).lookup(a.Arg).(*types.Var); ok && boolean.fits(v.Type()) {
				advice = `; did you mean "{` + a.Arg + `}"?`
			} else if advice == "" {
				advice = "; write //fair:event " + a.Arg + " where it happens"
			}
			b.fail(a.Pos, "nothing that %s runs fires the event %s%s", fn.Name(), a.Arg, advice)
		case a.Kind == ltl.Call && !reached().calls[lastName(a.Arg)] && !b.index.declares(lastName(a.Arg)):
			b.fail(a.Pos, "%s makes no call written %s(...)%s", fn.Name(), a.Arg, nearest(lastName(a.Arg), reached().calls))
		case a.Expr == nil, s.Atoms[a.String()] != nil:
		case a.Kind == ltl.Waiting && reached().blocks[lastName(a.Arg)]:
		default:
			e, f := b.argument(fn, a.Kind, *a.Expr, func(name string) bool { return reached().variables[name] })
			if f == nil {
				s.Atoms[a.String()] = e
			} else if a.Kind == ltl.Waiting && reached().awaits(lastName(a.Arg)) {
				continue
			} else if a.Kind == ltl.Waiting && reached().calls[lastName(a.Arg)] {
				b.fail(a.Pos, "%s is not a blocking operation; add //fair:blocks %[1]s", a.Arg)
			} else {
				b.fail(f.pos, "%s", f.msg)
			}
		}
	}
}

func lastName(text string) string { return text[strings.LastIndexByte(text, '.')+1:] }

func nearest(name string, set map[string]bool) string {
	return directive.DidYouMean(name, slices.Collect(maps.Keys(set)))
}

// argument types the expression in an atom. A channel or lock may also be
// spelt with the variables of an inner block, or of a callee.
func (p *Program) argument(fn *types.Func, atom ltl.AtomKind, e directive.Expr, inCallee func(name string) bool) (*Expr, *fault) {
	sc := bodyScope(fn)
	checked, failure := sc.check(p.Fset, e, argumentKinds[atom])
	if failure == nil || atom == ltl.Expr {
		return checked, failure
	}
	inner := map[string][]types.Object{}
	choices := 0
	for _, id := range freeNames(e.Syntax) {
		if _, ok := sc.lookup(id.Name).(*types.Var); ok {
			continue
		}
		if found := variablesNamed(sc.inner, id.Name); len(found) > 0 {
			inner[id.Name] = found
			choices = max(choices, len(found))
		} else if inCallee(id.Name) {
			return &Expr{Text: e.Text, Pos: e.Pos, Syntax: e.Syntax, Inner: true}, nil
		}
	}
	for i := range choices {
		sc.extra = map[string]types.Object{}
		for name, found := range inner {
			sc.extra[name] = found[min(i, len(found)-1)]
		}
		if checked, failure = sc.check(p.Fset, e, argumentKinds[atom]); failure == nil {
			checked.Inner = true
			break
		}
	}
	return checked, failure
}

// AtomExpr types the argument of an atom that no directive of f need hold. It
// returns nil for an atom that has no such argument.
func (p *Program) AtomExpr(f *Func, atom ltl.Atom) (*Expr, error) {
	if _, ok := argumentKinds[atom.Kind]; !ok || atom.Arg == "" {
		return nil, nil
	}
	if f.Spec != nil {
		if e := f.Spec.Atoms[atom.String()]; e != nil {
			return e, nil
		}
		blocks := func(w directive.Word) bool { return lastName(w.Text) == lastName(atom.Arg) }
		if atom.Kind == ltl.Waiting && slices.ContainsFunc(f.Spec.Blocks, blocks) {
			return nil, nil
		}
	}
	syntax, err := goexpr.Parse(atom.Arg, f.Decl.Pos())
	if err != nil {
		return nil, err
	}
	written := directive.Expr{Text: atom.Arg, Pos: f.Decl.Pos(), Syntax: syntax}
	e, failure := p.argument(f.SSA.Object().(*types.Func), atom.Kind, written, func(string) bool { return true })
	if failure != nil {
		return nil, errors.New(failure.msg)
	}
	return e, nil
}
