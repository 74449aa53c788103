// Package retryctx waits for a submitted transfer to settle.
package retryctx

import (
	"context"
	"time"
)

// Ledger is the remote service.
type Ledger interface {
	Settled(ctx context.Context, id string) (bool, error)
}

// Client asks Ledger once every Gap.
type Client struct {
	Ledger   Ledger
	Gap      time.Duration
	failures int
}

// Confirm returns once the transfer has settled or ctx is done.
//
// want: proved
//
//fair:prove stops: G(closed(ctx.Done()) -> F returned)
func (c *Client) Confirm(ctx context.Context, id string) error {
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		done, err := c.Ledger.Settled(ctx, id)
		if err != nil {
			c.failures++
		} else if done {
			return nil
		}
		time.Sleep(c.Gap)
	}
}

// Track returns once the transfer has settled or ctx is done.
//
// want: refuted
//
//fair:prove stops: G(closed(ctx.Done()) -> F returned)
func (c *Client) Track(ctx context.Context, id string) error {
	for {
		done, err := c.Ledger.Settled(ctx, id)
		if err != nil {
			c.failures++
			continue
		}
		if done {
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		time.Sleep(c.Gap)
	}
}
