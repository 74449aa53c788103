// Package calls holds claims that rest on what callees do: recursion on returned values, contracts, and deep calls.
package calls

// want: proved
//
//fair:terminates
//fair:ints math
func McCarthy(n int) int {
	if n > 100 {
		return n - 10
	}
	return McCarthy(McCarthy(n + 11))
}

// It hangs at 100.
//
// want: refuted
//
//fair:terminates
//fair:ints math
func McCarthyOffByOne(n int) int {
	if n > 100 {
		return n - 10
	}
	return McCarthyOffByOne(McCarthyOffByOne(n + 10))
}

// want: proved
//
//fair:terminates
//fair:ints math
//fair:requires m >= 0 && n >= 0
func Ackermann(m, n int) int {
	if m == 0 {
		return n + 1
	}
	if n == 0 {
		return Ackermann(m-1, 1)
	}
	return Ackermann(m-1, Ackermann(m, n-1))
}

func ackermann(m, n int) int {
	if m == 0 {
		return n + 1
	}
	if n == 0 {
		return ackermann(m-1, 1)
	}
	return ackermann(m-1, ackermann(m, n-1))
}

// want: proved
//
//fair:terminates
//fair:ints math
func GuardedAckermann(m, n int) int {
	if m < 0 || n < 0 {
		return 0
	}
	return ackermann(m, n)
}

// want: proved
//
//fair:terminates
//fair:ints math
func NestedToZero(n int) int {
	if n <= 0 {
		return 0
	}
	return NestedToZero(NestedToZero(n - 1))
}

// want: proved
//
//fair:terminates
//fair:ints math
func NestedIdentity(n int) int {
	if n <= 0 {
		return 0
	}
	return NestedIdentity(NestedIdentity(n-1)) + 1
}

func half(n int) int {
	if n <= 1 {
		return 0
	}
	return half(n-2) + 1
}

// want: proved
//
//fair:terminates
//fair:ints math
func LogByRecursiveHalf(n int) (bits int) {
	for n > 0 {
		n = half(n)
		bits++
	}
	return bits
}

func minus(a, b int) int {
	if b <= 0 {
		return a
	}
	return minus(a-1, b-1)
}

// want: proved
//
//fair:terminates
//fair:ints math
func DivideByRecursiveMinus(a, b int) int {
	if a <= 0 || b <= 0 {
		return 0
	}
	return DivideByRecursiveMinus(minus(a-1, b-1), b) + 1
}

// want: refuted
//
//fair:terminates
//fair:ints math
func DivideByZeroForEver(a, b int) int {
	if a <= 0 {
		return 0
	}
	return DivideByZeroForEver(minus(a, b), b) + 1
}

// want: proved
//
//fair:terminates
//fair:ints math
func Addition(m, n int) int {
	switch {
	case n == 0:
		return m
	case n > 0:
		return Addition(m+1, n-1)
	}
	return Addition(m-1, n+1)
}

// want: proved
//
//fair:terminates
//fair:requires n >= 1
func Hanoi(n int) int {
	if n == 1 {
		return 1
	}
	return Hanoi(n-1) + 1 + Hanoi(n-1)
}

// want: refuted
//
//fair:terminates
func Factorial(n int) int {
	if n == 0 {
		return 1
	}
	return n * Factorial(n-1)
}

// want: refuted
//
//fair:terminates
func SecondCallStalls(n int) int {
	if n < 2 {
		return n
	}
	return SecondCallStalls(n-1) + SecondCallStalls(n)
}

// want: proved
//
//fair:terminates
func MergeSort(s []int) {
	if len(s) < 2 {
		return
	}
	mid := len(s) / 2
	MergeSort(s[:mid])
	MergeSort(s[mid:])
}

// want: proved
//
//fair:terminates
func RecursiveLiteral(n int) int {
	var count func(int) int
	count = func(k int) int {
		if k <= 0 {
			return 0
		}
		return count(k-1) + 1
	}
	return count(n)
}

// A Tree may share its nodes, and may be circular.
type Tree struct {
	Left, Right *Tree
	Children    []*Tree
}

// want: refuted
//
//fair:terminates
func (t *Tree) Size() int {
	if t == nil {
		return 0
	}
	return t.Left.Size() + t.Right.Size() + 1
}

// want: proved
//
//fair:terminates
//fair:acyclic Tree.Left, Tree.Right
func (t *Tree) Height() int {
	if t == nil {
		return 0
	}
	return max(t.Left.Height(), t.Right.Height()) + 1
}

// want: proved
//
//fair:terminates
//fair:acyclic Tree.Children
func (t *Tree) Visit(visit func(int)) {
	visit(len(t.Children))
	for _, child := range t.Children {
		child.Visit(visit)
	}
}

type parser struct {
	text string
	pos  int
}

func (p *parser) accept(c byte) bool {
	if p.pos < len(p.text) && p.text[p.pos] == c {
		p.pos++
		return true
	}
	return false
}

func (p *parser) factor() {
	if p.accept('(') {
		p.sum()
		p.accept(')')
	} else {
		p.accept('x')
	}
}

func (p *parser) product() {
	for p.factor(); p.accept('*'); {
		p.factor()
	}
}

func (p *parser) sum() {
	for p.product(); p.accept('+'); {
		p.product()
	}
}

// want: proved
//
//fair:terminates
func RecursiveDescent(text string) bool {
	p := &parser{text: text}
	p.sum()
	return p.pos == len(text)
}

// want: refuted
//
//fair:terminates
func (p *parser) LeftRecursive() {
	if p.pos < len(p.text) {
		p.LeftRecursive()
		p.accept('+')
	}
}

func stage1(n int) {
	if n > 0 {
		stage2(n)
	}
}
func stage2(n int) { stage3(n) }
func stage3(n int) { stage4(n) }
func stage4(n int) { stage5(n) }
func stage5(n int) { stage1(n - 1) }

// want: proved
//
//fair:terminates
func LongCycle(n int) { stage1(n) }
