// Package numbers holds everyday loops over generic integers, bits, scaled durations and small orbits.
//
// flags: -all
package numbers

import (
	"math/bits"
	"time"
)

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// want: proved
//
//fair:terminates
func Sum[T int | int64](n T) (s T) {
	for i := T(0); i < n; i++ {
		s += i
	}
	return s
}

// want: proved
func Pairs[T integer](n T) (count int) {
	for i := T(0); i < n; i++ {
		for j := i; j < n; j++ {
			count++
		}
	}
	return count
}

// want: proved
func Digits[T integer](n T) (count int) {
	for ; n > 0; n /= 10 {
		count++
	}
	return count
}

// want: proved
func Ones[T ~uint32 | ~uint64](n T) (count int) {
	for ; n != 0; n &= n - 1 {
		count++
	}
	return count
}

// UpTo never ends for int8(127).
//
// want: refuted
// open: the limits of the type are approximate
func UpTo[T integer](n T) {
	for i := T(0); i <= n; i++ {
	}
}

// Down never ends for an unsigned type.
//
// want: refuted
// open: the limits of the type are approximate
func Down[T integer](n T) {
	for ; n >= 0; n-- {
	}
}

// Mixed stalls at 2^53 for a float.
//
// want: refuted
// open: a parameter that may be a float is approximate
func Mixed[T int | float64](n T) {
	for i := T(0); i < n; i++ {
	}
}

// want: proved
//
//fair:terminates
func LowBits(x uint64) {
	for x != 0 {
		x &^= 1 << bits.TrailingZeros64(x)
	}
}

// want: proved
func HighBits(x uint32) (set []int) {
	for x > 0 {
		i := 31 - bits.LeadingZeros32(x)
		set = append(set, i)
		x ^= 1 << uint(i)
	}
	return set
}

// want: proved
func MaskedBits(x uint) {
	for x != 0 {
		x &= ^(1 << bits.TrailingZeros(x))
	}
}

// want: proved
//
//fair:terminates
func Backoff() {
	for d := time.Millisecond; d < time.Minute; d = time.Duration(float64(d) * 1.5) {
	}
}

// want: proved
func Decay(n int) {
	for n > 0 {
		n = int(0.9 * float64(n))
	}
}

// want: proved
func Zoom() {
	for scale := 1.0; scale < 1000; scale *= 1.25 {
	}
}

// Stall rounds 1.5 down to 1.
//
// want: refuted
func Stall() {
	for n := 1; n < 100; n = int(float64(n) * 1.5) {
	}
}

// Creep rounds 9.9 down to 9.
//
// want: refuted
func Creep() {
	for n := 9; n < 100; n = int(float64(n) * 1.1) {
	}
}

// want: proved
//
//fair:requires 0 <= slot && slot < 32
//fair:terminates
func Probe(slot int) {
	for slot != 0 {
		slot = (5*slot + 3) % 32
	}
}

// ShortPeriod keeps the parity of slot.
//
// want: refuted
func ShortPeriod(slot uint) {
	for slot != 0 {
		slot = (5*slot + 2) % 32
	}
}
