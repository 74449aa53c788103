package concurrent_test

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"os/signal"
	"testing"
	"time"
)

// These tests check, on loopback, what the model takes the real network to do.

// pending runs call, checks that it waits, and returns a function that gives its error.
func pending(t *testing.T, call func() error) (result func() error) {
	t.Helper()
	ended := make(chan error, 1)
	go func() { ended <- call() }()
	select {
	case err := <-ended:
		t.Fatalf("it does not wait, and gives %v", err)
	case <-time.After(20 * time.Millisecond):
	}
	return func() error { return <-ended }
}

func listen(t *testing.T) net.Listener {
	ln, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Skip("no loopback:", err)
	}
	t.Cleanup(func() { ln.Close() })
	return ln
}

func connect(t *testing.T, ln net.Listener) net.Conn {
	c, err := net.Dial("tcp", ln.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { c.Close() })
	return c
}

func readFrom(r io.Reader) func() error {
	return func() error {
		_, err := r.Read(make([]byte, 1))
		return err
	}
}

func expect(t *testing.T, what string, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("%s gives %v, not %v", what, err, want)
	}
}

func TestCloseEndsAccept(t *testing.T) {
	ln := listen(t)
	accept := func() error {
		_, err := ln.Accept()
		return err
	}
	result := pending(t, accept)
	ln.Close()
	expect(t, "an Accept that waits", result(), net.ErrClosed)
	expect(t, "a later Accept", accept(), net.ErrClosed)
}

func TestDeadlineAndCloseEndRead(t *testing.T) {
	c := connect(t, listen(t))
	c.SetWriteDeadline(time.Now())
	result := pending(t, readFrom(c))
	c.SetReadDeadline(time.Now())
	expect(t, "a Read that waits", result(), os.ErrDeadlineExceeded)
	expect(t, "a later Read", readFrom(c)(), os.ErrDeadlineExceeded)
	c.SetDeadline(time.Time{})
	result = pending(t, readFrom(c))
	c.Close()
	expect(t, "a Read with no deadline", result(), net.ErrClosed)
}

func TestBufferOutlastsClose(t *testing.T) {
	ln := listen(t)
	c := connect(t, ln)
	peer, err := ln.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer peer.Close()
	ln.Close()
	peer.Write([]byte("a"))
	buffered := bufio.NewReader(c)
	buffered.Peek(1)
	c.Close()
	expect(t, "a read of what is buffered", readFrom(buffered)(), nil)
	expect(t, "the next", readFrom(buffered)(), net.ErrClosed)
}

func TestClosedServerNeverServes(t *testing.T) {
	srv := &http.Server{Addr: "127.0.0.1:0"}
	expect(t, "Shutdown", srv.Shutdown(context.Background()), nil)
	expect(t, "ListenAndServe", srv.ListenAndServe(), http.ErrServerClosed)
	ln := listen(t)
	expect(t, "Serve", srv.Serve(ln), http.ErrServerClosed)
	_, err := ln.Accept()
	expect(t, "its listener", err, net.ErrClosed)
}

// stalling serves responses whose bodies never come.
func stalling(t *testing.T) (srv *http.Server, served func() error, ln net.Listener) {
	ln = listen(t)
	srv = &http.Server{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	})}
	t.Cleanup(func() { srv.Close() })
	return srv, pending(t, func() error { return srv.Serve(ln) }), ln
}

func get(ctx context.Context, t *testing.T, ln net.Listener) io.ReadCloser {
	req, _ := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+ln.Addr().String(), nil)
	resp, err := (&http.Client{Transport: &http.Transport{}}).Do(req)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { resp.Body.Close() })
	return resp.Body
}

func TestShutdownEndsServeAndWaitsForClients(t *testing.T) {
	srv, served, ln := stalling(t)
	get(t.Context(), t, ln)
	grace, cancel := context.WithCancel(t.Context())
	shutdown := pending(t, func() error { return srv.Shutdown(grace) })
	expect(t, "Serve", served(), http.ErrServerClosed)
	cancel()
	expect(t, "Shutdown", shutdown(), context.Canceled)
}

func TestContextAndCloseEndBody(t *testing.T) {
	_, served, ln := stalling(t)
	ctx, cancel := context.WithCancel(t.Context())
	result := pending(t, readFrom(get(ctx, t, ln)))
	cancel()
	expect(t, "a read of the body", result(), context.Canceled)
	body := get(t.Context(), t, ln)
	result = pending(t, readFrom(body))
	if body.Close(); result() == nil {
		t.Error("a read of a body that is closed succeeds")
	}
	ln.Close()
	expect(t, "Serve", served(), net.ErrClosed)
}

func TestContextEndsCommand(t *testing.T) {
	if _, err := exec.LookPath("sleep"); err != nil {
		t.Skip(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	result := pending(t, exec.CommandContext(ctx, "sleep", "600").Run)
	if cancel(); result() == nil {
		t.Error("a command that is killed succeeds")
	}
}

func TestStopEndsSignalContext(t *testing.T) {
	ctx, stop := signal.NotifyContext(t.Context(), os.Interrupt)
	result := pending(t, func() error {
		<-ctx.Done()
		return ctx.Err()
	})
	stop()
	expect(t, "Err", result(), context.Canceled)
}
