// Package memory models Go's heap as arrays: one for each leaf of each region of each object.
//
// A [Heap] holds what is learned about regions and objects from pass to pass, and a [State] the contents
// on one path. The package knows nothing of frames, goals or directives: a [Host] is told of each access.
package memory

import (
	"github.com/fairprove/fairprove/internal/extract/layout"
	"github.com/fairprove/fairprove/internal/extract/symbolic"
	"github.com/fairprove/fairprove/internal/smt/term"
)

// Options say how much of memory to model.
type Options struct {
	// Untracked models no contents: each read gives anything.
	Untracked bool
	// Whole adds the facts that only a counterexample is likely to need.
	Whole bool
	// Generic is set if type parameters are in scope, so that regions of different types may overlap.
	Generic bool
	// EntryShape gives the values that leaf i of r can hold in the memory of the input.
	EntryShape func(r *Region, i int) symbolic.Shape
	// IsPrivateState reports whether no client can choose what leaf of r holds at entry.
	IsPrivateState func(r *Region, leaf layout.Leaf) bool
}

// A Heap is what has been learned about memory. It is not safe for concurrent use.
type Heap struct {
	*symbolic.Domain
	// Instances is the number of live objects of one allocation site that are kept apart.
	Instances int
	// Generic is that of the options.
	Generic bool

	// Regions holds the regions that have been used, by their IDs.
	Regions     []*Region
	RegionByKey map[layout.Region]*Region
	// Escaped holds the sites whose objects unknown code can reach.
	Escaped map[Site]bool
	// Ranged holds the types of the maps whose keys a range loop reads.
	Ranged map[layout.Key]bool
	// Ghosts holds the names of the hidden counters.
	Ghosts []string

	options   Options
	learned   bool
	objects   []*Object
	objectIDs map[objectKey]int
	readings  map[Cell]*reading

	atStart    map[Cell]*term.Term // the variables for entry memory that this pass has described
	dispatched map[layout.Key]bool // what this pass has reached through a pointer that may be to any field
	// clobbers says which regions each havoc of this pass took in. One that is first read later has been treated wrongly.
	clobbers   []func(*Region) bool
	clobbering bool
}

// NewHeap returns a heap of which nothing is known.
func NewHeap(domain *symbolic.Domain, options Options) *Heap {
	h := &Heap{
		Domain: domain, Instances: 1, Generic: options.Generic, options: options,
		RegionByKey: map[layout.Region]*Region{}, Escaped: map[Site]bool{}, Ranged: map[layout.Key]bool{},
		objectIDs: map[objectKey]int{}, readings: map[Cell]*reading{},
	}
	h.BeginPass()
	return h
}

// BeginPass forgets what the last pass did, but not what it learned.
func (h *Heap) BeginPass() {
	h.learned, h.clobbers = false, nil
	h.atStart, h.dispatched = map[Cell]*term.Term{}, map[layout.Key]bool{}
}

// Learned reports whether this pass has acted on something that it then found to be wrong.
func (h *Heap) Learned() bool { return h.learned }

// Learn records that it has.
func (h *Heap) Learn() { h.learned = true }
