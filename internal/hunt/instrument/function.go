package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"strings"
)

// A function is one that is being instrumented.
type function struct {
	*rewriter
	outermost *declaration
	region    int
	counters  int                          // the edit that declares the counters of its loops
	branches  map[string][]*ast.BranchStmt // by label
	direct    map[ast.Stmt]bool            // labelled loops, whose counters are reset at the label
}

func (r *rewriter) function(syntax ast.Node, pos token.Pos, body *ast.BlockStmt, outermost *declaration, parent int) {
	id := len(r.Regions)
	if outermost == nil {
		outermost = newDeclaration(syntax, id)
	}
	f := &function{rewriter: r, outermost: outermost, region: id, branches: map[string][]*ast.BranchStmt{}, direct: map[ast.Stmt]bool{}}
	r.funcs[syntax.Pos()] = f.open(Func, pos, body.Lbrace, body.End(), parent)
	ast.Inspect(body, func(n ast.Node) bool {
		if branch, ok := n.(*ast.BranchStmt); ok && branch.Label != nil {
			f.branches[branch.Label.Name] = append(f.branches[branch.Label.Name], branch)
		}
		_, literal := n.(*ast.FuncLit)
		return !literal
	})
	top := body.Lbrace + 1
	f.counters = r.insert(top, "")
	if condition := r.Requires[syntax.Pos()]; condition != "" {
		r.insert(top, "if !(%s) { $.Prune() }; ", condition)
	}
	if r.Recursive[syntax.Pos()] {
		r.Regions[id].Kind = RecursiveFunc
		if outermost.generic {
			r.Regions[id].Doubt = "its type arguments may differ from call to call"
		}
		r.insert(top, "if $.Enter(%d) { $.State(%s); defer $.Leave(%[1]d) }; ", id, f.variables(top, body))
	}
	f.mark(top, id)
	f.statements(body.List, id)
}

func (f *function) open(kind Kind, pos, start, end token.Pos, parent int) int {
	f.Regions = append(f.Regions, Region{Kind: kind, Pos: pos, Start: start, End: end, Parent: parent, Func: f.region, Decl: f.outermost.region})
	return len(f.Regions) - 1
}

func (f *function) mark(pos token.Pos, region int) { f.insert(pos, " $.Ran[%d] = true; ", region) }

// block instruments statements that run after the brace or colon at start.
func (f *function) block(start, end token.Pos, list []ast.Stmt, parent int) {
	pos := start
	if len(list) > 0 {
		pos = list[0].Pos()
	}
	id := f.open(Block, pos, start, end, parent)
	f.mark(start+1, id)
	f.statements(list, id)
}

func (f *function) statements(list []ast.Stmt, region int) {
	for _, stmt := range list {
		for label, ok := stmt.(*ast.LabeledStmt); ok; label, ok = stmt.(*ast.LabeledStmt) {
			f.label(label, list, region)
			stmt = label.Stmt
		}
		f.nodes(region, stmt)
	}
}

func (f *function) nodes(region int, nodes ...ast.Node) {
	for _, n := range nodes {
		if n != nil {
			ast.Inspect(n, func(n ast.Node) bool { return f.node(n, region) })
		}
	}
}

// node reports whether the children of n are still to be done.
func (f *function) node(n ast.Node, region int) bool {
	switch n := n.(type) {
	case *ast.FuncLit:
		f.function(n, n.Pos(), n.Body, f.outermost, region)
	case *ast.BlockStmt:
		f.statements(n.List, region)
	case *ast.IfStmt:
		f.nodes(region, n.Init, n.Cond)
		f.block(n.Body.Lbrace, n.Body.End(), n.Body.List, region)
		if other, ok := n.Else.(*ast.BlockStmt); ok {
			f.block(other.Lbrace, other.End(), other.List, region)
		} else {
			f.nodes(region, n.Else)
		}
	case *ast.CaseClause:
		for _, expr := range n.List {
			f.nodes(region, expr)
		}
		f.block(n.Colon, n.End(), n.Body, region)
	case *ast.CommClause:
		f.nodes(region, n.Comm)
		f.block(n.Colon, n.End(), n.Body, region)
	case *ast.RangeStmt:
		f.nodes(region, n.Key, n.Value, n.X)
		f.insert(n.Body.Lbrace+1, " $.Tick();")
		f.block(n.Body.Lbrace, n.End(), n.Body.List, region)
	case *ast.ForStmt:
		f.loop(n, region)
	case *ast.CallExpr:
		f.guardSizes(n)
		return true
	default:
		return true
	}
	return false
}

// counter returns the variable that counts the rounds of the loop at pos.
func (f *function) counter(pos token.Pos) string {
	name := fmt.Sprintf("%s%d", probe, f.Token.Offset(pos))
	// It is declared first of all, where no goto can jump over it.
	if declaration := " var " + name + " " + probe + ".Loop; "; !strings.Contains(f.edits[f.counters].text, declaration) {
		f.edits[f.counters].text += declaration
	}
	return name
}

func (f *function) loop(n *ast.ForStmt, parent int) {
	if !f.direct[n] {
		f.insert(n.Pos(), "%s.Reset(); ", f.counter(n.Pos()))
	}
	f.nodes(parent, n.Init)
	start := n.For + 1
	if n.Init != nil {
		start = n.Init.End()
	}
	id := f.open(Loop, n.Pos(), start, n.End(), parent)
	top := n.Body.Lbrace + 1
	f.insert(top, " if %s.Round(%d) { $.State(%s) };", f.counter(n.Pos()), id, f.variables(top, n.Cond, n.Post, n.Body))
	f.mark(top, id)
	f.nodes(id, n.Cond, n.Post)
	f.statements(n.Body.List, id)
}

// label makes a loop of a label that a later goto names. A stay in it lasts for as long as the run is in its block.
func (f *function) label(n *ast.LabeledStmt, block []ast.Stmt, region int) {
	var jumped, backward bool
	var breaks []*ast.BranchStmt
	for _, branch := range f.branches[n.Label.Name] {
		if branch.Tok != token.GOTO {
			breaks = append(breaks, branch)
			continue
		}
		jumped, backward = true, backward || branch.Pos() > n.Pos()
	}
	if backward {
		id := f.open(Loop, n.Pos(), n.Pos(), n.Pos(), region)
		var nodes []ast.Node
		for _, stmt := range block {
			nodes = append(nodes, stmt)
		}
		if f.hides(block[0].Pos(), n.Pos(), nodes) {
			f.Regions[id].Doubt = "one of its variables is hidden by another of the same name"
		}
		f.insert(block[0].Pos(), "%s.Reset(); ", f.counter(n.Pos()))
		f.insert(n.Colon+1, " if %s.Round(%d) { $.State(%s) };", f.counter(n.Pos()), id, f.variables(n.Pos(), nodes...))
		f.mark(n.Colon+1, id)
		f.mark(n.Colon+1, region)
	}
	loop, isLoop := n.Stmt.(*ast.ForStmt)
	if isLoop {
		f.direct[loop] = true
		at := n.Pos()
		if jumped {
			at = n.Colon + 1
		}
		f.insert(at, " %s.Reset(); ", f.counter(loop.Pos()))
	}
	// A break needs its label right on the statement, so it gets one of its own.
	if len(breaks) > 0 && (backward || jumped && isLoop) {
		f.insert(n.Colon+1, " $%s:", n.Label.Name)
		for _, branch := range breaks {
			f.insert(branch.Label.Pos(), "$")
		}
	}
}

// guardSizes has the sizes in a call of make checked.
func (f *function) guardSizes(call *ast.CallExpr) {
	if name, ok := call.Fun.(*ast.Ident); !ok || name.Name != "make" || f.lookUp("make", name.Pos()).Pkg() != nil {
		return
	}
	for _, size := range call.Args[1:] {
		if f.variables(size.Pos(), size) != "" {
			f.insert(size.Pos(), "$.Size($.Int(")
			f.insert(size.End(), "))")
		}
	}
}
