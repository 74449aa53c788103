package bdd

import "math/bits"

// A Cube is the set of letters that have every bit of Pos and no bit of Neg.
type Cube struct{ Pos, Neg uint64 }

// Cube returns c as a Node.
func (s *Space) Cube(c Cube) Node {
	if c.Pos&c.Neg != 0 {
		return False
	}
	n := True
	for rest := c.Pos | c.Neg; rest != 0; {
		v := int32(bits.Len64(rest) - 1)
		rest &^= 1 << v
		if c.Pos>>v&1 == 1 {
			n = s.branch(v, False, n)
		} else {
			n = s.branch(v, n, False)
		}
	}
	return n
}

type cover struct {
	cubes []Cube
	union Node
}

// Cover returns cubes, none of them redundant, whose union contains lower and
// lies within upper, and that union. It is the algorithm of Minato and Morreale.
// The caller must not change the slice.
func (s *Space) Cover(lower, upper Node) ([]Cube, Node) {
	if lower == False {
		return nil, False
	}
	if upper == True {
		return []Cube{{}}, True
	}
	key := [2]Node{lower, upper}
	c, ok := s.covers[key]
	if !ok {
		top := min(s.nodes[lower].variable, s.nodes[upper].variable)
		l0, l1 := s.cofactors(lower, top)
		u0, u1 := s.cofactors(upper, top)
		set, union1 := s.Cover(s.Diff(l1, u0), u1)
		unset, union0 := s.Cover(s.Diff(l0, u1), u0)
		either, union := s.Cover(s.Or(s.Diff(l0, union0), s.Diff(l1, union1)), s.And(u0, u1))
		s.Spend(newEntryCost * (1 + len(set) + len(unset) + len(either)))
		for _, cube := range set {
			c.cubes = append(c.cubes, Cube{cube.Pos | 1<<top, cube.Neg})
		}
		for _, cube := range unset {
			c.cubes = append(c.cubes, Cube{cube.Pos, cube.Neg | 1<<top})
		}
		c.cubes = append(c.cubes, either...)
		c.union = s.branch(top, s.Or(union0, union), s.Or(union1, union))
		s.covers[key] = c
	}
	return c.cubes, c.union
}

// A Block is a set of letters that some sets contain and the others avoid.
type Block struct {
	Letters Node
	In      []int // the indices of the sets that contain it, ascending
}

// Partition splits letters into the fewest blocks that sets can tell apart.
func (s *Space) Partition(letters Node, sets []Node) []Block {
	if letters == False {
		return nil
	}
	blocks := []Block{{Letters: letters}}
	for i, set := range sets {
		if set == False {
			continue
		}
		for b, block := range blocks {
			inside := s.And(block.Letters, set)
			if inside == False {
				continue
			}
			if inside != block.Letters {
				s.Spend(len(block.In))
				blocks = append(blocks, Block{s.Diff(block.Letters, set), block.In[:len(block.In):len(block.In)]})
			}
			blocks[b] = Block{inside, append(block.In, i)}
		}
	}
	return blocks
}

// Restrict returns a with the variables of c fixed to their values in c.
func (s *Space) Restrict(a Node, c Cube) Node {
	done := map[Node]Node{False: False, True: True}
	var restrict func(Node) Node
	restrict = func(a Node) Node {
		result, ok := done[a]
		if !ok {
			s.Spend(newEntryCost)
			switch n := s.nodes[a]; {
			case c.Pos>>n.variable&1 == 1:
				result = restrict(n.high)
			case c.Neg>>n.variable&1 == 1:
				result = restrict(n.low)
			default:
				result = s.branch(n.variable, restrict(n.low), restrict(n.high))
			}
			done[a] = result
		}
		return result
	}
	return restrict(a)
}
