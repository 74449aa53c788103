// Package hiddenwaits waits behind interfaces, pipes and wrappers of the library.
package hiddenwaits

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"reflect"
	"sort"
	"sync"
)

type guard interface {
	Lock()
	Unlock()
}

type sharedGuard interface {
	guard
	RLock()
	RUnlock()
}

// An interface of the program's own can hold a mutex.
//
// want: refuted
//
//fair:terminates
func TwiceBehindInterface(g guard) {
	g.Lock()
	g.Lock()
}

// It releases the lock in between.
//
// want: proved
//
//fair:terminates
func OnceBehindInterface(g guard) {
	g.Lock()
	g.Unlock()
	g.Lock()
	g.Unlock()
}

// The writer waits for the reader.
//
// want: refuted
//
//fair:terminates
func Upgrade(g sharedGuard) {
	g.RLock()
	g.Lock()
}

// So can a type parameter.
//
// want: refuted
// open: a lock of a generic type is not modelled
//
//fair:terminates
func TwiceGeneric[L sync.Locker](l L) {
	l.Lock()
	l.Lock()
}

// The lock is released in between.
//
// want: proved
// open: calls through reflect are not modelled
//
//fair:terminates
func ReflectedUnlock() {
	var mu sync.Mutex
	mu.Lock()
	reflect.ValueOf(&mu).MethodByName("Unlock").Call(nil)
	mu.Lock()
}

type spinLock struct{}

func (spinLock) Lock() {
	for {
	}
}
func (spinLock) Unlock() {}

// This Lock is the program's own, and spins.
//
// want: refuted
// open: what a context holds is approximated
//
//fair:terminates
func OwnLockerFromContext() {
	ctx := context.WithValue(context.Background(), 1, spinLock{})
	ctx.Value(1).(sync.Locker).Lock()
}

type stuckContext struct{ context.Context }

func (stuckContext) Err() error { select {} }

// This Err is the program's own, and waits.
//
// want: refuted
// open: what a context holds is approximated
//
//fair:terminates
func OwnContextFromContext() {
	ctx := context.WithValue(context.Background(), 1, stuckContext{})
	ctx.Value(1).(context.Context).Err()
}

// Nobody closes the pipe.
//
// want: refuted
//
//fair:terminates
func PipeReadAll() {
	r, w := io.Pipe()
	go w.Write([]byte("a"))
	io.ReadAll(r)
}

// Nobody writes.
//
// want: refuted
//
//fair:terminates
func PipeDecode() {
	r, _ := io.Pipe()
	var n int
	json.NewDecoder(r).Decode(&n)
}

// Nobody reads.
//
// want: refuted
// open: it is handed to library code that is not followed
//
//fair:terminates
func PipeEncode() {
	_, w := io.Pipe()
	json.NewEncoder(w).Encode(1)
}

// The same, through fmt.
//
// want: refuted
// open: it is handed to library code that is not followed
//
//fair:terminates
func PipePrint() {
	_, w := io.Pipe()
	fmt.Fprintln(w, "a")
}

// The writer may never come.
//
// want: refuted
//
//fair:terminates
func PipeFromOutside(r *io.PipeReader) {
	r.Read(make([]byte, 1))
}

// Nobody reads.
//
// want: refuted
//
//fair:terminates
func NetPipeWrite() {
	a, _ := net.Pipe()
	a.Write([]byte("a"))
}

// Nobody writes.
//
// want: refuted
//
//fair:terminates
func NetPipeReadFull() {
	a, _ := net.Pipe()
	io.ReadFull(a, make([]byte, 1))
}

// Closing the other end releases the writer.
//
// want: proved
//
//fair:noleaks
func NetPipeBoth() {
	a, b := net.Pipe()
	go b.Close()
	a.Write([]byte("a"))
}

// The second call waits for the first.
//
// want: refuted
//
//fair:terminates
func OnceFuncAgain() {
	var f func()
	f = sync.OnceFunc(func() { f() })
	f()
}

// The function waits.
//
// want: refuted
//
//fair:terminates
func OnceFuncWaits() {
	c := make(chan int)
	sync.OnceFunc(func() { <-c })()
}

// The comparison waits.
//
// want: refuted
// open: it is handed to library code that is not followed
//
//fair:terminates
func OnceFuncHandedOn(xs []int) {
	less := sync.OnceValue(func() bool { select {} })
	sort.Slice([]int{2, 1}, func(i, j int) bool { return less() })
}

var setUp = sync.OnceFunc(func() { select {} })

// The function waits.
//
// want: refuted
// open: the variable is set by a call that is not followed
//
//fair:terminates
func OnceFuncGlobal() { setUp() }
