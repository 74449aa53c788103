package directive

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// StopsFormula says that the function ends once the atom closed holds.
func StopsFormula(closed ltl.Atom) *ltl.Formula {
	return ltl.Always(ltl.Implies(ltl.Prop(closed), ltl.Eventually(ltl.Prop(ltl.Atom{Kind: ltl.Exited}))))
}

// stops reads //fair:stops. Only types tell whether a written argument is a context, so it is taken for a channel here.
func (s *scanner) stops(fn *Func, l line) {
	subject := l.rest
	if subject.Text == "" {
		contexts := contextParameters(fn.Decl)
		if len(contexts) != 1 {
			s.errorf(l.pos, "%s has %d named context parameters: say on which channel or context it stops, as in //fair:stops s.quit", fn.Decl.Name.Name, len(contexts))
			return
		}
		subject = Word{contexts[0] + ".Done()", l.pos}
	}
	e, ok := s.expr(subject)
	if !ok {
		return
	}
	closed, err := ltl.ParseAtom("closed(" + subject.Text + ")")
	if err != nil {
		s.errorf(subject.Pos, "//fair:stops takes a channel or a context, not %q", subject.Text)
		return
	}
	claim := &Claim{Name: l.name, Pos: l.pos, Formula: StopsFormula(closed), Stops: true, Atoms: []Atom{{closed, subject.Pos, &e}}}
	if l.rest.Text != "" && slices.ContainsFunc(fn.Claims, func(other *Claim) bool { return other.Stops }) {
		claim.Name = "stops(" + subject.Text + ")"
	}
	s.addClaim(fn, claim, subject)
}

func contextParameters(decl *ast.FuncDecl) (names []string) {
	for _, field := range decl.Type.Params.List {
		if t, ok := field.Type.(*ast.SelectorExpr); ok && t.Sel.Name == "Context" {
			for _, name := range field.Names {
				if name.Name != "_" {
					names = append(names, name.Name)
				}
			}
		}
	}
	return names
}

// Closes is the claim of that name about a type.
type Closes struct {
	Method Word // empty for the default
	Pos    token.Pos
}

// documentedType returns the name of the type in decl whose doc comment is group, or nil.
func documentedType(decl ast.Decl, group *ast.CommentGroup) *ast.Ident {
	if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.TYPE {
		for _, spec := range decl.Specs {
			if spec := spec.(*ast.TypeSpec); spec.Doc == group || decl.Doc == group && len(decl.Specs) == 1 {
				return spec.Name
			}
		}
	}
	return nil
}

func (s *scanner) closes(name *ast.Ident, l line) {
	switch {
	case l.rest.Text != "" && !token.IsIdentifier(l.rest.Text):
		s.errorf(l.rest.Pos, "//fair:closes takes the name of one method, such as Close, not %q", l.rest.Text)
	case s.file.Closes[name] != nil:
		s.errorf(l.pos, "a type can have only one //fair:closes")
	default:
		s.file.Closes[name] = &Closes{l.rest, l.pos}
	}
}
