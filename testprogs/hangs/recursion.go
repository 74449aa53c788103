package hangs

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
