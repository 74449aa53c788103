// Package loops holds functions with no annotations, where calls are summarised more readily.
//
// flags: -all
package loops

import "sync"

type counter struct{ N int }

func refill(c *counter) { c.N++ }

// want: refuted
func PointerToFieldOfCallee(p *int, c *counter) {
	for *p > 0 {
		*p--
		refill(c)
	}
}

var Budget int

func raise() { Budget++ }

// want: refuted
// open: a `loops` claim picks no package variable
func PointerToVariableOfCallee(p *int) {
	for *p > 0 {
		*p--
		raise()
	}
}

type stepper interface{ step() }

func (c *counter) step() { c.N++ }

type holder struct{ s stepper }

func (h *holder) run() { h.s.step() }

// want: refuted
func MethodBehindStruct() {
	c := &counter{1}
	h := &holder{c}
	for c.N > 0 {
		c.N--
		h.run()
	}
}

func throughValue() {
	f := raise
	if Budget > 100 {
		f = func() {}
	}
	f()
}

// want: refuted
// open: a `loops` claim picks no package variable
func NamedFunctionAsValue() {
	for Budget > 0 {
		Budget--
		throughValue()
	}
}

func fails() { panic("always") }

func succeeds() (ok bool) {
	defer func() { recover() }()
	fails()
	return true
}

// want: refuted
func RetriesRecoveredPanic() {
	for !succeeds() {
	}
}

// want: refuted
func DeferredCallUndoesProgress(n int) {
	for n > 0 {
		func() {
			defer func() { n++ }()
			n--
		}()
	}
}

// want: proved
func PanicEndsTheLoop() {
	for {
		fails()
	}
}

// want: proved
// open: a literal that is not called is entered with any captured values
func ClosureWithGuard(n int) func() {
	step := 1
	return func() {
		for n > 0 {
			n -= step
		}
	}
}

type ring struct{ next *ring }

// want: refuted
func PointerComesBackFromMemory() {
	head := &ring{}
	head.next = head
	for p := head.next; p == head; p = p.next {
	}
}

// want: refuted
func FunctionComesBackFromMemory(n int) {
	steps := []func(){func() { n++ }}
	for n > 0 {
		n--
		steps[0]()
	}
}

// want: refuted
func SlicesShareElements(n int) {
	a := make([]int, 1)
	b := a
	for a[0] = n; a[0] > 0; b[0]++ {
		a[0]--
	}
}

// want: refuted
func CounterChangesThroughPointer(n int) {
	i := 0
	p := &i
	for ; i < n; i++ {
		*p = 0
	}
}

// want: refuted
func MapGrowsInCallee(m map[int]bool) {
	for k := range m {
		move(m, k)
	}
}

func move(m map[int]bool, k int) {
	delete(m, k)
	m[k+1] = true
}

// want: refuted
func RecursionThroughMethodValue(n int) {
	f := RecursionThroughMethodValue
	if n > 0 {
		RecursionThroughMethodValue(n - 1)
		f(n)
	}
}

func once(yield func() bool) { yield() }

// want: refuted
func DeferInRangeBodyUndoesProgress(n int) {
	for n > 0 {
		func() {
			for range once {
				defer func() { n++ }()
			}
			n--
		}()
	}
}

type box[T any] struct {
	N int
	V T
}

type boxed[T any] struct{ P *box[T] }

func (b boxed[T]) reset() { b.P.N = 0 }

// The callee sees the same memory with another type argument.
//
// want: refuted
// open: the callee is summarised by its arguments
func OtherInstanceInCallee[T any](b boxed[[]T]) {
	for ; b.P.N < 2; b.P.N++ {
		b.reset()
	}
}

type queue struct{ Items []int }

func (q *queue) push(x int) { q.Items = append(q.Items, x) }

// The greatest length is no bound on the rounds.
//
// want: refuted
func WorklistGrowsInCallee(q *queue) {
	for i := 0; i < len(q.Items); i++ {
		q.push(i)
	}
}

type guarded struct {
	sync.Mutex
	n int
}

func (g *guarded) pause() {
	g.Unlock()
	g.Lock()
}

func (g *guarded) reset() { g.n = 0 }

// Another goroutine may call reset in each pause.
//
// want: refuted
// open: a client cannot call it
func countWithPauses(g *guarded) {
	for g.n < 10 {
		g.n++
		g.pause()
	}
}

// want: proved
func IndexSliceOrArray[S ~[]E | ~[4]E, E any](s S, use func(E)) {
	for i := range 4 {
		if &s[i] == &s[0] {
			return
		}
	}
}
