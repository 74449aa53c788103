package hangs

import (
	"io"
	"strings"
)

type link struct {
	key  int
	next *link
}

// want: refuted
//
//fair:terminates
func FindsInARing(l *link, key int) *link {
	for l != nil && l.key != key {
		l = l.next
	}
	return l
}

// want: refuted
//
//fair:terminates
func ForgetsToAdvance(l *link) (n int) {
	for l != nil {
		if l.key < 0 {
			continue
		}
		n++
		l = l.next
	}
	return n
}

// want: refuted
//
//fair:terminates
func FollowsParents(parent []int, i int) int {
	for parent[i] != i {
		i = parent[i]
	}
	return i
}

// want: refuted
//
//fair:terminates
func ProbesAFullTable(slots []int, key int) int {
	i := 0
	for slots[i] != 0 && slots[i] != key {
		i = (i + 1) % len(slots)
	}
	return i
}

// want: refuted
//
//fair:terminates
func FollowsAliases(alias map[int]int, id int) int {
	for {
		next, ok := alias[id]
		if !ok {
			return id
		}
		id = next
	}
}

// want: refuted
//
//fair:terminates
func SortsEqualNeighbours(s []int) {
	for again := true; again; {
		again = false
		for i := 1; i < len(s); i++ {
			if s[i-1] >= s[i] {
				s[i-1], s[i], again = s[i], s[i-1], true
			}
		}
	}
}

// want: refuted
//
//fair:terminates
func MergeForgetsTies(a, b []int) {
	for i, j := 0, 0; i < len(a) && j < len(b); {
		if a[i] < b[j] {
			i++
		} else if a[i] > b[j] {
			j++
		}
	}
}

// want: refuted
//
//fair:terminates
func RecordOfLengthZero(data []byte) (records int) {
	for len(data) >= 2 {
		size := int(data[1])
		if size > len(data) {
			break
		}
		data = data[size:]
		records++
	}
	return records
}

// want: refuted
//
//fair:terminates
func RequeuesForEver(queue []int) {
	for len(queue) > 0 {
		job := queue[0]
		queue = queue[1:]
		if job < 0 {
			queue = append(queue, job)
		}
	}
}

// want: refuted
//
//fair:terminates
func PadsWithNothing(s, pad string, width int) string {
	for len(s) < width {
		s += pad
	}
	return s
}

// want: refuted
//
//fair:terminates
func GrowsPastAnExactLength(s []byte, n int) []byte {
	for len(s) != n {
		s = append(s, 0)
	}
	return s
}

// want: refuted
//
//fair:terminates
func TrimsAnEmptyPrefix(s, prefix string) string {
	for strings.HasPrefix(s, prefix) {
		s = s[len(prefix):]
	}
	return s
}

// want: refuted
//
//fair:terminates
func IgnoresOtherErrors(r io.Reader, buf []byte) {
	for {
		if _, err := r.Read(buf); err == io.EOF {
			return
		}
	}
}

// want: refuted
//
//fair:terminates
func DepthOfARing(l *link) int {
	if l == nil {
		return 0
	}
	return 1 + DepthOfARing(l.next)
}

// want: refuted
//
//fair:prove G F beat
func BeatsStopLate() {
	for i := 0; ; {
		if i < 100000 {
			i++
			//fair:event beat
		}
	}
}

// want: refuted
//
//fair:prove G !overflow
func OverflowsLate(n int) {
	for i := 0; i < n; i++ {
		if i == 70000 {
			//fair:event overflow
		}
	}
}

// want: refuted
//
//fair:prove F G {calm}
//fair:ints math
func EverLongerCalms() {
	calm := true
	for n := 1; calm; n++ {
		for i := 0; i < n; i++ {
		}
		calm = false
		calm = true
	}
}

// want: refuted
//
//fair:ensures result < 5000
func SumPassesItsBound(n uint16) int {
	sum := 0
	for range n {
		sum += 2
	}
	return sum
}
