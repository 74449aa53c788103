// Package copyreader has io.Copy call a Read of its own, in a helper.
package copyreader

import "io"

type reader struct{ body func() }

func (r reader) Read(p []byte) (int, error) { r.body(); return 0, io.EOF }

func drain(r reader) { io.Copy(io.Discard, r) }

// want: proved
// open: what a library calls is approximated
//
//fair:terminates
func Count(n int) {
	for n > 0 {
		drain(reader{func() { n-- }})
	}
}
