// Package foundmethod: a method that a library finds in memory may wait, or release a lock.
//
// flags: -all
package foundmethod

import (
	"encoding/json"
	"io"
	"sync"
)

// Nobody reads the pipe, so Encode waits for ever.
//
// want: refuted
// open: the library is not followed into the method
//
//fair:noleaks
func Stream() {
	_, pw := io.Pipe()
	go func() { pw.CloseWithError(json.NewEncoder(pw).Encode(1)) }()
}

type lockedWriter struct{ mu *sync.Mutex }

func (w lockedWriter) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return len(p), nil
}

// Write takes the lock that is held already.
//
// want: refuted
// open: the library is not followed into the method
//
//fair:terminates
func Relock() {
	var mu sync.Mutex
	mu.Lock()
	defer mu.Unlock()
	json.NewEncoder(lockedWriter{&mu}).Encode(1)
}

type releasingWriter struct{ mu *sync.Mutex }

func (w releasingWriter) Write(p []byte) (int, error) {
	w.mu.Unlock()
	return len(p), nil
}

// Write releases the lock, so the second Lock succeeds.
//
// want: proved
// open: the library is not followed into the method
//
//fair:terminates
func Released() {
	var mu sync.Mutex
	mu.Lock()
	json.NewEncoder(releasingWriter{&mu}).Encode(1)
	mu.Lock()
}
