package repro

import (
	"fmt"
	"go/types"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/extract/exec"
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/witness"
	"github.com/fairprove/fairprove/internal/smt/solver"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A builder writes values as Go expressions, and adds the statements that those need
// to the file. The empty expression stands for the zero value.
type builder struct {
	*file
	state *exec.State
	// eval gives every term a value: its default where the run leaves it open.
	eval func(*term.Term) *term.Term
}

// with calls build with a builder for the memory of s, in which value gives what the run determines.
func (f *file) with(s *exec.State, value func(*term.Term) *term.Term, build func(builder)) {
	complete := solver.Eval(s.Terms, nil)
	b := builder{f, s.Clone(), func(t *term.Term) *term.Term { return complete(f.run.Input(value(t))) }}
	s.Timeless("repro", func() { build(b) })
}

// input returns the expression for a value at entry.
func (f *file) input(o *witness.Origin) (text string) {
	f.with(o.State, f.run.Input, func(b builder) { text = b.value(o.Value, o.Type) })
	return text
}

func (f *file) orZero(text string, t types.Type) string {
	if text != "" {
		return text
	}
	if _, generic := types.Unalias(t).(*types.TypeParam); generic {
		return "*new(" + f.typeName(t) + ")"
	}
	switch core := t.Underlying().(type) {
	case *types.Struct, *types.Array:
		return f.typeName(t) + "{}"
	case *types.Basic:
		switch {
		case core.Info()&types.IsBoolean != 0:
			return "false"
		case core.Info()&types.IsString != 0:
			return `""`
		case core.Info()&types.IsNumeric != 0:
			return "0"
		}
	}
	return "nil"
}

func (b builder) number(t *term.Term) int64 {
	n, ok := b.eval(t).Int64()
	if !ok {
		return math.MaxInt64
	}
	return n
}

func (b builder) isZero(t *term.Term) bool { return b.eval(t).Value.Sign() == 0 }

func (b builder) value(v exec.Value, t types.Type) string {
	if len(v) == 0 || b.err != nil {
		return ""
	}
	l := b.state.Layout(t)
	switch core := l.Type.(type) {
	case *types.Basic:
		return b.basic(v, l)
	case *types.Struct:
		return b.composite(t, b.fields(v, l, ": "))
	case *types.Array:
		var elements []string
		for i, size := 0, len(l.Parts[0].Leaves); i*size < len(v); i++ {
			if text := b.value(v[i*size:(i+1)*size], core.Elem()); text != "" {
				elements = append(elements, fmt.Sprintf("%d: %s", i, text))
			}
		}
		return b.composite(t, elements)
	case *types.Pointer:
		return b.pointer(exec.AsPointer(v), core.Elem())
	case *types.Slice:
		return b.slice(exec.AsSlice(v), t, core.Elem())
	case *types.Map:
		return b.mapValue(v, t)
	case *types.Chan:
		return b.channel(v, core)
	case *types.Signature:
		if !b.isZero(v[0]) {
			return b.stub("", core)
		}
	case *types.Interface:
		return b.boxed(v, t)
	}
	return ""
}

func (b builder) composite(t types.Type, parts []string) string {
	if len(parts) == 0 {
		return ""
	}
	return b.typeName(t) + "{" + strings.Join(parts, ", ") + "}"
}

// fields returns the name and the value, joined by separator, of each field that is not zero.
func (b builder) fields(v exec.Value, l *layout.Layout, separator string) (parts []string) {
	for i, part := range l.Parts {
		field := l.Type.(*types.Struct).Field(i)
		from, to := l.Field(i)
		if field.Name() == "_" || !b.visible(field) && !slices.ContainsFunc(v[from:to], b.picked) {
			continue
		}
		if !b.visible(field) {
			b.refuse("it needs a value in the field %s, which is private to the package %s", field.Name(), field.Pkg().Name())
		} else if text := b.value(v[from:to], field.Type()); text != "" && len(part.Leaves) > 0 {
			parts = append(parts, field.Name()+separator+text)
		}
	}
	return parts
}

// picked reports whether the run gives t a value other than zero.
func (b builder) picked(t *term.Term) bool { return !t.IsConst() && !b.isZero(t) }

func (b builder) basic(v exec.Value, l *layout.Layout) string {
	switch {
	case l.IsString():
		return b.text(exec.AsText(v))
	case len(v) > 1 || l.Is(layout.Opaque) || b.isZero(v[0]):
		return ""
	case l.Is(layout.Float):
		switch x := exec.FloatOf(b.number(v[0]), l.Leaves[0].Bits); {
		case math.IsNaN(x):
			return fmt.Sprintf("%s(%s.NaN())", b.typeName(l.Type), b.use("math"))
		case math.IsInf(x, 0):
			return fmt.Sprintf("%s(%s.Inf(%v))", b.typeName(l.Type), b.use("math"), math.Copysign(1, x))
		default:
			return strconv.FormatFloat(x, 'g', -1, l.Leaves[0].Bits)
		}
	}
	x := b.eval(v[0])
	if leaf := l.Leaves[0]; leaf.Signed && x.Value.BitLen() >= leaf.Bits && !(x.Value.Sign() < 0 && b.state.Terms.AddInt(x, 1).Value.BitLen() < leaf.Bits) {
		b.refuse("the input %v does not fit its type (ints math)", x)
	}
	return x.String()
}

// Limits on the size of inputs. What follows the elements that are spelled out is all alike.
const (
	maxSpelled  = 1024
	maxElements = 1 << 22
)

func (b builder) fits(elements int64) bool {
	if elements > maxElements {
		b.refuse("it needs an input of %d elements or more", elements)
	}
	return elements <= maxElements
}

func (b builder) text(t exec.Text) string {
	n := b.number(t.Len)
	if n == 0 || !b.fits(n) {
		return ""
	}
	at := func(i int64) byte { return byte(b.number(b.state.ByteAt(t, b.state.Terms.Int(i)))) }
	var bytes []byte
	for i := range min(n, maxSpelled) {
		bytes = append(bytes, at(i))
	}
	if n <= 64 {
		return strconv.Quote(string(bytes))
	}
	last := string([]byte{at(n - 1)})
	start := strings.TrimRight(string(bytes), last)
	return fmt.Sprintf("%q + %s.Repeat(%q, %d)", start, b.use("strings"), last, n-int64(len(start)))
}

func (b builder) boxed(v exec.Value, t types.Type) string {
	tag, iface := b.number(v[0]), t.Underlying().(*types.Interface)
	if tag == 0 {
		return ""
	}
	held := b.state.TypeOfTag(tag)
	if name := b.state.SentinelAt(b.number(v[2])); name != "" && held != nil {
		dot := strings.LastIndexByte(name, '.')
		if pkg := b.state.Program.SSA.ImportedPackage(name[:dot]); pkg != nil && pkg.Pkg.Scope().Lookup(name[dot+1:]) != nil {
			return b.object(pkg.Pkg.Scope().Lookup(name[dot+1:]))
		}
		if name[:dot] == b.pkg.Path() {
			return name[dot+1:]
		}
		return b.use(name[:dot]) + name[dot:]
	}
	switch {
	case held != nil && b.hiddenIn(held) == nil && types.Implements(held, iface) && !b.scripted(iface):
		return fmt.Sprintf("(%s)(%s)", b.typeName(held), b.orZero(b.value(b.state.Unbox(v, held), held), held))
	case types.Identical(iface, types.Universe.Lookup("error").Type().Underlying()):
		return b.shared(fmt.Sprint("error ", tag, b.eval(v[2])), "failure", func(name string) {
			b.statement("%s := %s.New(%q)", name, b.use("errors"), name)
		})
	case t.String() == "context.Context":
		return b.context(v)
	case iface.Empty():
		return "struct{}{}"
	}
	return b.standIn(t, iface)
}
