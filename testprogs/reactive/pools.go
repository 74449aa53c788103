package reactive

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

type result struct {
	body string
	err  error
}

// want: refuted
//
//fair:noleaks
func FetchAllStopsEarly(urls []string, get func(string) (string, error)) ([]string, error) {
	results := make(chan result)
	for _, url := range urls {
		go func() {
			body, err := get(url)
			results <- result{body, err}
		}()
	}
	var bodies []string
	for range urls {
		r := <-results
		if r.err != nil {
			return nil, fmt.Errorf("fetch: %w", r.err)
		}
		bodies = append(bodies, r.body)
	}
	return bodies, nil
}

// want: proved
//
//fair:noleaks
func FetchAll(urls []string, get func(string) (string, error)) ([]string, error) {
	results := make(chan result, len(urls))
	for _, url := range urls {
		go func() {
			body, err := get(url)
			results <- result{body, err}
		}()
	}
	var bodies []string
	for range urls {
		r := <-results
		if r.err != nil {
			return nil, fmt.Errorf("fetch: %w", r.err)
		}
		bodies = append(bodies, r.body)
	}
	return bodies, nil
}

// want: proved
//
//fair:noleaks
func CollectsEach(n int, work func(int) error) (failed int) {
	errs := make(chan error)
	for i := 0; i < n; i++ {
		go func(i int) { errs <- work(i) }(i)
	}
	for i := 0; i < n; i++ {
		if <-errs != nil {
			failed++
		}
	}
	return failed
}

// want: refuted
//
//fair:terminates
func WaitsBeforeDraining(items []int, square func(int) int) (sum int) {
	out := make(chan int)
	var wg sync.WaitGroup
	for _, v := range items {
		wg.Go(func() { out <- square(v) })
	}
	wg.Wait()
	close(out)
	for v := range out {
		sum += v
	}
	return sum
}

// want: proved
//
//fair:noleaks
func ClosesInBackground(items []int, square func(int) int) (sum int) {
	out := make(chan int)
	var wg sync.WaitGroup
	for _, v := range items {
		wg.Go(func() { out <- square(v) })
	}
	go func() {
		wg.Wait()
		close(out)
	}()
	for v := range out {
		sum += v
	}
	return sum
}

// want: refuted
//
//fair:terminates
//fair:requires limit > 0
func KeepsToken(limit int, files []string, load func(string) error) {
	tokens := make(chan struct{}, limit)
	var wg sync.WaitGroup
	for _, name := range files {
		tokens <- struct{}{}
		wg.Add(1)
		go func() {
			defer wg.Done()
			if load(name) != nil {
				return
			}
			<-tokens
		}()
	}
	wg.Wait()
}

// want: proved
//
//fair:noleaks
//fair:requires limit > 0
func Semaphore(limit int, files []string, load func(string) error) {
	tokens := make(chan struct{}, limit)
	var wg sync.WaitGroup
	for _, name := range files {
		tokens <- struct{}{}
		wg.Add(1)
		go func() {
			defer wg.Done()
			defer func() { <-tokens }()
			load(name)
		}()
	}
	wg.Wait()
}

// want: refuted
//
//fair:terminates
func AddsForSkipped(names []string, visit func(string)) {
	var wg sync.WaitGroup
	wg.Add(len(names))
	for _, name := range names {
		if name == "" {
			continue
		}
		go func() {
			defer wg.Done()
			visit(name)
		}()
	}
	wg.Wait()
}

// want: refuted
//
//fair:terminates
//fair:requires workers > 0
func WorkersQuitOnError(workers int, items []int, handle func(int) error) {
	jobs := make(chan int)
	var wg sync.WaitGroup
	for range workers {
		wg.Go(func() {
			for v := range jobs {
				if handle(v) != nil {
					return
				}
			}
		})
	}
	for _, v := range items {
		jobs <- v
	}
	close(jobs)
	wg.Wait()
}

// want: proved
//
//fair:noleaks
//fair:requires workers > 0
func WorkersCancelOnError(ctx context.Context, workers int, items []int, handle func(int) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	jobs := make(chan int)
	var wg sync.WaitGroup
	for range workers {
		wg.Go(func() {
			for v := range jobs {
				if handle(v) != nil {
					cancel()
					return
				}
			}
		})
	}
feed:
	for _, v := range items {
		select {
		case jobs <- v:
		case <-ctx.Done():
			break feed
		}
	}
	close(jobs)
	wg.Wait()
	return ctx.Err()
}

// A pool runs jobs.
type pool struct {
	jobs    chan int
	results chan int
	wg      sync.WaitGroup
}

func newPool(size int, f func(int) int) *pool {
	p := &pool{jobs: make(chan int, 8), results: make(chan int, 8)}
	p.wg.Add(size)
	for i := 0; i < size; i++ {
		go p.work(f)
	}
	return p
}

func (p *pool) work(f func(int) int) {
	defer p.wg.Done()
	for job := range p.jobs {
		p.results <- f(job)
	}
}

func (p *pool) submit(items []int) {
	for _, v := range items {
		p.jobs <- v
	}
	close(p.jobs)
	p.wg.Wait()
	close(p.results)
}

// want: proved
//
//fair:noleaks
func FourWorkers(items []int, f func(int) int) (sum int) {
	jobs, results := make(chan int, len(items)), make(chan int, len(items))
	for w := 1; w <= 4; w++ {
		go func() {
			for j := range jobs {
				results <- f(j)
			}
		}()
	}
	for _, v := range items {
		jobs <- v
	}
	close(jobs)
	for range items {
		sum += <-results
	}
	return sum
}

// want: refuted
//
//fair:noleaks
func TenWorkersNeverStop(items []int, f func(int) int) (sum int) {
	jobs, results := make(chan int, len(items)), make(chan int, len(items))
	for range 10 {
		go func() {
			for j := range jobs {
				results <- f(j)
			}
		}()
	}
	for _, v := range items {
		jobs <- v
	}
	for range items {
		sum += <-results
	}
	return sum
}

// want: refuted
//
//fair:noleaks
func HundredSendersOneShort() (sum int) {
	out := make(chan int)
	for i := range 100 {
		go func() { out <- i }()
	}
	for range 99 {
		sum += <-out
	}
	return sum
}

// want: proved
//
//fair:noleaks
func HundredSenders() (sum int) {
	out := make(chan int)
	for i := range 100 {
		go func() { out <- i }()
	}
	for range 100 {
		sum += <-out
	}
	return sum
}

// want: refuted
//
//fair:noleaks
func ThousandRaces() {
	for range 1000 {
		go func() {
			done, late := make(chan int), make(chan int, 1)
			go func() { done <- 1 }()
			go func() { late <- 1 }()
			select {
			case <-done:
			case <-late:
			}
		}()
	}
}

// want: refuted
//
//fair:terminates
func GroupProducerStuck(ctx context.Context, rows []string, store func(string) error) error {
	g, _ := errgroup.WithContext(ctx)
	queue := make(chan string)
	g.Go(func() error {
		defer close(queue)
		for _, row := range rows {
			queue <- row
		}
		return nil
	})
	g.Go(func() error {
		for row := range queue {
			if err := store(row); err != nil {
				return err
			}
		}
		return nil
	})
	return g.Wait()
}

// want: proved
//
//fair:noleaks
func GroupPipeline(ctx context.Context, rows []string, store func(string) error) error {
	g, ctx := errgroup.WithContext(ctx)
	queue := make(chan string)
	g.Go(func() error {
		defer close(queue)
		for _, row := range rows {
			select {
			case queue <- row:
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	})
	g.Go(func() error {
		for row := range queue {
			if err := store(row); err != nil {
				return err
			}
		}
		return nil
	})
	return g.Wait()
}

// want: proved
//
//fair:noleaks
func SumsChunks(chunks [][]int) int64 {
	var total atomic.Int64
	var wg sync.WaitGroup
	for _, chunk := range chunks {
		wg.Add(1)
		go func(chunk []int) {
			defer wg.Done()
			sum := 0
			for _, v := range chunk {
				sum += v
			}
			total.Add(int64(sum))
		}(chunk)
	}
	wg.Wait()
	return total.Load()
}

// want: proved
//
//fair:noleaks
func FillsSlots(items []string, size func(string) int) []int {
	sizes := make([]int, len(items))
	var wg sync.WaitGroup
	for i, item := range items {
		wg.Go(func() { sizes[i] = size(item) })
	}
	wg.Wait()
	return sizes
}

// want: refuted
//
//fair:noleaks
func LeaksEachTimeout(jobs []int, run func(int) error) {
	for _, job := range jobs {
		done := make(chan error)
		go func() { done <- run(job) }()
		select {
		case <-done:
		case <-time.After(time.Second):
		}
	}
}

// want: proved
//
//fair:noleaks
func SurvivesEachTimeout(jobs []int, run func(int) error) {
	for _, job := range jobs {
		done := make(chan error, 1)
		go func() { done <- run(job) }()
		select {
		case <-done:
		case <-time.After(time.Second):
		}
	}
}

// want: refuted
//
//fair:noleaks
func ErrorBufferOfOne(tasks []func() error) error {
	errs := make(chan error, 1)
	var wg sync.WaitGroup
	for _, task := range tasks {
		wg.Add(1)
		go func() {
			defer wg.Done()
			if err := task(); err != nil {
				errs <- err
			}
		}()
	}
	wg.Wait()
	close(errs)
	return <-errs
}

// want: proved
//
//fair:noleaks
func KeepsFirstError(tasks []func() error) error {
	errs := make(chan error, 1)
	var wg sync.WaitGroup
	for _, task := range tasks {
		wg.Add(1)
		go func() {
			defer wg.Done()
			if err := task(); err != nil {
				select {
				case errs <- err:
				default:
				}
			}
		}()
	}
	wg.Wait()
	close(errs)
	return <-errs
}

// want: proved
//
//fair:noleaks
//fair:assume F closed(ctx.Done())
func FanIn(ctx context.Context, sources []<-chan int) (sum int) {
	out := make(chan int)
	var wg sync.WaitGroup
	for _, src := range sources {
		wg.Go(func() {
			for {
				select {
				case v, ok := <-src:
					if !ok {
						return
					}
					out <- v
				case <-ctx.Done():
					return
				}
			}
		})
	}
	go func() { wg.Wait(); close(out) }()
	for v := range out {
		sum += v
	}
	return sum
}

// want: refuted
//
//fair:noleaks
//fair:requires workers > 0
func StopsOneWorker(workers int) {
	stop := make(chan struct{})
	for range workers {
		go func() { <-stop }()
	}
	stop <- struct{}{}
}

// want: proved
//
//fair:noleaks
func RunsTasks(n int) (count int) {
	tasks, done := make(chan func()), make(chan struct{})
	go func() {
		defer close(done)
		for task := range tasks {
			task()
		}
	}()
	for range n {
		tasks <- func() { count++ }
	}
	close(tasks)
	<-done
	return count
}
