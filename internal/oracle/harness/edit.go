package harness

import (
	"cmp"
	"go/ast"
	"go/token"
	"os"
	"slices"
	"strings"
	"testing"
)

// A Source is a file's syntax with its text. Oracles change the text, so that comments stay where they are.
type Source struct {
	*ast.File
	Path, Text string
}

// ReadSource reads the text of a parsed file.
func ReadSource(t *testing.T, fset *token.FileSet, file *ast.File) *Source {
	path := fset.File(file.FileStart).Name()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return &Source{file, path, string(text)}
}

// An Edit replaces the text between two positions.
type Edit struct {
	Pos, End token.Pos
	Text     string
}

// Replace returns the edit that puts text in place of a node.
func Replace(n ast.Node, text string) Edit { return Edit{n.Pos(), n.End(), text} }

// Insert returns the edit that puts text at a position.
func Insert(at token.Pos, text string) Edit { return Edit{at, at, text} }

// Of returns the text of a node, with edits that lie in it and do not overlap.
func (s *Source) Of(n ast.Node, edits ...Edit) string { return s.between(n.Pos(), n.End(), edits) }

// With returns the whole text, with edits that do not overlap.
func (s *Source) With(edits ...Edit) string { return s.between(s.FileStart, s.FileEnd, edits) }

func (s *Source) between(pos, end token.Pos, edits []Edit) string {
	var text strings.Builder
	inOrder := func(a, b Edit) int { return cmp.Or(cmp.Compare(a.Pos, b.Pos), cmp.Compare(a.End, b.End)) }
	for _, e := range slices.SortedStableFunc(slices.Values(edits), inOrder) {
		text.WriteString(s.Text[pos-s.FileStart:e.Pos-s.FileStart] + e.Text)
		pos = e.End
	}
	return text.String() + s.Text[pos-s.FileStart:end-s.FileStart]
}
