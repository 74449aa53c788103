package gomodel

// T may be float64.
//
// want: refuted
// open: generic values are approximate
//
//fair:terminates
func ComparableMayBeNaN[T comparable](x T) {
	for x != x {
	}
}

// T may be int8.
//
// want: refuted
// open: generic values are approximate
//
//fair:terminates
func CounterOfAnyWidth[T ~int8 | ~int64](n T) {
	for i := T(0); i <= n; i++ {
	}
}

// want: proved
//
//fair:terminates
func CoreTypeIsExact[T ~int](n T) {
	for i := T(0); i < n; i++ {
	}
}

type cell[T any] struct{ v T }

// want: proved
//
//fair:terminates
func InstancesHaveTheirOwnMemory(a map[int]cell[int], b map[int]cell[string]) {
	b[0] = cell[string]{"x"}
	a[0] = cell[int]{0}
	for len(b[0].v) == 0 {
	}
}

func isInt[T any](v T) bool {
	_, ok := any(v).(int)
	return ok
}

// want: proved
//
//fair:terminates
func InstanceKnowsItsType() {
	for !isInt(1) || isInt("") {
	}
}

type celsius int

// want: refuted
//
//fair:terminates
func PointersOfTwoTypes(a *int, b *celsius) {
	for *a > 0 {
		*a--
		*b++
	}
}

// want: proved
//
//fair:terminates
func DynamicTypeHasTheMethods(s stepper) {
	if _, ok := any(s).(int); ok {
		hang()
	}
}
