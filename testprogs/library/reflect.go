package library

import "reflect"

// FieldNames asks for the number of fields on each round.
//
// want: proved
//
//fair:terminates
func FieldNames(t reflect.Type) (names []string) {
	for i := 0; i < t.NumField(); i++ {
		names = append(names, t.Field(i).Name)
	}
	return names
}

// ZeroFields changes the value, but not its type.
//
// want: proved
//
//fair:terminates
func ZeroFields(v reflect.Value) {
	for i := 0; i < v.NumField(); i++ {
		v.Field(i).SetZero()
	}
}
