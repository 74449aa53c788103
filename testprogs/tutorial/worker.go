package tutorial

// A Worker runs jobs in the background until it is closed.
//
//fair:closes
type Worker struct {
	jobs       chan func()
	quit, done chan struct{}
}

func NewWorker() *Worker {
	w := &Worker{make(chan func()), make(chan struct{}), make(chan struct{})}
	go func() {
		defer close(w.done)
		for job := range w.jobs {
			job()
		}
	}()
	return w
}

func (w *Worker) Close() {
	close(w.quit)
	<-w.done
}
