// Package explain puts proofs, and the reasons why there is none, into words and source names.
package explain

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Names writes terms as they would be written at one place in the source.
type Names struct {
	names map[*term.Term]string
	// exact holds the terms whose name means just them at that place.
	exact map[*term.Term]bool
	roots map[string]bool // the identifiers in scope there
}

// At returns the names that hold at l.
func At(sys *ts.System, l *ts.Location) Names {
	n := bound(sys, l.Shown)
	// Another variable may bear a name that means something else here.
	for _, v := range l.Vars {
		name, ok := n.names[v]
		if !ok {
			name = v.Name
		}
		if !n.exact[v] && slices.ContainsFunc(l.Shown, func(b ts.Binding) bool { return b.Name == name && b.Show == nil }) {
			n.names[v] = "old(" + name + ")"
		}
	}
	return n
}

// AtEntry returns the names that hold where the function starts.
func AtEntry(sys *ts.System) Names { return bound(sys, sys.Arguments) }

func bound(sys *ts.System, bindings []ts.Binding) Names {
	n := Names{names: map[*term.Term]string{}, exact: map[*term.Term]bool{}, roots: map[string]bool{}}
	maps.Copy(n.names, sys.Names)
	for _, b := range slices.Backward(bindings) {
		n.roots[b.Name] = true
		if b.Show == nil && len(b.Terms) > 0 && (b.Terms[0].Op == term.OpVar || b.Terms[0].Op == term.OpSelect) {
			n.names[b.Terms[0]], n.exact[b.Terms[0]] = b.Name, true
		}
	}
	return n
}

// Text writes t.
func (n Names) Text(t *term.Term) string { return term.Format(t, n.names) }

// List writes terms with commas between them.
func (n Names) List(terms []*term.Term) string {
	texts := make([]string, len(terms))
	for i, t := range terms {
		texts[i] = n.Text(t)
	}
	return strings.Join(texts, ", ")
}

// Writable reports whether the text of each of the terms is a Go expression over names that are in scope.
func (n Names) Writable(terms ...*term.Term) bool {
	for _, t := range terms {
		expr, err := parser.ParseExpr(n.Text(t))
		if err != nil || !n.inScope(expr) {
			return false
		}
	}
	return true
}

func (n Names) inScope(expr ast.Expr) bool {
	ok := true
	ast.Inspect(expr, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			ok = ok && n.inScope(node.X)
			return false
		case *ast.Ident:
			ok = ok && (n.roots[node.Name] || slices.Contains([]string{"len", "cap", "min", "max", "true", "false"}, node.Name))
		}
		return ok
	})
	return ok
}

// maxValues bounds the values that are shown of one state.
const maxValues = 8

// values writes what the variables and elements in terms are in a state, if the source has a name for them.
func (n Names) values(state func(*term.Term) *term.Term, terms ...*term.Term) string {
	if state == nil {
		return ""
	}
	var texts []string
	term.Walk(func(t *term.Term) bool {
		if t.Op != term.OpVar && t.Op != term.OpSelect {
			return true
		}
		name := n.Text(t) + " = "
		known := slices.ContainsFunc(texts, func(text string) bool { return strings.HasPrefix(text, name) })
		if value := state(t); value.IsConst() && len(texts) < maxValues && !known && n.Writable(t) {
			texts = append(texts, name+value.String())
		}
		return false
	}, terms...)
	return strings.Join(texts, ", ")
}

// Place writes a position briefly.
func Place(pos token.Position) string {
	if !pos.IsValid() {
		return "the end"
	}
	return fmt.Sprintf("%s:%d", filepath.Base(pos.Filename), pos.Line)
}
