// Package hangs holds loops that do not end, by the kind of counterexample that
// shows it. The labels are model-labelled.
package hangs

// want: refuted
//
//fair:terminates
//fair:ints math
func AwayFromZero(x int) {
	for x != 0 {
		if x > 0 {
			x++
		} else {
			x--
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func ThirdDerivative(x, v, a int) {
	for x > 0 {
		x, v, a = x+v, v+a, a+1
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func FourthDerivative(x, v, a, j int) {
	for x >= 0 {
		x, v, a, j = x+v, v+a, a+j, j+1
	}
}

// want: refuted
//
//fair:terminates
//fair:requires v < -20 && x > 0
//fair:ints math
func RecoversFromAFall(x, v int) {
	for x > 0 {
		x += v
		v++
	}
}

// want: refuted
//
//fair:terminates
//fair:requires hare > tortoise+3
//fair:ints math
func NeverCaught(hare, tortoise int) {
	for tortoise < hare {
		tortoise += 2
		hare += 3
	}
}

// want: refuted
//
//fair:terminates
//fair:requires a > 1 && b > 1
//fair:ints math
func TwoGeometricSeries(a, b int) {
	for a < b {
		a *= 2
		b *= 3
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func Fibonacci(limit int) {
	for a, b := 1, 1; a != limit; {
		a, b = b, a+b
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func SumOfBoth(x, y int) {
	for x+y >= 3 {
		x, y = 3*x-2*y+2, 4*x-y
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func CoupledGrowth(x, y int) {
	for x-y >= 4 && y > 0 {
		x, y = 3*x+y, 2*y
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func ShrinkingStep(x, y, z int) {
	for x > 0 && z < 0 {
		x -= y
		y += z
	}
}

// want: refuted
//
//fair:terminates
//fair:requires x > 2
//fair:ints math
func Squares(x int) {
	for x > 1 {
		x *= x
	}
}

// want: refuted
//
//fair:terminates
//fair:requires x > 1 && y > 1
//fair:ints math
func Products(x, y int) {
	for x*y > x {
		x, y = x*y, y+1
	}
}

// want: refuted
//
//fair:terminates
//fair:requires n > 5
//fair:ints math
func SquareStaysAhead(n int) {
	for n*n > 4*n+3 {
		n++
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func FactorialMissesItsTarget(target int) {
	for i, f := 1, 1; f != target; i++ {
		f *= i
	}
}

// want: refuted
//
//fair:terminates
//fair:requires x >= 10
//fair:ints math
func GrowsByAHalf(x int) {
	for x > 5 {
		x += x / 2
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func EitherGrows(x, y int) {
	for x > 0 && y > 0 {
		if x < y {
			x += 3
			y--
		} else {
			y += 3
			x--
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func BoundRunsAway(i, n int) {
	for i < n {
		i++
		if i%3 == 0 {
			n += 4
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func SubtractsANegative(a, b int) {
	for a != b {
		if a > b {
			a -= b
		} else {
			b -= a
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func AboveTheWindow(i int) {
	for i > 0 {
		if i > 25 {
			i++
		} else if i > 10 {
			i -= 3
		} else {
			i--
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func NarrowEscape(x, y int) {
	for x > 0 {
		if y == 4711 && x > 900 {
			x++
		} else {
			x--
		}
	}
}
