package disguise

import (
	"go/ast"
	"go/types"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/fairprove/fairprove/internal/oracle/harness"
)

var (
	wantLine  = regexp.MustCompile(`(?m)^want: (proved|refuted)$`)
	flagsLine = regexp.MustCompile(`(?m)^flags: (.*)$`)
)

// A pkg is a package of labelled programs.
type pkg struct {
	*packages.Package
	flags    string
	files    []*harness.Source
	subjects []*subject
}

// A subject is a function with a label.
type subject struct {
	*ast.FuncDecl
	pkg        *pkg
	file       *harness.Source
	want       harness.Verdict
	directives string
}

func loadCorpus(t *testing.T, root string) []*pkg {
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax, Dir: root}, "./testprogs/...")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatalf("cannot load testprogs: %v", err)
	}
	var corpus []*pkg
	for _, l := range loaded {
		p := &pkg{Package: l}
		for _, syntax := range l.Syntax {
			file := harness.ReadSource(t, l.Fset, syntax)
			p.files = append(p.files, file)
			if m := flagsLine.FindStringSubmatch(file.Doc.Text()); m != nil {
				p.flags = m[1]
			}
			for _, decl := range file.Decls {
				if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil {
					if m := wantLine.FindStringSubmatch(fn.Doc.Text()); m != nil {
						p.subjects = append(p.subjects, &subject{fn, p, file, harness.Verdict(m[1]), directivesIn(file.Of(fn.Doc) + "\n" + file.Of(fn))})
					}
				}
			}
		}
		// Under -strict it matters which variables escape, and nearly every disguise makes one do so.
		if !strings.Contains(p.flags, "-strict") {
			corpus = append(corpus, p)
		}
	}
	return corpus
}

var directiveLine = regexp.MustCompile(`(?i)// ?fair:.*`)

func directivesIn(text string) string {
	return strings.Join(directiveLine.FindAllString(text, -1), "\n")
}

func (s *subject) name() string { return harness.FuncName(s.FuncDecl) }

func (s *subject) info() *types.Info { return s.pkg.TypesInfo }

// claimsLoops reports whether the function has the claim loops, which covers only the loops and recursion in its own text.
func (s *subject) claimsLoops() bool { return strings.Contains(s.pkg.flags, "-all") }

// typeName returns a type as it is written at the top level of the subject's file, if it can be.
func (s *subject) typeName(t types.Type) (name string, ok bool) {
	name = types.TypeString(t, func(other *types.Package) string {
		if other == s.pkg.Types {
			return ""
		}
		return other.Name()
	})
	again, err := types.Eval(s.pkg.Fset, s.pkg.Types, s.file.Name.Pos(), name)
	return name, err == nil && types.Identical(again.Type, t)
}

// canImport reports whether a name can stand for a package, both in the function and at the top level of its file.
func (s *subject) canImport(name, path string) bool {
	for n := range ast.Preorder(s.FuncDecl) {
		if id, ok := n.(*ast.Ident); ok && id.Name == name && s.info().Defs[id] != nil {
			return false
		}
	}
	_, taken := s.info().Scopes[s.file.File].LookupParent(name, 0)
	imported, ok := taken.(*types.PkgName)
	return taken == nil || ok && imported.Imported().Path() == path
}
