package tests

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
)

func greet(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "hello") }

// want: proved
//
//fair:noleaks
func ClosesItsServer(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(greet))
	t.Cleanup(server.Close)
	response, err := server.Client().Get(server.URL)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if text, _ := io.ReadAll(response.Body); string(text) != "hello" {
		t.Errorf("got %q", text)
	}
}

// want: refuted
//
//fair:noleaks
func LeavesItsServer(t *testing.T) {
	first, second := httptest.NewServer(http.HandlerFunc(greet)), httptest.NewServer(http.HandlerFunc(greet))
	defer first.Close()
	t.Log(first.URL, second.URL)
}

// want: refuted
// open: a handler that waits is not followed
//
//fair:noleaks
func HandlerHangs(t *testing.T) {
	never := make(chan struct{})
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { <-never }))
	defer server.Close()
	if response, err := http.Get(server.URL); err == nil {
		response.Body.Close()
	}
}

// want: refuted
// open: a request may go to either
//
//fair:noleaks
func AsksAnotherListener(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(greet))
	defer server.Close()
	deaf, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer deaf.Close()
	if response, err := http.Get("http://" + deaf.Addr().String()); err == nil {
		response.Body.Close()
	}
}

// want: proved
//
//fair:noleaks
func Records(t *testing.T) {
	stop := start()
	defer stop()
	recorder := httptest.NewRecorder()
	if greet(recorder, nil); recorder.Code != http.StatusOK {
		t.Error(recorder.Code)
	}
}
