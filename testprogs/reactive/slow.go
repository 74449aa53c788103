//go:build slow

package reactive

import (
	"context"
	"errors"
	"sync"

	"golang.org/x/sync/errgroup"
)

// want: proved
//
//fair:noleaks
func SemaphoreInside(files []string, load func(string) error) error {
	tokens := make(chan bool, 4)
	var wg sync.WaitGroup
	var mu sync.Mutex
	var all []error
	wg.Add(len(files))
	for _, name := range files {
		go func() {
			defer wg.Done()
			tokens <- true
			err := load(name)
			<-tokens
			if err != nil {
				mu.Lock()
				all = append(all, err)
				mu.Unlock()
			}
		}()
	}
	wg.Wait()
	return errors.Join(all...)
}

// want: proved
//
//fair:noleaks
//fair:requires size > 0
func MapsThroughPool(size int, items []int, f func(int) int) (out []int) {
	p := newPool(size, f)
	go p.submit(items)
	for v := range p.results {
		out = append(out, v)
	}
	return out
}

// Both buffers have to fill before it hangs.
//
// want: refuted
// open: the search does not find the stem that fills two counted buffers
//
//fair:terminates
//fair:requires size > 0
func SubmitsThenReads(size int, items []int, f func(int) int) (out []int) {
	p := newPool(size, f)
	p.submit(items)
	for v := range p.results {
		out = append(out, v)
	}
	return out
}

// want: proved
//
//fair:noleaks
func Group(ctx context.Context, names []string, check func(context.Context, string) error) error {
	g, ctx := errgroup.WithContext(ctx)
	g.SetLimit(3)
	for _, name := range names {
		g.Go(func() error { return check(ctx, name) })
	}
	return g.Wait()
}

// want: refuted
//
//fair:terminates
func FlushRacesClose(log Logger, lines []string) {
	b := newBatcher(log)
	for _, line := range lines {
		b.in <- line
	}
	go b.close()
	b.flush()
}

// want: proved
//
//fair:noleaks
func FlushesThenCloses(log Logger, lines []string) {
	b := newBatcher(log)
	defer b.close()
	for _, line := range lines {
		b.in <- line
	}
	b.flush()
}

// The order in which the workers take the lock does not matter.
//
// want: proved
//
//fair:noleaks
func TwelveAdders() (x int) {
	var wg sync.WaitGroup
	var mu sync.Mutex
	wg.Go(func() { mu.Lock(); x += 1; mu.Unlock() })
	wg.Go(func() { mu.Lock(); x += 2; mu.Unlock() })
	wg.Go(func() { mu.Lock(); x += 3; mu.Unlock() })
	wg.Go(func() { mu.Lock(); x += 4; mu.Unlock() })
	wg.Go(func() { mu.Lock(); x += 5; mu.Unlock() })
	wg.Go(func() { mu.Lock(); x += 6; mu.Unlock() })
	wg.Go(func() { mu.Lock(); x += 7; mu.Unlock() })
	wg.Go(func() { mu.Lock(); x += 8; mu.Unlock() })
	wg.Go(func() { mu.Lock(); x += 9; mu.Unlock() })
	wg.Go(func() { mu.Lock(); x += 10; mu.Unlock() })
	wg.Go(func() { mu.Lock(); x += 11; mu.Unlock() })
	wg.Go(func() { mu.Lock(); x += 12; mu.Unlock() })
	wg.Wait()
	return x
}
