package concurrent

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// A subject is an atom that names a channel, a lock or a blocking call.
type subject struct {
	ltl.Atom
	expr *program.Expr // nil if operations are matched by their spelling
	// local says that it names a local variable, and so denotes nothing until that is declared.
	local    bool
	sendOnly bool
	// defined is the condition that no nil pointer is on the way to it.
	defined *term.Term
}

// A watch is the state of a subject.
type watch struct {
	at   exec.Value // the channel or the pointer to the lock, or nil
	held int
}

// claim is what the atoms can see.
type claim struct {
	atoms     []ltl.Atom
	subjects  []*subject
	subjectOf map[ltl.Atom]int
	observed  []*program.Expr
	// observer is the function's own goroutine, while another runs.
	observer *goroutine

	watchesWaits, watchesLocks, watchesClosing, watchesFinish bool
}

func (b *builder) readAtoms() error {
	b.subjectOf = map[ltl.Atom]int{}
	for _, text := range b.Atoms {
		atom, err := ltl.ParseAtom(text)
		if err != nil {
			return err
		}
		b.atoms = append(b.atoms, atom)
		b.watchesWaits = b.watchesWaits || atom.Kind == ltl.Waiting
		b.watchesLocks = b.watchesLocks || atom.Kind == ltl.Waiting || atom.Kind == ltl.Held
		b.watchesClosing = b.watchesClosing || atom.Kind == ltl.Closed
		b.watchesFinish = b.watchesFinish || atom.Kind == ltl.Finished
		switch {
		case atom.Kind == ltl.Expr:
			b.observed = append(b.observed, b.Spec().Atoms[text])
		case atom.Kind > ltl.Call && atom.Arg != "":
			b.addSubject(atom)
		}
	}
	if b.Watched = append(b.Watched, b.observed...); len(b.observed) > 0 {
		b.Observe, b.KeepFrame = b.observe, true
	}
	return nil
}

func (b *builder) addSubject(atom ltl.Atom) {
	sub := &subject{Atom: atom, defined: b.tb.True}
	if e := b.Spec().Atoms[atom.String()]; e != nil && !e.Inner {
		sub.expr = e
		ast.Inspect(e.Syntax, func(n ast.Node) bool {
			if name, ok := n.(*ast.Ident); ok {
				v, isVar := e.Info.Uses[name].(*types.Var)
				sub.local = sub.local || isVar && !v.IsField() && v.Parent() != v.Pkg().Scope() &&
					!slices.ContainsFunc(b.Root.Params, func(p *ssa.Parameter) bool { return p.Pos() == v.Pos() })
			}
			return true
		})
		if sub.local {
			b.Watched = append(b.Watched, e)
		}
		ch, ok := layout.Core(e.Info.TypeOf(e.Syntax)).(*types.Chan)
		sub.sendOnly = ok && ch.Dir() == types.SendOnly
	}
	b.subjectOf[atom], b.subjects = len(b.subjects), append(b.subjects, sub)
}

// denote returns the channel, or the pointer to the lock, that e is.
func (b *builder) denote(s *exec.State, e *program.Expr, scope exec.Scope) (v exec.Value, defined *term.Term) {
	if call, ok := ast.Unparen(e.Syntax).(*ast.CallExpr); ok {
		if method, ok := call.Fun.(*ast.SelectorExpr); ok && method.Sel.Name == "Done" && types.IsInterface(e.Info.TypeOf(method.X)) {
			ctx, defined := s.Evaluate(&program.Expr{Syntax: method.X, Info: e.Info}, scope)
			return b.doneOf(ctx), b.tb.And(defined, b.tb.Ne(ctx[0], b.tb.Zero))
		}
	}
	t := e.Info.TypeOf(e.Syntax)
	if _, isStruct := layout.Core(t).(*types.Struct); isStruct {
		p, defined, ok := s.AddressOf(e, scope)
		if !ok {
			return nil, b.tb.False
		}
		return lockIn(s, p, t).Value(), defined
	}
	v, defined = s.Evaluate(e, scope)
	if pointer, ok := layout.Core(t).(*types.Pointer); ok && v[1] != b.tb.Zero {
		return lockIn(s, exec.AsPointer(v), pointer.Elem()).Value(), defined
	}
	return v[len(v)-2:], defined
}

// lockIn returns the lock that the struct of type t at p embeds, or p itself.
func lockIn(s *exec.State, p exec.Pointer, t types.Type) exec.Pointer {
	_, path, _ := types.LookupFieldOrMethod(t, true, nil, "Lock")
	for _, i := range path[:max(len(path)-1, 0)] {
		p, t = s.Field(p, t, i), layout.Core(t).(*types.Struct).Field(i).Type()
		if pointer, ok := layout.Core(t).(*types.Pointer); ok {
			p, t = exec.AsPointer(s.Load(p, t)), pointer.Elem()
		}
	}
	return p
}

// bindArguments finds the subjects that the function's arguments and package variables give.
func (w *world) bindArguments(args []exec.Value) {
	w.watches = make([]watch, len(w.subjects))
	w.Timeless("atoms", func() {
		for i, sub := range w.subjects {
			if sub.expr != nil && !sub.local {
				w.watches[i].at, sub.defined = w.denote(w.s, sub.expr, exec.CallScope(w.Root, args))
			}
		}
	})
}

// bindLocals finds the subjects that the function's own goroutine has declared by now.
func (w *world) bindLocals(own *goroutine) {
	for i, sub := range w.subjects {
		if !sub.local || w.watches[i].at != nil || len(own.stack) == 0 || own.stack[0].Descended {
			continue
		}
		w.Timeless("atoms", func() {
			if v, defined := w.denote(w.s, sub.expr, w.s.FrameScope(own.stack[0])); v != nil && v[1] != w.tb.Zero && !defined.IsFalse() {
				w.watches[i].at = v
			}
		})
	}
}

func (b *builder) observe(s *exec.State) []*term.Term {
	stack, frozen := s.Stack, s.Frozen
	if b.observer != nil {
		stack, frozen = b.observer.stack, b.observer.frozen
	}
	if len(stack) == 0 || stack[0].Descended {
		return frozen
	}
	values := make([]*term.Term, len(b.observed))
	for i, e := range b.observed {
		values[i] = s.Satisfies(e, s.FrameScope(stack[0]))
	}
	return values
}

// watchedChannel returns the state of the channel v, or nil if it is nil or not known.
func (w *world) watchedChannel(v exec.Value) *thing {
	if id, ok := v[0].Int64(); ok && exec.IsPrivate(int(id)) {
		return w.thingAt(int(id))
	}
	if v[1] == w.tb.Zero {
		return nil
	}
	return w.outsideChannel(v[1])
}

func sameThing(a, b *thing) bool {
	return a != nil && b != nil && a.object == b.object && a.address == b.address
}

// names reports whether subject i is the channel ch, which is written spelling.
func (w *world) names(i int, ch *thing, spelling string) bool {
	if sub := w.subjects[i]; sub.expr == nil {
		return sub.Arg == spelling
	}
	return w.watches[i].at != nil && sameThing(w.watchedChannel(w.watches[i].at), ch)
}

// watched reports whether an atom of the given kind denotes ch.
func (w *world) watched(kind ltl.AtomKind, ch *thing) bool {
	for i, sub := range w.subjects {
		if sub.Kind == kind && sub.expr != nil && w.names(i, ch, "") {
			return true
		}
	}
	return false
}

// watchedLineage reports whether the end of the context th closes the channel of a closed atom.
func (w *world) watchedLineage(th *thing) bool {
	for i, sub := range w.subjects {
		if sub.Kind == ltl.Closed && w.watches[i].at != nil &&
			slices.ContainsFunc(w.lineage(w.watchedChannel(w.watches[i].at)), func(other *thing) bool { return sameThing(other, th) }) {
			return true
		}
	}
	return false
}

// eventsOf lists the atoms that fire when c passes a value on ch.
func (w *world) eventsOf(c commCase, ch *thing) (atoms []string) {
	kind := ltl.Recv
	if c.value != nil {
		kind = ltl.Send
	}
	for i, sub := range w.subjects {
		if sub.Kind == kind && w.names(i, ch, c.spelling) {
			atoms = append(atoms, sub.String())
		}
	}
	return atoms
}

// isLock reports whether subject i is l, at which the function's own goroutine is.
func (w *world) isLock(i int, l lock) bool {
	at := w.watches[i].at
	if w.subjects[i].expr == nil {
		return w.calledOn(w.subjects[i].Arg)
	}
	return at != nil && w.decide(w.tb.And(w.tb.Eq(at[0], l.at.Object), w.tb.Eq(at[1], l.at.Address)))
}

// calledOn reports whether the function's own goroutine is in a call of a method of what is written receiver.
func (w *world) calledOn(receiver string) bool {
	if w.own() == nil {
		return false
	}
	for _, f := range slices.Backward(w.own().stack) {
		var site ssa.Instruction = f.Instruction()
		if _, running := site.(*ssa.RunDefers); (running || site == nil) && len(f.Defers) > 0 {
			site = f.Defers[len(f.Defers)-1].Site
		}
		if _, isCall := site.(ssa.CallInstruction); isCall {
			if spelling := w.Spelling(site); spelling != "" {
				return spelling[:max(strings.LastIndexByte(spelling, '.'), 0)] == receiver
			}
		}
	}
	return false
}

// findAwaited finds the waiting atoms that name what the function's own goroutine is at.
func (t *turn) findAwaited() {
	for i, sub := range t.subjects {
		if sub.Kind == ltl.Waiting && t.isAt(i) {
			t.awaits = append(t.awaits, i)
		}
	}
}

func (t *turn) isAt(i int) bool {
	sub := t.subjects[i]
	switch t.op.primitive {
	case blocked:
		return exec.MatchesName(t.Spelling(t.op.site), sub.Arg)
	case communicating:
		return slices.ContainsFunc(t.op.cases, func(c commCase) bool {
			ch := t.channel(t.args[c.at:])
			return t.names(i, ch, c.spelling) || ch == nil && c.spelling == sub.Arg
		})
	}
	if sub.expr != nil && isChannel(sub.expr.Info.TypeOf(sub.expr.Syntax)) {
		return false
	}
	p := t.args
	if t.op.callee == nil {
		p = p[1:]
	}
	return t.calledOn(sub.Arg) || exec.MatchesName(t.Spelling(t.op.site), sub.Arg) || t.isLock(i, lock{at: exec.AsPointer(p)})
}

// letter gives the state atoms in the situation. All events are false in it.
func (at *situation) letter() []*term.Term {
	var observed exec.Value
	if at.Observe != nil {
		at.observer = at.own()
		at.Aside("observe", func() { observed = at.s.Observed() })
	}
	letter := make([]*term.Term, len(at.atoms))
	for i, atom := range at.atoms {
		holds, k := false, at.subjectOf[atom]
		switch atom.Kind {
		case ltl.Expr:
			letter[i], observed = observed[0], observed[1:]
			continue
		case ltl.Returned:
			holds = at.root == rootReturned
		case ltl.Panicked:
			holds = at.root == rootPanicked
		case ltl.Exited:
			holds = at.root != rootRunning
		case ltl.Finished:
			holds = at.finished()
		case ltl.Waiting:
			holds = at.waits && (atom.Arg == "" || slices.Contains(at.turns[0].awaits, k))
		case ltl.Held:
			holds = at.watches[k].held > 0
		case ltl.Closed:
			holds = at.closedSubject(k)
		}
		letter[i] = at.tb.Bool(holds)
	}
	return letter
}

func (at *situation) closedSubject(k int) bool {
	if v := at.watches[k].at; v != nil {
		ch := at.watchedChannel(v)
		return ch != nil && at.isClosed(ch)
	}
	if at.subjects[k].expr == nil {
		at.giveUp(at.Root.Pos(), "closed(%s) names a variable of an inner block, which stands for no one channel", at.subjects[k].Arg)
	}
	return false
}

// finished reports whether no goroutine is left. A function that waits for a context to end is none yet.
func (w *world) finished() bool {
	return w.root != rootRunning && !w.leaked && len(w.crowds) == 0 && !slices.ContainsFunc(w.goroutines, func(g *goroutine) bool {
		if g.op.primitive != ringing {
			return g.op != w.departed
		}
		ch := w.watchedChannel(g.operands)
		return ch != nil && (ch.kind == aTimer || w.isClosed(ch))
	})
}

// where gives the position of the first goroutine that has one.
func (w *world) where() token.Pos {
	for _, g := range w.goroutines {
		if len(g.stack) > 0 && g.op != w.departed {
			return w.position(g)
		}
	}
	return w.Root.Pos()
}
