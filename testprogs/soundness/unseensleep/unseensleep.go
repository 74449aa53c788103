// Package unseensleep has a callee sleep, unfollowed, before the first reading of the clock.
package unseensleep

import "time"

func nap(n uint8) {
	if n > 0 {
		nap(n - 1)
	} else {
		time.Sleep(time.Second)
	}
}

// Tick never finds that no time has passed.
//
// want: proved
// open: how long a callee sleeps is not known
//
//fair:terminates
func Tick() {
	var last time.Time
	for i := range 2 {
		nap(9)
		now := time.Now()
		for i > 0 && now.Equal(last) {
		}
		last = now
	}
}
