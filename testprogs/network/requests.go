package network

import (
	"context"
	"database/sql"
	"io"
	"net/http"
	"os"
	"os/exec"
	"os/signal"
	"time"
)

// The default client has no timeout.
//
// want: refuted
//
//fair:terminates
func Get(url string) { http.Get(url) }

// The timeout of a client covers the body.
//
// want: proved
//
//fair:terminates
func GetInTime(url string) {
	client := &http.Client{Timeout: time.Second}
	if resp, err := client.Get(url); err == nil {
		defer resp.Body.Close()
		io.ReadAll(resp.Body)
	}
}

// So does the context of a request.
//
// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func Fetch(ctx context.Context, client *http.Client, url string) {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return
	}
	req.Header.Set("Accept", "text/plain")
	if resp, err := client.Do(req); err == nil {
		defer resp.Body.Close()
		io.ReadAll(resp.Body)
	}
}

// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func FetchDeaf(ctx context.Context, client *http.Client, url string) {
	if req, err := http.NewRequest(http.MethodGet, url, nil); err == nil {
		client.Do(req)
	}
}

// want: proved
//
//fair:stops
func FetchAndDiscard(ctx context.Context, url string) error {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return err
	}
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	_, err = io.Copy(io.Discard, resp.Body)
	return err
}

// want: refuted
//
//fair:terminates
func ReadBody(resp *http.Response) { io.ReadAll(resp.Body) }

// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func QueryDeaf(ctx context.Context, db *sql.DB) { db.Exec("VACUUM") }

// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func Query(ctx context.Context, db *sql.DB) (last int) {
	rows, err := db.QueryContext(ctx, "SELECT n FROM numbers")
	if err != nil {
		return 0
	}
	defer rows.Close()
	for rows.Next() {
		rows.Scan(&last)
	}
	return last
}

// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func RunDeaf(ctx context.Context, name string) error { return exec.Command(name).Run() }

// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func Run(ctx context.Context, name string) error {
	cmd := exec.CommandContext(ctx, name)
	if err := cmd.Start(); err != nil {
		return err
	}
	return cmd.Wait()
}

// want: proved
//
//fair:prove G(closed(parent.Done()) -> F returned)
func AwaitParent(parent context.Context) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt)
	defer stop()
	<-ctx.Done()
}

// A signal may never come.
//
// want: refuted
//
//fair:terminates
func AwaitSignal() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	<-ctx.Done()
}

// It may also come at once.
//
// want: refuted
//
//fair:terminates
func SignalledEarly() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if ctx.Err() != nil {
		select {}
	}
}
