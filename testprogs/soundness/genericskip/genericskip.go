// Package genericskip holds generic code that calls generic code with other type arguments.
//
// flags: -all
package genericskip

//fair:requires len(s) > 0
func first[T any](s []T) T { return s[0] }

// FirstRow breaks the precondition of first when rows is empty.
//
// want: refuted
// open: generic code is not followed at other types
//
//fair:terminates
func FirstRow[T any](rows [][]T) []T { return first(rows) }

type runner interface{ run() }

type spinner[T any] struct{}

func (spinner[T]) run() {
	for {
	}
}

func start[R runner](r R) { r.run() }

// Start never returns, since run does not.
//
// want: refuted
// open: generic code is not followed at other types
//
//fair:terminates
func Start[T any]() { start(spinner[T]{}) }

type Node[T any] struct{ next *Node[T] }

func (n *Node[T]) insert() { n.next = &Node[T]{next: n.next} }

// Grow keeps inserting ahead of itself, by an assignment of the main module.
//
// want: refuted
// open: generic code is not followed at other types
//
//fair:acyclic Node.next
//fair:terminates
func Grow[T any](n *Node[[]T]) {
	for ; n != nil; n = n.next {
		n.insert()
	}
}

// Walk and visit call each other with no base case.
//
// want: refuted
// open: generic code is not followed at other types
func Walk[T any](n *Node[T]) { visit(n, n) }

func visit[C, T any](_ C, n *Node[T]) { Walk(n) }
