// Package logwriter holds writers of the main module behind a library's wrapper.
//
// flags: -all
package logwriter

import (
	"bufio"
	"bytes"
	"io"
	"log"
)

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// Count hangs: each Print runs the closure, which resets i.
//
// want: refuted
// open: the library is not followed into the method
//
//fair:terminates
func Count() {
	i := 0
	l := log.New(writerFunc(func(p []byte) (int, error) { i = 0; return len(p), nil }), "", 0)
	for ; i < 9; i++ {
		l.Print("x")
	}
}

var pending int

type flusher struct{}

func (flusher) Write(p []byte) (int, error) { pending = 0; return len(p), nil }

// Flush ends after one round: Print calls Write.
//
// want: proved
// open: the library is not followed into the method
//
//fair:terminates
func Flush() {
	l := log.New(flusher{}, "", 0)
	for pending = 1; pending != 0; {
		l.Print("x")
	}
}

func note(l *log.Logger) { l.Print("x") }

// Drain hangs: the helper logs into the buffer that the loop empties.
//
// want: refuted
// open: the library is not followed into the method
func Drain() {
	b := bytes.NewBufferString("x")
	l := log.New(b, "", 0)
	for b.Len() > 0 {
		b.ReadByte()
		note(l)
	}
}

type stuck struct{}

func (stuck) Read([]byte) (int, error) {
	for {
	}
}

// Limited hangs in its own Read method, behind io.LimitReader.
//
// want: refuted
// open: the library is not followed into the method
//
//fair:terminates
func Limited() { bufio.NewReader(io.LimitReader(stuck{}, 9)).ReadByte() }
