package convention

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/concurrent"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/extract/stdlib"
	"github.com/fairprove/fairprove/internal/spec/directive"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// stops returns a question for each thing on which f means to stop, and the directives that ask the same.
func (x *Finder) stops(f *program.Func) (questions []Question, pins []string) {
	var asked []string
	ask := func(channel string, delivery concurrent.Delivery) {
		if !slices.Contains(asked, channel) && x.canName(f, ltl.Closed, channel) {
			asked = append(asked, channel)
			formula := directive.StopsFormula(ltl.Atom{Kind: ltl.Closed, Arg: channel})
			questions = append(questions, Question{Formula: formula, Conventions: concurrent.Conventions{Delivery: delivery}})
			pins = append(pins, "//fair:stops "+strings.TrimSuffix(channel, ".Done()"))
		}
	}
	if ctx := x.watchedContext(f); ctx != "" {
		ask(ctx+".Done()", concurrent.FinalSends)
	}
	loop := mainLoop(f.Decl.Body, func(e ast.Expr) bool { return x.canName(f, ltl.Closed, types.ExprString(e)) })
	if loop == nil {
		return questions, pins
	}
	for _, exit := range exitsOf(loop) {
		ask(types.ExprString(exit.channel), exit.delivery)
	}
	if hasTimeLimit(loop) {
		exits := ltl.Eventually(ltl.Prop(ltl.Atom{Kind: ltl.Exited}))
		questions = append(questions, Question{Formula: exits, Conventions: concurrent.Conventions{Delivery: concurrent.AllSends}})
	}
	return questions, pins
}

// canName reports whether an atom of f can have the argument text, which must be a path from a parameter or a package variable.
func (x *Finder) canName(f *program.Func, kind ltl.AtomKind, text string) bool {
	path := strings.Split(strings.TrimSuffix(text, ".Done()"), ".")
	isParameter := slices.ContainsFunc(f.SSA.Params, func(p *ssa.Parameter) bool { return p.Name() == path[0] })
	if slices.ContainsFunc(path, func(name string) bool { return !token.IsIdentifier(name) }) || !isParameter && f.SSA.Pkg.Var(path[0]) == nil {
		return false
	}
	e, err := x.program.AtomExpr(f, ltl.Atom{Kind: kind, Arg: text})
	if err != nil || e == nil || e.Inner {
		return false
	}
	channel, ok := e.Info.TypeOf(e.Syntax).Underlying().(*types.Chan)
	return !ok || channel.Dir() != types.SendOnly && !stdlib.IsNamed(channel.Elem(), "time", "Time")
}

func isContext(p *ssa.Parameter) bool { return stdlib.IsNamed(p.Type(), "context", "Context") }

// watchedContext names the one context parameter of f, if f or a function that it hands a context looks at one.
func (x *Finder) watchedContext(f *program.Func) string {
	contexts := slices.DeleteFunc(slices.Clone(f.SSA.Params), func(p *ssa.Parameter) bool { return !isContext(p) })
	if len(contexts) != 1 || !mentions(f.Decl.Body, contexts[0].Name()) {
		return ""
	}
	reached := x.reachedFrom(f.SSA, func(callee *ssa.Function) bool {
		return x.program.Build(callee) && slices.ContainsFunc(callee.Params, isContext)
	})
	if !slices.ContainsFunc(reached, func(h *habits) bool { return h.deeds&looksAtContext != 0 }) {
		return ""
	}
	return contexts[0].Name()
}

func mentions(body ast.Node, name string) bool {
	for n := range ast.Preorder(body) {
		if id, ok := n.(*ast.Ident); ok && id.Name == name {
			return true
		}
	}
	return false
}

// ownNodes lists the nodes of root that are in no function literal.
func ownNodes(root ast.Node) (all []ast.Node) {
	ast.Inspect(root, func(n ast.Node) bool {
		_, isLiteral := n.(*ast.FuncLit)
		if n != nil && !isLiteral {
			all = append(all, n)
		}
		return !isLiteral
	})
	return all
}

// mainLoop returns the loop of body that receives, if there is just one, and no other may go on for ever.
// Otherwise a channel may end only a phase of the function.
func mainLoop(body *ast.BlockStmt, isChannel func(ast.Expr) bool) (found ast.Stmt) {
	for _, n := range ownNodes(body) {
		if found != nil && n.End() <= found.End() {
			continue
		}
		switch n := n.(type) {
		case *ast.ForStmt:
			if n.Post != nil && n.Cond != nil && !slices.ContainsFunc(ownNodes(n), isReceive) {
				continue
			}
			if found != nil {
				return nil
			}
			found = n
		case *ast.RangeStmt:
			if !isChannel(n.X) {
				continue
			}
			if found != nil {
				return nil
			}
			found = n
		case *ast.SelectStmt:
			if found != nil {
				return nil
			}
		}
	}
	return found
}

func isReceive(n ast.Node) bool {
	receive, ok := n.(*ast.UnaryExpr)
	return ok && receive.Op == token.ARROW
}

// An exit is a channel on whose close a loop is left.
type exit struct {
	channel ast.Expr
	// delivery is AllSends if it carries values, since the function first has to pass on those that are left.
	delivery concurrent.Delivery
}

func exitsOf(loop ast.Stmt) (exits []exit) {
	if over, ok := loop.(*ast.RangeStmt); ok {
		exits = append(exits, exit{over.X, concurrent.AllSends})
	}
	for _, n := range ownNodes(loop) {
		var list []ast.Stmt
		switch n := n.(type) {
		case *ast.CommClause:
			if signal, ok := n.Comm.(*ast.ExprStmt); ok && isReceive(signal.X) && leaves(n.Body) {
				exits = append(exits, exit{signal.X.(*ast.UnaryExpr).X, concurrent.FinalSends})
			}
			list = append([]ast.Stmt{n.Comm}, n.Body...)
		case *ast.BlockStmt:
			list = n.List
		}
		for i := 1; i < len(list); i++ {
			if channel := leftOnClose(list[i-1], list[i]); channel != nil {
				exits = append(exits, exit{channel, concurrent.AllSends})
			}
		}
	}
	return exits
}

// leftOnClose returns c if the statements are `v, ok := <-c` and `if !ok { ... return }`.
func leftOnClose(first, second ast.Stmt) ast.Expr {
	receive, ok := first.(*ast.AssignStmt)
	test, isIf := second.(*ast.IfStmt)
	if ok && isIf && len(receive.Lhs) == 2 && isReceive(receive.Rhs[0]) && leaves(test.Body.List) &&
		types.ExprString(test.Cond) == "!"+types.ExprString(receive.Lhs[1]) {
		return receive.Rhs[0].(*ast.UnaryExpr).X
	}
	return nil
}

// leaves reports whether the statements end in a return or a break. One that leaves only its select was still meant for the loop.
func leaves(list []ast.Stmt) bool {
	if len(list) == 0 {
		return false
	}
	jump, isJump := list[len(list)-1].(*ast.BranchStmt)
	_, returns := list[len(list)-1].(*ast.ReturnStmt)
	return returns || isJump && jump.Tok == token.BREAK
}

// hasTimeLimit reports whether loop polls until time.After fires. With a case on any other channel, that could be a limit on silence.
func hasTimeLimit(loop ast.Stmt) bool {
	return slices.ContainsFunc(ownNodes(loop), func(n ast.Node) bool {
		choice, ok := n.(*ast.SelectStmt)
		if !ok {
			return false
		}
		limits, polls := false, false
		for _, stmt := range choice.Body.List {
			clause, channel := stmt.(*ast.CommClause), ""
			if signal, ok := clause.Comm.(*ast.ExprStmt); ok {
				channel = types.ExprString(signal.X)
			}
			switch after := strings.HasPrefix(channel, "<-time.After("); {
			case after && leaves(clause.Body):
				limits = true
			case after || clause.Comm == nil || strings.HasSuffix(channel, ".C") || strings.HasPrefix(channel, "<-time.Tick("):
				polls = true
			case !leaves(clause.Body):
				return false
			}
		}
		return limits && polls
	})
}

// restPins gives a directive for the channels that f itself receives from, as far as a formula can name them.
func (x *Finder) restPins(f *program.Func) []string {
	var each []string
	for _, n := range ownNodes(f.Decl.Body) {
		if isReceive(n) {
			if channel := types.ExprString(n.(*ast.UnaryExpr).X); x.canName(f, ltl.Closed, channel) {
				each = append(each, "G(closed("+channel+") -> F G (waiting | exited))")
			}
		}
	}
	return conjunction("rests", each)
}

func conjunction(name string, formulas []string) []string {
	if formulas == nil {
		return nil
	}
	return []string{"//fair:prove " + name + ": " + strings.Join(slices.Compact(slices.Sorted(slices.Values(formulas))), " & ")}
}
