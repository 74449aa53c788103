// Package temporal holds claims beyond termination whose proofs need invariants, ranks and fairness together.
package temporal

// Each of six links needs its own fairness, and a message must cross them all in turn.
//
// want: proved
//
//fair:prove G F delivered
//fair:assume G F try1 -> G F pass1
//fair:assume G F try2 -> G F pass2
//fair:assume G F try3 -> G F pass3
//fair:assume G F try4 -> G F pass4
//fair:assume G F try5 -> G F pass5
//fair:assume G F try6 -> G F pass6
func Relay(up func() bool) {
	for hop := 1; ; {
		switch hop {
		case 1:
			//fair:event try1
			if up() {
				hop++ //fair:event pass1
			}
		case 2:
			//fair:event try2
			if up() {
				hop++ //fair:event pass2
			}
		case 3:
			//fair:event try3
			if up() {
				hop++ //fair:event pass3
			}
		case 4:
			//fair:event try4
			if up() {
				hop++ //fair:event pass4
			}
		case 5:
			//fair:event try5
			if up() {
				hop++ //fair:event pass5
			}
		case 6:
			//fair:event try6
			if up() {
				hop++ //fair:event pass6
			}
		default:
			hop = 1 //fair:event delivered
		}
	}
}

// The second link throws the message back, so the first may pass it for ever.
//
// want: refuted
//
//fair:prove G F delivered
//fair:assume G F try1 -> G F pass1
//fair:assume G F try2 -> G F pass2
//fair:assume G F try3 -> G F pass3
func RelayBounces(up func() bool) {
	for hop := 1; ; {
		switch hop {
		case 1:
			//fair:event try1
			if up() {
				hop++ //fair:event pass1
			}
		case 2:
			//fair:event try2
			if up() {
				hop++ //fair:event pass2
			}
		case 3:
			//fair:event try3
			if hop = 1; up() {
				//fair:event pass3
			}
		default:
			hop = 1 //fair:event delivered
		}
	}
}

// The deadline needs a rank in two phases, while ticks come only by assumption.
//
// want: proved
//
//fair:prove G(arm -> F fire)
//fair:assume G F tick
//fair:ints math
func Timer(read func() int, ticked func() bool) {
	for {
		left, drift := read(), read()
		//fair:event arm
		for left > 0 {
			if ticked() {
				//fair:event tick
				left += drift
				drift--
			}
		}
		//fair:event fire
	}
}

// want: proved
//
//fair:prove F G {level >= -1 && level <= 1}
func Damps(level int) {
	for {
		level = -level / 2
	}
}

// want: proved
//
//fair:prove safe: G {used <= 8}
//fair:prove drains: G({used > 0} -> F {used == 0})
func Buffer(arrives func() bool) {
	used, flushing := 0, false
	for {
		if flushing {
			if used--; used == 0 {
				flushing = false
			}
		} else if arrives() && used < 8 {
			used++
		} else if used > 0 {
			flushing = true
		}
	}
}

// An answer is owed only while the assumption, which is no mere fairness, holds.
//
// want: proved
//
//fair:prove G(ask -> F answer)
//fair:assume G(ask -> F wake)
func Sleeper(woken func() bool, size func() uint8) {
	for {
		//fair:event ask
		for !woken() {
		}
		//fair:event wake
		for n := size(); n != 0; n++ {
		}
		//fair:event answer
	}
}

// want: proved
//
//fair:prove G F even
//fair:prove G F odd
//fair:prove G(even -> X(!even U odd))
//fair:ints math
func Alternate(n int) {
	for ; ; n += 3 {
		if n%2 == 0 {
			//fair:event even
		} else {
			//fair:event odd
		}
	}
}

// The automaton must guess when the level has settled, and the rule is pinned.
//
// want: proved
//
//fair:prove F G {level == 0}
//fair:rule delay
func SettlesUnderDelay(level uint) {
	for {
		if level > 0 {
			level /= 2
		}
	}
}

// want: proved
//
//fair:prove G(open -> X(!open W shut))
//fair:rule direct
func SafeUnderDirect(more func() bool) {
	for depth := 0; more(); {
		if depth == 0 {
			depth++ //fair:event open
		} else {
			depth-- //fair:event shut
		}
	}
}

// The start-up takes as long as it likes to commit, but no longer than its rank.
//
// want: proved
//
//fair:prove F done
//fair:assume G F schedule
//fair:rule 2delay
func StartsUnderDoubleDelay(warmUp int, busy func() bool) {
	for ; warmUp > 0; warmUp-- {
		//fair:event schedule
	}
	for busy() {
		//fair:event work
	}
	for {
		//fair:event done
		//fair:event schedule
	}
}

// Only the busier of two queues is served, and nothing arrives after a while.
//
// want: proved
//
//fair:prove F G {a <= 0 && b <= 0}
//fair:assume F G !arrival
//fair:ints math
func TwoQueues(a, b int, arrives func() bool) {
	for {
		switch {
		case arrives():
			//fair:event arrival
			a += 5
		case a > b && a > 0:
			a--
		case b > 0:
			b--
		}
	}
}
