// Package explain puts proofs, and the reasons why there is none, into words and source names.
package explain

import (
	"cmp"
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
	tb    *term.Table
	names map[*term.Term]string
	// exact holds the terms whose name means just them at that place.
	exact map[*term.Term]bool
	// worded holds the terms whose name was made up here.
	worded map[*term.Term]bool
	coded  map[*term.Term]bool
	roots  map[string]bool // the identifiers in scope there
}

// At returns the names that hold at l.
func At(sys *ts.System, l *ts.Location) Names {
	n := bound(sys, l.Shown)
	n.nameParts(l.Shown)
	// A variable of the source has several in the system, and only the latest bears its name.
	taken := map[string]bool{}
	for _, b := range l.Shown {
		taken[b.Name] = len(b.Terms) == 1 && slices.Contains(l.Vars, b.Terms[0])
	}
	for _, v := range slices.Backward(l.Vars) {
		name := cmp.Or(n.names[v], v.Name)
		if taken[name] && !n.exact[v] {
			n.names[v] = aside("the earlier " + name)
		}
		taken[name] = true
	}
	return n
}

// AtEntry returns the names that hold where the function starts.
func AtEntry(sys *ts.System) Names { return bound(sys, sys.Arguments) }

func bound(sys *ts.System, bindings []ts.Binding) Names {
	n := Names{tb: sys.Terms, names: map[*term.Term]string{}, coded: sys.Coded, exact: map[*term.Term]bool{}, worded: map[*term.Term]bool{}, roots: map[string]bool{}}
	maps.Copy(n.names, sys.Names)
	for _, b := range slices.Backward(bindings) {
		n.roots[b.Name] = true
		if len(b.Terms) == 1 && b.Terms[0].Op == term.OpVar {
			n.names[b.Terms[0]], n.exact[b.Terms[0]] = b.Name, true
		}
	}
	return n
}

// nameParts calls what the bindings hold by their names, if it has none from the source: the result of a call, say.
func (n Names) nameParts(bindings []ts.Binding) {
	for _, b := range bindings {
		for i, t := range b.Terms {
			if b.Origin == nil || t.IsConst() || t.Op == term.OpSum || n.names[t] != "" || t.Op == term.OpVar && n.isInScope(t.Name) {
				continue
			}
			if name := b.Origin.PartName(b.Name, i); isGo(name) {
				n.names[t], n.exact[t] = name, true
			}
		}
	}
}

// Text writes t for people: as Go where it can, and otherwise in words.
func (n Names) Text(t *term.Term) string { return n.literal(n.asInSource(t)) }

// literal writes just t. Where that parses as Go, it means the same.
func (n Names) literal(t *term.Term) string {
	term.Walk(func(t *term.Term) bool {
		if _, named := n.names[t]; named {
			return false
		}
		if name := n.nameOf(t); name != "" {
			n.names[t], n.worded[t] = name, true
			return false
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
		if !n.isInScope(n.literal(t)) || !n.numeric(t) {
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
		return ok && !(n.exact[t] && t.Op != term.OpVar)
	}, t)
	return ok
}

// isInScope reports whether text is a Go expression over names that are in scope.
func (n Names) isInScope(text string) bool {
	expr, err := parser.ParseExpr(text)
	return err == nil && n.inScope(expr)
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
	maxExtreme = 20  // subterms of a conditional term that is written out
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
