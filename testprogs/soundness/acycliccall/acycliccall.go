// Package acycliccall: the main module adds links to a list that has no cycle at any time.
//
// flags: -all
package acycliccall

import "sync/atomic"

type Node struct{ next *Node }

func grow(n *Node) { n.next = &Node{} }

func apply(n *Node, f func(*Node)) { f(n) }

// Apply appends a node on each round, through a function value.
//
// want: refuted
//
//fair:acyclic Node.next
func Apply(n *Node) {
	for ; n != nil; n = n.next {
		apply(n, grow)
	}
}

type pass interface{ run(*Node) }

type adder struct{}

func (adder) run(n *Node) { n.next = &Node{} }

// Method appends a node on each round, through an interface that it made itself.
//
// want: refuted
//
//fair:acyclic Node.next
func Method(n *Node) {
	var p pass = adder{}
	for ; n != nil; n = n.next {
		p.run(n)
	}
}

type Cell struct{ next atomic.Pointer[Cell] }

// Atomic appends a node on each round, by Store.
//
// want: refuted
// open: an atomic store is not followed
//
//fair:acyclic Cell.next
func Atomic(c *Cell) {
	for ; c != nil; c = c.next.Load() {
		c.next.Store(&Cell{})
	}
}
