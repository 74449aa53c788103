//go:build slow

package numbers

import "math/bits"

// want: proved
func Scramble(x uint8) {
	for x != 7 {
		x = 13*x + 5
	}
}

// Narrow never ends for int8 and 200.
//
// want: refuted
// open: the limits of the type are approximate
func Narrow[T integer](n int) {
	for i := T(0); int(i) < n; i++ {
	}
}

// ShortBit cannot reach the upper half.
//
// want: refuted
// open: only the first few trailing zeros are exact
func ShortBit(x uint64) {
	for x != 0 {
		x &^= uint64(uint32(1) << bits.TrailingZeros64(x))
	}
}

// AboveBits clears a bit that is not set.
//
// want: refuted
func AboveBits(x uint8) {
	for x != 0 {
		x &^= 1 << bits.Len8(x)
	}
}
