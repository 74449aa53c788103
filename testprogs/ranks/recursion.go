package ranks

// Recursive functions.

// want: proved
//
//fair:terminates
//fair:ints math
func Hanoi(n int) int {
	if n <= 0 {
		return 0
	}
	return Hanoi(n-1) + 1 + Hanoi(n-1)
}

// want: proved
//
//fair:terminates
//fair:ints math
func Binomial(n, k int) int {
	if k <= 0 || k >= n {
		return 1
	}
	return Binomial(n-1, k-1) + Binomial(n-1, k)
}

// want: proved
//
//fair:terminates
//fair:ints math
func AddBySign(m, n int) int {
	switch {
	case n > 0:
		return AddBySign(m+1, n-1)
	case n < 0:
		return AddBySign(m-1, n+1)
	}
	return m
}

// want: proved
//
//fair:terminates
//fair:ints math
func SwapArguments(a, b int) int {
	if a <= 0 || b <= 0 {
		return 0
	}
	return SwapArguments(b, a-1)
}

// want: proved
//
//fair:terminates
//fair:ints math
func Halves(lo, hi int) int {
	if hi-lo < 2 {
		return 1
	}
	mid := lo + (hi-lo)/2
	return Halves(lo, mid) + Halves(mid, hi)
}

// want: proved
//
//fair:terminates
//fair:ints math
func NestedResult(n int) int {
	if n <= 0 {
		return 0
	}
	return NestedResult(NestedResult(n - 1))
}

// want: proved
//
//fair:terminates
//fair:ints math
func IdentityOfResult(n int) int {
	if n <= 0 {
		return 0
	}
	return IdentityOfResult(IdentityOfResult(n-1)) + 1
}

// want: proved
//
//fair:terminates
//fair:ints math
func NinetyOne(n int) int {
	if n > 100 {
		return n - 10
	}
	return NinetyOne(NinetyOne(n + 11))
}

// want: proved
//
//fair:terminates
//fair:ints math
func LoopThenRecurse(n int) {
	for i := 0; i < n; i++ {
		LoopThenRecurse(i)
	}
}

// want: proved
//
//fair:terminates
//fair:ints math
func NegateFirst(n int) int {
	if n < 0 {
		return NegateFirst(-n)
	}
	if n == 0 {
		return 0
	}
	return NegateFirst(n - 1)
}
