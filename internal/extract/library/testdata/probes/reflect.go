package probes

import "reflect"

// Reflection asks twice for each count.
func Reflection(x int) (bool, bool) {
	v := reflect.ValueOf(struct{ a, b int }{x, x})
	t := v.Type()
	return v.NumField() == v.NumField(), t.NumField() == t.NumField()
}

// Kinds asks for the parts of values and types that may have none.
func Kinds(kind int) int {
	v := reflect.ValueOf(struct{}{})
	if kind%2 == 1 {
		v = reflect.ValueOf(kind)
	}
	switch kind / 2 {
	case 0:
		return v.NumField()
	case 1:
		return v.Type().NumField()
	case 2:
		return v.Type().NumIn()
	}
	return v.Type().NumMethod()
}

// Lengths asks for the length of a value that may have none.
func Lengths(s string, n int) int {
	if n < 0 {
		return reflect.ValueOf(n).Len()
	}
	return reflect.ValueOf(s).Len()
}
