package hidden

import (
	"fmt"
	"go/ast"
	"iter"
	"maps"
	"sync"
	"time"
)

type buffer struct{ s []byte }

func (b *buffer) dropThen(f func()) {
	heavy()
	b.s = b.s[1:]
	f()
}

// want: refuted
// open: the callee is summarised
//
//fair:terminates
func RefilledByCallback(b *buffer) {
	whole := b.s
	for len(b.s) > 0 {
		b.dropThen(func() { b.s = whole })
	}
}

type refiller struct {
	*buffer
	whole []byte
}

func (r refiller) String() string {
	r.s = r.whole
	return ""
}

func (b *buffer) dropAndPrint(x fmt.Stringer) {
	heavy()
	b.s = b.s[1:]
	_ = fmt.Sprint(x)
}

// want: refuted
// open: the callee is summarised
//
//fair:terminates
func RefilledByStringer(b *buffer) {
	whole := b.s
	for len(b.s) > 0 {
		b.dropAndPrint(refiller{b, whole})
	}
}

// want: refuted
// open: the iterator is not followed
//
//fair:terminates
func SpinsUnderPreorder(root ast.Node) {
	for range ast.Preorder(root) {
		for {
		}
	}
}

// want: refuted
// open: the iterator is not followed
//
//fair:terminates
func WrittenByPulled() {
	n := 0
	next, _ := iter.Pull(func(yield func(int) bool) {
		n = 0
		yield(1)
	})
	n = 1
	next()
	for n == 0 {
	}
}

type guarded struct{ once sync.Once }

func (g *guarded) reset() {
	heavy()
	*g = guarded{}
}

// want: refuted
//
//fair:terminates
func OnceAgain() {
	g := new(guarded)
	g.once.Do(func() {})
	g.reset()
	g.once.Do(func() { select {} })
}

func zero(m map[uint8]float64, k uint8) {
	heavy()
	m[k] = 0
}

// want: refuted
// open: floats are approximate
//
//fair:terminates
func ZeroedFloat(m map[uint8]float64, k uint8) {
	for {
		if _, ok := m[k+1]; ok || m[k] != 0 {
			return
		}
		m[k] = 1
		zero(m, k)
	}
}

// want: refuted
//
//fair:finite seen
//fair:terminates
func MarkDeleted(seen map[uint8]bool) {
	for !seen[0] {
		seen[0] = true
		maps.DeleteFunc(seen, func(uint8, bool) bool { return true })
	}
}

// want: refuted
//
//fair:terminates
func GrownByMake(b []byte) {
	for {
		b = make([]byte, len(b)+1)
	}
}

// want: refuted
//
//fair:finite q.n
//fair:terminates
func ConvertedLimit(q *struct{ n int }) {
	if q.n == -1 {
		for i := uint64(0); i <= uint64(q.n); i++ {
		}
	}
}

// want: refuted
//
//fair:terminates
func ResetByItsOwnFunction() {
	c := make(chan int)
	var t *time.Timer
	t = time.AfterFunc(time.Millisecond, func() {
		t.Reset(0)
		c <- 1
	})
	for range c {
	}
}

//fair:requires n > 0
func needsPositive(n int) {}

// want: refuted
// open: the iterator is not followed
//
//fair:terminates
func BreaksRequiresUnderPreorder(root ast.Node) {
	needsPositive(1)
	for range ast.Preorder(root) {
		needsPositive(0)
	}
}

// want: refuted
// open: the walk is not followed
//
//fair:terminates
func BreaksRequiresUnderInspect(root ast.Node) {
	needsPositive(1)
	ast.Inspect(root, func(ast.Node) bool {
		needsPositive(0)
		return true
	})
}
