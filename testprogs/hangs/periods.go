package hangs

// want: refuted
//
//fair:terminates
//fair:requires x > 50
//fair:ints math
func StepsOverZero(x int) {
	for x != 0 {
		x -= 4
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func OddNeverMeetsEven(n int) {
	for i := 1; i != 2*n; i += 2 {
	}
}

// want: refuted
//
//fair:terminates
//fair:requires a < b
//fair:ints math
func PassEachOther(a, b int) {
	for a != b {
		a += 3
		b -= 4
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func SwingsWider(x int) {
	for x != 0 {
		if x > 0 {
			x = -x - 1
		} else {
			x = -x + 1
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func TimesMinusTwo(x int) {
	for x > 3 || x < -3 {
		x *= -2
	}
}

// want: refuted
//
//fair:terminates
//fair:requires a != b
//fair:ints math
func Swaps(a, b int) {
	for a != b {
		a, b = b, a
	}
}

// want: refuted
//
//fair:terminates
//fair:requires a > b && b > c
//fair:ints math
func Rotates(a, b, c int) {
	for a != b || b != c {
		a, b, c = b+1, c+1, a+1
	}
}

// want: refuted
//
//fair:terminates
//fair:requires x != 0 || y != 0
//fair:ints math
func QuarterTurns(x, y int) {
	for x < 10 {
		x, y = -y, x
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func TwoUpOneDown(x int) {
	for up := true; x > 0; up = !up {
		if up {
			x += 2
		} else {
			x--
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func Sawtooth(i int) {
	for i > 0 && i < 100 {
		if i++; i == 37 {
			i = 12
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:requires n > 0
//fair:ints math
func ThreeNPlusOneWithNoExit(n int) {
	for n > 0 {
		if n%2 == 0 {
			n /= 2
		} else {
			n = 3*n + 1
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:requires n > 0
//fair:ints math
func FiveNPlusOne(n int) {
	for n != 1 {
		if n%2 == 0 {
			n /= 2
		} else {
			n = 5*n + 1
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func Phases(x int) {
	for phase := 0; x >= 0; phase = (phase + 1) % 5 {
		if phase == 4 {
			x -= 3
		} else {
			x++
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func WideningSweep(i int) {
	for limit, up := 3, true; i >= -limit && i <= limit; {
		if i == limit {
			up = false
			limit++
		} else if i == -limit {
			up = true
			limit++
		}
		if up {
			i++
		} else {
			i--
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func Bounces(pos int) {
	for dir := 1; pos != 50; pos += dir {
		if pos >= 20 {
			dir = -1
		} else if pos <= 0 {
			dir = 1
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func RefillsEachTime(n int) {
	for i := n; i > 0; {
		if i--; i == 1 {
			n++
			i = n
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:requires m > 2 && step > 1
//fair:ints math
func MissesInARing(at, step, m int) {
	for at != 0 {
		at = (at + step) % m
	}
}

// want: refuted
//
//fair:terminates
//fair:requires x > 100
//fair:ints math
func KeepsItsRemainder(x, y int) {
	for x%5 != 0 {
		x += 5 * y
		y++
	}
}
