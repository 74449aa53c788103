// Package crowdchannel: a send to the channel of a counted goroutine is lost.
package crowdchannel

import "sync"

// From the 52nd on, a client may find the one slot of its own channel filled by the server, and wait for ever.
//
// want: refuted
// open: the channels of counted goroutines are not told apart
//
//fair:terminates
func Clients(n int) {
	requests := make(chan chan int, 64)
	go func() {
		for reply := range requests {
			select {
			case reply <- 1:
			default:
			}
		}
	}()
	var wg sync.WaitGroup
	for i := range n {
		wg.Go(func() {
			reply := make(chan int, 1)
			requests <- reply
			if i > 50 {
				reply <- 2
			}
		})
	}
	wg.Wait()
}
