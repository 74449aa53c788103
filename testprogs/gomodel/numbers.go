package gomodel

import "math"

// It fills with ones from below, and overflows within 63 rounds.
//
// want: proved
//
//fair:terminates
func SmearsToLimit() {
	for x := 1; x > 0; x++ {
		x += x - 1
	}
}

// want: proved
// open: the counter may run on past its limit
//
//fair:terminates
func StartsNearLimit() {
	for x := math.MaxInt - 10; x > 0; x++ {
	}
}

// want: proved
// open: the distance to the limit of a 64-bit type is not tried as a rank
//
//fair:terminates
func LargeStepOverflowsSoon() {
	for x := 1; x > 0; x += 1 << 50 {
	}
}

// want: refuted
//
//fair:terminates
func Centuries() {
	for x := 1; x > 0; x++ {
	}
}

// want: proved
//
//fair:terminates
func NarrowCounterWraps() {
	for x := int32(1); x > 0; x++ {
	}
}

// want: proved
//
//fair:terminates
func UnsignedWrapsDown(n uint) {
	for i := n; i <= n && n < 100; i-- {
	}
}

// want: refuted
//
//fair:terminates
func Grows(s string) {
	for len(s) > 0 {
		s += "x"
	}
}

// want: refuted
//
//fair:terminates
func LeastIntegerHasNoNegation(x int8) {
	for x < 0 {
		x = -x
	}
}

// want: refuted
//
//fair:terminates
func LeastIntegerByMinusOne(x int32) {
	for x < 0 {
		x /= -1
	}
}

// want: refuted
//
//fair:terminates
func ShiftedOut(x uint32) {
	for bit := uint32(1); bit <= x; bit <<= 1 {
	}
}

// want: refuted
//
//fair:terminates
func MaskNeverClears(x, mask uint16) {
	for x != 0 && mask != 0 && mask != x {
		x &^= mask
	}
}

// want: refuted
//
//fair:terminates
func LowestBitOfZero(i, n int) {
	for i >= 0 && i < n {
		i += i & -i
	}
}

// want: refuted
//
//fair:terminates
func StepOfZero(x, step float64) {
	for x < 1 && x > 0 && step >= 0 {
		x += step
	}
}

// want: refuted
//
//fair:terminates
func NaNDiffersFromItself(x float64) {
	for x != x {
	}
}

// want: refuted
//
//fair:terminates
func MinimumOfNaN(x float64) {
	for !(min(x, 1) <= 1) {
	}
}

// want: refuted
//
//fair:terminates
func InvalidByteDecodesAsRuneError(s string) {
	for _, r := range s {
		for r == 0xfffd && len(s) == 1 {
		}
	}
}

// want: refuted
//
//fair:terminates
func ReplacementCharacterIsValid(s string) {
	for _, r := range s {
		for r == 0xfffd && len(s) == 3 && s[0] == 0xef && s[1] == 0xbf {
		}
	}
}

// want: refuted
//
//fair:terminates
func ConcatenationIsCompared(a string) {
	for a+"/" == "a/" {
	}
}

// want: refuted
//
//fair:terminates
func AppendsNothing(s, suffix string) {
	for len(s) > 2 && s[2] == '.' && len(s) < 10 {
		s += suffix
	}
}

// want: proved
//
//fair:terminates
func DoublesToLimit() {
	for x := 0; x >= 0; x++ {
		x += (math.MaxInt - x) / 2
	}
}

// want: refuted
//
//fair:terminates
func GrowthRoundsDown(n int) {
	for n > 0 && n < 100 {
		n = int(float64(n) * 1.5)
	}
}

// want: refuted
//
//fair:terminates
func StuckOnRune(s string) {
	for runes, i := []rune(s), 0; i < len(runes); {
		if runes[i] != '\\' {
			i++
		}
	}
}
