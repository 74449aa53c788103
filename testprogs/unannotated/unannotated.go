// Package unannotated holds functions that get the claim `loops`.
//
// flags: -all
package unannotated

import (
	"bufio"
	"context"
	"io"
	"sync"
	"sync/atomic"
)

// want: proved
func Sum(s []int, report func(int)) (sum int) {
	for _, v := range s {
		sum += v
		report(sum)
	}
	return sum
}

// No precondition that lets the loop run makes it end.
func spin(n int) {
	for n < 0 {
	}
}

// The loop of a callee is no part of the claim.
//
// want: proved
func CallsSpinner(n int) {
	for i := 0; i < n; i++ {
		spin(-1)
	}
}

// want: refuted
func Stride(n, step int) {
	for i := 0; i < n; i += step {
	}
}

// No client can call it.
//
// want: conditional
// open: the condition speaks of the module itself
func stride(n, step int) {
	for n > 0 {
		n -= step
	}
}

// want: conditional
func Lines(r io.Reader) (n int) {
	for s := bufio.NewScanner(r); s.Scan(); {
		n++
	}
	return n
}

// want: refuted
func IgnoresEnd(r io.ByteReader) {
	for {
		if b, _ := r.ReadByte(); b == '"' && false {
			return
		}
	}
}

// A Node is part of a list.
type Node struct{ Next *Node }

// want: conditional
func Length(n *Node) (length int) {
	for ; n != nil; n = n.Next {
		length++
	}
	return length
}

// want: conditional
func Increment(n *atomic.Int64) {
	for {
		if old := n.Load(); n.CompareAndSwap(old, old+1) {
			return
		}
	}
}

// want: conditional
func Drain(in <-chan int) (sum int) {
	for v := range in {
		sum += v
	}
	return sum
}

// want: conditional
func UntilCancelled(ctx context.Context, in <-chan int) {
	for {
		select {
		case <-in:
		case <-ctx.Done():
			return
		}
	}
}

// The outer loop is a service loop, and is left out.
//
// want: proved
func Serve(in <-chan []int, out chan<- int) {
	for {
		for _, v := range <-in {
			out <- v
		}
	}
}

// want: refuted
func LoopInLiteral(n int) {
	settle := func() {
		for n%2 != 0 {
			n += 2
		}
	}
	settle()
}

// want: proved
func ReturnsLiteral(s []int) func() int {
	return func() (sum int) {
		for i := 0; i < len(s); i++ {
			sum += s[i]
		}
		return sum
	}
}

type lexer struct {
	mu     sync.Mutex
	errors int
	text   string
	pos    int
}

func (l *lexer) next() (byte, bool) {
	if l.pos >= len(l.text) {
		return 0, false
	}
	l.pos++
	return l.text[l.pos-1], true
}

func (l *lexer) complain() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.errors++
}

// want: proved
func (l *lexer) skipLine() {
	for {
		c, ok := l.next()
		if !ok || c == '\n' {
			return
		}
		if c == 0 {
			l.complain()
		}
	}
}

// want: proved
func Depth(n int) int {
	if n <= 0 {
		return 0
	}
	return Depth(n/2) + 1
}

// The flag is set in the end, by a goroutine that the claim does not follow.
//
// want: proved
// open: the claim leaves out what started goroutines do
func PollsOwnWorker() {
	var mu sync.Mutex
	done := false
	go func() {
		mu.Lock()
		defer mu.Unlock()
		done = true
	}()
	for seen := false; !seen; {
		mu.Lock()
		seen = done
		mu.Unlock()
	}
}

type queue struct{ items []int }

func (q *queue) push(x int) { q.items = append(q.items, x) }

// The limit on lengths is no reason for a loop to end.
//
// want: refuted
// open: no client can call it
func (q *queue) neverEmpties() {
	for i := 0; i < len(q.items); i++ {
		q.push(i)
	}
}

func naturals(yield func(int) bool) {
	for i := 0; yield(i); i++ {
	}
}

func numbers() func(func(int) bool) { return func(yield func(int) bool) { naturals(yield) } }

// want: refuted
func EndlessIterator() {
	for range numbers() {
	}
}

func longer(s []byte, depth int) []byte {
	if depth <= 0 {
		return append(s, 0)
	}
	return longer(s, depth-1)
}

// That no slice is as long as the largest int does not make this a hang.
//
// want: proved
func FillUpTo(n int) (s []byte) {
	for len(s) < n {
		s = longer(s, 3)
	}
	return s
}
