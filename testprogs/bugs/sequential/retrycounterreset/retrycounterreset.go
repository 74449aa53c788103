package retrycounterreset

import "fmt"

// Service accepts a message and returns a receipt.
type Service interface {
	Accept(msg []byte) (string, error)
}

// Courier gives up on a message after Tries failures.
type Courier struct {
	To    Service
	Tries int
}

// Post sends msg, trying again when the service fails.
//
// want: proved
//
//fair:terminates
func (c Courier) Post(msg []byte) (string, error) {
	failures := 0
	for {
		receipt, err := c.To.Accept(msg)
		if err == nil {
			return receipt, nil
		}
		failures++
		if failures >= c.Tries {
			return "", fmt.Errorf("after %d tries: %w", failures, err)
		}
	}
}

// Submit sends msg, trying again when the service fails.
//
// want: refuted
//
//fair:terminates
func (c Courier) Submit(msg []byte) (string, error) {
	for {
		failures := 0
		receipt, err := c.To.Accept(msg)
		if err == nil {
			return receipt, nil
		}
		failures++
		if failures >= c.Tries {
			return "", fmt.Errorf("after %d tries: %w", failures, err)
		}
	}
}
