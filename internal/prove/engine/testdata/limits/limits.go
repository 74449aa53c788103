// Package limits holds loops that only a limit of the machine would end, and some that do end near one.
package limits

import "math"

func EndlessRedrawnBound(bound func() int) {
	for i := 0; i < bound(); i++ {
	}
}

func EndlessGrowth(s []int, more func([]int) []int) {
	for i := 0; i < len(s); i++ {
		s = more(s)
	}
}

func EndlessUnsigned(bound func() uint64) {
	for i := uint64(0); i < bound(); i += 2 {
		if i > 5 && i%2 == 1 {
			return
		}
	}
}

func EndlessDownwards(bound func() int) {
	for i := 0; i > bound(); i-- {
	}
}

func EndlessAroundInnerLoop(bound func() int, more func() bool) {
	for i := 0; i < bound(); i++ {
		for k := 0; k < 3 && i < bound()-1 && i > -5 && more(); k++ {
			i++
		}
	}
}

func EndlessDespiteHint(bound func() int) {
	//fair:decreases math.MaxInt - i
	for i := 0; i < bound(); i++ {
	}
}

func WrittenLimit() {
	for i := 0; i < math.MaxInt; i++ {
	}
}

func NarrowCounter(bound func() int32) {
	for i := int32(0); i < bound(); i++ {
	}
}

func Doubles() {
	for x := int64(1); x > 0; x *= 2 {
	}
}
