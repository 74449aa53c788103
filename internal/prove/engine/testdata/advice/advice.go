// Package advice holds claims whose reports should say each text after "expect:".
package advice

import "math"

// expect: refuted
// expect: //fair:requires step > 0
//
//fair:terminates
func Stride(n, step int) {
	for n > 0 {
		n -= step
	}
}

// expect: //fair:requires n <= 9223372036854775806
//
//fair:terminates
func UpTo(n int) {
	for i := 0; i <= n; i++ {
	}
}

// expect: //fair:requires need <= 1<<62
//
//fair:terminates
func Grow(need int) {
	for size := 1; size < need; size *= 2 {
	}
}

// expect: //fair:requires len(s) <= 255
//
//fair:terminates
func Narrow(s []byte) {
	for i := uint8(0); int(i) < len(s); i++ {
	}
}

// expect: //fair:requires a > 0 && b > 0
//
//fair:terminates
func GCD(a, b int) {
	for a != b {
		if a > b {
			a -= b
		} else {
			b -= a
		}
	}
}

type P struct{ Size, Total int }

// expect: //fair:requires p.Size > 0 && p.Total + p.Size <=
//
//fair:terminates
func (p *P) Pages() {
	for at := 0; at < p.Total; at += p.Size {
	}
}

// expect: //fair:requires x >= 0 && x%2 == 0
//
//fair:terminates
func Down(x int) {
	for x != 0 {
		x -= 2
	}
}

// expect: //fair:requires size > 0
//
//fair:terminates
func Chunks(s []byte, size int) {
	for len(s) > 0 {
		s = s[min(size, len(s)):]
	}
}

// expect: obligation R-Delay of rule 2delay fails
//
//fair:prove G F done
//fair:assume G F schedule
//fair:rule 2delay
func Pinned(busy func() bool) {
	for {
		//fair:event schedule
		//fair:event start
		for busy() {
			//fair:event work
		}
		//fair:event done
	}
}

// expect: proved
// expect: `max(level, -level)` falls
//
//fair:prove F G {level == 0}
//fair:rule rb
func Settles(level int) {
	for {
		if level > 0 {
			level--
		} else if level < 0 {
			level++
		}
	}
}

// expect: vacuously: `a` never happens
//
//fair:prove G(a -> F b)
func Never(n uint8) {
	for i := 0; i < 10; i++ {
		if i > 20 {
			//fair:event a
		}
		//fair:event b
	}
}

// expect: vacuously: no run meets the assumptions
//
//fair:terminates
//fair:assume G F a
func Rules(more func() bool) {
	for i := 0; i < 10; i++ {
		//fair:event a
	}
}

// expect: vacuously: the assumptions rule out every run that exits
//
//fair:prove G(a -> F b)
//fair:assume G F a
func Exits(more func() bool) {
	for more() {
		//fair:event a
		//fair:event b
	}
}

// expect: proved
// expect: the invariant `k <= 5` may be false after a round from k = 5, which ends with k = 6
// expect: `decreases k` does not fall on every round
//
//fair:terminates
func BadHints(n int) {
	k := 0
	//fair:invariant k <= 5
	//fair:decreases k
	for i := 0; i < n; i++ {
		k++
	}
}

// expect: proved
// expect: `n - i` falls
//
//fair:terminates
func Nested(n int, more func() bool) {
	//fair:decreases n - i
	for i := 0; i < n; i++ {
		j := i
		//fair:invariant j >= i
		//fair:decreases n - j
		for j < n-1 && more() {
			j++
		}
		i = j
	}
}

// expect: unknown
// expect: found no measure that falls on each round
// expect: which fairprove does not track exactly
//
//fair:terminates
func Floats(x float64) {
	for math.Sin(x) > 0.5 {
		x *= 1.5
	}
}

// expect: vacuously: no input meets the preconditions
//
//fair:terminates
//fair:requires n > 0 && n < 0
func NoInput(n int) {
	for {
	}
}
