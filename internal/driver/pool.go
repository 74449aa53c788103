package driver

import (
	"context"
	"iter"
	"sync"
)

type numbered[T any] struct {
	index int
	value T
}

// inOrder does the jobs on so many workers, and yields the results in the order
// of the jobs. It ends early if ctx does, and no worker outlives it. finished,
// unless nil, is called on the caller's goroutine as each job ends.
func inOrder[Job, Result any](ctx context.Context, workers int, jobs []Job, do func(ctx context.Context, worker int, job Job) Result, finished func()) iter.Seq2[int, Result] {
	return func(yield func(int, Result) bool) {
		var running sync.WaitGroup
		defer running.Wait()
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()

		queue := make(chan int, len(jobs))
		for i := range jobs {
			queue <- i
		}
		close(queue)
		results := make(chan numbered[Result], len(jobs))
		for worker := range workers {
			running.Go(func() {
				serve(ctx, queue, results, func(i int) Result { return do(ctx, worker, jobs[i]) })
			})
		}

		early := map[int]Result{}
		for next := 0; next < len(jobs); {
			if result, ok := early[next]; ok {
				delete(early, next)
				if ctx.Err() != nil || !yield(next, result) {
					return
				}
				next++
				continue
			}
			select {
			case r := <-results:
				early[r.index] = r.value
				if finished != nil {
					finished()
				}
			case <-ctx.Done():
				return
			}
		}
	}
}

// serve is one worker.
//
//fair:prove stops: G(closed(ctx.Done()) & closed(queue) -> F returned)
//fair:prove delivers: G(recv(queue) -> F(send(results) | closed(ctx.Done()))) | F G waiting(results)
func serve[Result any](ctx context.Context, queue <-chan int, results chan<- numbered[Result], do func(int) Result) {
	for i := range queue {
		if ctx.Err() != nil {
			return
		}
		select {
		case results <- numbered[Result]{i, do(i)}:
		case <-ctx.Done():
			return
		}
	}
}
