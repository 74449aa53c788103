// Package fmtmethods holds methods of the main module that fmt and errors call.
//
// flags: -all
package fmtmethods

import (
	"errors"
	"fmt"
	"io"
)

type name struct{}

func (n *name) String() string {
	format := "%v"
	return fmt.Sprintf(format, n)
}

// Recur overflows the stack: String formats its own receiver.
//
// want: refuted
// open: the library is not followed into the method
//
//fair:terminates
func Recur() string { return fmt.Sprint(&name{}) }

type counter struct{ n int }

func (c *counter) String() string {
	c.n = 0
	//fair:event shown
	return ""
}

// NeverShown fires shown: fmt calls String on the elements.
//
// want: refuted
// open: the library is not followed into the method
//
//fair:prove G !shown
func NeverShown() { _ = fmt.Sprint([]fmt.Stringer{&counter{}}) }

// Shown fires shown for the same reason.
//
// want: proved
// open: the library is not followed into the method
//
//fair:prove F shown
func Shown() { _ = fmt.Sprint([]fmt.Stringer{&counter{}}) }

func show(c *counter) { _ = fmt.Sprint(c) }

// Reset hangs: String, called by fmt in a helper, resets the counter.
//
// want: refuted
// open: the library is not followed into the method
func Reset() {
	for c := new(counter); c.n < 10; c.n++ {
		show(c)
	}
}

type circle struct{}

func (c *circle) Error() string { return "" }
func (c *circle) Unwrap() error { return c }

// Wrapped hangs in errors.Is.
//
// want: refuted
// open: the library is not followed into the method
//
//fair:terminates
func Wrapped() bool { return errors.Is(fmt.Errorf("x: %w", &circle{}), io.EOF) }
