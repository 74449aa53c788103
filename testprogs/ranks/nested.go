package ranks

// Nested loops, some of which move the counters of those around them.

// want: proved
//
//fair:terminates
//fair:ints math
func InnerAdvancesOuter(n int, more func() bool) {
	for i := 0; i < n; i++ {
		for i < n && more() {
			i++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func InnerLowersOuter(i int, more func() bool) {
	for i > 0 {
		j := i
		for j > 0 && more() {
			j--
		}
		i = j - 1
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Cube(n, m, k int) {
	for i := 0; i < n; i++ {
		for j := i; j < m; j++ {
			for l := j; l < k; l++ {
			}
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func InnermostFeedsOuter(n, m, limit int) {
	for i := 0; i < n; i++ {
		for j := 0; j < m; j++ {
			k := i
			for k < limit {
				k++
			}
			i = k
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func DoublingInside(x int) {
	for x >= 0 {
		for y := 1; y < x; y *= 2 {
		}
		x--
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func InnerMustRun(x int) {
	for x > 0 {
		for y := 0; y < 3; y++ {
			x--
		}
		x += 2
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func GivesBackLess(i, n int, more func() bool) {
	for i < n {
		j := i + 1
		steps := 0
		for j < n && more() {
			j++
			steps++
		}
		i = j - steps
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func BubblePasses(n int, out func() bool) {
	for bound := n; bound > 0; {
		last := 0
		for j := 1; j < bound; j++ {
			if out() {
				last = j - 1
			}
		}
		bound = last
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func MergeWidths(n int) {
	for width := 1; width < n; width *= 2 {
		for lo := 0; lo < n; lo += 2 * width {
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func ShellGaps(n int, out func() bool) {
	for gap := n / 2; gap > 0; gap /= 2 {
		for i := gap; i < n; i++ {
			for j := i; j >= gap && out(); j -= gap {
			}
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func DivideBySubtracting(x, y int) {
	for y > 0 && x > 0 {
		r := x
		for r >= y {
			r -= y
		}
		x, y = y, r
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func TransferAndBack(x int) {
	y := 0
	for x > 0 {
		x--
		for x > 0 {
			x--
			y++
		}
		for y > 0 {
			y--
			x++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Sieve(n int) {
	for p := 2; p < n; p++ {
		for m := 2 * p; m < n; m += p {
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Backtracks(n int, miss func() bool) {
	i, j := 0, 0
	for i < n {
		if j > 0 && miss() {
			j--
		} else {
			i++
			j++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func StackOfWork(n int, pop func() bool) {
	depth := 0
	for n > 0 {
		n--
		depth++
		for depth > 0 && pop() {
			depth--
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func Gnome(n int, out func() bool) {
	swaps := n * n
	for i := 1; i < n; {
		if i > 0 && swaps > 0 && out() {
			swaps--
			i--
		} else {
			i++
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func HeapPasses(l, r int, p func() bool) {
	if l < 1 {
		return
	}
	for r >= 2 {
		if l > 1 {
			l--
		} else {
			r--
		}
		for j := l; 2*j <= r; {
			j *= 2
			if j < r && p() {
				j++
			}
		}
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func SubtractInBatches(x, y int) {
	for x >= y && y > 0 {
		z := x
		for z > 0 && x >= y {
			x -= y
			z--
		}
	}
}
