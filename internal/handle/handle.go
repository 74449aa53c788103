// Package handle lets the public packages pass a transition system among themselves without exporting its type.
package handle

import "github.com/fairprove/fairprove/internal/ts"

// A System is the underlying type of extract.System.
type System struct{ system *ts.System }

// Wrap returns a handle on s.
func Wrap(s *ts.System) *System { return &System{s} }

// Unwrap returns the system of h.
func Unwrap(h *System) *ts.System { return h.system }
