package model

const n = 3

// Ring sends a token round n stations, again and again.
//
//fair:prove G F home
func Ring() {
	first := make(chan struct{})
	last := first
	for range n - 1 {
		next := make(chan struct{})
		go station(last, next)
		last = next
	}
	for {
		first <- struct{}{}
		<-last
		//fair:event home
	}
}

func station(in <-chan struct{}, out chan<- struct{}) {
	for {
		out <- <-in
	}
}
