package bdd_test

import (
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"github.com/fairprove/fairprove/internal/spec/bdd"
	"github.com/fairprove/fairprove/internal/spec/spectest"
)

func TestMain(m *testing.M) { spectest.Main(m, 500) }

// A truth table over four variables is a uint16 with a bit for each letter.
func fromTable(s *bdd.Space, table uint16) (n bdd.Node) {
	for letter := range uint64(16) {
		if table>>letter&1 == 1 {
			n = s.Or(n, s.Cube(bdd.Cube{Pos: letter, Neg: 15 &^ letter}))
		}
	}
	return n
}

func TestAgainstTruthTables(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, y := rapid.Uint16().Draw(t, "x"), rapid.Uint16().Draw(t, "y")
		bdd.Run(1<<30, func(s *bdd.Space) {
			a, b := fromTable(s, x), fromTable(s, y)
			if s.And(a, b) != fromTable(s, x&y) || s.Or(a, b) != fromTable(s, x|y) || s.Diff(a, b) != fromTable(s, x&^y) || s.Not(a) != fromTable(s, ^x) {
				t.Fatal("an operator disagrees with the tables")
			}
			cubes, covered := s.Cover(a, s.Or(a, b))
			union := bdd.False
			for _, c := range cubes {
				union = s.Or(union, s.Cube(c))
			}
			if union != covered || !s.Subset(a, union) || !s.Subset(union, s.Or(a, b)) {
				t.Fatalf("%v is no cover", cubes)
			}
			for letter := range uint64(16) {
				if s.Contains(s.Restrict(a, bdd.Cube{Pos: 1, Neg: 4}), letter) != (x>>(letter&^4|1)&1 == 1) {
					t.Fatalf("Restrict is wrong on %04b", letter)
				}
				if s.Contains(s.AtMostOne(11), letter) != (bits.OnesCount64(letter&11) <= 1) {
					t.Fatalf("AtMostOne is wrong on %04b", letter)
				}
			}
		})
	})
}

func TestBudgetsNest(t *testing.T) {
	var inner, after bool
	outer := bdd.Run(10, func(s *bdd.Space) {
		inner = s.Within(100, func() { s.Spend(101) })
		s.Spend(10)
		after = true
		s.Spend(1)
	})
	if inner || !after || outer {
		t.Errorf("inner finished %v, outer went on %v and finished %v", inner, after, outer)
	}
}
