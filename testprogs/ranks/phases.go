package ranks

// Loops that make progress only after something else has.

// want: proved
//
//fair:terminates
//fair:ints math
func Decelerate(x, v int) {
	for x > 0 {
		x += v
		v--
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func DecelerateLate(x, v int) {
	for x > 0 {
		x += v + 1000
		v--
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Overtake(x, y int) {
	for x >= 0 {
		x -= y
		y++
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func FourLevels(a, b, c, d int) {
	for a > 0 {
		a += b
		b += c
		c += d
		d--
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func EitherLevel(x, y, z int, pick func() bool) {
	for x >= 0 {
		if pick() {
			x += y
			y--
		} else {
			x += z
			z--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func MixedLevels(x, y, z int, pick func() bool) {
	for x >= 0 {
		if pick() {
			x += y
		} else {
			x += z
		}
		y += z
		z--
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SlopeOfDifference(x, y, z int) {
	for x > 0 {
		x += y - z
		y += 2
		z += 3
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func DoublingWins(x, y int) {
	if x < 1 {
		return
	}
	for x < y {
		x *= 2
		y++
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func TriplingBeatsDoubling(x, y int) {
	for x > 0 && x < y {
		x *= 3
		y *= 2
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func AgainstTheLimit(q, y int) {
	for q > 0 {
		if y > 0 {
			q -= y + 1
		} else {
			q += y - 1
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func DelayedCopy(x, y, z int) {
	for x > 0 {
		x, y, z = y, z, z-1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func DelayedStep(x, a, b int) {
	for x > 0 {
		x -= a
		a = b
		b = 1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SumGuard(x, y, z int) {
	for x+y >= 0 && x <= z {
		x = 2*x + y
		y++
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ReverseOnce(x, y, n int) {
	for x >= 0 && x <= n {
		x += y
		if y > -3 {
			y--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func RiseThenFall(x, y, m int) {
	for x > 0 {
		if y < m {
			x += 5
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
func GrowingStride(x, n int) {
	stride := -10
	for x < n {
		x += stride
		stride++
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func TwoGuardsTwoPhases(x, y int) {
	for x > 0 || y > 0 {
		if x > 0 {
			x--
			y += x
		} else {
			y--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func EitherStaysPositive(x, y int) {
	for x >= 0 || y >= 0 {
		x, y = y-1, x-1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SettlesAfterInputs(y, z int, p func() int) {
	for z >= 0 {
		y--
		if y >= 0 {
			z = p()
		} else {
			z--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func RatioShrinks(x, y int) {
	for x >= 1 && y >= 1 && x >= y {
		x *= 2
		y *= 3
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func DoublingUnderCeiling(x, y, z int) {
	for x > 0 && x <= z {
		x = 2*x + y
		y++
	}
}
