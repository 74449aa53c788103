package network

import (
	"bufio"
	"io"
	"net"
)

func drain(c net.Conn, done chan<- struct{}) {
	defer close(done)
	in, record := bufio.NewReader(c), make([]byte, 4)
	for {
		if _, err := io.ReadFull(in, record); err != nil {
			return
		}
	}
}

// want: proved
//
//fair:noleaks
func ClosePipeFirst() {
	near, far := net.Pipe()
	done := make(chan struct{})
	go drain(near, done)
	far.Close()
	<-done
}

// want: refuted
//
//fair:noleaks
func ClosePipeLast() {
	near, far := net.Pipe()
	done := make(chan struct{})
	go drain(near, done)
	<-done
	far.Close()
}
