package exec

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/spec/ltl"
)

// watch knows which atoms the claim has, and so where a step must stop.
type watch struct {
	events    map[string][]string // the atom of each event name
	calls     []ltl.Atom
	spellings map[token.Pos]string
	firing    map[*ssa.Function]bool
	observing bool
}

func (w *watch) init(atoms []string) {
	w.events, w.spellings, w.firing = map[string][]string{}, map[token.Pos]string{}, map[*ssa.Function]bool{}
	for _, text := range atoms {
		switch atom, _ := ltl.ParseAtom(text); atom.Kind {
		case ltl.Event:
			w.events[atom.Arg] = []string{text}
		case ltl.Call:
			w.calls = append(w.calls, atom)
		}
	}
}

// Fire stops s for the given event atoms, if there are any.
func (s *State) Fire(pos token.Pos, atoms []string) {
	if len(atoms) > 0 {
		s.stop(Stop{Kind: AtEvent, Pos: pos, Events: atoms})
	}
}

// Announce fires the call atoms of site, once, and reports whether that stopped s.
func (s *State) Announce(site ssa.CallInstruction) bool {
	atoms := s.announces(site)
	if len(atoms) == 0 || s.Top().announced {
		return false
	}
	s.Top().announced = true
	s.Fire(site.Pos(), atoms)
	return true
}

func (m *Machine) announces(site ssa.CallInstruction) (atoms []string) {
	for _, atom := range m.calls {
		if MatchesName(m.Spelling(site), atom.Arg) {
			atoms = append(atoms, atom.String())
		}
	}
	return atoms
}

// MatchesName reports whether what is written spelling is called name, or x.name.
func MatchesName(spelling, name string) bool {
	return spelling == name || strings.HasSuffix(spelling, "."+name)
}

// Spelling gives the function of a call, or the channel of a receive, as the main module writes it. It is "" for other code.
func (m *Machine) Spelling(instr ssa.Instruction) string {
	if instr.Parent().Syntax() == nil || !m.Program.InMainModule(instr.Parent()) {
		return ""
	}
	call, ok := instr.(ssa.CallInstruction)
	if !ok {
		return m.ChannelSpelling(instr.Pos())
	}
	return m.spelled(call.Common().Pos(), func(n ast.Node) ast.Expr {
		written, ok := n.(*ast.CallExpr)
		if !ok || written.Lparen != call.Common().Pos() {
			return nil
		}
		switch fun := ast.Unparen(written.Fun).(type) {
		case *ast.FuncLit:
			return nil
		case *ast.IndexExpr:
			if call.Common().StaticCallee() != nil {
				return fun.X
			}
		case *ast.IndexListExpr:
			return fun.X
		}
		return written.Fun
	})
}

// ChannelSpelling gives the channel of the send, receive or range at pos, as it is written.
func (m *Machine) ChannelSpelling(pos token.Pos) string {
	return m.spelled(pos, func(n ast.Node) ast.Expr {
		switch n := n.(type) {
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				return n.X
			}
		case *ast.SendStmt:
			return n.Chan
		case *ast.RangeStmt:
			return n.X
		}
		return nil
	})
}

// PlaceSpelling gives the field that is selected at pos, or the slice or map that is indexed there, as it is written.
func (m *Machine) PlaceSpelling(pos token.Pos) string {
	return m.spelled(pos, func(n ast.Node) ast.Expr {
		switch n := n.(type) {
		case *ast.IndexExpr:
			if n.Lbrack == pos {
				return n.X
			}
		case *ast.SelectorExpr:
			if n.Sel.Pos() == pos {
				return n
			}
		}
		return nil
	})
}

func (m *Machine) spelled(pos token.Pos, part func(ast.Node) ast.Expr) string {
	text, ok := m.spellings[pos]
	if !ok && pos.IsValid() {
		for _, n := range m.Program.Enclosing(pos) {
			if e := part(n); e != nil {
				text = types.ExprString(ast.Unparen(e))
				break
			}
		}
		m.spellings[pos] = text
	}
	return text
}

// mayFire reports whether fn, or code of the main module that it mentions, can fire an atom of the claim or block by directive.
func (m *Machine) mayFire(fn *ssa.Function) bool {
	if len(m.events)+len(m.calls) == 0 && (m.Directives == nil || len(m.Directives.Blocks) == 0) {
		return false
	}
	fires, ok := m.firing[fn]
	if !ok {
		fires = m.reachesEvent(fn, false, map[*ssa.Function]bool{})
		m.firing[fn] = fires
	}
	return fires
}

func (m *Machine) reachesEvent(fn *ssa.Function, trusted bool, seen map[*ssa.Function]bool) bool {
	if whole, ok := seen[fn]; whole || ok && trusted || !m.Program.InMainModule(fn) || !m.Program.Build(fn) {
		return false
	}
	// The calls of a trusted function are its own affair, but an event in it was put there to be seen.
	spec := m.Program.SpecOf(fn)
	trusted = trusted || spec != nil && spec.Trusted != nil
	seen[fn] = !trusted
	reaches := func(fn *ssa.Function) bool { return m.reachesEvent(fn, trusted, seen) }
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			if call, ok := instr.(ssa.CallInstruction); ok {
				if marker := m.Program.Marker(call.Common()); marker != nil && m.events[marker.Event] != nil || marker == nil && !trusted && (m.announces(call) != nil || m.Blocks(call)) {
					return true
				}
				if callee := flow.Callee(call.Common()); callee != nil && reaches(callee) {
					return true
				}
			}
			if made, ok := instr.(*ssa.MakeInterface); ok && !mentionsTypeParameter(made.X.Type()) && slices.ContainsFunc(m.methodsOf(made.X.Type(), made.Type()), reaches) {
				return true
			}
			for _, operand := range instr.Operands(nil) {
				if callee, ok := (*operand).(*ssa.Function); ok && reaches(callee) {
					return true
				}
			}
		}
	}
	return false
}

// Blocks reports whether a `blocks` directive of the root names the call at site.
func (m *Machine) Blocks(site ssa.CallInstruction) bool {
	if m.Directives == nil {
		return false
	}
	for _, word := range m.Directives.Blocks {
		if MatchesName(m.Spelling(site), word.Text) {
			return true
		}
	}
	return false
}

func (s *State) observe() Value {
	s.observing = true
	defer func() { s.observing = false }()
	return s.Observe(s)
}

// freeze keeps the observed values, for when the frames that they are read from are gone.
func (s *State) freeze() {
	if s.Observe != nil && len(s.Stack) > 0 && s.Stack[0].Func.SSA == s.Root && !s.Stack[0].Descended {
		s.Frozen = s.observe()
	}
}

// observedChange reports whether a statement has ended that may have changed an observed value.
func (s *State) observedChange() bool {
	if !s.Wrote || s.Observe == nil {
		return false
	}
	changed := !slices.Equal(s.observe(), s.run.Observed)
	if changed && s.midStatement() {
		return false
	}
	s.Wrote = false
	return changed
}

// midStatement reports whether the statement that wrote last has more to assign.
func (s *State) midStatement() bool {
	f := s.Top()
	if f.Block == nil {
		return false
	}
	for _, instr := range f.Block.Instrs[f.Index:] {
		switch instr := instr.(type) {
		case *ssa.Store, *ssa.MapUpdate:
			if instr.Pos().IsValid() {
				return s.statementAt(instr.Pos()) == s.statementAt(s.wroteAt)
			}
		case ssa.CallInstruction:
			return false
		}
	}
	return false
}

func (m *Machine) statementAt(pos token.Pos) ast.Node {
	for _, n := range m.Program.Enclosing(pos) {
		if _, ok := n.(ast.Stmt); ok {
			return n
		}
	}
	return nil
}

// pins gives the slots of f that annotations read, and that therefore stay alive.
func (m *Machine) pins(f *flow.Func) map[int]bool {
	pinned, ok := m.pinned[f]
	if ok {
		return pinned
	}
	pinned = map[int]bool{}
	for _, e := range m.annotationsOf(f) {
		for _, v := range variablesOf(e) {
			for _, holder := range f.Declared(v.Pos()) {
				pinned[f.Slot(holder)] = true
			}
		}
	}
	if f.SSA == m.Root && m.Goal == Ensures {
		for i := range f.SSA.Params {
			pinned[i] = true
		}
	}
	m.pinned[f] = pinned
	return pinned
}
