package program

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/spec/directive"
)

// A Marker stands for an event or for the start of a loop's round. One of Event and Loop is set.
type Marker struct {
	Pos   token.Pos
	Event string
	Loop  *Loop
}

// A Loop is a for statement, a range statement, or a label that a goto names or that has hints.
type Loop struct {
	Stmt  ast.Stmt
	Hints []Hint // in source order
}

// A Hint is an invariant or a lexicographic rank.
type Hint struct {
	Pos       token.Pos
	Text      string // the expressions, as written
	Claim     string // the claim that it is for, or "" for all
	Invariant *Expr
	Rank      []*Expr
}

// A marker is the call print(k), where the constant k is its position. No Go source can name the type of k.
var (
	markerType      = types.NewNamed(types.NewTypeName(token.NoPos, nil, "marker", nil), types.Typ[types.Int64], nil)
	markerSignature = types.NewSignatureType(nil, nil, nil, types.NewTuple(types.NewParam(token.NoPos, nil, "", markerType)), nil, false)
)

const markerName = "·marker"

// Marker returns the marker that call is, or nil for a real call.
func (p *Program) Marker(call *ssa.CallCommon) *Marker {
	if _, ok := call.Value.(*ssa.Builtin); !ok || len(call.Args) != 1 {
		return nil
	}
	if k, ok := call.Args[0].(*ssa.Const); ok && k.Type() == markerType {
		return p.markers[token.Pos(k.Int64())]
	}
	return nil
}

func isMarker(n ast.Node) bool {
	if stmt, ok := n.(*ast.ExprStmt); ok {
		if call, ok := stmt.X.(*ast.CallExpr); ok {
			id, ok := call.Fun.(*ast.Ident)
			return ok && id.Name == markerName
		}
	}
	return false
}

// markerCall registers m and returns its statement, as if the type checker had seen it.
func (p *Program) markerCall(info *types.Info, m *Marker) ast.Stmt {
	p.markers[m.Pos] = m
	fun := &ast.Ident{NamePos: m.Pos, Name: markerName}
	key := &ast.BasicLit{ValuePos: m.Pos, Kind: token.INT, Value: "0"}
	call := &ast.CallExpr{Fun: fun, Lparen: m.Pos, Args: []ast.Expr{key}, Rparen: m.Pos}
	info.Uses[fun] = types.Universe.Lookup("print")
	info.Types[fun] = types.TypeAndValue{Type: markerSignature}
	info.Types[key] = types.TypeAndValue{Type: markerType, Value: constant.MakeInt64(int64(m.Pos))}
	info.Types[call] = types.TypeAndValue{Type: types.NewTuple()}
	return &ast.ExprStmt{X: call}
}

// markEvents inserts the last event first, which leaves the indices of the others true.
func (p *Program) markEvents(info *types.Info, events []*directive.Event) {
	for _, e := range slices.Backward(events) {
		call := p.markerCall(info, &Marker{Pos: e.Pos, Event: e.Name})
		if e.Label != nil {
			e.Label.Stmt = sequence(call, e.Label.Stmt)
		} else {
			*e.List = slices.Insert(*e.List, e.Index, call)
		}
	}
}

// sequence joins two statements. Names are resolved by now, so the block hides none.
func sequence(marker, rest ast.Stmt) ast.Stmt {
	return &ast.BlockStmt{Lbrace: rest.Pos(), List: []ast.Stmt{marker, rest}, Rbrace: rest.End() - 1}
}

func (p *Program) markLoops(info *types.Info, file *ast.File, hints map[ast.Stmt][]Hint) {
	call := func(loop ast.Stmt) ast.Stmt {
		return p.markerCall(info, &Marker{Pos: loop.Pos(), Loop: &Loop{loop, hints[loop]}})
	}
	var labels []*ast.LabeledStmt
	targets := map[types.Object]bool{}
	breaks := map[types.Object][]*ast.Ident{}
	for n := range ast.Preorder(file) {
		switch n := n.(type) {
		case *ast.ForStmt:
			n.Body.List = slices.Insert(n.Body.List, 0, call(n))
		case *ast.RangeStmt:
			n.Body.List = slices.Insert(n.Body.List, 0, call(n))
		case *ast.LabeledStmt:
			labels = append(labels, n)
		case *ast.BranchStmt:
			if label := info.Uses[n.Label]; n.Tok == token.GOTO {
				targets[label] = true
			} else if label != nil {
				breaks[label] = append(breaks[label], n.Label)
			}
		}
	}
	for _, s := range labels {
		label := info.Defs[s.Label]
		switch s.Stmt.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			continue
		}
		if !targets[label] && len(hints[s]) == 0 {
			continue
		}
		if uses := breaks[label]; len(uses) > 0 {
			// A break needs its label right on the switch or select, so it gets one of its own.
			twin := &ast.LabeledStmt{Label: &ast.Ident{NamePos: s.Stmt.Pos(), Name: label.Name()}, Colon: s.Colon, Stmt: s.Stmt}
			info.Defs[twin.Label] = types.NewLabel(label.Pos(), label.Pkg(), label.Name())
			for _, use := range uses {
				info.Uses[use] = info.Defs[twin.Label]
			}
			s.Stmt = twin
		}
		s.Stmt = sequence(call(s), s.Stmt)
	}
}
