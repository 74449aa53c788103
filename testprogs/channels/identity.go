package channels

import (
	"context"
	"reflect"
	"sync"
)

// want: refuted
// open: the field may have changed under the lock
//
//fair:prove G !send(out)
func SendsThroughAField(t *table, out chan int) {
	t.ch = out
	t.mu.Lock()
	t.ch <- 1
}

// want: refuted
// open: what a sync.Map holds is approximated
//
//fair:prove G !send(out)
func SendsThroughASyncMap(out chan int) {
	var m sync.Map
	m.Store(1, out)
	v, _ := m.Load(1)
	v.(chan int) <- 1
}

// want: refuted
// open: reflection is not modelled
//
//fair:prove G !send(out)
func SendsByReflection(out chan int) {
	reflect.ValueOf(out).Send(reflect.ValueOf(1))
}

// want: refuted
// open: floating-point arithmetic is approximated
//
//fair:prove G !recv(in)
func ChoosesByAFloat(in, other chan int, f float64) {
	c := other
	if f*2 > 3 {
		c = in
	}
	<-c
}

// want: proved
//
//fair:prove G !recv(in)
func RereadsAnotherKindOfChannel(t *table, in chan int) {
	t.mu.Lock()
	<-t.quit
}

// want: proved
//
//fair:terminates
func TwoNamesAreEqual(a, b chan int) {
	if a == b {
		close(a)
		<-b
	}
}

// want: proved
// open: the model keeps the two names apart
//
//fair:terminates
func TwoIndexesAreEqual(c []chan int, i, j int) {
	if i == j {
		close(c[i])
		<-c[j]
	}
}

// want: refuted
// open: the recursion is summarised
//
//fair:terminates
func OwnChannelComesBack() {
	c := make(chan int, 1)
	c <- 1
	select {
	case <-first([]chan int{c}, 9):
	default:
	}
	<-c
}

func first(cs []chan int, n int) chan int {
	if n <= 0 {
		return cs[0]
	}
	return first(cs, n-1)
}

func await(d interface{ Done() <-chan struct{} }) { <-d.Done() }

// want: proved
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func DoneThroughAnotherInterface(ctx context.Context) {
	await(ctx)
}

// want: proved
// open: a context of a generic type is not modelled
//
//fair:prove G(closed(ctx.Done()) -> F returned)
func DoneOfAGenericContext[C context.Context](ctx C) {
	<-ctx.Done()
}
