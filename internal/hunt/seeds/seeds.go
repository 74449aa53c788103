// Package seeds collects what a hunt's inputs start from: the constants of the code, and the texts of its tests.
package seeds

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/tools/go/ssa"
)

const (
	longestWord   = 40
	longestSample = 4096
	mostWords     = 4000
	mostSamples   = 6000
	mostFiles     = 2000 // of one package's test data
	mostRead      = 1 << 18
)

// A Set holds seeds, each once.
type Set struct {
	Words, Samples [][]byte
	Numbers        []uint64

	texts   map[string]bool
	numbers map[uint64]bool
}

// Collect returns the constants of the functions, and the samples of the packages in the folders.
// What cannot be read is left out, since no seed is needed.
func Collect(funcs []*ssa.Function, folders []string) *Set {
	s := &Set{texts: map[string]bool{}, numbers: map[uint64]bool{}}
	for _, fn := range funcs {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				s.constants(instr)
			}
		}
	}
	clear(s.texts)
	for _, folder := range folders {
		tests, _ := fs.Glob(os.DirFS(folder), "*_test.go")
		for _, test := range tests {
			s.literals(filepath.Join(folder, test))
		}
		s.data(folder)
	}
	s.Words, s.Samples = some(s.Words, mostWords), some(s.Samples, mostSamples)
	return s
}

func some(texts [][]byte, most int) [][]byte {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(texts), func(i, j int) { texts[i], texts[j] = texts[j], texts[i] })
	return texts[:min(len(texts), most)]
}

func (s *Set) add(list *[][]byte, text []byte) {
	if text = text[:min(len(text), longestSample)]; len(text) > 0 && !s.texts[string(text)] {
		s.texts[string(text)], *list = true, append(*list, text)
	}
}

func (s *Set) constants(instr ssa.Instruction) {
	for _, operand := range instr.Operands(nil) {
		c, ok := (*operand).(*ssa.Const)
		if !ok || c.Value == nil {
			continue
		}
		switch c.Value.Kind() {
		case constant.String:
			// One with many words is a message.
			if text := constant.StringVal(c.Value); len(text) <= longestWord && strings.Count(text, " ") < 3 {
				s.add(&s.Words, []byte(text))
			}
		case constant.Int:
			n, exact := constant.Uint64Val(c.Value)
			if _, compared := instr.(*ssa.BinOp); exact && compared && !s.numbers[n] {
				s.numbers[n], s.Numbers = true, append(s.Numbers, n)
			}
		}
	}
}

// literals takes the strings and the lists of bytes in a test file.
func (s *Set) literals(name string) {
	file, _ := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
	if file == nil {
		return
	}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ImportSpec:
			return false
		case *ast.CallExpr:
			method, ok := n.Fun.(*ast.SelectorExpr)
			return !ok || !slices.Contains([]string{"Error", "Errorf", "Fatal", "Fatalf", "Log", "Logf", "Skip"}, method.Sel.Name)
		case ast.Expr:
			text, ok := textOf(n)
			if s.add(&s.Samples, text); len(text) >= 8 {
				if decoded, err := hex.DecodeString(strings.Join(strings.Fields(string(text)), "")); err == nil {
					s.add(&s.Samples, decoded)
				}
			}
			return !ok
		}
		return true
	})
}

func textOf(expr ast.Expr) (text []byte, ok bool) {
	switch expr := expr.(type) {
	case *ast.BasicLit:
		unquoted, err := strconv.Unquote(expr.Value)
		return []byte(unquoted), err == nil
	case *ast.BinaryExpr:
		// The right side first, or a long sum would take quadratic time.
		if right, ok := textOf(expr.Y); ok && expr.Op == token.ADD {
			left, ok := textOf(expr.X)
			return append(left, right...), ok
		}
	case *ast.CompositeLit:
		for _, element := range expr.Elts {
			literal, ok := element.(*ast.BasicLit)
			if !ok || literal.Kind != token.INT && literal.Kind != token.CHAR {
				return nil, false
			}
			n, _ := constant.Uint64Val(constant.MakeFromLiteral(literal.Value, literal.Kind, 0))
			text = append(text, byte(n))
		}
		return text, len(text) > 0
	}
	return nil, false
}

// data takes the files in and beside a package that may be test data, the smallest first.
func (s *Set) data(folder string) {
	type file struct {
		name string
		size int64
	}
	var files []file
	visit := func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return nil
		}
		rel, _ := filepath.Rel(folder, name)
		if entry.IsDir() && name != folder && !isDataFolder(rel) || len(files) >= mostFiles {
			return fs.SkipDir
		}
		if info, err := entry.Info(); err == nil && entry.Type().IsRegular() && (isDataFolder(filepath.Dir(rel)) || isSample(entry.Name())) {
			files = append(files, file{name, info.Size()})
		}
		return nil
	}
	_ = filepath.WalkDir(folder, visit)
	_ = filepath.WalkDir(filepath.Join(folder, "..", "testdata"), visit)
	slices.SortStableFunc(files, func(a, b file) int { return cmp.Compare(a.size, b.size) })
	for _, f := range files {
		if len(s.Samples) < 8*mostSamples {
			s.file(f.name)
		}
	}
}

func isDataFolder(rel string) bool {
	rel = strings.ToLower(rel)
	return slices.ContainsFunc([]string{"test", "fixture", "corpus", "sample"}, func(word string) bool { return strings.Contains(rel, word) })
}

// isSample reports whether a file that lies among the source may be an input. Others might hold secrets, which a report would show.
func isSample(name string) bool {
	return isDataFolder(name) && filepath.Ext(name) != ".go" || strings.HasPrefix(name, "example") && filepath.Ext(name) != ".go"
}

func (s *Set) file(name string) {
	f, err := os.Open(name)
	if err != nil {
		return
	}
	defer f.Close()
	data, _ := io.ReadAll(io.LimitReader(f, mostRead))
	if rest, ok := bytes.CutPrefix(data, []byte("go test fuzz v1\n")); ok {
		for line := range strings.Lines(string(rest)) {
			_, argument, _ := strings.Cut(line, "(")
			text, _ := strconv.Unquote(strings.TrimSuffix(strings.TrimSpace(argument), ")"))
			s.add(&s.Samples, []byte(text))
		}
		return
	}
	s.add(&s.Samples, bytes.Clone(data[:min(len(data), longestSample)]))
	if len(data) < longestSample/8 || !utf8.Valid(data[:len(data)/2]) && bytes.IndexByte(data, 0) >= 0 {
		return
	}
	// A long text file is often many cases, a paragraph each.
	for paragraph := range bytes.SplitSeq(data, []byte("\n\n")) {
		s.add(&s.Samples, paragraph[:min(len(paragraph), longestSample/8)])
	}
}
