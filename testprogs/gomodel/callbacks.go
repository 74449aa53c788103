package gomodel

import "iter"

// The iterator is taken to end, but the loop in the body is the function's own.
//
// want: refuted
// open: whether an iterator from outside runs the body is approximate
//
//fair:terminates
func LoopUnderOutsideIterator(values iter.Seq[int]) {
	for v := range values {
		for v < 0 {
		}
	}
}

// want: proved
//
//fair:requires step > 0 && step < 100
//fair:terminates
func CountUnderOutsideIterator(values iter.Seq[int], step int) (n int) {
	for v := range values {
		for ; v > 0; v -= step {
			n++
		}
	}
	return n
}

// The first call takes away the step that the second needs.
//
// want: refuted
// open: whether outside code calls what it is handed is approximate
//
//fair:terminates
func SecondCallBack(each func(func(int))) {
	step := 1
	each(func(v int) {
		for ; v > 0; v -= step {
		}
		step = 0
	})
}

// want: refuted
// open: whether an iterator from outside runs the body is approximate
//
//fair:terminates
func RecursionUnderOutsideIterator(values iter.Seq[int]) {
	for range values {
		RecursionUnderOutsideIterator(values)
	}
}
