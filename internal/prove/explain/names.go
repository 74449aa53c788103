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

	"github.com/fairprove/fairprove/internal/prove/graph"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Names writes terms as they would be written at one place in the source.
type Names struct {
	tb    *term.Table
	names map[*term.Term]string
	// exact holds the terms whose name means just them at that place.
	exact map[*term.Term]bool
	coded map[*term.Term]bool
	roots map[string]bool // the identifiers in scope there
}

// At returns the names that hold at l.
func At(sys *ts.System, l *ts.Location) Names {
	n := bound(sys, l.Shown)
	// A variable of the source has several in the system, and only the latest bears its name.
	taken := map[string]bool{}
	for _, b := range l.Shown {
		taken[b.Name] = len(b.Terms) == 1 && slices.Contains(l.Vars, b.Terms[0])
	}
	for _, v := range slices.Backward(l.Vars) {
		name := n.Text(v)
		if taken[name] && !n.exact[v] {
			n.names[v] = "earlier " + name
		}
		taken[name] = true
	}
	return n
}

// AtEntry returns the names that hold where the function starts.
func AtEntry(sys *ts.System) Names { return bound(sys, sys.Arguments) }

func bound(sys *ts.System, bindings []ts.Binding) Names {
	n := Names{tb: sys.Terms, names: map[*term.Term]string{}, coded: sys.Coded, exact: map[*term.Term]bool{}, roots: map[string]bool{}}
	maps.Copy(n.names, sys.Names)
	for _, b := range slices.Backward(bindings) {
		n.roots[b.Name] = true
		if len(b.Terms) == 1 && b.Terms[0].Op == term.OpVar {
			n.names[b.Terms[0]], n.exact[b.Terms[0]] = b.Name, true
		}
	}
	return n
}

// Text writes t.
func (n Names) Text(t *term.Term) string {
	term.Walk(func(t *term.Term) bool {
		_, named := n.names[t]
		switch {
		case named || n.names == nil:
			return false
		case t.Op == term.OpLe && t.Args[0].Op == term.OpMod:
			n.names[t] = n.Text(t.Args[0]) + " == 0"
		case t.Op == term.OpIte && t.Sort == term.Int && graph.Small(t, maxExtreme):
			n.nameExtreme(t)
		}
		return true
	}, t)
	text := term.Format(t, n.names)
	if t.Op == term.OpSum && t.Value.Sign() > 0 && strings.HasPrefix(text, "-") {
		text = t.Value.String() + " - " + strings.TrimSuffix(text[1:], " + "+t.Value.String())
	}
	if len(text) > maxText {
		return strings.ToValidUTF8(text[:maxText], "") + "…"
	}
	return text
}

// nameExtreme has t written with min or max if it is one.
func (n Names) nameExtreme(t *term.Term) {
	x, y := t.Args[1], t.Args[2]
	switch t.Args[0] {
	case n.tb.Le(x, y), n.tb.Lt(x, y):
		n.names[t] = "min(" + n.Text(x) + ", " + n.Text(y) + ")"
	case n.tb.Ge(x, y), n.tb.Gt(x, y):
		n.names[t] = "max(" + n.Text(x) + ", " + n.Text(y) + ")"
	}
}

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
		if err != nil || !n.inScope(expr) || !n.numeric(t) {
			return false
		}
	}
	return true
}

// numeric reports whether t computes with Go's numbers only. Two pointers may be compared.
func (n Names) numeric(t *term.Term) bool {
	ok := true
	term.Walk(func(t *term.Term) bool {
		switch t.Op {
		case term.OpEq:
			l := t.Args[0].Linear()
			return len(l.Atoms) != 2 || l.Const.Sign() != 0 || l.Coefs[0].CmpAbs(l.Coefs[1]) != 0 || l.Coefs[0].Sign() == l.Coefs[1].Sign() ||
				slices.ContainsFunc(l.Atoms, func(a *term.Term) bool { return !n.coded[a] || !a.Range.NonNegative() || a.Range.Hi != nil })
		case term.OpSelect:
			ok = ok && n.names[t] != "" && !n.coded[t.Args[0]]
			return false
		}
		ok = ok && !n.coded[t]
		return ok
	}, t)
	return ok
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

// Limits on what is shown.
const (
	maxValues  = 8   // of one state
	maxExtreme = 20  // subterms of what is written with min or max
	maxText    = 300 // bytes of one term
)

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
