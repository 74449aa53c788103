package gomodel

// want: proved
//
//fair:requires c != nil && c.n < 100
//fair:ensures c.n == old(c.n) + 1
func Increments(c *counter) { c.n++ }

// want: refuted
//
//fair:requires c != nil
//fair:ensures c.n == old(c.n) + 1
func IncrementOverflows(c *counter) { c.n++ }

// want: refuted
//
//fair:requires a != nil && b != nil
//fair:ensures *a == 1
func EnsuresDespiteAlias(a, b *int) { *a, *b = 1, 2 }

// want: proved
//
//fair:ensures result == old(n) && n == 0
func ParameterChanges(n int) int {
	was := n
	n = 0
	return was
}

// want: refuted
//
//fair:ensures n == 1
func EnsuresSeesDefer() (n int) {
	defer func() { n = 2 }()
	return 1
}

// want: refuted
//
//fair:ensures n == 1
func EnsuresAfterRecover(p *int) (n int) {
	defer func() { recover() }()
	*p = 0
	return 1
}

// want: refuted
//
//fair:requires len(s) > 0
//fair:ensures s[0] == old(s)[0] && s[0] == old(s[0])
func OldElement(s []int) { s[0] ^= 1 }

//fair:requires n > 0
func positive(n int) int { return n }

// want: refuted
//
//fair:terminates
func BreaksPrecondition(n int) {
	if n >= 0 {
		positive(n)
	}
}

// want: refuted
//
//fair:terminates
func BreaksPreconditionThroughValue() {
	f := positive
	f(0)
}

// want: refuted
//
//fair:terminates
func BreaksPreconditionWhenDeferred() { defer positive(0) }

// want: proved
//
//fair:terminates
func ArgumentOfDeferIsEvaluatedEarly() {
	n := 1
	defer positive(n)
	n = 0
}

//fair:trusted it asks the hardware
//fair:ensures result < n
func smaller(n int) int {
	for {
	}
}

// want: proved
//
//fair:terminates
func ReliesOnTrust(n int) {
	for n > 0 {
		n = smaller(n)
	}
}

// The postcondition is false, so the caller may not use it.
//
// want: refuted
//
//fair:ensures result < n
func notSmaller(n int) int {
	heavy()
	return n
}

// want: refuted
//
//fair:terminates
func ReliesOnFalsePostcondition(n int) {
	for n > 0 {
		n = notSmaller(n)
	}
}

// want: proved
//
//fair:terminates
func HintsInRangeLoops(s []int, text string, n int) (sum int) {
	//fair:invariant 0 <= i && i <= len(s)
	//fair:decreases len(s) - i
	for i := range s {
		sum += i
	}
	//fair:decreases len(text) - i
	for i := range text {
		sum += i
	}
	//fair:invariant 0 <= i
	//fair:decreases n - i
	for i := range n {
		i = 0
		sum += i
	}
	return sum
}
