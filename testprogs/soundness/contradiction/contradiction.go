// Package contradiction has contracts that no call can keep. They must not erase the runs that make the call.
//
// flags: -all
package contradiction

//fair:trusted wrong on purpose
//fair:ensures result < n && result > n
func same(n int) int { return n }

//fair:trusted wrong on purpose
//fair:ensures result >= 0 && result < n
func below(n int) int { return n }

// want: refuted
// open: the contract contradicts itself
//
//fair:terminates
func Itself(n int) {
	for n > 0 {
		n = same(n)
	}
}

// want: refuted
// open: the contract contradicts the path to the call
func ThePath(n int) {
	for n < 0 {
		n = below(n)
	}
}

//fair:trusted it halves
//fair:ensures result >= 0 && result < n
func half(n int) int { return n / 2 }

// want: proved
//
//fair:terminates
func Consistent(n int) {
	for n > 0 {
		n = half(n)
	}
}
