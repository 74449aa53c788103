package probes

import "reflect"

// Reflection asks twice for each count.
func Reflection(x int) (bool, bool) {
	v := reflect.ValueOf(struct{ a, b int }{x, x})
	t := v.Type()
	return v.NumField() == v.NumField(), t.NumField() == t.NumField()
}
