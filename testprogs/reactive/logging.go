package reactive

import (
	"context"
	"log/slog"
)

// A Responder answers each request on the channel that is the request.
type Responder struct {
	Log      *slog.Logger
	Requests chan chan int
}

// No logging hides that the reply may never be taken.
//
// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func (r *Responder) Logged(ctx context.Context, id int) {
	log := r.Log.With("id", id).WithGroup("request")
	for {
		log.InfoContext(ctx, "waiting", slog.Int("id", id), slog.Any("responder", r))
		select {
		case <-ctx.Done():
			return
		case reply := <-r.Requests:
			slog.Default().LogAttrs(ctx, slog.LevelDebug, "replying", slog.String("to", "client"))
			reply <- id
		}
	}
}
