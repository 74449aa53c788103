package unannotated

import (
	"iter"
	"slices"
)

func once(yield func(int) bool) { yield(1) }

// doubled passes the body of a loop on inside a function of its own.
func doubled(values iter.Seq[int]) iter.Seq[int] {
	return func(yield func(int) bool) {
		values(func(v int) bool { return yield(2 * v) })
	}
}

// want: refuted
func EndlessBehindAdapter() {
	for range doubled(naturals) {
	}
}

// want: proved
func FiniteBehindAdapter(s []int) {
	for range doubled(slices.Values(s)) {
	}
}

// want: proved
func OutsideBehindAdapter(values iter.Seq[int]) {
	for range doubled(values) {
	}
}

type producer struct{ yield func(int) bool }

// want: conditional
func (p *producer) run() {
	for p.yield(1) {
	}
}

func produce(yield func(int) bool) { (&producer{yield}).run() }

// want: refuted
func EndlessBehindField() {
	for range produce {
	}
}

// The recursion goes through the body of another function's loop.
//
// want: refuted
func ThroughBody(n int) { inBody(n) }

// want: refuted
// open: no client can call it
func inBody(n int) {
	for range once {
		ThroughBody(n)
	}
}

// want: proved
func ThroughBodyFixed(n int) { inBodyFixed(n) }

// want: proved
func inBodyFixed(n int) {
	for range once {
		if n > 0 {
			ThroughBodyFixed(n - 1)
		}
	}
}

// want: refuted
func ThroughAdapter() {
	for range doubled(once) {
		ThroughAdapter()
	}
}

// want: refuted
// open: whether an iterator from outside runs the body is not modelled
func ThroughOutside(values iter.Seq[int]) {
	for range doubled(values) {
		ThroughOutside(values)
	}
}

func newProducer(yield func(int) bool) *producer { return &producer{yield} }

func produceByConstructor(yield func(int) bool) { newProducer(yield).run() }

// want: refuted
func EndlessBehindConstructor() {
	for range produceByConstructor {
	}
}

// The recursion ends, and a loop in the body does not.
//
// want: refuted
func LoopInRecursiveBody(n int) {
	for range once {
		if n > 0 {
			LoopInRecursiveBody(n - 1)
		}
		for n < 0 {
		}
	}
}
