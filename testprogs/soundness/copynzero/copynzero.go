// Package copynzero copies to io.Discard, which is the library's and no input.
package copynzero

import (
	"bytes"
	"io"
)

// want: proved
// open: what a library keeps in a variable is approximated
//
//fair:prove G(returned -> {n == 0})
func None() (n int64) {
	n, _ = io.CopyN(io.Discard, bytes.NewBufferString("ab"), 0)
	return n
}
