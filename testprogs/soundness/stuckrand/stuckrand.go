// Package stuckrand: IntN draws again until a number suits it, which that of a constant source may never do.
//
// flags: -all
package stuckrand

import "math/rand/v2"

type zeros struct{}

func (zeros) Uint64() uint64 { return 0 }

// Pick hangs.
//
// want: refuted
// open: the loop of the library is not followed
//
//fair:terminates
func Pick() int { return rand.New(zeros{}).IntN(3) }
