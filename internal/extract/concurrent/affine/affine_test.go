package affine

import (
	"testing"

	"pgregory.net/rapid"
)

const columns = 4

type point [columns + 1]int64 // the first is the constant 1

func (s Space) holds(p point) bool {
	for _, row := range s {
		var sum int64
		for c, n := range row {
			sum += n * p[c]
		}
		if sum != 0 {
			return false
		}
	}
	return true
}

func only(p point) (s Space) {
	for c := 1; c <= columns; c++ {
		if s = append(s, Row{c: 1}); p[c] != 0 {
			s[c-1][Constant] = -p[c]
		}
	}
	return s
}

func drawPoint(t *rapid.T) point {
	p := point{1}
	for c := 1; c <= columns; c++ {
		p[c] = rapid.Int64Range(-3, 3).Draw(t, "coordinate")
	}
	return p
}

func TestJoinIsTheAffineHull(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b, c := drawPoint(t), drawPoint(t), drawPoint(t)
		hull := Join(Join(only(a), only(b)), only(c))
		var mix point
		for i := range mix {
			mix[i] = 2*a[i] + 3*b[i] - 4*c[i]
		}
		if !hull.holds(a) || !hull.holds(b) || !hull.holds(c) || !hull.holds(mix) || hull.Empty() || len(hull) < columns-2 {
			t.Fatalf("the hull of %v, %v and %v is %v", a, b, c, hull)
		}
		shadow := hull.Project(func(column int) bool { return column != 1 })
		if a[1] += 7; !shadow.holds(a) || len(shadow) < len(hull)-1 {
			t.Fatalf("%v without its first column is %v", hull, shadow)
		}
	})
}

func TestContradictionIsEmpty(t *testing.T) {
	if s := (Space{{1: 1, 2: -1}, {2: 2, Constant: -2}, {1: 1}}); !s.Empty() {
		t.Errorf("%v has a point", s)
	}
}
