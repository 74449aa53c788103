// Package contracts holds library calls of which a careless contract says too much.
package contracts

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
)

// Again hangs: an error is itself.
//
// want: refuted
//
//fair:terminates
func Again() {
	again := fmt.Errorf("again: %w", io.EOF)
	work := func() error { return again }
	for errors.Is(work(), again) {
	}
}

// Itself is always true.
//
// want: proved
//
//fair:ensures result
func Itself() bool {
	err, both := fmt.Errorf("read: %w", io.EOF), errors.Join(io.EOF, io.ErrNoProgress)
	return errors.Is(err, err) && errors.Is(fmt.Errorf("%w", err), err) && errors.Is(both, both)
}

// Twin compares two errors that only look alike.
//
// want: proved
//
//fair:ensures !result
func Twin() bool { return errors.Is(fmt.Errorf("a: %w", io.EOF), fmt.Errorf("a: %w", io.EOF)) }

var errMine = errors.New("mine")

// NoSentinel is always true: package os wraps its errors.
//
// want: proved
//
//fair:ensures result
func NoSentinel(name string) bool {
	_, err := os.ReadFile(name)
	_, other := os.Open(name)
	return err != io.EOF && other != fs.ErrNotExist && os.Remove(name) != errMine
}

// NotMine is always true, of open files and of the network too.
//
// want: proved
// open: an error of a file or of the network may be any
//
//fair:ensures result
func NotMine(url string) bool {
	_, err := http.Get(url)
	return err != errMine && os.Stdout.Close() != errMine
}

// Await spins while the file is missing.
//
// want: refuted
//
//fair:terminates
func Await(name string) {
	for {
		if _, err := os.Stat(name); !errors.Is(err, fs.ErrNotExist) {
			return
		}
	}
}

// Free spins in a folder that it may not read.
//
// want: refuted
//
//fair:terminates
func Free(name string) {
	for {
		if _, err := os.Stat(name); err == nil || os.IsNotExist(err) {
			return
		}
	}
}

// Steady reads a variable that nothing sets.
//
// want: proved
// open: the environment is not modelled
//
//fair:ensures result
func Steady() bool {
	before := os.Getenv("HOME")
	return len(before) == len(os.Getenv("HOME"))
}

// Unset spins if the variable is not set.
//
// want: refuted
//
//fair:terminates
func Unset() {
	for os.Getenv("READY") == "" {
	}
}
