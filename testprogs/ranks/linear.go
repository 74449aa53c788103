// Package ranks holds loops that end, by the kind of proof that they need. None has a hint.
package ranks

// Loops with one linear rank, which no guard spells out.

// want: proved
//
//fair:terminates
//fair:ints math
func SumFalls(x, y int) {
	for x+y > 0 {
		x, y = y-2, x+1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func GapCloses(i, j int, pick func() int) {
	for i-j >= 1 {
		a, b := pick(), pick()
		if a < 0 || b < 1 {
			return
		}
		i -= a
		j += b
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Rotates(a, b, c int) {
	for a > 0 && b > 0 && c > 0 {
		a, b, c = b, c, a-1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SwapAndLower(i, j, k int) {
	for i <= 100 && j <= k {
		i, j = j, i+1
		k--
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Weighted(big, small int, pick func() bool) {
	for big >= 0 && small >= 0 {
		if pick() {
			big, small = big-1, small+7
		} else {
			small--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func TradeBothWays(x, y int, pick func() bool) {
	for x > 0 && y > 0 {
		if pick() {
			x, y = x-2, y+1
		} else {
			x, y = x+1, y-3
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func AnySmaller(x int, pick func() int) {
	for x > 0 {
		next := pick()
		if next >= x {
			return
		}
		x = next
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ChaseUp(x, y, z int) {
	for x > y && z > 0 {
		y += z
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func TwoCounters(x, y, n, m int) {
	for x < n {
		if y < m {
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
func EitherCounter(x, y, n, m int) {
	for x < n || y < m {
		x++
		y++
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func CatchUp(x, z, n int) {
	for x < n {
		if z > x {
			x++
		} else {
			z++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func HalfStep(x int, pick func() int) {
	for x > 1 {
		next := pick()
		if 2*next > x {
			return
		}
		x = next
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ThreeWaySum(a, b, c int) {
	for a+b+c >= 0 {
		a, b, c = b-1, c+2, a-2
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SortFour(a, b, c, d int) {
	for {
		if a > b {
			a, b = b, a
		} else if b > c {
			b, c = c, b
		} else if c > d {
			c, d = d, c
		} else {
			return
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ResetOnce(i, n int, flag bool) {
	for i < n {
		if flag {
			i, flag = 0, false
		} else {
			i++
		}
	}
}
