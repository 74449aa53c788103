// Package framewriter writes queued frames to a link until it is shut.
package framewriter

import (
	"bytes"
	"io"
	"sync"
)

type frame struct {
	head   []byte
	mu     sync.Mutex
	load   []byte
	result chan error
}

// Link has one writer goroutine.
type Link struct {
	out    io.Writer
	logf   func(string, ...any)
	frames chan *frame
	shut   chan struct{}
	ended  chan struct{}
}

func tell(to chan error, err error) {
	if to == nil {
		return
	}
	select {
	case to <- err:
	default:
	}
}

// Pump waits nowhere but in its select and for a frame's lock.
//
// want: proved
//
//fair:prove stops: G(closed(l.shut) -> F returned)
func (l *Link) Pump() error {
	defer close(l.ended)
	var stage bytes.Buffer
	for {
		stage.Reset()
		select {
		case <-l.shut:
			return nil
		case f := <-l.frames:
			if f.head != nil {
				if _, err := l.out.Write(f.head); err != nil {
					l.logf("head: %v", err)
					tell(f.result, err)
					return err
				}
			}
			f.mu.Lock()
			if f.load != nil {
				stage.Write(f.load)
				f.load = nil
			}
			f.mu.Unlock()
			var err error
			if stage.Len() > 0 {
				_, err = l.out.Write(stage.Bytes())
			}
			tell(f.result, err)
			if err != nil {
				l.logf("load: %v", err)
				return err
			}
		}
	}
}
