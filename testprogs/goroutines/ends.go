package goroutines

import (
	"context"
	"time"
)

func hang() { select {} }

// want: refuted
//
//fair:prove G(returned -> finished)
func OutlivesItsLastSend() {
	c := make(chan int)
	go func() { c <- 1; time.Sleep(time.Hour) }()
	<-c
}

// want: refuted
//
//fair:noleaks
func LeaksAfterTheDeadline() {
	ctx, cancel := context.WithTimeout(context.Background(), 1)
	_ = cancel
	context.AfterFunc(ctx, hang)
}

// want: refuted
//
//fair:noleaks
func LeaksOnceCancelled(ctx context.Context) {
	context.AfterFunc(ctx, hang)
}

// want: proved
//
//fair:noleaks
//fair:prove G(finished -> G finished)
//fair:prove G(closed(ctx.Done()) -> F finished)
func LeavesAHarmlessAlarm(ctx context.Context) {
	context.AfterFunc(ctx, func() {})
}

// want: proved
//
//fair:noleaks
func StopsItsAlarm(ctx context.Context) {
	stop := context.AfterFunc(ctx, func() {})
	defer stop()
}

// want: refuted
//
//fair:terminates
func NilInterfacePanicsInTheStarter() {
	defer func() { recover(); hang() }()
	var d interface{ Do() }
	go d.Do()
}
