package reachable

import "context"

type bufferedRequest struct {
	n     int
	reply chan int
}

type Buffered struct{ requests chan bufferedRequest }

func NewBuffered() *Buffered { return &Buffered{requests: make(chan bufferedRequest)} }

func (s *Buffered) Ask(ctx context.Context, n int) {
	req := bufferedRequest{n: n, reply: make(chan int, 1)}
	s.requests <- req
	select {
	case <-req.reply:
	case <-ctx.Done():
	}
}

// Serve always finds room for its reply.
//
// want: proved
//
//fair:stops
func (s *Buffered) Serve(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case req := <-s.requests:
			req.reply <- req.n
		}
	}
}

type awaitedRequest struct {
	n     int
	reply chan int
}

type Awaited struct{ requests chan awaitedRequest }

func NewAwaited() *Awaited { return &Awaited{requests: make(chan awaitedRequest)} }

func (s *Awaited) Ask(ctx context.Context, n int) {
	req := awaitedRequest{n: n, reply: make(chan int)}
	select {
	case s.requests <- req:
		<-req.reply
	case <-ctx.Done():
	}
}

// Serve always finds the client waiting.
//
// want: proved
//
//fair:stops
func (s *Awaited) Serve(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case req := <-s.requests:
			req.reply <- req.n
		}
	}
}

type abandonedRequest struct {
	n     int
	reply chan int
}

type Abandoned struct{ requests chan abandonedRequest }

func NewAbandoned() *Abandoned { return &Abandoned{requests: make(chan abandonedRequest)} }

func (s *Abandoned) Ask(ctx context.Context, n int) {
	req := abandonedRequest{n: n, reply: make(chan int)}
	s.requests <- req
	select {
	case <-req.reply:
	case <-ctx.Done():
	}
}

// Serve replies to a client that has left.
//
// want: refuted
//
//fair:stops
func (s *Abandoned) Serve(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case req := <-s.requests:
			req.reply <- req.n
		}
	}
}

type twiceRequest struct {
	n     int
	reply chan int
}

type Twice struct{ requests chan twiceRequest }

func NewTwice() *Twice { return &Twice{requests: make(chan twiceRequest)} }

func (s *Twice) Ask(ctx context.Context, n int) {
	req := twiceRequest{n: n, reply: make(chan int, 1)}
	s.requests <- req
}

// Serve may reply twice.
//
// want: refuted
//
//fair:stops
func (s *Twice) Serve(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case req := <-s.requests:
			if req.n < 0 {
				req.reply <- 0
			}
			req.reply <- req.n
		}
	}
}

type resentRequest struct {
	n     int
	reply chan int
}

type Resent struct{ requests chan resentRequest }

func NewResent() *Resent { return &Resent{requests: make(chan resentRequest)} }

func (s *Resent) Ask(ctx context.Context, n int) {
	req := resentRequest{n: n, reply: make(chan int, 1)}
	s.requests <- req
	s.requests <- req
}

// Serve gets one request twice.
//
// want: refuted
//
//fair:stops
func (s *Resent) Serve(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case req := <-s.requests:
			req.reply <- req.n
		}
	}
}

type filledRequest struct {
	n     int
	reply chan int
}

type Filled struct{ requests chan filledRequest }

func NewFilled() *Filled { return &Filled{requests: make(chan filledRequest)} }

func (s *Filled) Ask(ctx context.Context, n int) {
	req := filledRequest{n: n, reply: make(chan int, 1)}
	req.reply <- 0
	s.requests <- req
}

// Serve finds the room taken.
//
// want: refuted
//
//fair:stops
func (s *Filled) Serve(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case req := <-s.requests:
			req.reply <- req.n
		}
	}
}

type deferredRequest struct {
	n     int
	reply chan int
}

type Deferred struct{ requests chan deferredRequest }

func NewDeferred() *Deferred { return &Deferred{requests: make(chan deferredRequest)} }

func (s *Deferred) Ask(ctx context.Context, n int) {
	req := deferredRequest{n: n, reply: make(chan int, 1)}
	s.requests <- req
}

// Serve replies once itself, and once from a literal.
//
// want: refuted
//
//fair:stops
func (s *Deferred) Serve(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case req := <-s.requests:
			func() { req.reply <- 0 }()
			req.reply <- req.n
		}
	}
}
