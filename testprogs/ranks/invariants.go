package ranks

// Loops whose rank needs a fact about the states that are reached.

// want: proved
//
//fair:terminates
//fair:ints math
func StepStaysPositive(x int) {
	y := 1
	for x > 0 {
		x -= y
		y++
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func StepAverages(x int) {
	y := 2
	for x >= 0 {
		x -= y
		y = (y + 1) / 2
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func StepsSwap(x int) {
	a, b := 3, 1
	for x > 0 {
		x -= a
		a, b = b, a
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func DifferenceStays(x, a, b int) {
	if a != b+1 {
		return
	}
	for x >= 0 {
		x += b - a
		a++
		b++
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func EqualCounters(n int) {
	if n < 0 {
		return
	}
	x, y := n, n
	for x != 0 || y != 0 {
		x--
		y--
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func TwiceAsFast(n int) {
	x, y := 0, 0
	for x < n {
		x++
		y += 2
	}
	for y != 0 {
		y -= 2
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func CountBack(n int) {
	i, j := 0, 0
	for i < n {
		i++
		j += 3
	}
	for i > 0 {
		i--
		j -= 3
	}
	for j != 0 {
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func OddNeverZero(x int) {
	if x <= 0 || x%2 == 0 {
		return
	}
	for x != -1 {
		x -= 2
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func MultipleOfThree(k int) {
	if k < 0 {
		return
	}
	for x := 3 * k; x != 0; x -= 3 {
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func OppositeSigns(y, z int, pick func() bool) {
	x := -1
	if pick() {
		x = 1
	}
	for y < 100 && z < 100 {
		y += x
		z -= x
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func FlagKnowsSign(x int) {
	up := x < 0
	for x != 0 {
		if up {
			x++
		} else {
			x--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func DirectionMatchesTarget(x, goal int) {
	d := 1
	if x > goal {
		d = -1
	}
	for x != goal {
		x += d
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SumIsKept(x, a int) {
	b := 5 - a
	for x > 0 {
		x -= a + b
		a++
		b--
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func LowerBoundByGuard(x, y int) {
	if 2*y < 1 {
		return
	}
	for x >= 0 {
		x = x - 2*y + 1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ChainOfBounds(x int) {
	a, b, c := 1, 1, 1
	for x > 0 {
		x -= a
		a += b
		b += c
		c++
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func GrowingGap(x, y, z int) {
	if y <= z {
		return
	}
	for x > 0 {
		x -= y - z
		y += 2
		z++
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ConstantCeiling(x int) {
	y := 100
	for x > 0 {
		x += y - 101
		if y > 50 {
			y--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func UpThenDown() {
	x, y := 0, 0
	for y >= 0 {
		if x <= 50 {
			y++
		} else {
			y--
		}
		x++
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ExactLanding(n int) {
	if n < 0 {
		return
	}
	i := 0
	for i != n {
		if n-i >= 2 {
			i += 2
		} else {
			i++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func NeverTakesBadBranch(n int) {
	x, y := 0, 0
	for x < n {
		if x == y {
			x++
			y++
		} else {
			x--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func FibonacciGrows(n int) {
	a, b := 0, 1
	for a < n {
		a, b = b, a+b
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ModeKeepsBound(n int, pick func() bool) {
	mode, step := 0, 1
	for n > 0 {
		if mode == 0 {
			n -= step
			if pick() {
				mode, step = 1, -1
			}
		} else {
			n += step
			if pick() {
				mode, step = 0, 2
			}
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func PendingCalls(n int) {
	for calls := 1; calls > 0; {
		if n > 100 {
			n -= 10
			calls--
		} else {
			n += 11
			calls++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SubtractiveGCD(a, b int) {
	if a <= 0 || b <= 0 {
		return
	}
	for a != b {
		for a > b {
			a -= b
		}
		for b > a {
			b -= a
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func CountsToSum(a, b int) {
	if a < 0 || b < 0 {
		return
	}
	for c := 0; c != a+b; c++ {
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func EqualOffsets(a, b, x, y int) {
	if a != b {
		return
	}
	for x >= 0 || y >= 0 {
		x = x + a - b - 1
		y = y + b - a - 1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func StepsLeapfrog(x int) {
	d1, d2 := 73, 74
	for x >= 0 {
		x -= d1
		d1, d2 = d2+1, d1+1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func StepEveryThird(x int) {
	a, b, c := 0, 0, 1
	for x > 0 {
		x -= a
		a, b, c = b, c, a
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ThreeLaps(n int) {
	i, dir, laps := 0, 1, 0
	for laps < 3 && n > 0 {
		i += dir
		if i == n {
			dir = -1
		} else if i == 0 {
			dir = 1
			laps++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ThreeStages(x int) {
	s := 0
	for s != 3 {
		if s == 0 {
			if x > 0 {
				x--
			} else {
				s = 1
			}
		} else if s == 1 {
			if x < 100 {
				x++
			} else {
				s = 2
			}
		} else {
			if x > 50 {
				x -= 2
			} else {
				s = 3
			}
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func MeetHalfway(n int) {
	x, y := 0, n
	for x != y && n >= 0 && n%2 == 0 {
		x++
		y--
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func EvenByFours(x int, p func() bool) {
	y := 0
	for p() && y < 1000 {
		y += 4
	}
	for y != 0 {
		y -= 2
	}
}
