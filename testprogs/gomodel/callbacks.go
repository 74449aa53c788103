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

// want: proved
//
//fair:requires n > 0
//fair:terminates
func takesPositive(n int) {}

// want: refuted
// open: whether an iterator from outside runs the body is approximate
//
//fair:terminates
func PreconditionUnderOutsideIterator(values iter.Seq[int]) {
	for v := range values {
		takesPositive(v)
	}
}

// want: proved
//
//fair:terminates
func PreconditionUnderOutsideIteratorFixed(values iter.Seq[int]) {
	for v := range values {
		takesPositive(max(v, 1))
	}
}

// want: refuted
//
//fair:terminates
func PreconditionOfGoroutine(n int) {
	go takesPositive(n)
}

// want: refuted
//
//fair:terminates
func PreconditionInGoroutine() {
	takesPositive(1)
	go func() { takesPositive(0) }()
}

// want: proved
//
//fair:terminates
func PreconditionOfGoroutineFixed(n int) {
	go takesPositive(max(n, 1))
}

// want: refuted
// open: whether outside code calls what it is handed is approximate
//
//fair:prove F returned
func PanicInCallBack(each func(func())) {
	each(func() { panic("no") })
}

// want: refuted
// open: whether an iterator from outside runs the body is approximate
//
//fair:ensures n == 0
func DeferUnderOutsideIterator(values iter.Seq[int]) (n int) {
	for range values {
		defer func() { n = 1 }()
	}
	return 0
}

// Without a call of stop, the iterator waits for ever.
//
// want: refuted
// open: the goroutine of iter.Pull is not followed
//
//fair:noleaks
func PullWithoutStop(values iter.Seq[int]) {
	next, _ := iter.Pull(values)
	next()
}
