// Package witness writes symbolic values as Go values, once a run has given their terms values.
package witness

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/smt/term"
	"github.com/fairprove/fairprove/internal/ts"
)

// Bind names the value v of type t, whose pointers refer to the memory of s.
func Bind(s *exec.State, name string, v exec.Value, t types.Type) ts.Binding {
	show := func(eval func(*term.Term) *term.Term, relevant func(*term.Term) bool) (text string) {
		w := writer{State: s.Clone(), eval: eval, relevant: relevant, visiting: map[string]bool{}}
		s.Timeless("witness", func() { text = w.value(v, t, deepest) })
		return text
	}
	return ts.Binding{Name: name, Terms: v, Origin: &Origin{State: s, Value: v, Type: t}, Show: show}
}

// Arguments binds the parameters of the root function to args.
func Arguments(m *exec.Machine, args []exec.Value) (all []ts.Binding) {
	for i, p := range m.Root.Params {
		if len(args[i]) > 0 && p.Name() != "_" {
			all = append(all, Bind(m.NewState(), p.Name(), args[i], p.Type()))
		}
	}
	return all
}

// Variables binds the live source variables of the frames of s that belong to the main module.
func Variables(s *exec.State) (all []ts.Binding) {
	for _, f := range slices.Backward(s.Stack) {
		if !s.Program.InMainModule(f.Func.SSA) {
			continue
		}
		for _, slot := range slices.Sorted(maps.Keys(f.Slots)) {
			holder, v, t := f.Func.Values[slot], f.Slots[slot], f.SlotType(slot)
			name := holder.Name()
			switch holder := holder.(type) {
			case *ssa.Alloc:
				name = holder.Comment
			case *ssa.Parameter, *ssa.FreeVar:
			default:
				continue
			}
			if !holder.Pos().IsValid() || name == "" || name == "complit" || name == "new" || name == "slicelit" || name == "varargs" || name == "makeslice" ||
				slices.ContainsFunc(all, func(b ts.Binding) bool { return b.Name == name }) {
				continue
			}
			_, isRegister := f.Func.PlaceOf(holder)
			if _, isParam := holder.(*ssa.Parameter); !isRegister && !isParam && f.Func.SSA.Synthetic == "" {
				t = layout.Elem(t)
				s.Timeless("witness", func() { v = s.Clone().Load(exec.AsPointer(v), t) })
			}
			if len(v) > 0 {
				all = append(all, Bind(s, name, v, t))
			}
		}
	}
	return all
}

const (
	deepest = 3
	longest = 8
	// Unknown is the text of a value that the run does not determine.
	Unknown = "?"
	// anyStruct is the text of a struct with no field to show.
	anyStruct = "{…}"
)

type writer struct {
	*exec.State
	eval     func(*term.Term) *term.Term
	relevant func(*term.Term) bool
	visiting map[string]bool
}

func (w writer) number(t *term.Term) (int64, bool) { return w.eval(t).Int64() }

func (w writer) value(v exec.Value, t types.Type, depth int) string {
	l := w.Layout(t)
	switch core := l.Type.(type) {
	case *types.Tuple:
		return w.tuple(v, l, depth)
	case *types.Struct:
		if l.Large() {
			break
		}
		return w.fields(v, l, core, depth)
	case *types.Pointer:
		return w.pointer(v, core.Elem(), depth)
	case *types.Slice:
		return w.slice(exec.AsSlice(v), core.Elem(), depth)
	case *types.Map:
		if n := w.eval(w.MapOf(v, t).Len()); n.IsConst() {
			return w.unlessNil(v[1], w.entries(w.MapOf(v, t), n, depth))
		}
	case *types.Chan:
		return w.unlessNil(v[1], "channel")
	case *types.Signature:
		return w.unlessNil(v[0], "func")
	case *types.Interface:
		return w.boxed(v)
	case *types.Basic:
		return w.basic(v, l)
	}
	return Unknown
}

func (w writer) tuple(v exec.Value, l *layout.Layout, depth int) string {
	texts, known := slices.Repeat([]string{"_"}, len(l.Parts)), false
	for i, part := range l.Parts {
		from, to := l.Field(i)
		if text := w.value(v[from:to], part.Type, depth); text != Unknown {
			texts[i], known = text, true
		}
	}
	if !known {
		return Unknown
	}
	return strings.Join(texts, ", ")
}

// fields writes those of a struct that the run depends on. Of the types of sync and sync/atomic, only an atomic's value is shown.
func (w writer) fields(v exec.Value, l *layout.Layout, of *types.Struct, depth int) string {
	var texts []string
	for i, part := range l.Parts {
		from, to := l.Field(i)
		field, owner := of.Field(i), ""
		if !field.Exported() && field.Pkg() != nil {
			owner = field.Pkg().Path()
		}
		if owner == "sync" || owner == "internal/sync" || !slices.ContainsFunc(v[from:to], w.relevant) {
			continue
		}
		switch text := w.value(v[from:to], part.Type, depth); {
		case isVague(text):
		case owner == "sync/atomic":
			return text
		default:
			texts = append(texts, field.Name()+": "+text)
		}
	}
	if texts == nil && len(v) > 0 {
		return anyStruct
	}
	return "{" + strings.Join(texts, ", ") + "}"
}

func isVague(text string) bool { return text == Unknown || text == anyStruct || text == "{}" }

func (w writer) unlessNil(leaf *term.Term, text string) string {
	switch leaf = w.eval(leaf); {
	case !leaf.IsConst():
		return Unknown
	case leaf.Value.Sign() == 0:
		return "nil"
	}
	return text
}

func (w writer) basic(v exec.Value, l *layout.Layout) string {
	if l.IsString() {
		return w.text(exec.AsText(v))
	}
	x := w.eval(v[0])
	switch {
	case !x.IsConst() || len(v) > 1 || l.Is(layout.Opaque):
		return Unknown
	case l.Is(layout.Float):
		return strconv.FormatFloat(exec.FloatOf(x.Value.Int64(), l.Leaves[0].Bits), 'g', -1, l.Leaves[0].Bits)
	}
	return x.String()
}

func (w writer) text(t exec.Text) string {
	n, ok := w.number(t.Len)
	if !ok {
		return Unknown
	}
	var bytes []byte
	for i := range min(n, 4*longest) {
		b, ok := w.number(w.ByteAt(t, w.Terms.Int(i)))
		if !ok {
			b = 'a'
		}
		bytes = append(bytes, byte(b))
	}
	if n > int64(len(bytes)) {
		return fmt.Sprintf("%q… (len %d)", bytes, n)
	}
	return strconv.Quote(string(bytes))
}

func (w writer) slice(sl exec.Slice, elem types.Type, depth int) string {
	n, ok := w.number(sl.Len)
	if !ok {
		return Unknown
	}
	var texts []string
	for i := int64(0); i < min(n, longest) && depth > 0; i++ {
		texts = append(texts, w.value(w.Element(sl, w.Terms.Int(i), elem), elem, depth-1))
	}
	switch {
	case n > 0 && !slices.ContainsFunc(texts, func(text string) bool { return !isVague(text) }):
		return fmt.Sprintf("[…] (len %d)", n)
	case n > int64(len(texts)):
		return fmt.Sprintf("[%s, …] (len %d)", strings.Join(texts, ", "), n)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// entries writes the entries that the run looks up in a map of length n.
func (w writer) entries(m exec.Map, n *term.Term, depth int) string {
	var texts []string
	for _, key := range m.PossibleKeys(w.eval) {
		if element, has := m.Lookup(key); w.eval(has).IsTrue() && depth > 0 && len(texts) < longest {
			texts = append(texts, w.value(key, m.Type.Key(), 0)+": "+w.value(element, m.Type.Elem(), depth-1))
		}
	}
	slices.Sort(texts)
	switch texts = slices.Compact(texts); {
	case n == w.Terms.Int(int64(len(texts))):
		return "map[" + strings.Join(texts, ", ") + "]"
	case len(texts) == 0:
		return "map of " + n.String()
	}
	return fmt.Sprintf("map[%s, …] (len %s)", strings.Join(texts, ", "), n)
}

func (w writer) pointer(v exec.Value, elem types.Type, depth int) string {
	address := w.eval(v[1])
	if text := w.unlessNil(v[1], ""); text != "" {
		return text
	}
	key := w.Layout(elem).Key.Value() + address.String()
	if _, field, ok := w.Enclosure(address.Value); ok && field != nil && !w.Layout(elem).Composite() {
		return "&(the field " + field.Name() + ")"
	}
	if w.visiting[key] {
		return "&(the same again)"
	}
	if depth == 0 {
		return "&…"
	}
	w.visiting[key] = true
	defer delete(w.visiting, key)
	return "&" + strings.Replace(w.value(w.Load(exec.AsPointer(v), elem), elem, depth-1), Unknown, "…", 1)
}

func (w writer) boxed(v exec.Value) string {
	text := "non-nil"
	if tag, ok := w.number(v[0]); ok && tag < 0 {
		text = types.TypeString(w.TypeOfTag(tag), (*types.Package).Name)
	}
	if address, ok := w.number(v[2]); ok && w.SentinelAt(address) != "" {
		text = w.SentinelAt(address)
	}
	return w.unlessNil(v[0], text)
}
