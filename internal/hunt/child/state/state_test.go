package state

import (
	"math"
	"testing"
)

type link struct {
	next  *link
	label string
}

func ring(labels ...string) *link {
	links := make([]*link, len(labels))
	for i, label := range labels {
		links[i] = &link{label: label}
	}
	for i, l := range links {
		l.next = links[(i+1)%len(links)]
	}
	return links[0]
}

func cell() *[4]int { return new([4]int) }

func TestSame(t *testing.T) {
	one, other := cell(), cell()
	for name, c := range map[string]struct {
		before, after []any
		same          bool
	}{
		"a ring built twice":       {[]any{ring("a", "b")}, []any{ring("a", "b")}, true},
		"a ring and its unrolling": {[]any{ring("a")}, []any{ring("a", "a")}, false},
		"a label far in":           {[]any{ring("a", "b", "c")}, []any{ring("a", "b", "d")}, false},
		"aliases":                  {[]any{one, one}, []any{one, other}, false},
		"aliases swapped":          {[]any{one, other}, []any{other, one}, true},
		"slices that overlap":      {[]any{one[:], one[1:]}, []any{one[:], other[1:]}, false},
		"capacity":                 {[]any{one[:1:1]}, []any{one[:1:2]}, false},
		"nil and empty":            {[]any{[]int(nil)}, []any{[]int{}}, false},
		"types":                    {[]any{int64(1)}, []any{uint64(1)}, false},
		"where strings part":       {[]any{"ab", "c"}, []any{"a", "bc"}, false},
		"not a number":             {[]any{math.NaN()}, []any{math.NaN()}, true},
		"the sign of zero":         {[]any{0.0}, []any{math.Copysign(0, -1)}, false},
		"maps filled otherwise":    {[]any{map[any]int{1: 1, "b": 2, 3: 3}}, []any{map[any]int{3: 3, "b": 2, 1: 1}}, true},
		"a map's values":           {[]any{map[int]int{1: 1, 2: 2}}, []any{map[int]int{1: 2, 2: 1}}, false},
		"one more variable":        {[]any{1}, []any{1, nil}, false},
		"one less":                 {[]any{1, nil}, []any{1}, false},
	} {
		r := Recorder{Budget: 1 << 20}
		if r.Save(c.before); r.Same(c.after) != c.same {
			t.Errorf("%s: the same is %v", name, !c.same)
		}
	}
}

func TestNothingIsTheSameBeyondTheBudget(t *testing.T) {
	large := []any{make([]byte, 1<<16)}
	for _, budget := range []int{1 << 10, 3 << 15} {
		r := Recorder{Budget: budget}
		if r.Save(large); r.Same(large) {
			t.Errorf("a budget of %d was enough", budget)
		}
	}
}
