package ranks

// Loops whose rank is made of pieces.

// want: proved
//
//fair:terminates
//fair:ints math
func TowardZero(x int) {
	for x != 0 {
		if x > 0 {
			x--
		} else {
			x++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func FlipAndShrink(x int) {
	for x != 0 {
		if x > 0 {
			x = -x + 1
		} else {
			x = -x - 1
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func FlipAndGrow(x int) {
	for -100 < x && x < 100 {
		if x > 0 {
			x = -x - 1
		} else {
			x = -x + 1
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func LargerFalls(x, y int) {
	for x > 0 || y > 0 {
		if x > y {
			x--
		} else {
			y--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func MeetInTheMiddle(x, y int) {
	for x != y {
		if x > y {
			y++
		} else {
			x++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func AwayFromZero(x, n int) {
	for x != 0 && -n < x && x < n {
		if x > 0 {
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
func WrapToStart(i, n int) {
	if n < 0 {
		return
	}
	for j := i + 1; j != i && 0 <= i && i <= n; {
		if j <= n {
			j++
		} else {
			j = 0
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func FewRounds(x int) {
	for x > 0 {
		x = 10 - 2*x
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func MoreRounds(x int) {
	for x > 0 {
		x = 100 - 2*x
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SignAlternates(x, y int) {
	for x >= 0 {
		x += y
		y = -2*y - 1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func NegatedStep(x, y int) {
	for x > 0 {
		x += y
		y = -y - 1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func QuarterTurn(x, y int) {
	for x > 0 {
		x, y = -y, x
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Spiral(x, y int) {
	for x > 0 {
		x, y = x+y, y-x
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func DoubledSwap(x, y int) {
	for x > 0 {
		x, y = y, -2*x+y
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SwapDown(x, y int) {
	for x > 0 {
		x, y = y, x-1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func DirectionFromSign(x, d int) {
	for d != 0 && -50 < x && x < 50 {
		x += d
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Toggle(x int, odd bool) {
	for x > 0 {
		if odd {
			x += 2
		} else {
			x -= 3
		}
		odd = !odd
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ThreeBeats(x int) {
	beat := 0
	for x > 0 {
		if beat == 2 {
			x -= 5
			beat = 0
		} else {
			x += 2
			beat++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func MinimumFalls(p, q int, pick func() int) {
	for p > 0 && q > 0 && p != q {
		if q < p {
			q--
			p = pick()
		} else {
			p--
			q = pick()
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func TwoDistances(x, y int) {
	for x != 0 || y != 0 {
		if x > 0 {
			x--
		} else if x < 0 {
			x++
		} else if y > 0 {
			y--
		} else {
			y++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ParityDecides(x int) {
	for x > 0 {
		if x%2 == 0 {
			x -= 3
		} else {
			x++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func UpToMultiple(x int) {
	for x%5 != 0 {
		x++
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SkipsAValue(x int) {
	for x > 0 {
		if x == 10 {
			x = 12
		} else if x == 12 {
			x = 9
		} else if x == 11 {
			x = 8
		} else {
			x--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ContractToFixedPoint(x, y int) {
	for 4*x+y > 0 {
		x, y = -2*x+4*y, 4*x
		if y > 1000 || y < -1000 || x > 1000 {
			return
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func NegativeDoubling(x int) {
	for x != 0 && x < 1000 {
		x *= -2
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func TwoWaysToDiverge(x int, p func() bool) {
	for x <= 100 {
		if p() {
			x = -2*x + 2
		} else {
			x = -3*x - 2
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func LargerOfTwoFalls(p func() int) {
	x, y := p(), p()
	for x > 0 && y > 0 {
		ox, oy := x, y
		x, y = p(), p()
		if !(x < ox && y <= ox || x <= oy-2 && y <= ox+1) {
			return
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ThreeResidues(x, k int) {
	for x > k {
		if x%3 == 0 {
			x -= 4
		} else if x%3 == 1 {
			x++
		} else {
			x++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func FourPlaceRotation(a, b, c, d int) {
	for a > 0 {
		a, b, c, d = b, c, d, a-1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func AlternateSteps(x, y int) {
	z := 1
	for x > 0 {
		if z == 1 {
			x += y
			z = 2
		} else {
			x -= y + 1
			z = 1
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ShrinkingSweeps(n int) {
	lo, hi, d := 0, n, 1
	i := 0
	for lo < hi {
		i += d
		if i >= hi {
			hi--
			d = -1
		} else if i <= lo {
			lo++
			d = 1
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func LargestOfThree(x, y, z int) {
	for x+y+z > 0 && (x > 0 || y > 0 || z > 0) {
		if x >= y && x >= z {
			x--
		} else if y >= z {
			y--
		} else {
			z--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func IrrationalTurn(q, a, b int) {
	for q > 0 {
		q = q + a - 1
		a, b = 3*a-4*b, 4*a+3*b
	}
}
