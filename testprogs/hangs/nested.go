package hangs

// want: refuted
//
//fair:terminates
//fair:ints math
func InnerUndoesOuter(n int) {
	for i := 0; i < n; i++ {
		for j := 0; j < 3 && i > 2; j++ {
			i--
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func EverLongerRounds(n int) {
	for n > 0 {
		for i := 0; i < n; i++ {
		}
		n++
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func MovesItAllBack(x, y int) {
	for x > 0 {
		for x > 0 {
			x--
			y++
		}
		for y > 0 {
			y--
			x += 2
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func WrongCounter(rows, cols int) {
	for r := 0; r < rows; r++ {
		for c := 0; c < cols; r++ {
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func ThreeDeep(n int) {
	for i := 1; i <= n; i++ {
		for j := 0; j < i; j++ {
			for k := 0; k < j; k++ {
				n++
			}
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func OnlyOnTheFifthRound(n int) {
	for i := 0; i < n; i++ {
		for j := i; j > 0; {
			if i != 5 {
				j--
			}
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func SecondLoopInheritsAnOddNumber(n int) {
	x := 1
	for range n {
		x += 2
	}
	for x != 0 {
		x -= 2
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func AfterTenThousand() {
	i := 0
	for i < 10000 {
		i++
	}
	for i > 9000 {
		i += 5
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func AfterASquareOfRounds() {
	total := 0
	for range 40 {
		for range 50 {
			total++
		}
	}
	for total == 2000 {
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func OnlyForOneLength(n int) {
	sum := 0
	for i := 0; i < n; i++ {
		sum += 3
	}
	for sum == 7500 {
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func ThreeLongPhases(x int) {
	for y := 0; x > 0; {
		switch {
		case y < 5000:
			y++
		case y < 90000:
			y += 7
			x--
		default:
			x++
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func TurnsRoundLate() {
	for x, v := 1000000, -500; x > 0; v++ {
		x += v
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func FollowsTheInput(next func() int) {
	for last := 0; ; {
		x := next()
		if x <= last {
			return
		}
		last = x
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func InputsMustDouble(x int, next func() int) {
	for x > 0 {
		old := x
		if x = next(); x < 2*old {
			return
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func InputsMustAlternate(next func() int) {
	for last := 1; ; {
		x := next()
		if last > 0 && x >= 0 || last < 0 && x <= 0 {
			return
		}
		last = x
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func EchoesTheCounter(next func() int) {
	for i := 0; next() == 3*i+1; i++ {
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func BetweenTwoCounters(lo, hi int, next func() int) {
	for {
		if x := next(); x <= lo || x >= hi {
			return
		}
		lo += 2
		hi += 3
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func ChoosesBothBranches(x, y int, left func() bool) {
	for x > 0 && y > 0 {
		if left() {
			x, y = x-1, y+2
		} else {
			x, y = x+2, y-1
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func ResetsTheOther(x, y int, next func() int) {
	for x > 0 && y > 0 {
		if next() > 0 {
			x--
			y = next()
		} else {
			y--
			x = next()
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func KnowsThePassword(next func() int) {
	for next() == 17 && next() == -4 {
		for i := 0; i < 3; i++ {
			if next() != i {
				return
			}
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func FactorialOfANegative(n int) int {
	if n == 0 {
		return 1
	}
	return n * FactorialOfANegative(n-1)
}

// want: refuted
//
//fair:terminates
//fair:ints math
func FibonacciWithOneBase(n int) int {
	if n == 1 {
		return 1
	}
	return FibonacciWithOneBase(n-1) + FibonacciWithOneBase(n-2)
}

// want: refuted
//
//fair:terminates
//fair:requires n > 0
//fair:ints math
func EvenByTwos(n int) bool { return n == 0 || odd(n-1) }

func odd(n int) bool { return n == 2 || EvenByTwos(n-1) }

// want: refuted
//
//fair:terminates
//fair:ints math
func HalvesUpwards(lo, hi int) int {
	if lo >= hi {
		return lo
	}
	return HalvesUpwards(lo, (lo+hi+1)/2)
}
