// Package genericpromise: a generic method calls another method of its type.
//
// flags: -all
package genericpromise

type Cache[K comparable] struct {
	order       []K
	size, limit int
}

func (c *Cache[K]) evict() {
	if len(c.order) == 0 {
		return
	}
	c.order = c.order[1:]
	c.size--
}

// Shrink spins once order is empty and size is still over the limit.
//
// want: refuted
// open: a counterexample may not pick private state
func (c *Cache[K]) Shrink() {
	for c.size > c.limit {
		c.evict()
	}
}

type Queue[T any] struct{ items []T }

func (q *Queue[T]) Push(x T) { q.items = append(q.items, x) }

// Requeue puts back each item that it takes.
//
// want: refuted
// open: a counterexample may not pick private state
func (q *Queue[T]) Requeue() {
	for len(q.items) > 0 {
		x := q.items[0]
		q.items = q.items[1:]
		q.Push(x)
	}
}
