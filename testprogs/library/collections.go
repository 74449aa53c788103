package library

import (
	"container/heap"
	"container/list"
	"math"
	"math/bits"
	"slices"
	"sort"
)

// Without drops the shorter slice, and zeros what it keeps.
//
// want: refuted
//
//fair:terminates
func Without(s []int, x int) []int {
	for slices.Contains(s, x) {
		i := slices.Index(s, x)
		s = slices.Delete(s, i, i)
	}
	return s
}

// WithoutFixed deletes one element.
//
// want: proved
//
//fair:terminates
func WithoutFixed(s []int, x int) []int {
	for i := slices.Index(s, x); i >= 0; i = slices.Index(s, x) {
		s = slices.Delete(s, i, i+1)
	}
	return s
}

// Groups finds no element that is below the first.
//
// want: proved
//
//fair:terminates
func Groups(s []int) (n int) {
	sort.Ints(s)
	for len(s) > 0 {
		rest := s[1:]
		s = rest[sort.Search(len(rest), func(i int) bool { return rest[i] > s[0] }):]
		n++
	}
	return n
}

// Runs cuts before the separator, and finds it again.
//
// want: refuted
//
//fair:terminates
func Runs(s []int) (n int) {
	for {
		i := slices.IndexFunc(s, func(x int) bool { return x < 0 })
		if i < 0 {
			return n
		}
		s = s[i:]
		n++
	}
}

// RunsFixed cuts behind it.
//
// want: proved
//
//fair:terminates
func RunsFixed(s []int) (n int) {
	for {
		i := slices.IndexFunc(s, func(x int) bool { return x < 0 })
		if i < 0 {
			return n
		}
		s = s[i+1:]
		n++
	}
}

// Evict makes room that an empty list cannot make.
//
// want: refuted
//
//fair:terminates
func Evict(l *list.List, limit int) {
	for l.Len() >= limit {
		if oldest := l.Back(); oldest != nil {
			l.Remove(oldest)
		}
	}
}

// EvictFixed stops when it is empty.
//
// want: proved
//
//fair:terminates
func EvictFixed(l *list.List, limit int) {
	for l.Len() > 0 && l.Len() >= limit {
		l.Remove(l.Back())
	}
}

// Purge removes elements as it walks.
//
// want: proved
//
//fair:terminates
func Purge(l *list.List) {
	for e := l.Front(); e != nil; {
		next := e.Next()
		if e.Value == nil {
			l.Remove(e)
		}
		e = next
	}
}

// Requeue puts back all that it takes.
//
// want: refuted
//
//fair:terminates
func Requeue(jobs *list.List, run func() bool) {
	for jobs.Len() > 0 {
		if job := jobs.Remove(jobs.Front()); !run() {
			jobs.PushBack(job)
		}
	}
}

// Last walks a list from its back.
//
// want: proved
//
//fair:terminates
func Last(l *list.List) (n int) {
	for e := l.Back(); e != nil; e = e.Prev() {
		n++
	}
	return n
}

type queue []int

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i] < q[j] }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)        { *q = append(*q, x.(int)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// Expire looks at the first item that is not due, again and again.
//
// want: refuted
//
//fair:terminates
func Expire(q *queue, now int) {
	for q.Len() > 0 {
		if (*q)[0] <= now {
			heap.Pop(q)
		}
	}
}

// ExpireFixed stops at it.
//
// want: proved
//
//fair:terminates
func ExpireFixed(q *queue, now int) {
	for q.Len() > 0 && (*q)[0] <= now {
		heap.Pop(q)
	}
}

// Members shifts its lowest one down, and never out.
//
// want: refuted
//
//fair:terminates
func Members(set uint8) (n int) {
	for ; set != 0; n++ {
		set >>= bits.TrailingZeros8(set)
	}
	return n
}

// MembersFixed shifts one further.
//
// want: proved
//
//fair:terminates
func MembersFixed(set uint8) (n int) {
	for ; set != 0; n++ {
		set >>= bits.TrailingZeros8(set) + 1
	}
	return n
}

// Scale divides an infinity.
//
// want: refuted
//
//fair:terminates
func Scale(x float64) (exponent int) {
	for math.Abs(x) >= 1000 {
		x /= 1000
		exponent += 3
	}
	return exponent
}

// ScaleFixed leaves it alone.
//
// want: proved
//
//fair:terminates
func ScaleFixed(x float64) (exponent int) {
	for !math.IsInf(x, 0) && math.Abs(x) >= 1000 {
		x /= 1000
		exponent += 3
	}
	return exponent
}

// Decimals waits for NaN to equal its floor.
//
// want: refuted
//
//fair:terminates
func Decimals(x float64) (n int) {
	for x != math.Floor(x) {
		x *= 10
		n++
	}
	return n
}
