package input

import (
	"fmt"
	"go/token"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// Code returns Go statements that do what running the input does.
func (c *Catalog) Code(in *wire.Value) wire.Code {
	p := &printer{catalog: c, Code: wire.Code{Imports: map[string]string{}}}
	item := c.byName[in.Name]
	if item.Role&Method != 0 {
		receiver := p.receiver(&in.Parts[0], item.params[0])
		p.Arguments = append([]string{receiver}, p.step(item, receiver, in.Parts[1:], in.Again)...)
	} else {
		call, args := p.call(item, "", in.Parts)
		p.statement(p.discard(item, call, false))
		p.Arguments = args
	}
	return p.Code
}

type printer struct {
	wire.Code
	catalog   *Catalog
	variables int
}

func (p *printer) statement(text string) { p.Statements = append(p.Statements, text) }

func (p *printer) fresh() string {
	p.variables++
	return "x" + strconv.Itoa(p.variables)
}

// receiver returns a variable that holds a value, or for a pointer to a variable that variable.
func (p *printer) receiver(v *wire.Value, s *shape) string {
	expr := p.value(v, s, true)
	if name, ok := strings.CutPrefix(expr, "&"); ok && token.IsIdentifier(name) {
		return name
	}
	return p.variable(expr)
}

func (p *printer) variable(expr string) string {
	if token.IsIdentifier(expr) && expr != "true" && expr != "false" {
		return expr
	}
	name := p.fresh()
	p.statement(name + " := " + expr)
	return name
}

// qualify imports the package of a name such as pkg.F, under another name if that one is taken.
func (p *printer) qualify(path, qualified string) string {
	name, member, _ := strings.Cut(qualified, ".")
	if p.Imports[path] == "" {
		for _, other := range p.Imports {
			if other == name {
				name += strconv.Itoa(len(p.Imports) + 1)
			}
		}
		p.Imports[path] = name
	}
	return p.Imports[path] + "." + member
}

// call writes a call. The receiver, if not "", comes before the recipes.
func (p *printer) call(item *Item, receiver string, recipes []wire.Value) (call string, args []string) {
	p.Uses = append(p.Uses, item.Name)
	params := item.params[len(item.params)-len(recipes):]
	if item.Role&Method != 0 && receiver == "" {
		return p.call(item, p.receiver(&recipes[0], params[0]), recipes[1:])
	}
	for i := range recipes {
		args = append(args, p.value(&recipes[i], params[i], false))
	}
	list := strings.Join(args, ", ")
	if last := len(args) - 1; item.fn.Type().IsVariadic() && recipes[last].Form == wire.Zero {
		list = strings.Join(args[:last], ", ")
	} else if item.fn.Type().IsVariadic() {
		list += "..."
	}
	switch {
	case item.Role&Datum != 0:
		return p.qualify(item.Package, item.Code), nil
	case item.Role&Method != 0:
		return receiver + "." + item.Code + "(" + list + ")", args
	}
	return p.qualify(item.Package, item.Code) + "(" + list + ")", args
}

func (p *printer) step(method *Item, receiver string, recipes []wire.Value, again int) []string {
	before := len(p.Statements)
	call, args := p.call(method, receiver, recipes)
	p.statement(p.discard(method, call, again > 0))
	if again > 0 {
		body := strings.Join(p.Statements[before:], "; ")
		p.Statements = append(p.Statements[:before], fmt.Sprintf("for i := 0; i < %d; i++ { %s }", again+1, body))
	}
	return args
}

// discard writes a statement that makes a call and drains its iterator, or in a loop breaks on its failure.
func (p *printer) discard(item *Item, call string, inLoop bool) string {
	t := item.fn.Type()
	last := t.NumOut() - 1
	switch blanks := strings.Repeat("_, ", max(last, 0)); {
	case last < 0:
	case isIterator(t.Out(0)):
		if last > 0 {
			call = p.result(call, 0, last+1)
		}
		if yield := t.Out(0).In(0); yield.NumIn() == 2 && yield.In(1) == errorType {
			return "for _, err := range " + call + " { if err != nil { break } }"
		}
		return "for range " + call + " {}"
	case inLoop && t.Out(last) == errorType:
		return "if " + blanks + "err := " + call + "; err != nil { break }"
	case inLoop && t.Out(last) == reflect.TypeFor[bool]():
		return "if " + blanks + "ok := " + call + "; !ok { break }"
	}
	return call
}

// result puts one of the n results of a call in a variable.
func (p *printer) result(call string, index, n int) string {
	names := slices.Repeat([]string{"_"}, n)
	names[index] = p.fresh()
	p.statement(strings.Join(names, ", ") + " := " + call)
	return names[index]
}

// value returns an expression. If typed, it has the type of s even where the context gives it none.
func (p *printer) value(v *wire.Value, s *shape, typed bool) (expr string) {
	typed = typed || len(v.Steps) > 0
	switch v.Form {
	case wire.Box:
		expr = p.value(&v.Parts[0], s.box(v.Name), true)
	case wire.Use:
		item := p.catalog.byName[v.Name]
		if expr, _ = p.call(item, "", v.Parts); item.fn.Type().NumOut() > 1 {
			expr = p.result(expr, item.resultFor(s.typ), item.fn.Type().NumOut())
		}
	case wire.Literal:
		expr = p.literal(v, s, typed)
	default:
		return p.zero(s, typed)
	}
	for _, step := range v.Steps {
		if expr = p.variable(expr); step.Form == wire.Assign {
			field, _ := s.field(step.Name)
			p.statement(expr + "." + step.Name + " = " + p.value(&step.Parts[0], field, false))
		} else {
			p.step(p.catalog.byName[step.Name], expr, step.Parts, step.Again)
		}
	}
	return expr
}

func (p *printer) zero(s *shape, typed bool) string {
	switch kind := s.typ.Kind(); {
	case kind == reflect.Struct || kind == reflect.Array:
		return p.typeName(s.typ) + "{}"
	case kind <= reflect.Float64 || kind == reflect.String:
		return p.literal(&wire.Value{}, s, typed)
	case kind <= reflect.Complex128:
		return p.convert("0", s, typed)
	}
	return p.convert("nil", s, typed)
}

func (p *printer) convert(expr string, s *shape, typed bool) string {
	if !typed {
		return expr
	}
	name := p.typeName(s.typ)
	if s.typ.Name() == "" && s.typ.Kind() != reflect.Slice {
		name = "(" + name + ")"
	}
	return name + "(" + expr + ")"
}

func (p *printer) literal(v *wire.Value, s *shape, typed bool) string {
	var parts []string
	switch kind := s.typ.Kind(); {
	case s.buffer:
		return fmt.Sprintf("make([]byte, %d)", bufferSize(v))
	case kind == reflect.String:
		return p.convert(strconv.Quote(string(v.Bytes)), s, typed && s.typ.PkgPath() != "")
	case s.isText() && kind == reflect.Slice:
		return p.convert(strconv.Quote(string(v.Bytes)), s, true)
	case s.isText():
		for _, c := range v.Bytes[:min(len(v.Bytes), s.typ.Len())] {
			parts = append(parts, strconv.Itoa(int(c)))
		}
	case kind <= reflect.Float64:
		return p.scalar(new(Run).literal(v, s), s, typed)
	case kind == reflect.Interface:
		return p.qualify("context", "context.Background()")
	case kind == reflect.Pointer:
		return p.pointer(&v.Parts[0], s.parts[0])
	case kind == reflect.Func:
		return p.convert(p.function(v, s), s, typed && s.typ.Name() != "")
	case kind == reflect.Struct:
		for i, index := range s.fields {
			if v.Parts[i].Form != wire.Zero {
				parts = append(parts, s.typ.Field(index).Name+": "+p.value(&v.Parts[i], s.parts[i], false))
			}
		}
	case kind == reflect.Map:
		// Equal constant keys would not compile. As in the run, the last one counts.
		for i := 0; i < len(v.Parts); i += 2 {
			key := p.value(&v.Parts[i], s.parts[0], false) + ": "
			parts = slices.DeleteFunc(parts, func(part string) bool { return strings.HasPrefix(part, key) })
			parts = append(parts, key+p.value(&v.Parts[i+1], s.parts[1], false))
		}
	default:
		for i := range v.Parts {
			parts = append(parts, p.value(&v.Parts[i], s.parts[0], false))
		}
	}
	return p.typeName(s.typ) + "{" + strings.Join(parts, ", ") + "}"
}

func (p *printer) scalar(v reflect.Value, s *shape, typed bool) string {
	switch {
	case v.CanInt():
		return p.convert(strconv.FormatInt(v.Int(), 10), s, typed)
	case v.CanUint():
		return p.convert(strconv.FormatUint(v.Uint(), 10), s, typed)
	case !v.CanFloat():
		return p.convert(strconv.FormatBool(v.Bool()), s, typed)
	case math.IsNaN(v.Float()):
		return p.convert(p.qualify("math", "math.NaN()"), s, s.typ.String() != "float64")
	case math.IsInf(v.Float(), 0):
		return p.convert(p.qualify("math", fmt.Sprintf("math.Inf(%.0f)", math.Copysign(1, v.Float()))), s, s.typ.String() != "float64")
	}
	return p.convert(strconv.FormatFloat(v.Float(), 'g', -1, 64), s, typed)
}

func (p *printer) pointer(v *wire.Value, s *shape) string {
	switch {
	case v.Form == wire.Zero:
		return "new(" + p.typeName(s.typ) + ")"
	case v.Form == wire.Literal && s.typ.Kind() == reflect.Struct && len(v.Steps) == 0:
		return "&" + p.literal(v, s, true)
	}
	expr := p.value(v, s, false)
	name := p.fresh()
	if v.Form == wire.Use && s.typ.Kind() != reflect.Interface && p.catalog.byName[v.Name].Role&Datum == 0 {
		p.statement(name + " := " + expr)
	} else {
		p.statement("var " + name + " " + p.typeName(s.typ) + " = " + expr)
	}
	return "&" + name
}

func (p *printer) function(v *wire.Value, s *shape) string {
	var results []string
	for i, part := range s.parts {
		expr := p.value(&v.Parts[i], part, false)
		if v.Parts[i].Form != wire.Zero && part.typ.Kind() > reflect.Float64 && part.typ.Kind() != reflect.String {
			expr = p.variable(expr) // the same one each time
		}
		results = append(results, expr)
	}
	if len(results) == 0 {
		return p.signature(s.typ) + " {}"
	}
	return p.signature(s.typ) + " { return " + strings.Join(results, ", ") + " }"
}
