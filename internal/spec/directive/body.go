package directive

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// A spot is a place in a list of statements.
type spot struct {
	body   *ast.BlockStmt // of the innermost function
	list   *[]ast.Stmt
	index  int
	before token.Pos          // the end of the code that precedes the spot
	labels []*ast.LabeledStmt // those of (*list)[index] that precede the spot
	next   ast.Stmt           // what follows the spot, or nil
}

// locate finds the spot at pos in decl. It fails where no statement can stand.
func locate(decl ast.Decl, pos token.Pos) (at spot, ok bool) {
	enter := func(list *[]ast.Stmt, from, to token.Pos) {
		if from < pos && pos < to {
			at.list, at.before = list, from
		}
	}
	ast.Inspect(decl, func(n ast.Node) bool {
		if n == nil || pos < n.Pos() || n.End() <= pos {
			return false
		}
		switch n := n.(type) {
		case *ast.FuncDecl:
			at.body = n.Body
		case *ast.FuncLit:
			at.body = n.Body
		case *ast.BlockStmt:
			enter(&n.List, n.Lbrace, n.Rbrace)
			// A clause lasts until the next one, though its syntax ends with its last statement.
			for i, stmt := range n.List {
				end := n.Rbrace
				if i+1 < len(n.List) {
					end = n.List[i+1].Pos()
				}
				switch clause := stmt.(type) {
				case *ast.CaseClause:
					enter(&clause.Body, clause.Colon, end)
				case *ast.CommClause:
					enter(&clause.Body, clause.Colon, end)
				}
			}
		}
		if clauses := clausesOf(n); clauses != nil && clauses.Lbrace < pos && (len(clauses.List) == 0 || pos < clauses.List[0].Pos()) {
			at.list = nil // before the first case
			return false
		}
		return true
	})
	if at.list == nil {
		return at, false
	}
	for _, stmt := range *at.list {
		if pos < stmt.End() {
			at.next = stmt
			break
		}
		at.index, at.before = at.index+1, stmt.End()
	}
	for at.next != nil && at.next.Pos() < pos {
		label, isLabel := at.next.(*ast.LabeledStmt)
		if !isLabel || pos < label.Colon {
			return at, false
		}
		at.labels, at.before, at.next = append(at.labels, label), label.Colon, label.Stmt
	}
	return at, true
}

func clausesOf(n ast.Node) *ast.BlockStmt {
	switch n := n.(type) {
	case *ast.SwitchStmt:
		return n.Body
	case *ast.TypeSwitchStmt:
		return n.Body
	case *ast.SelectStmt:
		return n.Body
	}
	return nil
}

// bodyDirective reads an event or a hint that stands inside decl.
func (s *scanner) bodyDirective(decl ast.Decl, l line) {
	fn, _ := decl.(*ast.FuncDecl)
	switch at, ok := locate(decl, l.pos); {
	case !ok:
		s.misplaced(l, "")
	case l.name == "event":
		s.event(fn, at, l)
	default:
		s.hint(fn, at, l)
	}
}

func (s *scanner) event(fn *ast.FuncDecl, at spot, l line) {
	name := l.rest.Text
	switch {
	case name == "":
		s.errorf(l.pos, "//fair:event needs a name")
		return
	case len(l.rest.fields()) > 1:
		s.errorf(l.rest.fields()[1].Pos, "//fair:event takes one name; a remark begins with //")
		return
	case !ltl.ValidEventName(name):
		s.errorf(l.rest.Pos, "%q cannot name an event: a name is an identifier that has no meaning of its own in formulas", name)
		return
	}
	e := &Event{Name: name, Pos: l.pos, Func: fn, List: at.list, Index: at.index}
	// Only a goto can tell an event after a label from one before it.
	if slices.ContainsFunc(at.labels, func(label *ast.LabeledStmt) bool { return jumpsTo(at.body, label, token.GOTO) }) {
		e.Label = at.labels[len(at.labels)-1]
		if jumpsTo(at.body, e.Label, token.BREAK, token.CONTINUE) {
			s.errorf(l.pos, "an event cannot come between the label %s and the statement that break or continue names by it", e.Label.Label.Name)
			return
		}
	}
	if jump := lastJump((*at.list)[:at.index]); jump != "" && e.Label == nil {
		s.warnf(l.pos, "the event %s never fires here, after a %s statement; put it on a line above", name, jump)
	}
	s.file.Events = append(s.file.Events, e)
}

// jumpsTo reports whether a statement of one of the kinds names label in the function with this body.
func jumpsTo(body *ast.BlockStmt, label *ast.LabeledStmt, kinds ...token.Token) (found bool) {
	ast.Inspect(body, func(n ast.Node) bool {
		if b, ok := n.(*ast.BranchStmt); ok && b.Label != nil && b.Label.Name == label.Label.Name && slices.Contains(kinds, b.Tok) {
			found = true
		}
		_, nested := n.(*ast.FuncLit)
		return !nested
	})
	return found
}

// lastJump returns the keyword of the last statement, if control never passes it.
func lastJump(stmts []ast.Stmt) string {
	if len(stmts) == 0 {
		return ""
	}
	switch last := stmts[len(stmts)-1].(type) {
	case *ast.ReturnStmt:
		return "return"
	case *ast.BranchStmt:
		return last.Tok.String()
	}
	return ""
}

// hintTarget returns the loop or label that a hint above stmt is for, or nil.
func hintTarget(stmt ast.Stmt) ast.Stmt {
	switch stmt := stmt.(type) {
	case *ast.ForStmt, *ast.RangeStmt:
		return stmt
	case *ast.LabeledStmt:
		if _, isLabel := stmt.Stmt.(*ast.LabeledStmt); !isLabel && hintTarget(stmt.Stmt) != nil {
			return stmt.Stmt
		}
		return stmt
	}
	return nil
}

func (s *scanner) hint(fn *ast.FuncDecl, at spot, l line) {
	target := hintTarget(at.next)
	// A hint that trails other code may be meant for the loop around it.
	if target == nil || s.lineOf(at.before) == s.lineOf(l.pos) && len(at.labels) == 0 {
		s.misplaced(l, "")
		return
	}
	claim, text := l.rest.cutName()
	hint := Hint{Claim: claim, Pos: l.pos}
	loop := s.file.Loops[target]
	if loop == nil {
		loop = &Loop{Stmt: target, Func: fn}
	}
	if l.name == "invariant" {
		e, ok := s.expr(text)
		if !ok {
			return
		}
		hint.Exprs = []Expr{e}
		loop.Invariants = append(loop.Invariants, hint)
	} else {
		var ok bool
		if hint.Exprs, ok = s.rank(text); !ok {
			return
		}
		if slices.ContainsFunc(loop.Decreases, func(other Hint) bool { return other.Claim == claim }) {
			s.errorf(l.pos, "a loop can have only one //fair:decreases for each claim; write the components of a lexicographic rank on one line, as in //fair:decreases a, b")
			return
		}
		loop.Decreases = append(loop.Decreases, hint)
	}
	s.file.Loops[target] = loop
}
