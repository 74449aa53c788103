// Package hidden holds claims that turn on what a call does when it is not followed.
package hidden

func step1(x int) int { return x ^ 1 }
func step2(x int) int { return step1(step1(step1(step1(step1(step1(x)))))) }
func step3(x int) int { return step2(step2(step2(step2(step2(step2(x)))))) }
func step4(x int) int { return step3(step3(step3(step3(step3(step3(x)))))) }
func step5(x int) int { return step4(step4(step4(step4(step4(step4(x)))))) }

// heavy does nothing, and is too much to inline. So is any function that calls it.
func heavy() { step5(step5(step5(step5(step5(step5(0)))))) }

func hangIf(b bool) {
	for b {
	}
}

var level int
