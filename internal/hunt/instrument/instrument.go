// Package instrument puts the hunt's probes into the text of Go files.
//
// Each block gets a mark that says it ran. Each loop counts its rounds, and each function that
// may be recursive its calls; on request they hand over their variables. Text is only
// added, and never a line, so the runtime's positions are those of the original.
package instrument

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"sort"
	"strings"

	"github.com/fairprove/fairprove/internal/hunt/child"
)

// A Kind says what a region is.
type Kind int

// The kinds. Loops and recursive functions are the sites at which a hang can be found.
const (
	Block Kind = iota
	Func
	RecursiveFunc
	Loop
)

// A Region is a piece of code with a mark, without the regions inside it.
type Region struct {
	Kind       Kind
	Pos        token.Pos // to show
	Start, End token.Pos
	Parent     int // the region round it, or -1
	Func       int // the region of the innermost function that holds it, or is it
	Decl       int // and of the outermost
	// Doubt says why the variables of a site may not be its whole state, or is "".
	Doubt string
}

// Code is instrumented code.
type Code struct {
	Regions []Region // those of a file are in source order
	Files   map[string][]byte

	funcs  map[token.Pos]int // by the position of a declaration or a literal
	sorted []int             // regions by Start
}

// A File is a file to instrument.
type File struct {
	Token   *token.File // its positions in Package
	Text    []byte
	Package *types.Package
}

// Options holds what is to be done at some functions, by the positions of their declarations or literals.
type Options struct {
	Recursive map[token.Pos]bool
	Requires  map[token.Pos]string // a run that makes this false at entry is dropped
}

// Instrument returns the files with probes in them.
func Instrument(files []File, options Options) (*Code, error) {
	code := &Code{Files: map[string][]byte{}, funcs: map[token.Pos]int{}}
	for _, f := range files {
		// The program's own trees have been changed, so the text is parsed again, at the same positions.
		fset := token.NewFileSet()
		if base := f.Token.Base(); base > 1 {
			fset.AddFile("", -1, base-2)
		}
		syntax, err := parser.ParseFile(fset, f.Token.Name(), f.Text, parser.SkipObjectResolution|parser.ParseComments)
		if err != nil {
			return nil, err
		}
		r := &rewriter{Code: code, File: f, Options: options}
		r.file(syntax)
		code.Files[f.Token.Name()] = r.text()
	}
	for i := range code.Regions {
		code.sorted = append(code.sorted, i)
	}
	slices.SortStableFunc(code.sorted, func(a, b int) int { return cmp.Compare(code.Regions[a].Start, code.Regions[b].Start) })
	return code, nil
}

// FuncAt returns the region of the function that is declared, or written as a literal, at pos.
func (c *Code) FuncAt(pos token.Pos) (region int, ok bool) {
	region, ok = c.funcs[pos]
	return region, ok
}

// At returns the innermost region that holds pos, or -1.
func (c *Code) At(pos token.Pos) int {
	i := sort.Search(len(c.sorted), func(i int) bool { return c.Regions[c.sorted[i]].Start > pos })
	if i == 0 {
		return -1
	}
	region := c.sorted[i-1]
	for region >= 0 && pos >= c.Regions[region].End {
		region = c.Regions[region].Parent
	}
	return region
}

// probe is the name under which a file imports the probes, and the start of each name that is added.
const probe = "fairprove_"

type rewriter struct {
	*Code
	File
	Options
	edits []edit
}

type edit struct {
	pos  token.Pos
	text string
}

// insert adds text at pos, after what was added there before, and returns the index of the edit.
func (r *rewriter) insert(pos token.Pos, format string, args ...any) int {
	r.edits = append(r.edits, edit{pos, fmt.Sprintf(strings.ReplaceAll(format, "$", probe), args...)})
	return len(r.edits) - 1
}

func (r *rewriter) text() []byte {
	slices.SortStableFunc(r.edits, func(a, b edit) int { return cmp.Compare(a.pos, b.pos) })
	var out bytes.Buffer
	done := 0
	for _, e := range r.edits {
		at := r.Token.Offset(e.pos)
		out.Write(r.Text[done:at])
		out.WriteString(e.text)
		done = at
	}
	out.Write(r.Text[done:])
	return out.Bytes()
}

func (r *rewriter) file(file *ast.File) {
	r.insert(file.Name.End(), "; import $ %q", child.Root+"/probe")
	r.insert(file.FileEnd, "\nfunc init() { _ = $.NoSite")
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Body != nil && !hasSmallStack(decl) {
				r.function(decl, decl.Name.Pos(), decl.Body, nil, -1)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if spec, ok := spec.(*ast.ValueSpec); ok && decl.Tok == token.VAR {
					r.globals(spec)
				}
			}
		}
	}
	r.insert(file.FileEnd, " }\n")
}

func hasSmallStack(decl *ast.FuncDecl) bool {
	return decl.Doc != nil && slices.ContainsFunc(decl.Doc.List, func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, "//go:nosplit") })
}

func (r *rewriter) globals(spec *ast.ValueSpec) {
	for _, name := range spec.Names {
		if name.Name != "_" {
			r.insert(token.Pos(r.Token.Base()+r.Token.Size()), "; $.Global(%q, &%s)", r.Package.Path()+"."+name.Name, name.Name)
		}
	}
	ast.Inspect(spec, func(n ast.Node) bool {
		literal, ok := n.(*ast.FuncLit)
		if ok {
			r.function(literal, literal.Pos(), literal.Body, nil, -1)
		}
		return !ok
	})
}
