package memory

import (
	"maps"
	"slices"

	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// A Host runs the code whose memory a state holds.
type Host interface {
	symbolic.Place
	// Site gives the allocation site of the current instruction.
	Site(purpose string) Site
	// Snapshot returns an independent copy of the state.
	Snapshot() *State
	// HavocAll lets all memory that unknown code can reach change to anything, if when holds.
	HavocAll(when *term.Term, what string)

	// Using comes before each read of r, which may be its first in an object that unknown code can write.
	Using(r *Region, newlyShared bool)
	// Loaded comes after v is read from index of r.
	Loaded(object *term.Term, r *Region, index *term.Term, v symbolic.Value)
	// Storing comes before v is written, if when holds, to an object that unknown code may reach.
	Storing(object *term.Term, r *Region, index, when *term.Term, v symbolic.Value)
	// Changing comes before each write to r, in bulk or not.
	Changing(r *Region, when *term.Term)
	// Allocated comes after the object id has grown.
	Allocated(id int)
}

// A State is a path with the memory that it sees.
type State struct {
	symbolic.State
	// Memory holds the cells that are not as they were at entry.
	Memory map[Cell]*term.Term
	// Wrote is set by each write that changes something.
	Wrote bool

	tb   *term.Table
	heap *Heap
	host Host
}

// AtEntry returns a state of all runs, in which nothing has been written.
func (h *Heap) AtEntry(host Host) State {
	s := State{State: h.Start(), Memory: map[Cell]*term.Term{}, tb: h.Terms, heap: h, host: host}
	s.SetPlace(host)
	return s
}

// CopyFor returns an independent copy of s for another host.
func (s *State) CopyFor(host Host) State {
	c := *s
	c.Memory, c.host = maps.Clone(s.Memory), host
	c.SetPlace(host)
	return c
}

// JoinMemory makes the memory of s that of other where mine is false.
func (s *State) JoinMemory(other *State, mine *term.Term) {
	var differing []Cell
	for cell, array := range s.Memory {
		if other.Memory[cell] != array {
			differing = append(differing, cell)
		}
	}
	for cell := range other.Memory {
		if s.Memory[cell] == nil {
			differing = append(differing, cell)
		}
	}
	slices.SortFunc(differing, compareCells)
	merged := make([]*term.Term, len(differing))
	for i, cell := range differing {
		switch {
		case !other.HasObject(cell.Object):
			merged[i] = s.Contents(cell)
		case !s.HasObject(cell.Object):
			merged[i] = other.Contents(cell)
		default:
			merged[i] = s.tb.Ite(mine, s.Contents(cell), other.Contents(cell))
		}
	}
	for i, cell := range differing {
		s.Memory[cell] = merged[i]
	}
}
