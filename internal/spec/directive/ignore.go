package directive

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
)

// An Ignore keeps one claim from failing the run.
type Ignore struct {
	Claim, Reason string
	Pos           token.Pos // of the directive
}

// builtInClaims names the claims that a function can have with no directive of that name.
var builtInClaims = []string{"loops", "requires", "blocked", "stops", "rests", "unlocks"}

// ignore reads //fair:ignore in the doc comment of the declaration with the given name.
func (s *scanner) ignore(name *ast.Ident, l line) {
	words := l.rest.fields()
	switch {
	case len(words) == 0:
		s.errorf(l.pos, "//fair:ignore needs the name of a claim and a reason, as in //fair:ignore loops it is meant to run for ever")
	case len(words) == 1:
		s.errorf(l.pos, "//fair:ignore needs a reason after the name of the claim")
	case slices.ContainsFunc(s.file.Ignores[name], func(other Ignore) bool { return other.Claim == words[0].Text }):
		s.errorf(l.pos, "the claim %s is ignored already", words[0].Text)
	default:
		reason := l.rest.from(int(words[1].Pos - l.rest.Pos))
		s.file.Ignores[name] = append(s.file.Ignores[name], Ignore{words[0].Text, reason.Text, l.pos})
	}
}

// checkIgnores reports those that name no claim which their function or type can have.
func (s *scanner) checkIgnores() {
	for _, decl := range s.syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			s.checkIgnoresOf(decl.Name, slices.Concat(builtInClaims, s.file.claimNames(decl)), "; a formula gets a name as in //fair:prove NAME: ...")
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if spec, ok := spec.(*ast.TypeSpec); ok {
					s.checkIgnoresOf(spec.Name, []string{"closes"}, "; a type has only the claim closes")
				}
			}
		}
	}
}

func (s *scanner) checkIgnoresOf(name *ast.Ident, claims []string, advice string) {
	for _, ignore := range s.file.Ignores[name] {
		if !slices.Contains(claims, ignore.Claim) {
			s.errorf(ignore.Pos, "%s has no claim named %q%s", name.Name, ignore.Claim, cmp.Or(DidYouMean(ignore.Claim, claims), advice))
		}
	}
}
