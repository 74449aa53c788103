package ranks

// Loops whose rank is a tuple.

// want: proved
//
//fair:terminates
//fair:ints math
func Odometer(hi, lo int, pick func() int) {
	for hi >= 0 && lo >= 0 {
		if lo--; lo < 0 {
			hi--
			lo = pick()
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ThreeDigits(a, b, c int, pick func() int) {
	for a > 0 && b > 0 && c > 0 {
		switch pick() {
		case 0:
			a, b, c = a-1, pick(), pick()
		case 1:
			b, c = b-1, pick()
		default:
			c--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func FourDigits(a, b, c, d int, pick func() int) {
	for a > 0 {
		if d > 0 {
			d--
		} else if c > 0 {
			c, d = c-1, pick()
		} else if b > 0 {
			b, c = b-1, pick()
		} else {
			a, b = a-1, pick()
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func RefillFromOther(x, y, z int, pick func() bool) {
	for x > 0 && y > 0 && z > 0 {
		if pick() {
			x, z = x-1, z+y
		} else if pick() {
			y, z = y-1, z*z
		} else {
			z--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Grid(i, j, n, m int) {
	for i < n {
		if j < m {
			j++
		} else {
			j = 0
			i++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func UpThenBack(x, y, m int, pick func() bool) {
	for x >= 0 && y >= 0 {
		if pick() {
			for y <= m && pick() {
				y++
			}
			x--
		}
		y--
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func BoundedOnOneBranch(x, y int, pick func() int) {
	for {
		if x > 0 && pick() > 0 {
			x, y = x-1, pick()
		} else if y > 0 {
			y--
		} else {
			return
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SumThenPart(x, y int, pick func() bool) {
	for x > 0 && y > 0 {
		if pick() {
			x, y = x-1, y+1
		} else {
			y -= 2
			x++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func CopyDown(x, y int, pick func() bool) {
	for x > 0 && y > 0 {
		if pick() {
			x, y = x-1, x
		} else {
			x, y = y-2, x+1
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SmallestAndBelow(x, y int, pick func() int) {
	for x > 0 && y > 0 {
		if pick() > 0 {
			x, y = min(x, y)-1, pick()
		} else {
			x, y = pick(), min(x, y)-1
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func StateMachine(n int) {
	state := 0
	for n > 0 {
		switch state {
		case 0:
			state = 2
		case 2:
			state = 1
		default:
			state = 0
			n--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Turnaround(i, n int, up bool) {
	for 0 < i && i <= n {
		if i == n {
			up = false
		}
		if up {
			i++
		} else {
			i--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SweepUpAndDown(x, y, n int, p func() bool) {
	b := p()
	for x >= 0 && 0 <= y && y <= n {
		if !b {
			y++
			if p() {
				b = true
			}
		} else {
			y--
			if p() {
				x--
				b = false
			}
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func BurstsOfWork(n, m int) {
	v1, v2 := n, 0
	if n < 0 || m <= 0 {
		return
	}
	for v1 > 0 {
		if v2 < m {
			v2++
			v1--
		} else {
			v2 = 0
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func BoundMovesAlong(x, y, z, tx int, p func() int) {
	for x >= y && x <= tx+z {
		if p() > 0 {
			z--
			tx = x
			x = p()
		} else {
			y++
		}
	}
}
