// Package borrowed uses bytes that lie in the buffer of a bufio.Reader or bufio.Scanner.
package borrowed

import (
	"bufio"
	"bytes"
	"strings"
)

// Written ends: what it writes over the peeked byte is what it reads.
//
// want: proved
// open: peeked bytes that are written are approximate
//
//fair:terminates
func Written() {
	r := bufio.NewReader(strings.NewReader("a"))
	ahead, _ := r.Peek(1)
	ahead[0] = 'b'
	for b, _ := r.ReadByte(); b != 'b'; {
	}
}

func blank(b []byte) { b[0] = ' ' }

// Helper is Written with the write in a callee, and hangs.
//
// want: refuted
// open: as for Written
//
//fair:terminates
func Helper() {
	r := bufio.NewReader(strings.NewReader("a"))
	ahead, _ := r.Peek(1)
	blank(ahead)
	for b, _ := r.ReadByte(); b != 'a'; {
	}
}

// Stale is false: to look for a third byte, Peek moves the second to the front.
//
// want: refuted
// open: peeked bytes that are kept are approximate
//
//fair:ensures result
func Stale() bool {
	r := bufio.NewReader(strings.NewReader("ab"))
	ahead, _ := r.Peek(1)
	r.ReadByte()
	r.Peek(2)
	return ahead[0] == 'a'
}

// Kept is false: the second line takes the place of the first.
//
// want: refuted
// open: as for Stale
//
//fair:ensures result
func Kept() bool {
	s := bufio.NewScanner(strings.NewReader("a\nb\n"))
	s.Buffer(make([]byte, 2), 64)
	var lines [2][]byte
	s.Scan()
	lines[0] = s.Bytes()
	s.Scan()
	return lines[0][0] == 'a'
}

// Lent is false: it is Scan that writes the buffer, and not Buffer.
//
// want: refuted
// open: the buffer is approximate
//
//fair:ensures result
func Lent() bool {
	buf := make([]byte, 16)
	s := bufio.NewScanner(strings.NewReader("a\n"))
	s.Buffer(buf, len(buf))
	buf[0] = 0
	s.Scan()
	return buf[0] == 0
}

func next(r *bufio.Reader) []byte {
	ahead, _ := r.Peek(1)
	return ahead
}

// Brief only looks at the bytes, and in time.
//
// want: proved
//
//fair:ensures result
func Brief() bool {
	r := bufio.NewReader(strings.NewReader("ab"))
	ahead := next(r)
	first := bytes.HasPrefix(ahead, []byte("a"))
	r.ReadByte()
	ahead = next(r)
	return first && ahead[0] == 'b'
}

// Fetched is true: the reader has copied both bytes before the second is changed.
//
// want: proved
// open: when a bufio.Reader fetches its bytes is not known
//
//fair:ensures result
func Fetched() bool {
	data := []byte("ab")
	r := bufio.NewReader(bytes.NewReader(data))
	r.ReadByte()
	data[1] = 'x'
	second, _ := r.ReadByte()
	return second == 'b'
}
