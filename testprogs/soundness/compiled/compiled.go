// Package compiled holds what the compiler and the linker do, and go/ssa does not show.
package compiled

type board struct{ cells [3]int }

// Spin hangs: len(b.cells) is constant, so Go does not evaluate b.cells, and nothing crashes.
//
// want: refuted
//
//fair:terminates
func Spin() {
	var b *board
	for {
		for range b.cells {
		}
	}
}

// Keys does not evaluate *p either.
//
// want: refuted
//
//fair:ensures result != 3
func Keys() (n int) {
	var p *[3]int
	for i := range *p {
		n += i
	}
	return n
}

// Values does, and crashes.
//
// want: proved
//
//fair:ensures false
func Values() (n int) {
	var b *board
	for _, v := range b.cells {
		n += v
	}
	return n
}

var version, commit = "dev", ""

type mode string

var defaultMode mode = "dev"

// Released spins in any build that sets version with -ldflags=-X.
//
// want: refuted
// open: a counterexample may not choose the flags of the build
//
//fair:terminates
func Released() {
	for version != "dev" || commit != "" {
	}
}

// Mode ends: the linker sets only variables of type string.
//
// want: proved
//
//fair:terminates
func Mode() {
	for defaultMode != "dev" {
	}
}

// Drain ranges over a type parameter whose channel types differ in direction. It hangs on endless input.
//
// want: refuted
//
//fair:terminates
func Drain[C ~chan E | ~<-chan E, E any](c C) {
	for range c {
	}
}
