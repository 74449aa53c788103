package program

import (
	"errors"
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"strings"

	"github.com/fairprove/fairprove/internal/spec/directive"
)

// A kind is a class of types that an annotation asks for.
type kind struct {
	name string
	fits func(types.Type) bool
}

var (
	boolean = kind{"a boolean", func(t types.Type) bool { return isBasic(t, types.IsBoolean) }}
	integer = kind{"an integer", func(t types.Type) bool { return isBasic(t, types.IsInteger) }}
	channel = kind{"a channel", isChannel}
	lock    = kind{"a lock", func(t types.Type) bool { return hasMethod(t, "Lock") }}
	awaited = kind{"a channel, a lock or a name from //fair:blocks", func(t types.Type) bool {
		return isChannel(t) || hasMethod(t, "Lock") || hasMethod(t, "Wait") || hasMethod(t, "Do")
	}}
)

// underlies reports whether ok holds of the underlying type of t or, for a type parameter, of all its types.
func underlies(t types.Type, ok func(types.Type) bool) bool {
	switch u := t.Underlying().(type) {
	case *types.Interface:
		for embedded := range u.EmbeddedTypes() {
			if underlies(embedded, ok) {
				return true
			}
		}
		return false
	case *types.Union:
		for term := range u.Terms() {
			if !underlies(term.Type(), ok) {
				return false
			}
		}
		return true
	}
	return ok(t.Underlying())
}

func isBasic(t types.Type, class types.BasicInfo) bool {
	return underlies(t, func(u types.Type) bool {
		basic, ok := u.(*types.Basic)
		return ok && basic.Info()&class != 0
	})
}

func isChannel(t types.Type) bool {
	return underlies(t, func(u types.Type) bool {
		_, ok := u.(*types.Chan)
		return ok
	})
}

func hasMethod(t types.Type, name string) bool {
	obj, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
	_, ok := obj.(*types.Func)
	return ok
}

// A fault is an error in an expression.
type fault struct {
	pos token.Pos
	msg string
}

func faultAt(pos token.Pos, format string, args ...any) *fault {
	return &fault{pos, strings.ReplaceAll(fmt.Sprintf(format, args...), oldName, "old")}
}

// check type-checks e. The checker sees a stand-in for the package that holds
// just the objects which e names, so that the real scopes are never written.
func (sc scope) check(fset *token.FileSet, e directive.Expr, want kind) (*Expr, *fault) {
	for n := range ast.Preorder(e.Syntax) {
		if call, ok := n.(*ast.CallExpr); ok {
			if id, ok := call.Fun.(*ast.Ident); ok && id.Name == "old" {
				if !sc.post {
					return nil, faultAt(id.Pos(), "old(...) has a meaning only in //fair:ensures")
				}
				id.Name = oldName
				defer func() { id.Name = "old" }()
			}
		}
	}
	standIn := types.NewPackage(sc.pkg.Path(), sc.pkg.Name())
	for _, id := range freeNames(e.Syntax) {
		switch obj := sc.lookup(id.Name).(type) {
		case nil:
			return nil, sc.undefined(id)
		case *types.PkgName:
			standIn.Scope().Insert(types.NewPkgName(obj.Pos(), standIn, obj.Name(), obj.Imported()))
		default:
			if obj.Parent() != types.Universe {
				standIn.Scope().Insert(obj)
			}
		}
	}
	info, err := checkExactly(fset, standIn, e.Syntax)
	if err != nil {
		return nil, typeFault(err, e, info)
	}
	if f := impureCall(e.Syntax, info); f != nil {
		return nil, f
	}
	switch tv := info.Types[e.Syntax]; {
	case !tv.IsValue():
		return nil, faultAt(e.Pos, "%s is not a value: expected %s", e.Text, want.name)
	case !want.fits(tv.Type):
		return nil, faultAt(e.Pos, "%s has type %s: expected %s", e.Text, sc.typeString(tv.Type), want.name)
	}
	return &Expr{Text: e.Text, Pos: e.Pos, Syntax: e.Syntax, Info: info}, nil
}

// constant gives the value of e, which is nil for nil.
func (sc scope) constant(fset *token.FileSet, e directive.Expr) (constant.Value, *fault) {
	if e.Text == "nil" {
		return nil, nil
	}
	// The file need not import the package whose tokens it reads.
	if name, ok := e.Syntax.(*ast.SelectorExpr); ok {
		qualifier := types.ExprString(name.X)
		if imported := importNamed(sc.pkg, sc.lookup(qualifier), qualifier); imported != nil {
			sc.extra = map[string]types.Object{qualifier: types.NewPkgName(token.NoPos, sc.pkg, qualifier, imported)}
		}
	}
	checked, f := sc.check(fset, e, kind{"an integer, a boolean or nil", func(t types.Type) bool { return integer.fits(t) || boolean.fits(t) }})
	if f != nil {
		return nil, f
	}
	if value := checked.Info.Types[e.Syntax].Value; value != nil {
		return value, nil
	}
	return nil, faultAt(e.Pos, "%s is not a constant", e.Text)
}

func (sc scope) undefined(id *ast.Ident) *fault {
	why := directive.DidYouMean(id.Name, sc.names())
	switch {
	case len(variablesNamed(sc.inner, id.Name)) > 0 && sc.hint:
		why = "; it is declared in the loop, and a hint speaks of the loop's head"
	case len(variablesNamed(sc.inner, id.Name)) > 0 && sc.pos.IsValid():
		why = "; it is a local variable, and this directive sees only parameters, results and package variables"
	case len(variablesNamed(sc.inner, id.Name)) > 0:
		why = "; it belongs to an inner block, so declare it in the function's outermost block"
	case id.Name == "result" && sc.post:
		why = "; it stands for a sole result, so give the function's results names"
	case id.Name == "result":
		why = "; it has a meaning only in //fair:ensures"
	case id.Name == "pending":
		why = "; it has a meaning only in a hint above a loop"
	}
	return faultAt(id.Pos(), "undefined: %s%s", id.Name, why)
}

func typeFault(err error, e directive.Expr, info *types.Info) *fault {
	failure, ok := errors.AsType[types.Error](err)
	if !ok {
		return faultAt(e.Pos, "%v", err)
	}
	advice := ""
	for n := range ast.Preorder(e.Syntax) {
		if sel, ok := n.(*ast.SelectorExpr); ok && sel.Sel.Pos() == failure.Pos && info.TypeOf(sel.X) != nil {
			candidates := members(info.TypeOf(sel.X))
			if id, ok := sel.X.(*ast.Ident); ok {
				if imported, ok := info.Uses[id].(*types.PkgName); ok {
					candidates = imported.Imported().Scope().Names()
				}
			}
			advice = directive.DidYouMean(sel.Sel.Name, candidates)
		}
	}
	return faultAt(failure.Pos, "%s%s", failure.Msg, advice)
}

// impureCall finds a call that an annotation may not make.
func impureCall(e ast.Expr, info *types.Info) *fault {
	for n := range ast.Preorder(e) {
		call, ok := n.(*ast.CallExpr)
		if ok && info.Types[call].Value == nil && !isPure(call, info) {
			return faultAt(call.Pos(), "an annotation cannot call %s: it may use len, cap, min, max, integer conversions and x.Done()", types.ExprString(call.Fun))
		}
	}
	return nil
}

func isPure(call *ast.CallExpr, info *types.Info) bool {
	if info.Types[call.Fun].IsType() {
		return integer.fits(info.TypeOf(call)) && integer.fits(info.TypeOf(call.Args[0]))
	}
	switch fun := ast.Unparen(call.Fun).(type) {
	case *ast.Ident:
		switch fun.Name {
		case "len", "cap", "min", "max":
			return info.Types[fun].IsBuiltin()
		}
		return fun.Name == oldName
	case *ast.SelectorExpr:
		return fun.Sel.Name == "Done" && len(call.Args) == 0 && isChannel(info.TypeOf(call))
	}
	return false
}
