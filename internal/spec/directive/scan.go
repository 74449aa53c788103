package directive

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/spec/goexpr"
)

type scanner struct {
	fset   *token.FileSet
	syntax *ast.File
	file   *File
	errors []Error
}

// Scan reads the directives of a file that was parsed with its comments, and
// the automata that they name. The File holds those without a fault, and is
// never nil. The errors are in source order.
func Scan(fset *token.FileSet, file *ast.File) (*File, []Error) {
	s := &scanner{fset: fset, syntax: file, file: &File{Funcs: map[*ast.FuncDecl]*Func{}, Loops: map[ast.Stmt]*Loop{}, Ignores: map[*ast.Ident][]Ignore{}, Closes: map[*ast.Ident]*Closes{}}}
	s.file.Invariants = map[*ast.Ident][]Expr{}
	for _, group := range file.Comments {
		for _, c := range group.List {
			if l, ok := s.readComment(c); ok {
				s.place(l, group)
			}
		}
	}
	if len(s.errors) == 0 { // otherwise a claim may be missing only because of its own fault
		s.checkHintClaims([]*File{s.file}, func(l *Loop) bool { return len(s.file.claimNames(l.Func)) > 0 })
		s.checkIgnores()
	}
	return s.file, s.errors
}

// place hands a directive to the function, statement list or loop that it belongs to.
func (s *scanner) place(l line, group *ast.CommentGroup) {
	decls := s.syntax.Decls
	i, _ := slices.BinarySearchFunc(decls, l.pos, func(d ast.Decl, pos token.Pos) int { return cmp.Compare(d.End(), pos+1) })
	var decl ast.Decl // the one that holds l, or else the next
	if i < len(decls) {
		decl = decls[i]
	}
	fn, _ := decl.(*ast.FuncDecl)
	forFunc, forBody := slices.Contains(funcDirectives, l.name), slices.Contains(bodyDirectives, l.name)
	inside := decl != nil && decl.Pos() <= l.pos
	switch typeName := documentedType(decl, group); {
	case l.name == "closes" && typeName != nil:
		s.closes(typeName, l)
	case l.name == "invariant" && typeName != nil && l.rest.Text == "":
		s.errorf(l.pos, "//fair:invariant needs a condition on the fields of %s", typeName.Name)
	case l.name == "invariant" && typeName != nil:
		if e, ok := s.expr(l.rest); ok {
			s.file.Invariants[typeName] = append(s.file.Invariants[typeName], e)
		}
	case l.name == "ignore" && typeName != nil:
		s.ignore(typeName, l)
	case l.name == "ignore" && fn != nil && fn.Doc == group:
		s.ignore(fn.Name, l)
	case forFunc && fn != nil && fn.Doc == group:
		s.funcDirective(fn, l)
	case forBody && inside:
		s.bodyDirective(decl, l)
	case !forFunc:
		s.misplaced(l, "")
	case inside && fn != nil:
		s.misplaced(l, fmt.Sprintf("; move it above func %s (a function literal cannot have one)", fn.Name.Name))
	case i > 0 && s.lineOf(decls[i-1].End()) == s.lineOf(l.pos):
		s.misplaced(l, ", above the line with func")
	case fn != nil:
		s.misplaced(l, fmt.Sprintf("; remove the blank line between it and func %s", fn.Name.Name))
	default:
		s.misplaced(l, "; types, variables and function literals cannot have one")
	}
}

func (s *scanner) misplaced(l line, advice string) {
	where := "in the doc comment of a declared function"
	switch l.name {
	case "closes":
		where = "in the doc comment of a type"
	case "event":
		where = "in a function's body, where a statement could stand"
	case "invariant":
		where = "on its own line above a for statement or a label, or in the doc comment of a type"
	case "decreases":
		where = "on its own line above a for statement or a label, or " + where
	}
	s.errorf(l.pos, "misplaced //fair:%s: it belongs %s%s", l.name, where, advice)
}

func (s *scanner) lineOf(pos token.Pos) int { return s.fset.PositionFor(pos, false).Line }

func (s *scanner) errorf(pos token.Pos, format string, args ...any) {
	s.errors = append(s.errors, Error{s.fset.Position(pos), fmt.Sprintf(format, args...)})
}

func (s *scanner) warnf(pos token.Pos, format string, args ...any) {
	s.file.Warnings = append(s.file.Warnings, Error{s.fset.Position(pos), fmt.Sprintf(format, args...)})
}

// expr parses w as a Go expression.
func (s *scanner) expr(w Word) (Expr, bool) {
	syntax, err := goexpr.Parse(w.Text, w.Pos)
	if err != nil {
		s.errorf(w.Pos+token.Pos(err.Offset), "%s", err.Msg)
	}
	return Expr{w.Text, w.Pos, syntax}, err == nil
}

// maxRank bounds the components of a ranking hint.
const maxRank = 16

// rank parses w as Go expressions with commas between them.
func (s *scanner) rank(w Word) (exprs []Expr, ok bool) {
	for len(exprs) < maxRank {
		comma := goexpr.IndexOutside(w.Text, token.COMMA)
		if comma < 0 {
			e, ok := s.expr(w.trim())
			return append(exprs, e), ok
		}
		e, ok := s.expr(w.to(comma).trim())
		if !ok {
			return nil, false
		}
		exprs, w = append(exprs, e), w.from(comma+1)
	}
	s.errorf(w.trim().Pos, "the ranking hint has too many components: the limit is %d", maxRank)
	return nil, false
}

// CheckHintClaims reports the hints that name a claim which no function in
// files has. Scan judges only the hints in functions with claims of their own;
// those in other functions serve callers, which may stand in any file.
func CheckHintClaims(fset *token.FileSet, files []*File) []Error {
	s := &scanner{fset: fset}
	s.checkHintClaims(files, func(*Loop) bool { return true })
	return s.errors
}

func (s *scanner) checkHintClaims(files []*File, chosen func(*Loop) bool) {
	names := []string{"loops"}
	for _, f := range files {
		for decl := range f.Funcs {
			names = append(names, f.claimNames(decl)...)
		}
	}
	for _, f := range files {
		loops := slices.SortedFunc(maps.Values(f.Loops), func(a, b *Loop) int { return cmp.Compare(a.Stmt.Pos(), b.Stmt.Pos()) })
		for _, loop := range loops {
			for _, hint := range slices.Concat(loop.Invariants, loop.Decreases) {
				if hint.Claim != "" && chosen(loop) && !slices.Contains(names, hint.Claim) {
					s.errorf(hint.Pos, "the hint is for a claim named %q, and there is none%s", hint.Claim, DidYouMean(hint.Claim, names))
				}
			}
		}
	}
}

func (f *File) claimNames(decl *ast.FuncDecl) (names []string) {
	if fn := f.Funcs[decl]; fn != nil {
		for _, c := range fn.Claims {
			names = append(names, c.Name)
		}
		if len(fn.Ensures) > 0 {
			names = append(names, "ensures")
		}
	}
	return names
}
