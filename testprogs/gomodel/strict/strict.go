// Package strict holds claims whose truth changes under -strict.
//
// flags: -strict
package strict

// want: refuted
//
//fair:prove F returned
func CrashIsAPanic(s []int) int { return s[3] }

// want: proved
//
//fair:prove F panicked
func NilMapPanics() {
	var m map[int]int
	m[0] = 1
}

// want: proved
//
//fair:prove F returned
func Guarded(s []int, a, b int) int {
	if len(s) > 3 && b != 0 {
		return s[3] + a/b
	}
	return 0
}

// want: refuted
//
//fair:prove F returned
func NegativeShift(n int) int { return 1 << n }

// want: refuted
//
//fair:prove F returned
func UnhashableKey() {
	m := map[any]bool{}
	m[[]int{}] = true
}

// want: refuted
//
//fair:prove F returned
func ShortSliceToArray(s []int) [2]int { return [2]int(s) }

// want: refuted
//
//fair:prove F returned
func HugeMake(n int) {
	if n > 0 {
		_ = make([]int, n)
	}
}

// want: refuted
//
//fair:prove F returned
func FieldOfNil(p *struct{ a, b int }) *int { return &p.b }

// want: proved
//
//fair:prove F returned
func LengthOfNilArray(p *[3]int) (n int) {
	for range p {
		n += len(p)
	}
	return n
}

// want: proved
//
//fair:terminates
func EnvironmentCannotReachLocal(n int, f func()) {
	for p := &n; *p > 0; *p-- {
		f()
	}
}

// want: refuted
// open: what the environment writes beyond its arguments is approximate
//
//fair:prove G {*p == 0}
//fair:requires p != nil && *p == 0
func EnvironmentWritesInput(p *int, f func()) { f() }

func callAtDepth(f func(), depth int) {
	if depth > 0 {
		callAtDepth(f, depth-1)
		return
	}
	f()
}

// want: refuted
// open: the write is approximated
//
//fair:terminates
func OutsideCodeInASummary(p *int, f func()) {
	*p = 0
	callAtDepth(f, 9)
	for *p == 1 {
	}
}

// want: refuted
// open: whether the values are comparable is approximated
//
//fair:prove F returned
func CompareTypeParameter[T comparable](a, b T) bool { return a == b }
