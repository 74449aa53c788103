package state

import (
	"sort"
	_ "unsafe" // for linkname
)

// findObject returns the start of the heap object that p points into, or 0. The runtime promises to keep it.
// It takes any number for p only under GODEBUG=invalidptr=0.
//
//go:linkname findObject runtime.findObject
func findObject(p, refBase, refOff uintptr) (base, span, index uintptr)

func baseOf(p uintptr) uintptr {
	base, _, _ := findObject(p, 0, 0)
	return base
}

// sizeOf returns the size of the heap object at base.
func sizeOf(base uintptr) uintptr {
	bound := uintptr(wordSize)
	for baseOf(base+bound) == base {
		bound *= 2
	}
	return uintptr(sort.Search(int(bound), func(offset int) bool { return baseOf(base+uintptr(offset)) != base }))
}
