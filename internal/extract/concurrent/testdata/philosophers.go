package model

import "sync"

const n = 3

// Dine never deadlocks, since the last philosopher takes the forks the other way round.
//
//fair:prove G F eats
func Dine() {
	var forks [n]sync.Mutex
	for i := range n - 1 {
		go philosopher(&forks[i], &forks[i+1])
	}
	go philosopher(&forks[0], &forks[n-1])
}

func philosopher(first, second *sync.Mutex) {
	for {
		first.Lock()
		second.Lock()
		//fair:event eats
		second.Unlock()
		first.Unlock()
	}
}
