// Package network waits for other machines and processes.
package network

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"time"
)

// The peer may be silent.
//
// want: refuted
//
//fair:terminates
func Read(c net.Conn) { c.Read(make([]byte, 1)) }

// want: proved
//
//fair:assume G F !waiting(Read)
//fair:terminates
func ReadAnswered(c net.Conn) { c.Read(make([]byte, 1)) }

// The assumption speaks of every goroutine, and of a read behind a buffer.
//
// want: proved
//
//fair:assume G F !waiting(Read)
//fair:noleaks
func ReadAnsweredElsewhere(c net.Conn) {
	go bufio.NewReader(c).ReadByte()
}

// It says nothing of writes.
//
// want: refuted
//
//fair:assume G F !waiting(Read)
//fair:terminates
func Echo(c net.Conn) {
	buf := make([]byte, 8)
	c.Read(buf)
	c.Write(buf)
}

// A plain reader returns, even beside a connection.
//
// want: proved
//
//fair:terminates
func ReadPlain(c net.Conn, r io.Reader) {
	defer closeQuietly(c)
	r.Read(make([]byte, 1))
}

func closeQuietly(c io.Closer) { c.Close() }

func readByte(r io.Reader) { r.Read(make([]byte, 1)) }

// want: refuted
//
//fair:terminates
func ReadAsReader(c net.Conn) { readByte(c) }

// want: proved
//
//fair:noleaks
func CloseAsCloser(c net.Conn) {
	go readByte(c)
	closeQuietly(c)
}

// want: refuted
//
//fair:noleaks
func CloseAnother(a, b net.Conn) {
	go readByte(a)
	b.Close()
}

// want: proved
//
//fair:noleaks
func CloseConcrete(c *net.TCPConn) {
	go readByte(c)
	c.Close()
}

// want: refuted
//
//fair:terminates
func ReadLine(c net.Conn) { bufio.NewReader(c).ReadString('\n') }

// want: refuted
//
//fair:terminates
func Decode(c net.Conn) {
	var n int
	json.NewDecoder(c).Decode(&n)
}

// want: refuted
//
//fair:terminates
func Greet(c net.Conn) { fmt.Fprintln(c, "hello") }

// Copy may wait for the connection that stays open.
//
// want: refuted
//
//fair:noleaks
func Relay(from, to net.Conn) {
	go io.Copy(to, from)
	to.Close()
}

// want: proved
//
//fair:noleaks
func RelayClosed(from, to net.Conn) {
	go io.Copy(to, from)
	to.Close()
	from.Close()
}

// A buffer holds only so many lines once the connection is closed.
//
// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func ScanLines(ctx context.Context, c net.Conn) {
	defer context.AfterFunc(ctx, func() { c.Close() })()
	for lines := bufio.NewScanner(c); lines.Scan(); {
	}
}

// want: proved
//
//fair:terminates
func ReadInTime(c net.Conn) {
	c.SetReadDeadline(time.Now().Add(time.Second))
	for buf := make([]byte, 8); ; {
		if _, err := c.Read(buf); err != nil {
			return
		}
	}
}

// The peer may always be just in time.
//
// want: refuted
//
//fair:terminates
func ReadWhileBusy(c net.Conn) {
	for buf := make([]byte, 8); ; {
		c.SetReadDeadline(time.Now().Add(time.Second))
		if _, err := c.Read(buf); err != nil {
			return
		}
	}
}

// want: refuted
//
//fair:terminates
func WrongDeadline(c net.Conn) {
	c.SetWriteDeadline(time.Now())
	c.Read(make([]byte, 1))
}

// want: refuted
//
//fair:terminates
func ClearedDeadline(c net.Conn) {
	c.SetDeadline(time.Now())
	c.SetDeadline(time.Time{})
	c.Read(make([]byte, 1))
}

// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func AcceptDeaf(ctx context.Context, address string) {
	ln, err := net.Listen("tcp", address)
	if err != nil {
		return
	}
	defer ln.Close()
	for ctx.Err() == nil {
		if c, err := ln.Accept(); err == nil {
			c.Close()
		}
	}
}

// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func AcceptUntilClosed(ctx context.Context, ln net.Listener) {
	defer context.AfterFunc(ctx, func() { ln.Close() })()
	for {
		if _, err := ln.Accept(); errors.Is(err, net.ErrClosed) {
			return
		}
	}
}

// Closing the listener leaves its connections open.
//
// want: refuted
//
//fair:noleaks
func ServeOne(ln net.Listener) {
	defer ln.Close()
	if c, err := ln.Accept(); err == nil {
		go c.Read(make([]byte, 1))
	}
}

// want: proved
//
//fair:terminates
func DialInTime(address string) { net.DialTimeout("tcp", address, time.Second) }

// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func Dial(ctx context.Context, address string) {
	var d net.Dialer
	d.DialContext(ctx, "tcp", address)
}

// The context of a dial does not apply to the connection.
//
// want: refuted
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func DialAndRead(ctx context.Context, address string) {
	var d net.Dialer
	if c, err := d.DialContext(ctx, "tcp", address); err == nil {
		c.Read(make([]byte, 1))
	}
}

type session struct {
	conn net.Conn
}

// The connection is in a field.
//
// want: refuted
//
//fair:terminates
func (s *session) header() { io.ReadFull(s.conn, make([]byte, 4)) }

// want: refuted
//
//fair:terminates
func ReadThroughAny(c net.Conn) {
	var held any = c
	held.(io.Reader).Read(make([]byte, 1))
}

// want: proved
//
//fair:terminates
func CloseAll(conns []net.Conn) {
	for _, c := range conns {
		c.Close()
	}
}

// want: proved
//
//fair:assume G F !waiting(Write)
//fair:terminates
func TellAndCloseAll(conns []net.Conn) {
	for _, c := range conns {
		c.Write(nil)
		c.Close()
	}
}

// A library's wrapper is not seen through, but it is not taken to return either.
//
// want: refuted
// open: whether the library waits is approximated
//
//fair:terminates
func Broadcast(a, b net.Conn) { io.MultiWriter(a, b).Write([]byte("a")) }
