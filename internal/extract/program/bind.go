package program

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/spec/directive"
)

// A binder gives the names in directives their meaning.
type binder struct {
	*Program
	index  *index
	faults Errors
}

func (b *binder) fail(pos token.Pos, format string, args ...any) {
	b.faults = append(b.faults, Error{b.Fset.Position(pos), fmt.Sprintf(format, args...)})
}

func fromDirectives(list []directive.Error) Errors {
	var out Errors
	for _, e := range list {
		out = append(out, Error(e))
	}
	return out
}

// bind reads and checks the directives of the main module, and places the markers of all packages.
func (p *Program) bind(units []*unit) Errors {
	b := &binder{Program: p, index: &index{units: units}}
	var scanned []*directive.File
	for _, u := range units {
		if !u.Main {
			continue
		}
		for _, file := range u.syntax {
			found, faults := directive.Scan(p.Fset, file)
			u.directives = append(u.directives, found)
			b.faults = append(b.faults, fromDirectives(faults)...)
			p.Warnings = append(p.Warnings, fromDirectives(found.Warnings)...)
		}
		scanned = append(scanned, u.directives...)
	}
	p.Warnings = p.Warnings.sorted()
	if len(b.faults) > 0 {
		return b.faults // a directive that could not be read would make sound ones look wrong
	}
	b.faults = fromDirectives(directive.CheckHintClaims(p.Fset, scanned))

	hints := map[ast.Stmt][]Hint{}
	for _, u := range units {
		for _, found := range u.directives {
			b.bindInvariants(u, found)
			for decl, fn := range found.Funcs {
				obj := u.info.Defs[decl.Name].(*types.Func)
				p.specs[p.SSA.FuncValue(obj)] = b.spec(obj, fn)
				for _, claim := range fn.Claims {
					if claim.Path != "" {
						text, _ := os.ReadFile(claim.Path) // Scan has reported a file that cannot be read
						p.automata[u.Source] = append(p.automata[u.Source], File{Name: claim.Path, Text: text})
					}
				}
			}
			for stmt, loop := range found.Loops {
				hints[stmt] = b.hints(u.pkg, loop)
			}
		}
	}
	for _, u := range units {
		for i, file := range u.syntax {
			if u.Main {
				p.markEvents(u.info, u.directives[i].Events)
			}
			p.markLoops(u.info, file, hints)
			followCompiler(u.info, file)
		}
	}
	return b.faults
}

func (b *binder) spec(fn *types.Func, d *directive.Func) *Spec {
	s := &Spec{Func: d, Atoms: map[string]*Expr{}}
	entry := signatureScope(fn, d.Decl)
	exit := entry
	exit.results = fn.Signature().Results()
	exit.post = true
	s.Pre = b.exprs(entry, d.Requires, boolean)
	s.Post = b.exprs(exit, d.Ensures, boolean)
	s.Rank = b.exprs(entry, d.Decreases, integer)
	for _, word := range d.Acyclic {
		if link := b.link(entry, word); link != nil {
			s.Links = append(s.Links, link)
		}
	}
	if d.Rewrites != nil && len(d.Acyclic) == 0 {
		b.fail(d.Rewrites.Pos, "//fair:rewrites speaks of the links that //fair:acyclic names, and %s has none", fn.Name())
	}
	for _, written := range d.Settles {
		s.Settled = append(s.Settled, b.settled(entry, written))
	}
	var atoms []directive.Atom
	for _, claim := range d.Claims {
		if claim.Stops {
			b.stopsOnContext(fn, claim)
		}
		atoms = append(atoms, claim.Atoms...)
	}
	for _, assume := range d.Assumes {
		atoms = append(atoms, assume.Atoms...)
	}
	b.atoms(s, fn, atoms)
	return s
}

func (b *binder) hints(pkg *types.Package, loop *directive.Loop) []Hint {
	sc := loopScope(pkg, loop.Stmt)
	var hints []Hint
	for _, h := range loop.Invariants {
		for _, e := range b.exprs(sc, h.Exprs, boolean) {
			hints = append(hints, Hint{Pos: h.Pos, Text: e.Text, Claim: h.Claim, Invariant: e})
		}
	}
	for _, h := range loop.Decreases {
		var texts []string
		for _, e := range h.Exprs {
			texts = append(texts, e.Text)
		}
		hints = append(hints, Hint{Pos: h.Pos, Text: strings.Join(texts, ", "), Claim: h.Claim, Rank: b.exprs(sc, h.Exprs, integer)})
	}
	slices.SortFunc(hints, func(a, b Hint) int { return cmp.Compare(a.Pos, b.Pos) })
	return hints
}

func (b *binder) exprs(sc scope, list []directive.Expr, want kind) []*Expr {
	var out []*Expr
	for _, e := range list {
		checked, f := sc.check(b.Fset, e, want)
		if f != nil {
			b.fail(f.pos, "%s", f.msg)
			continue
		}
		out = append(out, checked)
	}
	return out
}
