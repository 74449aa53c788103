package network

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
)

// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func ServeDeaf(ctx context.Context, address string) error { return http.ListenAndServe(address, nil) }

// Close ends a server, even one that has not begun to serve.
//
// want: proved
//
//fair:noleaks
func ServeAndClose(address string) {
	mux := http.NewServeMux()
	mux.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "hello") })
	srv := &http.Server{Addr: address, Handler: mux}
	go srv.ListenAndServe()
	srv.Close()
}

// want: refuted
//
//fair:noleaks
func CloseAnotherServer() {
	var a, b http.Server
	go a.ListenAndServe()
	b.Close()
}

// want: proved
//
//fair:noleaks
func CloseListener(srv *http.Server, ln net.Listener) {
	go srv.Serve(ln)
	ln.Close()
}

// With no limit, Shutdown waits for the slowest client.
//
// want: refuted
//
//fair:terminates
func ShutdownPatiently(address string) {
	srv := &http.Server{Addr: address}
	go srv.ListenAndServe()
	srv.Shutdown(context.Background())
}

// want: proved
//
//fair:terminates
func RestartUntilClosed(address string) {
	srv := &http.Server{Addr: address}
	go srv.Close()
	for !errors.Is(srv.ListenAndServe(), http.ErrServerClosed) {
	}
}

// No request need come.
//
// want: refuted
// open: handlers that wait are not followed
//
//fair:terminates
func AwaitRequest(address string) {
	seen := make(chan struct{})
	srv := &http.Server{Addr: address, Handler: http.HandlerFunc(func(http.ResponseWriter, *http.Request) { close(seen) })}
	go srv.ListenAndServe()
	<-seen
}

// A handler stays behind.
//
// want: refuted
// open: handlers that wait are not followed
//
//fair:noleaks
func StuckHandler(address string) {
	mux := http.NewServeMux()
	mux.HandleFunc("/", func(http.ResponseWriter, *http.Request) { select {} })
	srv := &http.Server{Addr: address, Handler: mux}
	go srv.ListenAndServe()
	srv.Close()
}
