package concurrent

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// This file finds the channels and locks that atoms name.

// A subject is an atom that names a channel, a lock or a blocking call.
type subject struct {
	ltl.Atom
	expr *program.Expr // nil if operations are matched by their spelling
	// local says that it names a local variable, and so denotes nothing until that is declared.
	local    bool
	elem     types.Type // if it is a channel
	sendOnly bool
	// defined is the condition that no nil pointer is on the way to it.
	defined *term.Term
}

// A watch is the state of a subject.
type watch struct {
	at   exec.Value // the channel or the pointer to the lock, or nil
	held int
	// lost says that the model cannot tell what it names, and fresh that it has just come to name a channel that may be closed already.
	lost, fresh bool
}

func (b *builder) addSubject(atom ltl.Atom) {
	sub := &subject{Atom: atom, defined: b.tb.True}
	if e := b.Spec().Atoms[atom.String()]; e != nil && !e.Inner {
		sub.expr = e
		sub.local = slices.ContainsFunc(variablesIn(e), func(v *types.Var) bool {
			return v.Parent() != v.Pkg().Scope() && !slices.ContainsFunc(b.Root.Params, func(p *ssa.Parameter) bool { return p.Pos() == v.Pos() })
		})
		if sub.local {
			b.Watched = append(b.Watched, e)
		}
		ch, ok := layout.Core(e.Info.TypeOf(e.Syntax)).(*types.Chan)
		if ok {
			sub.elem, sub.sendOnly = ch.Elem(), ch.Dir() == types.SendOnly
		}
		b.namesLocks = b.namesLocks || !ok && atom.Kind == ltl.Waiting
	}
	b.namesLocks = b.namesLocks || atom.Kind == ltl.Held
	b.subjectOf[atom], b.subjects = len(b.subjects), append(b.subjects, sub)
}

// denote returns the channel that e is, or the pointer to its lock. That is nil if e is a lock
// that has no address in scope, and lost is set if the model cannot tell what e is.
func (b *builder) denote(s *exec.State, e *program.Expr, scope exec.Scope) (v exec.Value, defined *term.Term, lost bool) {
	t := e.Info.TypeOf(e.Syntax)
	if call, ok := ast.Unparen(e.Syntax).(*ast.CallExpr); ok && !e.Info.Types[call.Fun].IsType() {
		method, ok := call.Fun.(*ast.SelectorExpr)
		if !ok || method.Sel.Name != "Done" || !b.isInterface(e.Info.TypeOf(method.X)) {
			return nil, b.tb.True, true
		}
		ctx, defined := s.Evaluate(&program.Expr{Syntax: method.X, Info: e.Info}, scope)
		return b.doneOf(ctx), b.tb.And(defined, b.tb.Ne(ctx[0], b.tb.Zero)), slices.Min(b.Cases(ctx[0])) < 0
	}
	if _, isStruct := layout.Core(t).(*types.Struct); isStruct {
		if p, defined, ok := s.AddressOf(e, scope); ok {
			v, lost = b.lockAt(s, p, t)
			return v, defined, lost
		}
	}
	if v, defined = s.Evaluate(e, scope); isChannel(t) {
		return v, defined, len(v) != len(b.pointerLeaves)
	}
	v, lost = b.lockIn(s, v, t)
	return v, defined, lost
}

// isInterface reports whether t is an interface, and no type parameter.
func (b *builder) isInterface(t types.Type) bool {
	return types.IsInterface(t) && b.Layout(t).Leaves[0].Class == layout.Tag
}

// waitingMethod finds the method of t that can wait, and the embedded fields that lead to it.
func waitingMethod(t types.Type) (method types.Object, embedded []int) {
	for _, name := range []string{"Lock", "Wait", "Do"} {
		found, path, _ := types.LookupFieldOrMethod(t, true, nil, name)
		if _, ok := found.(*types.Func); ok {
			return found, path[:len(path)-1]
		}
	}
	return nil, nil
}

// lockIn returns the pointer on which the methods of v, of type t, wait.
func (b *builder) lockIn(s *exec.State, v exec.Value, t types.Type) (p exec.Value, lost bool) {
	if b.isInterface(t) {
		if tags := b.Cases(v[0]); tags[0] >= 0 {
			return v[1:], false
		} else if len(tags) == 1 {
			return b.lockIn(s, s.Unbox(v, b.TypeOfTag(tags[0])), b.TypeOfTag(tags[0]))
		}
		return nil, true
	}
	switch core := layout.Core(t).(type) {
	case *types.Pointer:
		return b.lockAt(s, exec.AsPointer(v), core.Elem())
	case *types.Struct:
		method, embedded := waitingMethod(t)
		if len(embedded) == 0 {
			return nil, method == nil || method.Pkg().Path() != "sync"
		}
		from, to := b.Layout(t).Field(embedded[0])
		return b.lockIn(s, v[from:to], core.Field(embedded[0]).Type())
	}
	return nil, true
}

// lockAt is lockIn for the variable at p.
func (b *builder) lockAt(s *exec.State, p exec.Pointer, t types.Type) (_ exec.Value, lost bool) {
	if p.Address == b.tb.Zero {
		return p.Value(), false
	}
	fields, isStruct := layout.Core(t).(*types.Struct)
	if !isStruct {
		return b.lockIn(s, s.Load(p, t), t)
	}
	method, embedded := waitingMethod(t)
	if len(embedded) > 0 {
		return b.lockAt(s, s.Field(p, t, embedded[0]), fields.Field(embedded[0]).Type())
	}
	if method == nil || method.Pkg().Path() != "sync" {
		return nil, true
	}
	for i := range fields.NumFields() {
		// A Cond waits on its list, and a Once on its mutex.
		if name := fields.Field(i).Name(); name == "notify" || name == "m" && method.Name() == "Do" {
			return s.Field(p, t, i).Value(), false
		}
	}
	return p.Value(), false
}

// bindArguments finds the subjects that the function's arguments and package variables give.
func (w *world) bindArguments(args []exec.Value) {
	w.watches = make([]watch, len(w.subjects))
	w.Timeless("atoms", func() {
		for i, sub := range w.subjects {
			if sub.expr == nil || sub.local {
				continue
			}
			v, defined, lost := w.denote(w.s, sub.expr, exec.CallScope(w.Root, args))
			if w.bind(i, v, lost); v != nil || lost {
				sub.defined = defined
				continue
			}
			// A lock that is passed by value is a variable of the function.
			sub.local, w.Watched = true, append(w.Watched, sub.expr)
			w.Learn()
		}
	})
}

func (w *world) bind(i int, v exec.Value, lost bool) {
	if w.watches[i].lost = lost; !lost {
		w.watches[i].at, w.watches[i].fresh = v, w.subjects[i].Kind == ltl.Closed
	}
}

// undeclared lists the local subjects that g, if it is the function's own goroutine, has yet to give a value.
func (w *world) undeclared(g *goroutine) (all []int) {
	for i, sub := range w.subjects {
		if sub.local && g.site == 0 && w.watches[i].at == nil && !w.watches[i].lost {
			all = append(all, i)
		}
	}
	return all
}

// declared is denote for a local subject. It gives nothing while that is nil.
func (b *builder) declared(s *exec.State, stack []*exec.Frame, sub *subject) (v exec.Value, lost bool) {
	if len(stack) == 0 || stack[0].Descended {
		return nil, false
	}
	v, defined, lost := b.denote(s, sub.expr, s.FrameScope(stack[0]))
	if lost || v == nil || v[1] == b.tb.Zero || defined.IsFalse() {
		return nil, lost
	}
	return v, false
}

// bindLocals finds the subjects that the function's own goroutine has declared by now.
func (w *world) bindLocals(own *goroutine) {
	for _, i := range w.undeclared(own) {
		w.Timeless("atoms", func() {
			if v, lost := w.declared(w.s, own.stack, w.subjects[i]); v != nil || lost {
				w.bind(i, v, lost)
			}
		})
	}
}

// runToDeclaration runs s, the state of g, and stops it also when a local subject gets its value.
func (w *world) runToDeclaration(name string, g *goroutine, s *exec.State) (*exec.Step, error) {
	if undeclared, observe := w.undeclared(g), w.Observe; undeclared != nil {
		defer func() { w.Observe = observe }()
		w.Observe = func(s *exec.State) (values []*term.Term) {
			if observe != nil {
				values = slices.Clone(observe(s))
			}
			for _, i := range undeclared {
				v, lost := w.declared(s, s.Stack, w.subjects[i])
				values = append(values, w.tb.Bool(v != nil || lost))
			}
			return values
		}
	}
	return w.Run(name, s)
}

// loseSight ends the run at an operation that may bear on subject i.
func (w *world) loseSight(i int) {
	w.giveUp(w.where(), "it is not known which channel or lock %s names here", w.subjects[i])
}

// isInScope reports whether the names in the subject mean at pos what they do in the claim.
func (sub *subject) isInScope(pos token.Pos) bool {
	return !slices.ContainsFunc(variablesIn(sub.expr), func(v *types.Var) bool {
		scope := v.Pkg().Scope().Innermost(pos)
		if scope == nil {
			return true
		}
		_, there := scope.LookupParent(v.Name(), pos)
		return there == nil || there.Pos() != v.Pos()
	})
}

func variablesIn(e *program.Expr) (all []*types.Var) {
	for n := range ast.Preorder(e.Syntax) {
		if name, ok := n.(*ast.Ident); ok {
			if v, ok := e.Info.Uses[name].(*types.Var); ok && !v.IsField() {
				all = append(all, v)
			}
		}
	}
	return all
}
