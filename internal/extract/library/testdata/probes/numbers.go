package probes

import (
	"math/bits"
	"time"
)

// Scaled rounds products down, near the limits of floats and integers too.
func Scaled(n int64) (int64, int64, int64, int64, int32) {
	return int64(float64(n>>1) * 1.5), int64(0.9 * float64(n)), int64(float64(n) / 3), int64(float64(n>>9) * 1.1), int32(float64(n>>34) * 2.5)
}

// SetBits clears the lowest bit and the highest.
func SetBits(x uint64) (uint64, uint64, uint64, uint64) {
	if x == 0 {
		return 0, 0, 0, 0
	}
	low, high := bits.TrailingZeros64(x), 63-bits.LeadingZeros64(x)
	return x &^ (1 << low), x ^ 1<<high, x & ^(1 << low), x | 1<<(bits.Len64(x)-1)
}

func Weekdays(seconds int64) (bool, int) {
	t := time.Unix(seconds%1e10, 0)
	return t.Weekday() == t.Weekday(), int(t.AddDate(0, 0, 1).Weekday())
}
