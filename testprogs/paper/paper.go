// Package paper holds the two programs of "Almost Fair Simulations", each under the rule that is used for it there.
package paper

// Countdown reports each time that it has counted an input down. Nothing is
// assumed, so a rank alone bounds the delay until the next report.
//
// want: proved
//
//fair:prove G F done
//fair:rule rb
func Countdown(input func() int) {
	for {
		x := input()
		//fair:decreases x
		for x > 0 {
			x--
		}
		//fair:event done
	}
}

// Scheduler runs jobs that need not end. If it gets to schedule again and again,
// every job has ended. After each job the proof waits for the next to be
// scheduled before it counts on the assumption, which takes repeated delay.
//
// want: proved
//
//fair:prove G F done
//fair:assume G F schedule
//fair:rule rdelay
func Scheduler(busy func() bool) {
	for {
		//fair:event schedule
		//fair:event start
		for busy() {
			//fair:event work
		}
		//fair:event done
	}
}
