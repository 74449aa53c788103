package hidden

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"regexp"
	"slices"
	"sync"
)

func recovers(f func()) (recovered bool) {
	defer func() { recovered = recover() != nil }()
	f()
	return false
}

func compile(pattern string) {
	heavy()
	regexp.MustCompile(pattern)
}

// want: refuted
// open: the call is not followed
//
//fair:prove G !panicked
func LibraryPanicsInASummary() { compile("(") }

func complain() {
	heavy()
	log.Panic("no")
}

// want: refuted
// open: the call is not followed
//
//fair:prove G !panicked
func LogPanicsInASummary() { complain() }

func length(b *bytes.Buffer) {
	heavy()
	b.Len()
}

// want: proved
// open: the call is not followed
//
//fair:terminates
func LibraryCrashIsRecovered() { hangIf(!recovers(func() { length(nil) })) }

type boxed struct{ value any }

func same(a, b boxed) bool {
	heavy()
	return a == b
}

// want: refuted
// open: the call is not followed
//
//fair:terminates
func ComparisonCrashesInASummary() {
	hangIf(recovers(func() { same(boxed{[]int{}}, boxed{[]int{}}) }))
}

func throw(p *int) {
	heavy()
	panic(p)
}

// want: refuted
// open: the call is not followed
//
//fair:terminates
func PointerComesBackInAPanic() {
	x := 0
	defer func() {
		*recover().(*int) = 1
		hangIf(x == 1)
	}()
	throw(&x)
}

type catcher struct{}

func (catcher) catch() {
	heavy()
	recover()
}

// want: refuted
// open: the call is not followed
//
//fair:prove G !returned
func RecoverBehindAWrapper() {
	var c interface{ catch() } = &catcher{}
	defer c.catch()
	panic(1)
}

// want: refuted
// open: calls that a loop defers are not followed
//
//fair:terminates
func CallbackDeferredInALoop() {
	for range 2 {
		defer slices.IndexFunc([]int{1}, func(int) bool { select {} })
	}
}

// want: refuted
// open: calls that a loop defers are not followed
//
//fair:blocks Read
//fair:terminates
func BlockingCallDeferredInALoop(r io.Reader) {
	for range 2 {
		defer r.Read(nil)
	}
}

//fair:requires x > 0
func positive(x int) bool { return false }

// want: refuted
// open: calls that a loop defers are not followed
//
//fair:terminates
func PreconditionDeferredInALoop() {
	for range 2 {
		defer positive(0)
	}
}

// want: refuted
//
//fair:terminates
func PreconditionOfAHandedFunction() int { return slices.IndexFunc([]int{0}, positive) }

type scope struct{ depth int }

func (s *scope) Parent() *scope {
	hangIf(s.depth != 7)
	return nil
}

// want: refuted
//
//fair:acyclic scope.Parent
//fair:terminates
func LinkThatHangs(s *scope) {
	for ; s != nil; s = s.Parent() {
	}
}

func (s *scope) next() bool {
	//fair:event seen
	s.depth--
	return s.depth%7 != 3
}

// want: refuted
//
//fair:finite next
//fair:prove G !seen
func EventInAFiniteCall(s *scope) {
	for s.next() {
	}
}

// want: proved
//
//fair:finite next
//fair:prove G(seen -> F returned)
func FiniteCallThatIsFollowed(s *scope) {
	for s.next() {
	}
}

// want: refuted
//
//fair:prove G !seen
func EventBehindAPool() {
	pool := sync.Pool{New: func() any { return new(scope).next() }}
	pool.Get()
}

func run(f func()) {
	heavy()
	f()
}

// want: refuted
//
//fair:terminates
func WaitHandedToAHeavyCallee() {
	var group sync.WaitGroup
	group.Add(1)
	run(group.Wait)
}

// want: refuted
// open: the call is not followed
//
//fair:terminates
func PrintToAPipe() {
	_, w := io.Pipe()
	fmt.Fprint(w, "a")
}
