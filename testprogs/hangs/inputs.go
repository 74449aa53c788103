package hangs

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
func TwoInputsKeepTheirDistance(x, y int, next func() int) {
	for x > y && y > 0 {
		a, b := next(), next()
		if a <= x+y || b <= y || a-b > 3*x {
			return
		}
		x, y = a, b
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func InputFeedsAnInnerLoop(k int, next func() int) {
	for k >= 0 {
		k++
		j := next()
		if j < k {
			return
		}
		for j >= 1 {
			j--
		}
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func InputsChangeParity(x int, next func() int) {
	for x > 0 {
		y := next()
		if y <= x || (y+x)%2 == 0 {
			return
		}
		x = y
	}
}

// want: refuted
//
//fair:terminates
//fair:ints math
func InputMatchesAnInnerSum(n int, next func() int) {
	for n > 0 {
		s := 0
		for i := 0; i < n; i++ {
			s += 2
		}
		if next() != s {
			return
		}
		n++
	}
}
