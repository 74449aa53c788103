// Package gather holds the manual's deadlock and its fix. It has no annotations.
//
// flags: -auto
package gather

import "sync"

// Both returns the sum of two queries, which run side by side.
//
// want: refuted
func Both(first, second func() int) int {
	var wg sync.WaitGroup
	results := make(chan int, 1)
	wg.Go(func() { results <- first() })
	wg.Go(func() { results <- second() })
	wg.Wait()
	return <-results + <-results
}

// Sum is Both with room for both results.
//
// want: proved
func Sum(first, second func() int) int {
	var wg sync.WaitGroup
	results := make(chan int, 2)
	wg.Go(func() { results <- first() })
	wg.Go(func() { results <- second() })
	wg.Wait()
	return <-results + <-results
}
