// Package endlessread: calls that read until they see something may never return.
//
// flags: -all
package endlessread

import (
	"bufio"
	"fmt"
	"io"
)

// blanks keeps the contract of io.Reader, and each Read returns.
type blanks struct{}

func (blanks) Read(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	p[0] = ' '
	return 1, nil
}

// Word skips blanks for ever, in constant memory.
//
// want: refuted
// open: the loop of the library is not followed
//
//fair:terminates
func Word() bool {
	s := bufio.NewScanner(blanks{})
	s.Split(bufio.ScanWords)
	return s.Scan()
}

// Number does too.
//
// want: refuted
// open: the loop of the library is not followed
//
//fair:terminates
func Number() (n int) {
	fmt.Fscan(blanks{}, &n)
	return n
}

// Drain copies for ever.
//
// want: refuted
// open: the loop of the library is not followed
//
//fair:terminates
func Drain() { bufio.NewReader(blanks{}).WriteTo(io.Discard) }
