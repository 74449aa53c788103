package probes

import (
	"cmp"
	"container/heap"
	"container/list"
	"container/ring"
	"maps"
	"slices"
	"sort"
)

func Deletion(s []int, i, j int) []int { return slices.Clip(slices.Delete(s, i/2, j/2)) }

func Insertion(s []int, i int, more []int) ([]int, int) {
	return slices.Insert(slices.Clone(s), i/4, more...), len(slices.Grow(s, i))
}

func Searches(s, t []int, x int) (int, bool, bool) {
	return slices.Index(s, x), slices.Contains(t, x), slices.Equal(s, t)
}

func Ordering(x, y int, s string) (int, bool, int) {
	return cmp.Compare(x, y), cmp.Less(x, y), cmp.Compare(s, "")
}

func Rearrange(s []int, op, x int) ([]int, int, bool) {
	equal := func(y int) bool { return y == x }
	switch op {
	case 0:
		return slices.Compact(s), slices.IndexFunc(s, equal), slices.ContainsFunc(s, equal)
	case 1:
		return slices.DeleteFunc(s, equal), sort.Search(x, func(i int) bool { return i > 2 }), false
	case 2:
		return slices.CompactFunc(s, func(a, b int) bool { return a/2 == b/2 }), 0, false
	case 3:
		slices.Reverse(s)
	case 4:
		slices.SortFunc(s, func(a, b int) int { return b - a })
	case 5:
		slices.SortStableFunc(s, func(a, b int) int { x++; return a - b })
	case 6:
		sort.Slice(s, func(i, j int) bool { return s[i] < s[j] })
	case 7:
		sort.SliceStable(s, func(i, j int) bool { return s[i] > s[j] })
	case 8:
		i, found := slices.BinarySearchFunc(s, x, func(a, b int) int { return a - b })
		return s, i, found
	default:
		slices.Sort(s)
	}
	i, found := slices.BinarySearch(s, x)
	return s, i + x, found
}

func MapClone(a, b int) (int, int, int) {
	m := map[int]int{a: 1}
	m[b] = 2
	clone := maps.Clone(m)
	clone[100] = 3
	return len(m), len(clone), clone[a]
}

func ListLengths(twice bool) (int, int, bool, int) {
	l, other := list.New(), list.New()
	first := l.PushBack(1)
	l.InsertAfter(3, l.PushFront(2))
	l.InsertBefore(4, other.PushBack(5))
	l.PushBackList(other)
	l.PushFrontList(other)
	l.Remove(first)
	if twice {
		l.Remove(first)
	}
	l.Remove(l.Back())
	return l.Len(), other.Init().Len(), other.Front() == nil, first.Value.(int)
}

func ListWalk(op int) (int, int, bool) {
	var l list.List
	a, b, c := l.PushBack(1), l.PushBack(2), l.PushBack(3)
	switch op {
	case 0:
		l.MoveToFront(c)
	case 1:
		l.MoveToBack(a)
	case 2:
		l.MoveBefore(b, a)
	case 3:
		l.MoveAfter(a, b)
	case 4:
		l.Remove(b)
	}
	return l.Front().Next().Value.(int), l.Back().Prev().Value.(int), b.Next() == nil
}

type numbers []int

func (h numbers) Len() int           { return len(h) }
func (h numbers) Less(i, j int) bool { return h[i] < h[j] }
func (h numbers) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *numbers) Push(x any)        { *h = append(*h, x.(int)) }

func (h *numbers) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

func Heap(x, y int) (int, int) {
	h := &numbers{2, 5}
	heap.Push(h, x)
	heap.Push(h, y)
	heap.Fix(h, 1)
	heap.Remove(h, 2)
	return heap.Pop(h).(int), h.Len()
}

func Ring(n int) (int, bool, bool) {
	r := new(ring.Ring)
	return r.Len(), r.Next() == r.Prev(), r.Move(n) == r
}
