// Package tickerrange keeps a lease alive while some work is done.
package tickerrange

import "time"

const renewEvery = 2 * time.Millisecond

// Lease is a lock held in a remote store.
type Lease interface {
	Renew()
	Release()
}

// Hold does work under l, renewing it in the background.
//
// want: refuted
//
//fair:noleaks
func Hold(l Lease, work func() error) error {
	defer l.Release()
	beat := time.NewTicker(renewEvery)
	defer beat.Stop()
	go func() {
		for range beat.C {
			l.Renew()
		}
	}()
	return work()
}

// Keep does work under l, renewing it in the background.
//
// want: proved
//
//fair:noleaks
func Keep(l Lease, work func() error) error {
	defer l.Release()
	beat := time.NewTicker(renewEvery)
	defer beat.Stop()
	over := make(chan struct{})
	defer close(over)
	go func() {
		for {
			select {
			case <-beat.C:
				l.Renew()
			case <-over:
				return
			}
		}
	}()
	return work()
}
