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
		for i := range t.NumField() {
			if field := t.Field(i); !field.IsExported() || field.Anonymous || !nameable(field.Type) {
				return false
			}
		}
		return true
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
	case reflect.Struct:
		var fields []string
		for i := range t.NumField() {
			field := t.Field(i).Name + " " + p.typeName(t.Field(i).Type)
			if tag := t.Field(i).Tag; tag != "" {
				field += fmt.Sprintf(" %q", tag)
			}
			fields = append(fields, field)
		}
		return "struct{" + strings.Join(fields, "; ") + "}"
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
