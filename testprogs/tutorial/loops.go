// Package tutorial holds the programs that the README and the manual show.
package tutorial

// Chunks splits data into pieces of the given size.
//
// want: refuted
//
//fair:terminates
func Chunks(data []byte, size int) (pieces [][]byte) {
	for len(data) > 0 {
		n := min(size, len(data))
		pieces = append(pieces, data[:n])
		data = data[n:]
	}
	return pieces
}

// Split splits data into pieces of the given size.
//
// want: proved
//
//fair:requires size > 0
//fair:terminates
func Split(data []byte, size int) (pieces [][]byte) {
	for len(data) > 0 {
		n := min(size, len(data))
		pieces = append(pieces, data[:n])
		data = data[n:]
	}
	return pieces
}

// Answer works through requests for ever.
//
// want: proved
//
//fair:prove answered: G(request -> F reply)
func Answer(poll func() (size int, ok bool)) {
	for {
		size, ok := poll()
		if !ok {
			continue
		}
		//fair:event request
		for size > 0 {
			size /= 2
		}
		//fair:event reply
	}
}

// Backoff tries a few times, and waits for as long as it is told between tries.
//
// want: proved
//
//fair:terminates
func Backoff(tries, wait int, delay func() int) {
	//fair:decreases tries, wait
	for tries > 0 {
		if wait > 0 {
			wait--
		} else {
			tries--
			wait = delay()
		}
	}
}

// Collatz is not known to end.
//
// want: proved
// open: whether it ends is the Collatz conjecture, and the label takes that to be true
//
//fair:ints math
//fair:terminates
func Collatz(n int) {
	for n > 1 {
		if n%2 == 0 {
			n /= 2
		} else {
			n = 3*n + 1
		}
	}
}

// A Node is an element of a list.
type Node struct{ next *Node }

// Length counts the nodes of a list.
//
// want: proved
//
//fair:acyclic Node.next
//fair:ensures result >= 0
//fair:ints math
//fair:terminates
func Length(n *Node) int {
	count := 0
	for ; n != nil; n = n.next {
		count++
	}
	return count
}

// Countdown is the function that ARCHITECTURE.md follows through every stage.
//
// want: proved
//
//fair:terminates
func Countdown(n int) {
	for n > 0 {
		n -= 2
	}
}
