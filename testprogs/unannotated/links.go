package unannotated

import (
	"errors"
	"reflect"
	"sync/atomic"
)

// The walk stays behind what it changes.
//
// want: conditional
func Reverse(n *Node) (reversed *Node) {
	for n != nil {
		n.Next, reversed, n = reversed, n, n.Next
	}
	return reversed
}

// The list never has a cycle, and never ends either.
//
// want: refuted
// open: no client can call it
func grow(n *Node) {
	for n != nil && n.Next != nil {
		n.Next.Next = &Node{}
		n = n.Next
	}
}

// want: proved
func extend(n *Node, times int) {
	for range times {
		n.Next = &Node{}
	}
}

// want: refuted
// open: no client can call it
func growByCall(n *Node) {
	for n != nil {
		extend(n, 1)
		n = n.Next
	}
}

// The head goes to the back, and then comes round again.
//
// want: refuted
// open: no client can call it
func rotate(head, tail *Node) {
	for head != nil {
		n := head
		tail.Next, tail = n, n
		head, n.Next = n.Next, nil
	}
}

// want: conditional
func Pointee(t reflect.Type) reflect.Type {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t
}

type wrapper interface {
	error
	Unwrap() error
}

// want: conditional
func cause(err error) error {
	for {
		w, ok := err.(wrapper)
		if !ok {
			return err
		}
		err = w.Unwrap()
	}
}

// It asks the same error each time.
//
// want: refuted
// open: no client can call it
func sameCause(err wrapper) {
	for !errors.Is(err.Unwrap(), errors.ErrUnsupported) {
	}
}

type entry struct{ next atomic.Pointer[entry] }

// want: conditional
// open: the condition speaks of the module itself
func last(e *entry) *entry {
	for next := e; next != nil; next = e.next.Load() {
		e = next
	}
	return e
}

// want: conditional
func Indirect(v reflect.Value) reflect.Value {
	for v.Kind() == reflect.Pointer && !v.IsNil() {
		v = v.Elem()
	}
	return v
}
