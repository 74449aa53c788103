package calls

// want: proved
//
//fair:requires n >= 0
//fair:ensures 0 <= result && result <= n
func countDown(n int) int {
	if n == 0 {
		return 0
	}
	return countDown(n-1) + 1
}

// want: proved
//
//fair:terminates
func UsesPostcondition(n int) {
	for n > 0 {
		n = countDown(n - 1)
	}
}

// want: refuted
//
//fair:terminates
func BreaksPrecondition(n int) int {
	if n > 10 {
		return 0
	}
	return countDown(n)
}

// want: refuted
//
//fair:ensures result >= 0
func Magnitude(n int) int {
	if n < 0 {
		return -n
	}
	return n
}

//fair:trusted checked elsewhere
//fair:ensures result < n
func shrink(n int) int {
	for n == 42 {
	}
	return n - 1
}

// want: proved
//
//fair:terminates
func UsesTrusted(n int) {
	for n > 0 {
		n = shrink(n)
	}
}

type counter struct{ n int }

// want: proved
//
//fair:requires c.n > 0
//fair:ensures c.n == old(c.n) - 1
func (c *counter) take() { c.n-- }

// want: proved
//
//fair:terminates
//fair:succeeds dial
func RetriesUntilUp(dial func() error) {
	for dial() != nil {
	}
}

// want: refuted
//
//fair:terminates
//fair:succeeds dial
func RetriesAfterSuccess(dial func() error) {
	for {
		if dial() != nil {
			return
		}
	}
}

func relay(n, hops int) int {
	if hops > 0 {
		return relay(n, hops-1)
	}
	return countDown(n)
}

func relay2(n int) int { return relay3(n) }
func relay3(n int) int { return relay(n, 3) }

// The precondition is broken inside a recursive callee.
//
// want: refuted
//
//fair:ensures true
func BreaksPreconditionDeep() int { return relay2(-1) }
