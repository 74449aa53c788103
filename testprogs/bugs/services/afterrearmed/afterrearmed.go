// Package afterrearmed polls a node until it has caught up.
package afterrearmed

import (
	"errors"
	"time"
)

const pollEvery = 2 * time.Millisecond

// ErrBehind is returned when the node did not catch up in time.
var ErrBehind = errors.New("node is still behind")

// Node reports how far it has got.
type Node interface {
	Height() (int64, error)
}

func reached(n Node, goal int64) bool {
	h, err := n.Height()
	return err == nil && h >= goal
}

// WaitHeight polls n until it is at goal, for at most patience.
//
// want: refuted
//
//fair:terminates
func WaitHeight(n Node, goal int64, patience time.Duration) error {
	poll := time.NewTicker(pollEvery)
	defer poll.Stop()
	for {
		select {
		case <-poll.C:
			if reached(n, goal) {
				return nil
			}
		case <-time.After(patience):
			return ErrBehind
		}
	}
}

// WaitLevel polls n until it is at goal, for at most patience.
//
// want: proved
//
//fair:terminates
func WaitLevel(n Node, goal int64, patience time.Duration) error {
	poll := time.NewTicker(pollEvery)
	defer poll.Stop()
	expired := time.After(patience)
	for {
		select {
		case <-poll.C:
			if reached(n, goal) {
				return nil
			}
		case <-expired:
			return ErrBehind
		}
	}
}
