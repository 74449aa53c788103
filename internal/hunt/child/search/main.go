// Package search is the program of a hunt's child: a fuzzer that looks for inputs that do not end.
//
// Each input gets a budget of loop rounds, so a hang costs a millisecond and no process.
// One that overruns is run again while the loop at fault is watched, and is shrunk and
// reported if the loop repeats its state or shows no sign of an end. The parent then has
// fresh children check it.
package search

import (
	"bytes"
	"encoding/gob"
	"io"
	"os"
	"runtime/debug"

	"github.com/fairprove/fairprove/internal/hunt/child/input"
	"github.com/fairprove/fairprove/internal/hunt/child/sandbox"
	"github.com/fairprove/fairprove/internal/hunt/child/wire"
)

// Main serves the parent, and exits.
func Main() {
	sandbox.Seal()
	input.Registered.Prepare()
	l := &link{
		news:   gob.NewEncoder(os.NewFile(wire.NewsFD, "news")),
		chunks: make(chan []byte, 1024),
	}
	l.orders = gob.NewDecoder(l)
	go l.listen(os.NewFile(wire.OrdersFD, "orders"))
	l.send(wire.News{Ready: true})
	switch order := l.receive(); {
	case order.Search != nil:
		// Inputs leave little behind, so a lazy collector is cheap.
		debug.SetGCPercent(400)
		debug.SetMemoryLimit(searchMemory)
		newSearcher(l, order.Search).run()
	case order.Check != nil:
		l.send(wire.News{Seen: check(order.Check)})
	}
	os.Exit(0)
}

// A link joins a child to its parent. Orders are decoded between runs only, since the decoder may be instrumented.
type link struct {
	news   *gob.Encoder
	orders *gob.Decoder
	chunks chan []byte
	rest   bytes.Reader
}

// listen ends the process when the parent goes, whatever is running.
func (l *link) listen(orders io.Reader) {
	buffer := make([]byte, 1<<16)
	for {
		n, err := orders.Read(buffer)
		if err != nil {
			os.Exit(0)
		}
		l.chunks <- append([]byte(nil), buffer[:n]...)
	}
}

func (l *link) Read(p []byte) (int, error) {
	l.fill()
	return l.rest.Read(p)
}

// ReadByte keeps the decoder from reading ahead.
func (l *link) ReadByte() (byte, error) {
	l.fill()
	return l.rest.ReadByte()
}

func (l *link) fill() {
	for l.rest.Len() == 0 {
		l.rest.Reset(<-l.chunks)
	}
}

func (l *link) pending() bool { return l.rest.Len() > 0 || len(l.chunks) > 0 }

func (l *link) receive() (order wire.Order) {
	if l.orders.Decode(&order) != nil {
		os.Exit(2)
	}
	return order
}

func (l *link) send(news wire.News) {
	if l.news.Encode(&news) != nil {
		os.Exit(2)
	}
}
