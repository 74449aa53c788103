package input

import (
	"fmt"
	"go/token"
	"reflect"
	"strings"
)

// nameable reports whether code of another package can write t.
func nameable(t reflect.Type) bool {
	if name := t.Name(); name != "" {
		// The name of an instance holds the paths of its type arguments' packages, which is not Go.
		return t.PkgPath() == "" || token.IsExported(name) && !strings.Contains(name, ".") && !strings.Contains(t.PkgPath(), "vendor/")
	}
	switch t.Kind() {
	case reflect.Map:
		return nameable(t.Key()) && nameable(t.Elem())
	case reflect.Func:
		return signatureNameable(t)
	case reflect.Struct:
		return t.NumField() == 0
	case reflect.Interface:
		return t.NumMethod() == 0
	}
	return t.Kind() != reflect.Chan && nameable(t.Elem())
}

func signatureNameable(t reflect.Type) bool {
	ok := true
	for i := range t.NumIn() {
		ok = ok && nameable(t.In(i))
	}
	for i := range t.NumOut() {
		ok = ok && nameable(t.Out(i))
	}
	return ok
}

func (p *printer) typeName(t reflect.Type) string {
	switch {
	case t.PkgPath() != "":
		return p.qualify(t.PkgPath(), t.String())
	case t == reflect.TypeFor[byte]():
		return "byte"
	case t.Name() != "":
		return t.Name()
	}
	switch t.Kind() {
	case reflect.Pointer:
		return "*" + p.typeName(t.Elem())
	case reflect.Slice:
		return "[]" + p.typeName(t.Elem())
	case reflect.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), p.typeName(t.Elem()))
	case reflect.Map:
		return "map[" + p.typeName(t.Key()) + "]" + p.typeName(t.Elem())
	case reflect.Func:
		return p.signature(t)
	}
	return strings.ReplaceAll(t.String(), " {}", "{}")
}

func (p *printer) signature(t reflect.Type) string {
	var params, results []string
	for i := range t.NumIn() {
		params = append(params, p.typeName(t.In(i)))
	}
	if last := len(params) - 1; t.IsVariadic() {
		params[last] = "..." + params[last][len("[]"):]
	}
	for i := range t.NumOut() {
		results = append(results, p.typeName(t.Out(i)))
	}
	text := strings.Join(results, ", ")
	if len(results) > 1 {
		text = "(" + text + ")"
	}
	return strings.TrimSpace("func(" + strings.Join(params, ", ") + ") " + text)
}
