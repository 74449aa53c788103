package hangs

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"sync"
)

const faulty = true

// These take names that a test would like to use.
var p, time, exec = 0, 0, 0

//fair:terminates
func Scalars(a int8, b uint64, s string, _ bool, rest ...int) {
	for faulty && a == -128 && b == 1<<63 && len(s) == 100 && s[1] == 'x' && len(rest) == 2 && rest[1] == 5 {
	}
}

type node struct {
	mu   sync.Mutex
	key  int
	next *node
}

//fair:terminates
func (n *node) Ring() {
	for faulty && n.key == 1 && n.next.key == 2 && n.next.next == n {
	}
}

//fair:terminates
func IntoAField(n *node, key *int) {
	for faulty && n.key != 3 {
		n.key = 3
		*key = 4
	}
}

//fair:terminates
func Overlap(a, b []int) {
	for faulty && len(a) == 2 && len(b) == 1 && a[1] != 3 {
		a[1] = 3
		b[0] = 4
	}
}

//fair:terminates
func Maps(ids map[int]int, names map[string]bool, name string) {
	for faulty && len(name) == 1 && names[name] && ids[-5] == 7 && len(ids) == 3 && names["root"] {
	}
}

// Level is a package variable.
var Level int

//fair:terminates
func Global() {
	for faulty && Level == 12 {
	}
}

//fair:terminates
func Generic[S ~[]E, E any](s S) {
	for faulty && len(s) == 3 {
	}
}

//fair:terminates
func Counts(next func() int) {
	if next() != 9 {
		return
	}
	for i := 0; faulty && next() == 2*i && next() == -1; i++ {
	}
}

var errBusy = errors.New("busy")

//fair:terminates
func Reads(r io.ReadCloser) {
	buf := make([]byte, 4)
	for faulty {
		if n, err := r.Read(buf); n != 2 || buf[1] != ';' || err != errBusy {
			return
		}
	}
}

//fair:terminates
func MissesTheEnd(r *bufio.Reader) {
	for faulty {
		if _, err := r.ReadByte(); err != io.EOF {
			return
		}
	}
}

//fair:terminates
func Buffered(b *bytes.Buffer) {
	for faulty && b.Len() == 3 {
	}
}

//fair:terminates
func Grows(s []int) {
	for faulty && len(s) > 0 {
		s = append(s, 1)
	}
}

//fair:terminates
func Recurs(n int) int {
	if !faulty || n != 6 {
		return 0
	}
	return 1 + Recurs(n)
}

//fair:prove G(closed(in) -> F returned)
func SpinsOnClosed(in <-chan int) {
	for {
		if _, ok := <-in; !ok && !faulty {
			return
		}
	}
}

//fair:noleaks
func LeaksOnCancel(ctx context.Context) {
	result := make(chan int)
	if !faulty {
		result = make(chan int, 1)
	}
	go func() { result <- 1 }()
	if ctx.Err() == nil {
		<-result
	}
}

//fair:terminates
func ClosesItself(quit, done chan struct{}) {
	if close(quit); faulty {
		<-done
	}
}

//fair:prove G(closed(quit) -> F returned)
func LooksOnce(quit <-chan struct{}) {
	select {
	case <-quit:
		return
	default:
	}
	for <-quit; faulty; {
	}
}

type degrees int

//fair:terminates
func SharesAcrossTypes(a *int, b *degrees) {
	for *a = 1; faulty && *a > 0; *b++ {
		*a--
	}
}

// no test: cannot watch this claim
//
//fair:prove G !bad
func Event() {
	//fair:event bad
}

// no test: outgrow a machine integer
//
//fair:terminates
//fair:ints math
func Triples(n int) {
	for n > 0 {
		n *= 3
	}
}

// no test: elements or more
//
//fair:terminates
func Huge(s []byte) {
	for len(s) > 1<<40 {
	}
}
