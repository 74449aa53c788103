package advice

import (
	"go/constant"
	"go/token"
	"go/types"
	"math/big"
	"regexp"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/flow"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/program"
	"github.com/fairprove/fairprove/internal/ts"
)

// This file picks the `settles` directives that are worth offering. Any exit test would make one under which
// a loop ends, so it keeps to those that mean the end of an input, or that another goroutine acts at last.

// offerSettling leaves a lead if instr gives a token, or what a loop waits for another goroutine to change.
func (s scout) offerSettling(instr ssa.Instruction) {
	v, isValue := instr.(ssa.Value)
	body := s.Body()
	if !isValue || !s.Repeating() || s.OutOfFocus() && s.Flows.Cycle(body.SSA) == nil {
		return
	}
	var st ts.Settling
	t := v.Type()
	if field := flow.LoadedField(v, body); field != nil {
		if !s.Effects.Settled(field) {
			st.Field = s.LinkName(field)
		}
	} else if call, ok := v.(*ssa.Call); ok && s.Depth() == 1 && !s.RunsOwnCode(call) {
		if tuple, ok := t.(*types.Tuple); ok && tuple.Len() > 0 {
			t = tuple.At(0).Type()
		}
		if fields, ok := t.Underlying().(*types.Struct); ok {
			for field := range fields.Fields() {
				if s.endMarker(field.Type()) != nil && st.Field == "" {
					st.Field, t = field.Name(), field.Type()
				}
			}
		}
		if !exec.IsAtomicLoad(&call.Call) && (s.endMarker(t) == nil || !s.advances(call)) {
			return
		}
		if st.Call = exec.DirectiveName(s.Spelling(call)); st.Call == "" {
			return
		}
	}
	if st.Field == "" && st.Call == "" {
		return
	}
	if (s.endsAt(&st, v, t) || !s.Excused() && s.waitsFor(&st, v, body)) && !undoes(body, flow.LoadedField(v, body), st) {
		leads := s.Leads
		if !slices.ContainsFunc(leads.Settles, func(old ts.Settling) bool { return old.Call == st.Call && old.Field == st.Field }) {
			leads.Settles = append(leads.Settles, st)
			s.noteOrigin(st.String(), s.isOutside(v))
		}
	}
}

// undoes reports whether a loop of body gives the field a constant that st rules out. Then st could not hold of an endless run.
func undoes(body *flow.Func, field *types.Var, st ts.Settling) bool {
	resets := func(instr ssa.Instruction) bool {
		store, ok := instr.(*ssa.Store)
		if !ok {
			return false
		}
		address, isField := store.Addr.(*ssa.FieldAddr)
		c, isConstant := store.Val.(*ssa.Const)
		if !isField || !isConstant || flow.FieldOf(address) != field {
			return false
		}
		return (c.Value == nil || program.NumberOf(c.Value).Cmp(st.Value) == 0) != st.Equal
	}
	return slices.ContainsFunc(body.Blocks, func(b *ssa.BasicBlock) bool { return body.InLoop(b) && slices.ContainsFunc(b.Instrs, resets) })
}

// advances reports whether call may do more than look at something.
func (m scout) advances(call *ssa.Call) bool {
	if _, isBuiltin := call.Call.Value.(*ssa.Builtin); isBuiltin {
		return false
	}
	callee := flow.Callee(&call.Call)
	return callee == nil || len(call.Call.Args) > 0 && m.Layout(call.Call.Args[0].Type()).PointerShaped() && !m.Effects.Of(callee).WritesNothing()
}

// endsAt completes st if values of type t have a way to say that an input has ended.
func (m scout) endsAt(st *ts.Settling, v ssa.Value, t types.Type) bool {
	if marker := m.endMarker(t); marker != nil {
		st.Equal, st.Kind, st.Value, st.Text = true, ts.Number, program.NumberOf(marker.Val()), marker.Name()
		if marker.Pkg().Path() != flow.PackagePath(m.Root) {
			st.Text = marker.Pkg().Name() + "." + marker.Name()
		}
		return true
	}
	// An error that is kept in a field, and tested, ends a stream.
	if c, _, _ := comparison(v); st.Call == "" && layout.IsError(t) && c != nil && c.IsNil() {
		st.Value, st.Text = new(big.Int), "nil"
		return true
	}
	return false
}

// waitsFor completes st if v is tested to leave a loop that polls it atomically, or that waits between its tests.
func (m scout) waitsFor(st *ts.Settling, v ssa.Value, body *flow.Func) bool {
	c, equal, branch := comparison(v)
	if branch == nil || c.Value == nil || c.Value.Kind() != constant.Int && c.Value.Kind() != constant.Bool {
		return false
	}
	from := branch.Block()
	for _, loop := range slices.Backward(body.Loops) {
		if !loop.Contains(from) {
			continue
		}
		waits := slices.ContainsFunc(body.Blocks, func(b *ssa.BasicBlock) bool { return loop.Contains(b) && slices.ContainsFunc(b.Instrs, exec.Waits) })
		value := c.Value
		if st.Equal, st.Kind = equal == loop.Contains(from.Succs[1]), ts.Number; value.Kind() == constant.Bool {
			st.Equal, st.Kind, value = true, ts.Truth, constant.MakeBool(constant.BoolVal(value) == st.Equal)
		}
		st.Value, st.Text = program.NumberOf(value), value.ExactString()
		return loop.Contains(from.Succs[0]) != loop.Contains(from.Succs[1]) && (waits || st.Call != "")
	}
	return false
}

// comparison finds a branch that is taken just if v is, or is not, equal to a constant.
func comparison(v ssa.Value) (c *ssa.Const, equal bool, branch *ssa.If) {
	for _, use := range *v.Referrers() {
		switch use := use.(type) {
		case *ssa.If:
			return ssa.NewConst(constant.MakeBool(true), v.Type()), true, use
		case *ssa.BinOp:
			if c, ok := use.Y.(*ssa.Const); ok && (use.Op == token.EQL || use.Op == token.NEQ) {
				_, _, branch := comparison(use)
				return c, use.Op == token.EQL, branch
			}
		}
	}
	return nil, false, nil
}

// endMarker returns the constant named EOF, or the like, that a token or a rune of type t can be. It is nil if there is none.
func (m scout) endMarker(t types.Type) *types.Const {
	var marker *types.Const
	if !m.Layout(t).Is(layout.Integer) {
		return marker
	}
	own := flow.Outermost(m.Root).Object().Pkg()
	var packages []*types.Package
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != nil {
		packages = append(packages, named.Obj().Pkg())
	} else if basic, ok := t.(*types.Basic); ok && basic.Name() == "rune" {
		packages = append(append(packages, own), own.Imports()...)
	}
	for _, pkg := range packages {
		for _, c := range m.endMarkers(pkg) {
			untyped := c.Type() == types.Typ[types.UntypedInt] || c.Type() == types.Typ[types.UntypedRune]
			if marker == nil && (pkg == own || c.Exported()) && (types.Identical(c.Type(), t) || untyped && t == t.Underlying() && constant.Sign(c.Val()) < 0) {
				marker = c
			}
		}
	}
	return marker
}

var endName = regexp.MustCompile(`^(eof|\w*(EOF|Eof))$`)

// endMarkers lists the integer constants of pkg whose names stand for the end of an input.
func (a *Standard) endMarkers(pkg *types.Package) (markers []*types.Const) {
	if known, ok := a.markers.Load(pkg); ok {
		return known.([]*types.Const)
	}
	for _, name := range pkg.Scope().Names() {
		if c, ok := pkg.Scope().Lookup(name).(*types.Const); ok && c.Val().Kind() == constant.Int && endName.MatchString(name) {
			markers = append(markers, c)
		}
	}
	a.markers.Store(pkg, markers)
	return markers
}
