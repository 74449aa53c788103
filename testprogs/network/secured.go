package network

import (
	"context"
	"crypto/tls"
	"net"
	"time"
)

// want: refuted
//
//fair:terminates
func ReadsSecured(conn *tls.Conn) {
	var p [8]byte
	conn.Read(p[:])
}

// want: proved
//
//fair:terminates
func ReadsSecuredInTime(raw net.Conn, config *tls.Config) {
	var p [8]byte
	conn := tls.Server(raw, config)
	raw.SetDeadline(time.Now().Add(time.Second))
	if conn.Handshake() == nil {
		conn.Read(p[:])
	}
}

// want: refuted
//
//fair:terminates
func ClearsTheDeadlineBelow(raw net.Conn, config *tls.Config) {
	var p [8]byte
	conn := tls.Server(raw, config)
	conn.SetDeadline(time.Now().Add(time.Second))
	raw.SetDeadline(time.Time{})
	conn.Read(p[:])
}

// The handshake reads, with no deadline.
//
// want: refuted
// open: it is not known whether the handshake is still to come
//
//fair:terminates
func WritesBeforeTheHandshake(raw net.Conn, config *tls.Config) {
	conn := tls.Client(raw, config)
	conn.SetWriteDeadline(time.Now().Add(time.Second))
	conn.Write([]byte("hello"))
}

// want: proved
//
//fair:stops
func ClosesSecured(ctx context.Context, address string) {
	conn, err := tls.DialWithDialer(&net.Dialer{Timeout: time.Second}, "tcp", address, nil)
	if err != nil {
		return
	}
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	for p := make([]byte, 8); err == nil; {
		_, err = conn.Read(p)
	}
}
