package exec

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/memory"
	"github.com/fairprove/fairprove/internal/ts"
)

// FirstState returns the state, with no frames, in which runs start.
func (m *Machine) FirstState() *State {
	s := m.NewState()
	s.order.Start(host{s})
	return s
}

// EnterRoot returns the state at the entry of the root function, with arbitrary arguments, and those arguments.
func (m *Machine) EnterRoot() (*State, []Value) {
	s := m.FirstState()
	args := make([]Value, len(m.Root.Params))
	for i, p := range m.Root.Params {
		for j, leaf := range m.Layout(p.Type()).Leaves {
			t := m.Terms.Zero
			if leaf.Class != layout.Object && leaf.Class != layout.Source {
				t = m.Variable("argument "+m.Terms.Int(int64(i<<20+j)).String(), leaf.Name(p.Name()), Rigid, m.argumentShape(p, j))
				if m.hidesPrivateState() && isHidden(leaf) && (m.Public == nil || isBehind(m.isHiddenField, p.Type(), leaf)) ||
					m.Guarded != nil && isHidden(leaf) && isBehind(m.Guarded, p.Type(), leaf) {
					m.System.Info[t] = memory.HiddenFromClients
				}
			}
			if args[i] = append(args[i], t); j == 0 && (isFunction(p.Type()) || types.IsInterface(p.Type())) {
				m.rootCode = appendNew(m.rootCode, t)
			}
		}
	}
	f := s.Push(m.Root, nil, args, nil)
	// Variables that an atom reads must have a value on every path.
	for _, e := range m.Watched {
		for _, v := range variablesOf(e) {
			holders := f.Func.Declared(v.Pos())
			for _, h := range holders {
				if slot := f.Func.Slot(h); f.Slots[slot] == nil {
					f.Slots[slot] = m.Zero(f.SlotType(slot))
					_, isRegister := f.Func.PlaceOf(h)
					if param, ok := holders[len(holders)-1].(*ssa.Parameter); ok && isRegister {
						f.Slots[slot] = f.Slots[f.Func.Slot(param)]
					}
				}
			}
		}
	}
	return s, args
}

// EnterUnknown starts a call of fn with unknown arguments and captured variables.
func (s *State) EnterUnknown(fn *ssa.Function) {
	var args, captures []Value
	for _, p := range fn.Params {
		args = append(args, s.DrawValue(p.Name(), p.Type(), ts.VarInfo{Approx: true, Internal: fn.Parent() == nil, Text: p.Name()}))
	}
	for _, free := range fn.FreeVars {
		elem := s.Layout(layout.Elem(free.Type()))
		if !elem.Composite() && s.isCopied(free) {
			captures = append(captures, s.unknownCopy(free, elem).Value())
			continue
		}
		counter := Cell{Object: ForeignObject, Region: memory.NextAddress, Leaf: 0}
		p := Pointer{Object: s.Terms.Int(ForeignObject), Address: s.Contents(counter)}
		s.Memory[counter] = s.Terms.AddInt(p.Address, elem.Width+1)
		if !elem.Composite() {
			p.Address = s.Embed(p.Address, s.RegionFor(layout.VariableRegion(elem), elem, free.Name()))
		}
		captures = append(captures, p.Value())
	}
	s.Push(fn, nil, args, captures)
}

// isCopied reports whether nothing assigns the variable once a closure has captured it as free.
func (m *Machine) isCopied(free *ssa.FreeVar) bool {
	variable, ok := flow.Captured(free).(*ssa.Alloc)
	if ok {
		_, ok = m.Flows.Of(variable.Parent()).PlaceOf(variable)
	}
	return ok
}

// unknownCopy returns the address of a captured variable that holds some value for good.
func (s *State) unknownCopy(free *ssa.FreeVar, l *layout.Layout) Pointer {
	p, ok := s.copies[free]
	if !ok {
		p = s.ConstantObject(free.Name(), true)
		s.copies[free] = p
	}
	id := int(p.Object.Value.Int64())
	for i, leaf := range s.DrawValue(free.Name(), l.Type, Approximate(free.Name())) {
		s.ObjectAt(id).Constant[Cell{Object: id, Region: s.ElementRegion(l).ID, Leaf: i}] = s.Terms.Fill(leaf)
	}
	return p
}

func (m *Machine) hidesPrivateState() bool { return m.Goal == Loops || m.Public != nil }

// isPrivateState reports whether clients cannot choose what leaf of r holds at entry.
func (m *Machine) isPrivateState(r *memory.Region, leaf layout.Leaf) bool {
	return m.hidesPrivateState() && (r.Kind == layout.PackageVar || r.Field != nil && m.isHiddenField(r.Field) || isHidden(leaf)) ||
		m.Guarded != nil && r.Field != nil && m.Guarded(r.Field)
}

// isHidden reports whether leaf is part of an unexported field.
func isHidden(leaf layout.Leaf) bool {
	return slices.ContainsFunc(strings.Split(leaf.Name(""), ".")[1:], func(field string) bool { return !token.IsExported(field) })
}

// isBehind reports whether leaf, of a value of type t, may be part of a field that hides.
func isBehind(hides func(*types.Var) bool, t types.Type, leaf layout.Leaf) bool {
	for _, name := range strings.Split(strings.TrimSuffix(leaf.Name(""), ")"), ".")[1:] {
		fields, ok := t.Underlying().(*types.Struct)
		if !ok {
			return true
		}
		i := slices.IndexFunc(slices.Collect(fields.Fields()), func(f *types.Var) bool { return f.Name() == name })
		if i < 0 || hides(fields.Field(i)) {
			return true
		}
		t = fields.Field(i).Type()
	}
	return false
}

// isHiddenField reports whether clients cannot give field any value that the model allows.
// The contracts of a few library types admit only the states that their methods can produce.
func (m *Machine) isHiddenField(field *types.Var) bool {
	if m.Public != nil && m.Public(field) {
		return false
	}
	path := field.Pkg().Path()
	return !field.Exported() && (path == flow.PackagePath(m.Root) || !slices.Contains([]string{"time", "strings", "bytes", "bufio", "container/list"}, path))
}
