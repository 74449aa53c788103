// Package causeescape: the cause given to cancel never escapes, so context.Cause is taken to differ from it.
package causeescape

import "context"

type stopError struct{ code int }

func (*stopError) Error() string { return "stopped" }

// Cause gives errStop, so done is never closed: it deadlocks on every run.
//
// want: refuted
// open: what context.Cause gives is approximated
//
//fair:terminates
func Stop() {
	var errStop error = &stopError{1}
	ctx, cancel := context.WithCancelCause(context.Background())
	done := make(chan struct{})
	go func() {
		<-ctx.Done()
		if context.Cause(ctx) == errStop {
			return
		}
		close(done)
	}()
	cancel(errStop)
	<-done
}
