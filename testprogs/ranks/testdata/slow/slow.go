// Package slow holds loops that end, but take seconds each or are not decided yet.
// It lies in testdata so that it is checked only when it is named.
package slow

// want: proved
// open: needs the invariant that y divides z

//
//fair:terminates
//fair:ints math
func ProductByItsFactor(x, y int) {
	if x < 0 || y < 1 {
		return
	}
	for z := x * y; z != 0; z -= y {
	}
}

// want: proved
//
//fair:terminates
func BinaryGCD(x, y uint32) uint32 {
	if x == 0 || y == 0 {
		return x | y
	}
	for x&1 == 0 {
		x >>= 1
	}
	for y != 0 {
		for y&1 == 0 {
			y >>= 1
		}
		if x > y {
			x, y = y, x
		}
		y -= x
	}
	return x
}

// want: proved
// open: every query about the start of the probe needs a remainder by a variable
//
//fair:terminates
func ProbeFromConvertedKey(t []int, k int) int {
	n := len(t)
	if n == 0 {
		return -1
	}
	start := int(uint(k) % uint(n))
	for i := start; ; {
		if t[i] == k {
			return i
		}
		if i++; i == n {
			i = 0
		}
		if i == start {
			return -1
		}
	}
}

// want: proved
// open: needs a rank over the number of trailing zeros of a conjunction
//
//fair:terminates
func AddByCarries(a, b uint32) uint32 {
	for b != 0 {
		a, b = a^b, (a&b)<<1
	}
	return a
}
