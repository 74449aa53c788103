package ranks

// Loops over products, quotients and remainders.

// want: proved
//
//fair:terminates
//fair:ints math
func Squares(x, limit int) {
	for x > 1 && x < limit {
		x *= x
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Powers(base, limit int) {
	if base < 2 {
		return
	}
	for p := 1; p < limit; p *= base {
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Digits(n, base int) {
	for n > 0 && base > 1 {
		n /= base
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SignedDigits(n int) {
	for n != 0 {
		n /= 10
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Euclid(a, b int) {
	for b != 0 {
		a, b = b, a%b
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func TrialDivision(n int) {
	for d := 2; d*d <= n; {
		if n%d == 0 {
			n /= d
		} else {
			d++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func StripTwos(n int) {
	for n != 0 && n%2 == 0 {
		n /= 2
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SquareStep(x, y int) {
	for x > 0 {
		x -= y*y + 1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ProductGuard(x, y int) {
	for x > 0 && y > 0 && x*y < 1000 {
		x++
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Newton(n int) {
	if n < 1 {
		return
	}
	for x, y := n, (n+1)/2; y < x && y > 0; {
		x = y
		y = (x + n/x) / 2
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func FastPower(e int) {
	for e > 0 {
		if e%2 == 1 {
			e--
		} else {
			e /= 2
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func HalveOrRaise(n int) {
	for n > 1 {
		if n%2 == 0 {
			n /= 2
		} else {
			n++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func CubeRoot(n int) {
	for r := 0; r*r*r < n; r++ {
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Factorials(limit int) {
	for i, f := 1, 1; f < limit; i++ {
		f *= i
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func RemainderShrinks(x, y int) {
	for x >= y && y > 0 {
		x %= y
		y--
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Midpoints(lo, hi int, left func() bool) {
	for hi-lo > 1 {
		if mid := (lo + hi) / 2; left() {
			hi = mid
		} else {
			lo = mid
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Thirds(lo, hi int, left func() bool) {
	for hi-lo > 2 {
		if third := (hi - lo) / 3; left() {
			hi -= third
		} else {
			lo += third
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func RingStep(i, n, goal int) {
	if i < 0 || i >= n || goal < 0 || goal >= n {
		return
	}
	for i != goal {
		i = (i + 1) % n
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func LongDivision(x, y int) {
	r, q := x, 0
	if y <= 0 {
		return
	}
	for r >= y {
		a, b := 1, y
		for r >= 2*b {
			a *= 2
			b *= 2
		}
		r -= b
		q += a
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func LeavesTheCircle(x, y int) {
	for x*x+y*y < 1000 {
		x++
		y--
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func CubesByDifferences(n int) {
	x, y, z, i := 0, 1, 6, 0
	for x <= n {
		i++
		x += y
		y += z
		z += 6
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func EveryNthRound(x, n int) {
	if n < 1 {
		return
	}
	i := 0
	for x > 0 {
		i = (i + 1) % n
		if i == 0 {
			x--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func CountsDownProduct(x, y int) {
	if x < 0 || y < 0 {
		return
	}
	for z := x * y; z != 0; z-- {
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func TowardPowerOfTwo(x int) {
	for x != 1 && x > 0 {
		if x%2 == 0 {
			x /= 2
		} else if x%4 == 1 {
			x--
		} else {
			x++
		}
	}
}
