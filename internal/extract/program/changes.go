package program

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/fairprove/fairprove/internal/spec/directive"
)

// Changes says what differs from an earlier state of the source.
type Changes struct {
	Everything bool
	Names      map[string]map[string]bool // by folder, the declarations at package level, with T.F for a method
	Files      map[string]bool
}

// affected returns a test of whether a declaration, or one that it rests on, is among the changes.
func (c *Changes) affected(units []*unit, graph func() *reliance) func(types.Object) bool {
	// A changed package outside the main module is a vendored or replaced one.
	if c == nil || c.Everything || slices.ContainsFunc(units, func(u *unit) bool { return !u.Main && c.Names[u.Dir] != nil }) {
		return func(types.Object) bool { return true }
	}
	r, dependents := graph(), map[part][]part{}
	for user, all := range r.restsOn {
		for _, on := range all {
			dependents[on] = append(dependents[on], user)
		}
	}
	var work []part
	for obj, d := range r.declared {
		if c.include(obj, d) {
			work = append(work, part{object: obj, alone: true})
		}
	}
	affected := map[part]bool{}
	for ; len(work) > 0; work = work[1:] {
		if !affected[work[0]] {
			affected[work[0]], work = true, append(work, dependents[work[0]]...)
		}
	}
	return func(obj types.Object) bool { return affected[part{object: obj}] }
}

func (c *Changes) include(obj types.Object, d declSite) bool {
	name := obj.Name()
	if decl, ok := d.syntax.(*ast.FuncDecl); ok {
		name = funcName(obj.(*types.Func))
		if found := d.directives[d.file].Funcs[decl]; found != nil && slices.ContainsFunc(found.Claims, func(claim *directive.Claim) bool { return c.Files[claim.Path] }) {
			return true
		}
	}
	// What an init function did before is no longer in sight.
	_, isVariable := obj.(*types.Var)
	return c.Names[d.Dir][name] || isVariable && c.Names[d.Dir]["init"] || slices.ContainsFunc(d.Assembly, func(f File) bool { return c.Files[f.Name] })
}
