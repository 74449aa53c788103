// Package server holds the HTTP server of the tutorial, apart from the rest so that those need not load net/http.
package server

import (
	"context"
	"net/http"
	"time"
)

// Host serves until ctx ends.
//
// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F finished)
func Host(ctx context.Context, addr string) error {
	srv := &http.Server{Addr: addr}
	failed := make(chan error, 1)
	go func() { failed <- srv.ListenAndServe() }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return srv.Shutdown(context.Background())
	}
}

// Publish serves until ctx ends, and then gives its clients ten seconds.
//
// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F finished)
func Publish(ctx context.Context, addr string) error {
	srv := &http.Server{Addr: addr}
	failed := make(chan error, 1)
	go func() { failed <- srv.ListenAndServe() }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		grace, cancel := context.WithTimeout(context.Background(), 10*time.Second)
		defer cancel()
		defer srv.Close()
		return srv.Shutdown(grace)
	}
}
